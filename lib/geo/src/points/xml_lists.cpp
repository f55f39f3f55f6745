// The stations of FDSN's StationXML, and the events of QuakeML.
#include <algorithm>

#include "points/seismic_lists.hpp"
#include "readings/readings.hpp"
#include "text/xml.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

constexpr const char* kWanted =
    "Network Station Channel Latitude Longitude Elevation Depth "
    "eventParameters event preferredOriginID origin latitude longitude depth value";

/// QuakeML holds each number in a further element, beside its uncertainty.
double number_in(const XmlElement& parent, const std::string& name) {
  const XmlElement* element = parent.first(name);
  if (!element) fail("line ", parent.line, ": this ", parent.name, " has no ", name, "; add one");
  const XmlElement& value = element->first("value") ? *element->first("value") : *element;
  return need_number(trimmed(value.content), text("line ", value.line, ", ", name));
}

// StationXML

GivenPlace place_of(const XmlElement& element, const std::string& name) {
  const double elevation = number_in(element, "Elevation");
  const std::string unit = element.first("Elevation")->attribute("unit");
  const double metres = unit.empty() ? 1 : metres_in(unit).value_or(0);
  if (metres == 0)
    fail("line ", element.line, ": the Elevation's unit '", unit, "' is not known; give METERS");
  GivenPlace place = on_the_earth(name, element.line, number_in(element, "Latitude"),
                                  number_in(element, "Longitude"), elevation * metres);
  place.until = element.attribute("endDate");
  return place;
}

/// The channels that have a place of their own: those of seismometers, accelerometers and
/// geophones, if there are any. Writers put zeros where they know none.
std::vector<const XmlElement*> sensors_of(const XmlElement& station) {
  std::vector<const XmlElement*> channels = station.all("Channel");
  std::erase_if(channels, [](const XmlElement* channel) {
    return channel->word("Latitude").empty() || channel->word("Longitude").empty() ||
           channel->word("Elevation").empty() ||
           (number_in(*channel, "Latitude") == 0 && number_in(*channel, "Longitude") == 0);
  });
  const auto is_other = [](const XmlElement* channel) {
    const std::string code = channel->attribute("code");
    return code.size() != 3 || !among(code.substr(1, 1), "H L N G P");
  };
  if (!std::ranges::all_of(channels, is_other)) std::erase_if(channels, is_other);
  return channels;
}

/// A channel's Elevation is its sensor's, and a station's is the ground's. So a sensor that has a
/// Depth, yet its station's Elevation, lies that much lower.
void add_station(const XmlElement& station, const std::string& name, StationPlaces& stations) {
  const std::vector<const XmlElement*> sensors = sensors_of(station);
  if (sensors.empty()) stations.add(place_of(station, name), "");
  for (const XmlElement* channel : sensors) {
    GivenPlace place = place_of(*channel, name);
    if (to_number(station.word("Elevation")) == number_in(*channel, "Elevation"))
      place.parts[0][0][2] += std::max(to_number(channel->word("Depth")).value_or(0), 0.0);
    if (place.until.empty()) place.until = station.attribute("endDate");
    stations.add(std::move(place), channel->attribute("locationCode"));
  }
}

std::vector<GivenPlace> read_stations(const XmlElement& root) {
  StationPlaces stations;
  for (const XmlElement* network : root.all("Network")) {
    for (const XmlElement* station : network->all("Station")) {
      if (station->attribute("code").empty())
        fail("line ", station->line, ": this Station has no code; add one");
      const std::string prefix = network->attribute("code");
      add_station(*station, (prefix.empty() ? "" : prefix + ".") + station->attribute("code"),
                  stations);
    }
  }
  std::vector<GivenPlace> places = stations.take();
  if (places.empty()) fail("it has no Station; ask its server for level=station or channel");
  return places;
}

// QuakeML

/// The end of an identifier such as "smi:service/event/query?eventid=3279407&format=quakeml".
std::string short_name(std::string id) {
  if (const std::size_t at = lower(id).find("eventid="); at != std::string::npos)
    return id.substr(at + 8, id.find('&', at) - at - 8);
  while (id.ends_with('/')) id.pop_back();
  if (id.ends_with("/event")) id.resize(id.rfind('/'));
  if (id.ends_with(".quakeml")) id.resize(id.rfind('.'));
  return id.substr(id.find_last_of("/=#") + 1);
}

/// Null if the event prefers none, or one that the file leaves out.
const XmlElement* preferred_origin(const XmlElement& event) {
  for (const XmlElement* origin : event.all("origin")) {
    if (origin->attribute("publicID") == event.word("preferredOriginID")) return origin;
  }
  return nullptr;
}

GivenPlace hypocentre(const XmlElement& origin, const std::string& name) {
  const XmlElement* depth = origin.first("depth");
  const bool has_depth = depth && !depth->word("value").empty();
  GivenPlace place =
      on_the_earth(name, origin.line, number_in(origin, "latitude"), number_in(origin, "longitude"),
                   has_depth ? 0 - number_in(origin, "depth") : 0);
  if (!has_depth) place.vertical = GivenPlace::Vertical::none;
  place.by_height = false;
  return place;
}

/// Without a preferred origin, all must agree.
GivenPlace place_of_event(const XmlElement& event, const std::string& name) {
  if (const XmlElement* origin = preferred_origin(event)) return hypocentre(*origin, name);
  GivenPlace place = hypocentre(*event.first("origin"), name);
  for (const XmlElement* other : event.all("origin")) {
    if (hypocentre(*other, name).parts == place.parts) continue;
    const auto reading = [](const XmlElement& origin) {
      return Reading{text("that of line ", origin.line),
                     text("add the preferredOriginID '", origin.attribute("publicID"), "'"),
                     Fit::usual};
    };
    ask(text("line ", event.line, ": the event ", name, " prefers none of its origins"),
        {reading(*event.first("origin")), reading(*other)});
  }
  return place;
}

std::vector<GivenPlace> read_events(const XmlElement& root, const Note& note) {
  const XmlElement* list = root.first("eventParameters");
  std::vector<GivenPlace> places;
  std::vector<std::string> unlocated;
  for (const XmlElement* event : (list ? *list : root).all("event")) {
    const std::string name = short_name(event->attribute("publicID"));
    event->first("origin") ? places.push_back(place_of_event(*event, name))
                           : unlocated.push_back(text("line ", event->line, " (", name, ")"));
  }
  if (places.empty()) fail("it has no event with an origin; locate them, or give another file");
  if (!unlocated.empty()) note(first_of(unlocated) + ": left out, having no origin");
  return places;
}

}  // namespace

std::vector<GivenPlace> read_place_xml(std::string bytes, const Note& note) {
  const XmlElement root = parse_xml(std::move(bytes), kWanted);
  if (root.name == "FDSNStationXML") return read_stations(root);
  if (among(lower(root.name), "quakeml eventparameters")) return read_events(root, note);
  fail("line ", root.line, ": it is XML of the kind '", root.name,
       "'; convert it to StationXML or QuakeML");
}

}  // namespace ngspm::detail

#include "points/place_text.hpp"

#include <algorithm>
#include <exception>
#include <filesystem>

#include "points/picks.hpp"
#include "points/seismic_lists.hpp"
#include "readings/world.hpp"
#include "text/decoding.hpp"
#include "text/xml.hpp"

namespace ngspm::detail {
namespace {

using Places = std::vector<GivenPlace>;

/// A table without titles, under one reading of its columns.
struct Trial {
  std::string columns;
  Places places;
  std::vector<std::string> notes;
  std::exception_ptr refusal;
  std::ptrdiff_t over_model = 0;

  Trial() = default;
  Trial(const PlaceText& text, const std::string& bytes, std::string titles)
      : columns(std::move(titles)) {
    try {
      const Note keep = [&](const std::string& words) { notes.push_back(words); };
      places = read_place_table(bytes, text.model, columns, keep, text.grounded);
      over_model = std::ranges::count_if(places, text.is_over_model);
    } catch (const Error&) {
      refusal = std::current_exception();
    }
  }
};

/// Locators list stations and events alike: a name, the latitude, the longitude, and then an
/// elevation in metres or a depth in km. These were read as stations.
std::vector<Reading> as_stations_or_events(const Places& places, const Layout& model) {
  std::vector<double> values;
  for (const GivenPlace& place : places) values.push_back(-place.first()[2]);
  std::ranges::sort(values);
  const bool level = !model.has_depth() || (values.front() == 0 && values.back() == 0);
  const bool may_be_depths =
      !level && 1000 * values.back() < kDeepestQuake &&
      1000 * values[values.size() / 2] < 2 * model.depth().span() * model.depth().metres;
  const bool may_be_km = !level && may_be_km_high(values.front(), values.back());
  const auto reading = [](const char* meaning, const char* last, Fit fit) {
    return Reading{meaning, text("give `point_columns` name,lat,lon,", last), fit};
  };
  return {reading("hypoDD's stations, with the latitude first and elevations in m", "elevation_m",
                  Fit::usual),
          reading("events, with the latitude first and depths in km", "depth_km",
                  may_be_depths ? Fit::usual : Fit::impossible),
          reading("stations with elevations in km", "elevation_km",
                  may_be_km && is_crustal(model) ? Fit::usual : Fit::impossible)};
}

/// hypoDD's comments start with an asterisk.
std::string with_usual_comments(std::string bytes) {
  bool guessed = false;
  bytes = decode(std::move(bytes), guessed);
  for (std::size_t at = 0; (at = bytes.find('*', at)) != std::string::npos; ++at) {
    if (at == 0 || bytes[at - 1] == '\n') bytes.replace(at, 1, "# ");
  }
  return bytes;
}

/// The same columns with the latitude first: hypoDD's, unless they have no names.
Trial latitude_first(const PlaceText& text, const std::string& bytes, const Places& own) {
  if (!text.model.radial && crs_of(text.model).empty()) return {};
  const bool named = own.empty() || !own[0].name.empty();
  const std::string start = named ? "name,lat,lon" : "lat,lon", usual = with_usual_comments(bytes);
  Trial trial(text, usual, start + (named ? ",elevation_m" : ",z"));
  return trial.refusal ? Trial(text, usual, start) : trial;
}

/// It usually has the model's own axes, but locators put the latitude first. Of the two orders, one
/// must put clearly more points over the model.
Places read_untitled(const PlaceText& text, const std::string& bytes, Trial own) {
  const Trial other = latitude_first(text, bytes, own.places);
  const std::string& columns = other.columns;
  const auto rivals = [](const Trial& a, const Trial& b) {
    return a.over_model > 0 && 5 * a.over_model >= 4 * b.over_model;
  };
  const bool degrees = text.model.in_degrees() && text.model.kind != Grid::Kind::section;
  if (degrees && rivals(own, other) && rivals(other, own) &&
      !std::ranges::equal(own.places, other.places, {}, &Place::first, &Place::first)) {
    const std::string usual = std::string(columns.starts_with("name") ? "name," : "") + "lon,lat" +
                              (columns.ends_with("lon") ? "" : ",z");
    ask("its columns have no titles, and its points lie over the model in either order",
        {{"the longitude first", "give `point_columns` " + usual, Fit::usual},
         {"the latitude first", "give `point_columns` " + columns, Fit::usual}});
  }
  if (!rivals(own, other) && rivals(other, own) && columns.starts_with("name")) {
    choose("its columns have no titles", as_stations_or_events(other.places, text.model),
           text.note);
    return other.places;
  }
  std::ranges::for_each(own.notes, text.note);
  if (own.refusal) std::rethrow_exception(own.refusal);
  return std::move(own.places);
}

}  // namespace

Places PlaceText::read(std::string bytes, bool sgt) const {
  if (starts_as_xml(bytes)) return read_place_xml(std::move(bytes), note);
  const auto as_sgt = [&] {
    return read_sgt(bytes, [](const std::string& /*about picks*/) {}).places[0];
  };
  if (sgt) return as_sgt();
  if (!columns.empty() || has_place_titles(bytes, model, grounded))
    return read_place_table(std::move(bytes), model, columns, note, grounded);

  Trial own(*this, bytes, "");
  if (own.places.empty() && starts_as_sgt(bytes) && bytes.find('#') != std::string::npos)
    return as_sgt();
  if (own.over_model == 0 && starts_as_hypoinverse(bytes)) {
    Places places = read_hypoinverse_stations(bytes);
    if (own.places.empty() || std::ranges::any_of(places, is_over_model)) {
      note("it is read as Hypoinverse's stations, where a longitude with no letter is west");
      return places;
    }
  }
  return read_untitled(*this, bytes, std::move(own));
}

}  // namespace ngspm::detail

#include "points/columns.hpp"

#include <algorithm>

#include "units/units.hpp"

namespace ngspm::detail {
namespace {

/// The titles of each role, the likeliest first.
const std::map<std::string, std::vector<std::string>>& roles() {
  static const std::map<std::string, std::vector<std::string>> known{
      {"name",
       {"name", "station", "sta", "station_name", "station_code", "code", "label", "id", "source",
        "receiver", "event", "event_id", "site"}},
      {"network", {"network", "net"}},
      {"channel", {"channel"}},
      {"until", {"endtime", "end_time", "enddate", "end_date"}},
      {"x",
       {"longitude", "lon", "long", "lng", "x", "easting", "east", "distance", "offset", "stlo",
        "evlo"}},
      {"y", {"latitude", "lat", "y", "northing", "north", "stla", "evla"}},
      {"z", {"z"}},
      {"depth", {"depth", "dep", "evdp"}},
      {"burial", {"sensor_depth", "burial_depth", "burial"}},
      {"elevation", {"elevation", "elev", "ele", "height", "altitude", "alt", "stel"}},
      {"delay", {"origin_time", "t0", "delay", "time_delay", "delay_time", "firing_time"}}};
  return known;
}

/// As name_and_unit(), and "delay_ms" too.
std::pair<std::string, std::string> name_and_any_unit(const std::string& title) {
  auto [name, unit] = name_and_unit(title);
  const std::size_t last = name.rfind('_');
  const bool timed = unit.empty() && last != std::string::npos &&
                     std::ranges::count(roles().at("delay"), name.substr(0, last)) > 0 &&
                     seconds_in(name.substr(last + 1));
  return timed ? std::pair(name.substr(0, last), name.substr(last + 1)) : std::pair(name, unit);
}

}  // namespace

PlaceColumns::PlaceColumns(const std::vector<std::string>& titles,
                           const std::vector<std::string>& written)
    : titles_(titles), written_(written.empty() ? titles : written) {
  for (std::size_t n = 0; n < titles.size(); ++n) {
    auto [name, unit] = name_and_any_unit(titles[n]);
    if (name == "z" && (counts_upward(unit) || counts_downward(unit)))
      name = counts_upward(unit) ? "elevation" : "depth";
    for (const auto& [role, names] : roles()) {
      const auto rank = static_cast<int>(std::ranges::find(names, name) - names.begin());
      if (rank == std::ssize(names)) continue;
      if (has(role) && columns_.at(role).rank == rank)
        fail("two columns are called ", name, "; rename one");
      if (!has(role) || rank < columns_.at(role).rank)
        columns_.insert_or_assign(role, Column{n, name, unit, rank});
    }
  }
  // In FDSN's channel text the elevation is the sensor's own, and the depth only says how it is
  // buried.
  if (has("network") && has("channel") && has("elevation")) columns_.erase("depth");
  if (has("burial") && has("elevation")) columns_.emplace("depth", columns_.at("burial"));
  columns_.erase("burial");  // which says nothing without the ground's height
  if (has("depth") || has("elevation")) columns_.erase("z");
}

double PlaceColumns::seconds_per_unit() const {
  const Column& column = columns_.at("delay");
  if (const auto seconds = seconds_in(column.unit.empty() ? "s" : column.unit)) return *seconds;
  fail("the column ", column.name, " has the unit '", column.unit,
       "', which is not known; use s or ms");
}

double PlaceColumns::metres(const std::string& role, double otherwise) const {
  if (!has(role) || columns_.at(role).unit.empty()) return otherwise;
  const Column& column = columns_.at(role);
  const std::optional<double> found = metres_in(column.unit);
  if (!found || counts_backward(column.unit))
    fail("the column ", column.name, " has the unit '", column.unit,
         "', which is not known; use m, km, ft, ftUS, or degrees east and north");
  return *found;
}

void PlaceColumns::describe(const Row& row, GivenPlace& place) const {
  const auto word = [&](const char* role) {
    return has(role) ? row.word(columns_.at(role).place) : std::string();
  };
  const auto number = [&](const char* role) {
    return has(role) ? row.number(columns_.at(role).place, columns_.at(role).name) : 0;
  };
  place.name = word("network").empty() ? word("name") : word("network") + "." + word("name");
  place.until = word("until");
  if (!word("delay").empty()) place.delay = number("delay") * seconds_per_unit();
  if (!has("z") && !has("depth") && !has("elevation")) return;
  place.altitude = GivenPlace::Altitude::absolute;
  place.by_height = !has("z") && !has("depth");

  using Vertical = GivenPlace::Vertical;
  const char* role = has("z") ? "z" : "depth";
  const bool own_unit = has(role) && columns_.at(role).unit.empty();
  place.vertical = has("z") ? (own_unit ? Vertical::own : Vertical::own_in_metres)
                            : (own_unit ? Vertical::depth_in_own_unit : Vertical::metres_down);
  const double value =
      number(role) * metres(role, 1) - number("elevation") * metres("elevation", 1);
  for (std::vector<Point>& part : place.parts) {
    for (Point& point : part) point[2] = value;
  }
}

GivenPlace PlaceColumns::read(const Row& row) const {
  GivenPlace place;
  const Column& x = columns_.at("x");
  place.has_y = has("y");
  place.degrees = names_degrees(x.name) || x.name.ends_with("lo");
  place.metres = {metres("x", kNaN), metres("y", kNaN)};
  place.parts = {{{row.number(x.place, x.name),
                   has("y") ? row.number(columns_.at("y").place, columns_.at("y").name) : 0, 0}}};
  describe(row, place);
  return place;
}

std::vector<std::size_t> PlaceColumns::used() const {
  std::vector<std::size_t> places;
  for (const auto& [role, column] : columns_) places.push_back(column.place);
  return places;
}

std::vector<std::size_t> PlaceColumns::numeric() const {
  std::vector<std::size_t> places;
  for (const auto& [role, column] : columns_) {
    if (!among(role, "name network channel until")) places.push_back(column.place);
  }
  return places;
}

std::vector<std::size_t> PlaceColumns::in_degrees() const {
  std::vector<std::size_t> places;
  for (const auto& [role, column] : columns_) {
    if (names_degrees(column.name) || among(column.name, "stlo stla evlo evla"))
      places.push_back(column.place);
  }
  return places;
}

void PlaceColumns::note_unused(const Note& note) const {
  const bool fdsn = has("network") && std::ranges::count(titles_, "starttime", lower) > 0;
  if (!note || fdsn) return;
  std::vector<std::string> unused = titles_;
  for (const auto& [role, column] : columns_) unused[column.place].clear();
  std::erase_if(unused, [](const std::string& title) { return title.empty() || title == "-"; });
  if (!unused.empty()) note("these columns are not used: " + joined(unused));
}

PlaceColumns::Numbers numbers_of(const TextTable& table, const std::vector<const TextRow*>& rows) {
  return [&](std::size_t column) {
    std::vector<double> values;
    for (const TextRow* row : rows) {
      if (column < row->cells.size() && is_number(row->cells[column]))
        values.push_back(table.need(*row, column, "coordinate"));
    }
    return values;
  };
}

PlaceColumns::Row cells_of(const TextTable& table, const TextRow& row) {
  return {[&](std::size_t n) { return n < row.cells.size() ? row.cells[n] : ""; },
          [&](std::size_t n, const std::string& what) { return table.need(row, n, what); }};
}

void require_plain(const TextRow& row, std::size_t titles) {
  if (lower(row.cells[0]) == "total")
    fail("line ", row.line, " is a row of totals, not a place; remove it");
  if (row.cells.size() > titles) {
    fail("line ", row.line, " has ", row.cells.size(), " columns for ", titles,
         " titles; quote a name that holds a separator, and write numbers with a decimal point");
  }
}

void note_encoding(const TextTable& table, const Note& note) {
  if (table.guessed_encoding())
    note(
        "it is not UTF-8, so its names are read as Windows-1252; save it as UTF-8 if they look "
        "wrong");
}

}  // namespace ngspm::detail

#include "points/columns.hpp"

#include <algorithm>

#include "readings/world.hpp"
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
      {"delay", {"origin_time", "t0", "delay"}}};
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

PlaceColumns::PlaceColumns(const std::vector<std::string>& titles) : titles_(titles) {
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

void PlaceColumns::fit_to(const Layout& model, bool placed) {
  if (!model.has_depth()) {
    for (const char* role : {"z", "depth", "elevation"}) columns_.erase(role);
    return;
  }
  if (has("depth") && has("elevation") && columns_.at("depth").unit.empty())
    fail(
        "it has both depth and elevation, and the depth has no unit; title it depth_m or depth_km");
  if (placed || has("z") || has("depth") || (has("network") && has("channel"))) return;
  for (const std::string& title : titles_) {
    const bool deep = speaks_of(title, "depth dep burial focaldepth hypodepth");
    const bool high = !has("elevation") && speaks_of(title, "z elevation elev height altitude alt");
    if ((!deep && !high) || (has("elevation") && title == titles_[columns_.at("elevation").place]))
      continue;
    ask(text("its column ", title, " is not understood, and looks like ",
             deep ? "a depth" : "an elevation"),
        {{"the points' own", deep ? "title it depth_km or depth_m" : "title it elevation_m",
          Fit::usual},
         {"something else", "remove it", Fit::usual}});
  }
}

/// Chooses between two lengths, in metres. The column stays without a unit if that is the first.
void PlaceColumns::settle_unit(const std::string& role, double usual, double other, Fit usual_fit,
                               Fit other_fit, const Note& note) {
  Column& column = columns_.at(role);
  const auto reading = [&](double metres, Fit fit) {
    const std::string unit = length_unit_name(metres);
    return Reading{unit, text("title it ", column.name, "_", unit), fit};
  };
  if (choose(text("its column ", column.name, " has no unit"),
             {reading(usual, usual_fit), reading(other, other_fit)}, note) == 1)
    column.unit = length_unit_name(other);
}

/// They usually have the model's unit. But catalogues count in km whatever the model does, and
/// no earthquake is thousands of km deep.
void PlaceColumns::settle_depths(const Layout& model, std::vector<double> depths,
                                 const Note& note) {
  constexpr double kReach = 5;  // events may lie well below a model that is made for the stations
  std::erase(depths, 0);
  if (depths.empty()) return;
  std::ranges::sort(depths);
  const double usual = model.depth().metres, typical = std::abs(depths[depths.size() / 2]);
  const bool deep =
      1000 * depths.back() > kDeepestQuake && 1000 * depths.back() > model.depth().span() * usual;
  if (usual == 1000)
    return settle_unit("depth", usual, 1, deep ? Fit::impossible : Fit::usual, Fit::odd, note);
  const bool in_km = !deep && (is_crustal(model) || !in_degrees().empty() || model.in_degrees()) &&
                     1000 * typical < kReach * model.depth().span() * usual;
  settle_unit("depth", usual, 1000, Fit::usual, in_km ? Fit::usual : Fit::impossible, note);
}

/// They usually have the model's unit; but not if z has another that suits x and y as well, or if
/// all would then stand at the origin, within one cell.
void PlaceColumns::settle_distances(const Layout& model, const Numbers& numbers) {
  const double usual = model.axes[0].metres, vertical = metres("z", usual);
  const double other = vertical != usual ? vertical : 1000;
  bool inside = other != usual, crowded = true, spread = false;
  for (int a = 0; a < (has("y") ? model.horizontal_axes() : 1); ++a) {
    const Coordinate& axis = model.axes[a];
    const std::vector<double> values = numbers(columns_.at(a ? "y" : "x").place);
    if (values.empty()) return;
    const auto [low, high] = std::ranges::minmax(values);
    const auto [first, last] = std::minmax(axis.values.front(), axis.values.back());
    inside = inside && low * other >= first * usual && high * other <= last * usual;
    crowded = crowded && std::max(-low, high) < std::abs(axis.even.value_or(Axis{}).step);
    spread = spread || low < high || (vertical != usual && low != 0);
  }
  if (inside && spread && (vertical != usual || crowded))
    settle_unit("x", usual, other, Fit::usual, Fit::usual, {});
}

void PlaceColumns::settle_units(const Layout& model, const Numbers& numbers, const Note& note) {
  const auto open = [&](const char* role) { return has(role) && columns_.at(role).unit.empty(); };
  const bool lengths = has("x") && in_degrees().empty();
  if (lengths && has("y") && open("x") != open("y"))
    columns_.at(open("x") ? "x" : "y").unit = columns_.at(open("x") ? "y" : "x").unit;
  if (lengths && open("x") && !model.in_degrees()) settle_distances(model, numbers);
  // Beside an x of another unit than the model's, the vertical coordinate may have either.
  for (const char* role : {"z", "depth"}) {
    if (!lengths || !open(role) || !(metres("x", 0) > 0)) continue;
    const std::vector<double> values = numbers(columns_.at(role).place);
    if (std::abs(metres("x", 0) / model.depth().metres - 1) > 1e-5 &&
        std::ranges::count(values, 0) < std::ssize(values) &&
        metres("x", 0) != model.axes[0].metres)
      settle_unit(role, model.depth().metres, metres("x", 0), Fit::usual, Fit::usual, {});
  }
  if (open("depth")) settle_depths(model, numbers(columns_.at("depth").place), note);
  if (!open("elevation") || has("network")) return;  // FDSN's text is in metres
  const std::vector<double> heights = numbers(columns_.at("elevation").place);
  if (heights.empty()) return;
  const auto [low, high] = std::ranges::minmax(heights);
  const bool in_km = is_crustal(model) && may_be_km_high(low, high);
  settle_unit("elevation", 1, 1000, Fit::usual, in_km ? Fit::usual : Fit::impossible, note);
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

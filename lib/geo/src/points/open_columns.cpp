// What the titles of a table of places leave open: a column's meaning, or its unit.
#include <algorithm>

#include "points/columns.hpp"
#include "readings/world.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

/// Whether a title that is not known may be that of a point's own vertical coordinate.
bool looks_vertical(const std::string& title) {
  const auto [name, unit] = name_and_unit(title);
  const auto has_part = [name = name](const std::string& part) {
    return name.find(part) != std::string::npos;
  };
  const auto has_any = [&](const char* parts) {
    return std::ranges::any_of(split(parts, ' '), has_part);
  };
  const bool other_level = has_any("water moho base bedrock sedim"),
             other_length = has_any("dist offset radius length width spacing chain east north") ||
                            has_word(title, "x") || has_word(title, "y"),
             remark = has_any("err unc sig std res var qual type flag fix min max deploy depart");
  if (other_level || other_length || remark) return false;
  return metres_in(unit) > 0 || speaks_of(title, "z zm zkm alt altitude height burial masl") ||
         has_any("dep dpth elev tvd tiefe profond profund");
}

/// Lists mark a height that is not known by a number such as -999.
void require_no_gaps(const std::string& title, const std::vector<double>& values) {
  const double mark = Sizes::of(std::vector<float>(values.begin(), values.end())).fill;
  if (!(mark < 0)) return;
  ask(text("its column ", title, " has values of ", mark, ", far from its others"),
      {{"unknown places", "fill them in, or remove their rows", Fit::usual},
       {"true values", text("write ", std::ceil(mark) + 0.001), Fit::usual}});
}

/// Lists for a crustal model may have km beside metres; but not those along a line in metres.
bool mixes_units(const Layout& model) {
  return is_crustal(model) &&
         (model.kind != Grid::Kind::section || model.radial || model.depth().metres >= 1000);
}

}  // namespace

void PlaceColumns::fit_to(const Layout& model, bool placed) {
  if (!model.has_depth()) {
    for (const char* role : {"z", "depth", "elevation"}) columns_.erase(role);
    return;
  }
  if (has("depth") && has("elevation") && columns_.at("depth").unit.empty())
    fail(
        "it has both depth and elevation, and the depth has no unit; title it depth_m or depth_km");
  if (placed || has("z") || has("depth") || (has("network") && has("channel"))) return;
  for (std::size_t n = 0; n < titles_.size(); ++n) {
    const std::string& title = titles_[n];
    const bool deep = !speaks_of(title, "z elevation elev height altitude alt masl");
    if (std::ranges::count(used(), n) > 0 || !looks_vertical(title) ||
        (has("elevation") && !speaks_of(title, "depth dep burial focaldepth hypodepth")))
      continue;
    const std::string prefix =
        written_[n].substr(0, written_[n] == title ? 0 : written_[n].find('_') + 1);
    ask(text("its column ", written_[n], " is not understood, and looks like ",
             deep ? "a depth" : "an elevation"),
        {{"the points' own",
          deep ? text("title it ", prefix, "depth_km or ", prefix, "depth_m")
               : text("title it ", prefix, "elevation_m"),
          Fit::usual},
         {"something else", "remove it", Fit::usual}});
  }
}

/// The remedy that gives a column another title.
std::string PlaceColumns::retitled(const std::string& role, const std::string& title) const {
  if (titled_ == Titled::by_file) return "title it " + title;
  std::vector<std::string> titles = written_;
  titles[columns_.at(role).place] = title;
  return "give `point_columns` " + joined(titles, ",");
}

/// Without titles, a longitude and a latitude are followed by the model's depth. But stations have
/// their elevations there, which may fit under its top, or be in metres though it counts km.
void PlaceColumns::require_no_elevations(const Layout& model, double low, double high) const {
  const bool metres = model.depth().metres == 1000 && 1000 * high > kDeepestQuake;
  const double top = metres ? kHighestPeak : -std::ranges::min(model.depth().values);
  if (titled_ != Titled::by_model || low < 0 || high > top) return;
  const std::string unit = length_unit_name(metres ? 1 : model.depth().metres);
  ask("its columns have no titles",
      {{"depths", retitled("depth", "depth_" + unit), Fit::usual},
       {"elevations", retitled("depth", "elevation_" + unit), Fit::usual}});
}

/// Chooses between two lengths, in metres. The column stays without a unit if that is the first.
void PlaceColumns::settle_unit(const std::string& role, double usual, double other, Fit usual_fit,
                               Fit other_fit, const Note& note) {
  Column& column = columns_.at(role);
  const auto reading = [&](double metres, Fit fit) {
    const std::string unit = length_unit_name(metres);
    return Reading{unit, retitled(role, written_[column.place] + "_" + unit), fit};
  };
  if (choose(text("its column ", written_[column.place], " has no unit"),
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
  require_no_elevations(model, depths.front(), depths.back());
  const double usual = model.depth().metres, typical = std::abs(depths[depths.size() / 2]);
  const bool deep =
      1000 * depths.back() > kDeepestQuake && 1000 * depths.back() > model.depth().span() * usual;
  if (usual == 1000)
    return settle_unit("depth", usual, 1, deep ? Fit::impossible : Fit::usual, Fit::odd, note);
  const bool in_km = !deep && (mixes_units(model) || !in_degrees().empty() || model.in_degrees()) &&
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
  std::map<std::string, std::vector<double>> levels;  // by role
  for (const char* role : {"z", "depth", "elevation"}) {
    if (has(role)) levels[role] = numbers(columns_.at(role).place);
  }
  // Beside an x of another unit than the model's, the vertical coordinate may have either.
  for (const char* role : {"z", "depth"}) {
    if (!lengths || !open(role) || !(metres("x", 0) > 0)) continue;
    const std::vector<double>& values = levels.at(role);
    if (std::abs(metres("x", 0) / model.depth().metres - 1) > 1e-5 &&
        std::ranges::count(values, 0) < std::ssize(values) &&
        metres("x", 0) != model.axes[0].metres)
      settle_unit(role, model.depth().metres, metres("x", 0), Fit::usual, Fit::usual, {});
  }
  for (const auto& [role, values] : levels)
    require_no_gaps(written_[columns_.at(role).place], values);
  if (open("depth")) settle_depths(model, levels.at("depth"), note);
  if (!open("elevation") || has("network")) return;  // FDSN's text is in metres
  const std::vector<double>& heights = levels.at("elevation");
  if (heights.empty()) return;
  const auto [low, high] = std::ranges::minmax(heights);
  const bool in_km = mixes_units(model) && may_be_km_high(low, high);
  settle_unit("elevation", 1, 1000, Fit::usual, in_km ? Fit::usual : Fit::impossible, note);
}

}  // namespace ngspm::detail

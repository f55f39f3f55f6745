#include "formats/netcdf/axes.hpp"

#include <algorithm>
#include <cmath>

#include "formats/netcdf/samples.hpp"
#include "readings/readings.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

bool names_vertical(const std::string& label) {
  return first_word(label) == "depth" || names_height(first_word(label));
}

/// The edges of cells that touch, from CF's pair of bounds for each; none if they do not touch.
std::vector<double> edges_from(const std::vector<double>& bounds, const Coordinate& axis) {
  const bool rising = axis.values.back() > axis.values.front();
  std::vector<double> edges;
  for (std::size_t n = 0; n < axis.size(); ++n) {
    // A half-space has no bottom; its sample is taken to stand in its middle.
    const auto edge = [&](std::size_t own, std::size_t other) {
      return std::isfinite(bounds[own]) ? bounds[own] : 2 * axis.values[n] - bounds[other];
    };
    const auto [low, high] = std::minmax({edge(2 * n, 2 * n + 1), edge(2 * n + 1, 2 * n)});
    if (n == 0) edges.push_back(rising ? low : high);
    if (!std::isfinite(high - low)) return {};
    if (!(std::abs(edges.back() - (rising ? low : high)) < 0.01 * (high - low))) return {};
    edges.push_back(rising ? high : low);
  }
  return edges;
}

/// Whether each sample of an even axis is in the middle of its cell, as a pixel is.
bool are_pixels(const std::vector<double>& edges, const Coordinate& axis) {
  if (!axis.even) return false;
  const double step = axis.even->step;
  for (std::size_t n = 0; n < edges.size(); ++n) {
    const double off = (edges[n] - axis.even->origin) / step - (static_cast<double>(n) - 0.5);
    const bool cut_short = (n == 0 && off > 0) || (n == axis.size() && off < 0);  // as at a pole
    if (std::abs(off) > 0.01 && !cut_short) return false;
  }
  return true;
}

}  // namespace

NetcdfDimension::NetcdfDimension(const NetcdfVariable& owner, int id, const OpenOptions& options)
    : owner_(owner),
      options_(options),
      id_(id),
      name_(owner.group.dimension_name(id)),
      label_(name_) {
  std::vector<std::string> names{name_};
  if (!options.has("spacing"))
    std::ranges::copy(split(owner.words("coordinates"), ' '), std::back_inserter(names));
  for (const std::string& name : names) {
    const std::optional<NetcdfVariable> found = name.empty() ? std::nullopt : owner.find(name);
    if (!found || found->dimensions() != std::vector{id}) continue;
    coordinates_ = found;
    label_ = found->name();
    if (name == name_ || (found->group.type_of(found->id) < NC_STRING && letter() != 0)) return;
  }
  coordinates_.reset();
  label_ = name_;
}

std::string NetcdfDimension::attribute(const char* name) const {
  return coordinates_ ? coordinates_->words(name) : "";
}

std::vector<double> NetcdfDimension::values() const {
  if (coordinates_ && coordinates_->group.type_of(coordinates_->id) < NC_STRING)
    return read_list(*coordinates_);
  return Coordinate::regular("", "", {owner_.group.dimension_size(id_), 0, 1}).values;
}

char NetcdfDimension::letter() const {
  const std::string axis = lower(attribute("axis")), units = lower(attribute("units")),
                    standard = lower(attribute("standard_name"));
  // GMT calls any two axes x and y, so a label that says more comes first.
  if (!attribute("positive").empty() || names_vertical(attribute("long_name")) ||
      names_vertical(standard) || names_vertical(label_) ||
      name_and_unit(attribute("long_name")).first == "z")
    return 'z';
  if (units.starts_with("degree") && (units.ends_with("east") || units.ends_with("_e"))) return 'x';
  if (units.starts_with("degree") && (units.ends_with("north") || units.ends_with("_n")))
    return 'y';
  if (names_degrees(first_word(attribute("long_name"))))
    return axis_named(first_word(attribute("long_name")));
  if (axis == "x" || axis == "y" || axis == "z") return axis[0];
  if (standard.starts_with("projection_") && standard.size() > 11) return standard[11];
  for (const std::string& name : {standard, label_, attribute("long_name")}) {
    if (const char letter = axis_named(name_and_unit(name).first)) return letter;
  }
  return 0;
}

std::string NetcdfDimension::units(char letter) const {
  for (const char* name : {"units", "unit"}) {
    if (!says_nothing(attribute(name))) return attribute(name);
  }
  for (const std::string& label : {attribute("long_name"), label_, attribute("standard_name")}) {
    const auto [name, unit] = name_and_unit(label);
    if (metres_in(unit)) return unit;
    if (metres_in(name) > 0 && label != label_) return name;  // as GMT labels a projected grid
    if (names_degrees(name)) return axis_named(name) == 'x' ? "degrees_east" : "degrees_north";
  }
  const std::string global = letter == 'z' ? owner_.global("geospatial_vertical_units") : "";
  return metres_in(global) ? global : "";
}

bool NetcdfDimension::is_height() const {
  if (!attribute("positive").empty()) return lower(attribute("positive")) == "up";
  if (counts_upward(units('z')) || has_word(attribute("long_name"), "above")) return true;
  for (const std::string& label : {label_, attribute("standard_name"), attribute("long_name")}) {
    if (names_vertical(label)) return names_height(first_word(label));
  }
  return lower(owner_.global("geospatial_vertical_positive")) == "up";
}

/// A sample holds throughout its bounds, unless the variable's cell_methods call it a point.
void NetcdfDimension::read_bounds(Coordinate& axis) const {
  const std::string name = attribute("bounds");
  const std::optional<NetcdfVariable> bounds = name.empty() ? std::nullopt : owner_.find(name);
  if (!bounds || axis.size() < 2) return;
  const std::string methods = owner_.words("cell_methods");
  if (const std::size_t at = methods.find(label_ + ":"); at != std::string::npos) {
    const std::vector<std::string> words = split(methods.substr(at), ' ');
    const auto method = std::ranges::find_if(
        words, [](const std::string& word) { return !word.empty() && !word.ends_with(':'); });
    if (method != words.end() && *method == "point") return;
  }
  const std::vector<int> dimensions = bounds->dimensions();
  const bool paired = dimensions.size() == 2 && dimensions[0] == id_ &&
                      bounds->group.dimension_size(dimensions[1]) == 2;
  const std::vector<double> edges =
      paired ? edges_from(read_list(*bounds), axis) : std::vector<double>();
  if (edges.empty() && letter() == 'z' &&
      options_.either("layers", "constant", "linear") != "linear") {
    ask(text("the bounds ", name, " are not those of cells that touch"),
        {{"layers", "correct them", Fit::usual},
         {"samples at points", "give `open_options` LAYERS=linear", Fit::usual}});
  }
  if (!edges.empty() && !are_pixels(edges, axis)) {
    axis.edges = edges;
    axis.bounded = true;
    axis.even.reset();
  }
}

Coordinate NetcdfDimension::as_axis(char letter) const {
  std::vector<double> places = values();
  const std::string unit = units(letter);
  for (std::size_t n = 1; n < places.size() && letter == 'x' && metres_in(unit) == 0; ++n) {
    places[n] = wrapped_near(places[n], places[n - 1]);
  }
  Coordinate axis = Coordinate::listed(label_, unit, std::move(places));
  axis.up = letter == 'z' && is_height();
  axis.directed = axis.up || !attribute("positive").empty() || counts_downward(unit) ||
                  !owner_.global("geospatial_vertical_positive").empty();
  axis.below_ground = letter == 'z' && counts_from_ground(attribute("long_name"));
  read_bounds(axis);
  return axis;
}

std::size_t NetcdfDimension::held_index() const {
  const std::optional<std::string> wanted = options_.selection(name_);
  if (!wanted && owner_.group.dimension_size(id_) == 1) return 0;
  if (!wanted && name_ == "source" && owner_.find("source_name")) {
    fail(
        "it holds the maps of several sources; read times from them with ngspm sample, or take one "
        "map with `open_options` SELECT=source=NAME");
  }
  if (!wanted && names_reflection_time(name_))
    fail("its axis ", name_, " is a time; convert the model to depth");
  if (!wanted) {
    fail("its dimension '", name_,
         "' is not known as x, y or z; name the axes with `open_options` AXES=z,x or the like, or "
         "hold it with `open_options` SELECT=",
         name_, "=VALUE");
  }
  for (const std::optional<NetcdfVariable>& labels : {owner_.find(name_ + "_name"), coordinates_}) {
    const auto names = labels ? labels->group.strings(labels->id) : std::vector<std::string>();
    if (const auto named = std::ranges::find(names, *wanted); named != names.end())
      return named - names.begin();
  }
  const std::vector<double> places = values();
  for (std::size_t n = 0; n < places.size(); ++n) {
    if (static_cast<float>(places[n]) == static_cast<float>(to_number(*wanted).value_or(kNaN)))
      return n;
  }
  fail("its dimension '", name_, "' has no value ", *wanted, "; choose one from ", places.front(),
       " to ", places.back());
}

}  // namespace ngspm::detail

#include "assembly.hpp"

#include <algorithm>
#include <utility>

#include "crs.hpp"
#include "doubts.hpp"
#include "memory.hpp"
#include "target_grid.hpp"
#include "units.hpp"
#include "words.hpp"

namespace ngspm::detail {
namespace {

using enum Parameter;

bool is_coefficient(Parameter parameter) { return parameter >= cos2psi && parameter <= sin4psi; }

Blend blend_for(Parameter parameter) {
  switch (quantity_of(parameter)) {
    case Quantity::speed:
      return is_coefficient(parameter) ? Blend::linear : Blend::speed;
    case Quantity::slowness:
      return Blend::slowness;
    case Quantity::angle:
      return parameter == azimuth ? Blend::full_turn : Blend::half_turn;
    default:
      return Blend::linear;
  }
}

/// Axes whose unit is still open are compared as plain numbers.
Layout with_units_of(Layout layout, const Layout& other) {
  const auto fill = [](Coordinate& axis, double metres) {
    if (std::isnan(axis.metres)) axis.metres = std::isnan(metres) ? 1 : metres;
  };
  for (int a = 0; a < layout.horizontal_axes(); ++a)
    fill(layout.axes[a], other.axes[std::min(a, other.horizontal_axes() - 1)].metres);
  if (layout.has_depth()) fill(layout.depth(), other.has_depth() ? other.depth().metres : 1);
  return layout;
}

/// An array of one value needs no memory.
Field to_field(std::vector<float> samples) {
  const bool constant =
      std::ranges::all_of(samples, [&](float value) { return value == samples[0]; });
  const bool lone = samples.size() == 1;  // which may be NaN
  return constant || lone ? Field(samples[0]) : Field(std::move(samples));
}

bool same_grid(const Layout& a, const Layout& b) {
  return std::ranges::equal(a.axes, b.axes, {}, &Coordinate::values, &Coordinate::values);
}

Layout as_map(Layout volume) {
  volume.axes[2] = {};
  volume.set_kind(Grid::Kind::map);
  return volume;
}

/// A raster cannot say that its rows are depths.
void take_as_section(Layout& layout, const Layout& model) {
  const auto middle = [](const Coordinate& axis) {
    return axis.values.front() + axis.values.back();
  };
  layout.set_kind(Grid::Kind::section);
  layout.axes[1].up = model.depth().up != (middle(layout.axes[1]) * middle(model.depth()) < 0);
}

/// A file with no coordinates stands on the model's own nodes if it has their shape, and else on
/// those that are solved on.
Layout placed_like(const Layout& layout, const Layout& own, const Layout& target) {
  const bool columns = own.kind == Grid::Kind::volume && layout.kind == Grid::Kind::map;
  const Layout like = columns ? as_map(own) : own;
  const bool fits = Window::whole(layout).count == Window::whole(like).count;
  return fits && !same_grid(own, target) ? like : layout;
}

}  // namespace

Assembly::Assembly(const std::string& path, const ReadOptions& options)
    : path_(split_part(path).first),
      options_(options),
      open_options_(options.open_options, options.nodata, options.note),
      units_(options.units, options.note) {
  const Dataset& dataset = open(path_);
  Inputs assigned;
  for (const std::string& argument : options.parameters) {
    const auto [name, value] = split_assignment(argument, "-p", "NAME=VALUE or NAME=FILE");
    Input& input = assigned[parameter_named(name)] = {};
    const bool percent = value.ends_with('%');
    if (const std::optional<double> number = to_number(value.substr(0, value.size() - percent))) {
      input = {"", nullptr, *number, percent ? "%" : ""};
      continue;
    }
    input = find(value);
  }
  in_file(path_, [&] {
    const std::string part =
        options.band != 0 ? std::to_string(options.band) : split_part(path).second;
    const Variable* chosen = part.empty() ? nullptr : &pick(dataset, part);
    inputs_ = find_inputs(path_, dataset, chosen, assigned, open_options_);
    const Input& leading = inputs_.at(leading_parameter(inputs_));
    const bool has_grid = leading.path == path_ && leading.variable &&
                          !leading.variable->layout.axes[0].values.empty();
    choose_own_layout(chosen ? *chosen : has_grid ? *leading.variable : dataset.variables.at(0));
  });
}

const Dataset& Assembly::open(const std::string& path) {
  if (!datasets_.contains(path)) {
    const Dataset& dataset = datasets_[path] = open_dataset(path, open_options_);
    files_.push_back(path);
    files_.insert(files_.end(), dataset.files.begin(), dataset.files.end());
  }
  return datasets_.at(path);
}

/// FILE[@VARIABLE]; with no FILE, the model's own.
Input Assembly::find(const std::string& argument) {
  const std::pair<std::string, std::string> place = split_part(argument);
  const std::string& path = place.first.empty() ? path_ : place.first;
  return {path, in_file(path, [&] { return &pick(open(path), place.second); }), 0, {}};
}

void Assembly::choose_own_layout(const Variable& variable) {
  if (!variable.problem.empty()) fail(variable.problem);
  own_ = variable.layout;
  if (!own_.located)
    fail(
        "it does not say how far apart its samples are; give -oo SPACING=DX,DZ, with one value per "
        "axis");
  if (!options_.crs.empty()) own_.crs = wkt_of(parse_crs(options_.crs));
  own_.planar = own_.planar || options_.planar;
  if (own_.axes[0].values.empty()) {
    if (!own_.has_depth()) fail(variable.name, " has no grid; give a map, a section or a volume");
    own_.radial = spreads_as_section(options_);
    const bool degrees = own_.crs.empty() || own_.radial;
    own_.axes[0].name = own_.radial ? "distance" : degrees ? "longitude" : "x";
    own_.axes[1].name = degrees ? "latitude" : "y";
    own_.axes[0].units = own_.axes[1].units = degrees ? "degrees" : "";
    if (own_.radial) own_.axes[1] = std::exchange(own_.axes[2], {});
    own_.set_kind(own_.radial ? Grid::Kind::section : Grid::Kind::volume);
  }
  units_.settle_declared(own_, true);
  target_ = choose_grid(own_, options_);
  if (!options_.dem.empty() && target_.kind != Grid::Kind::volume)
    fail("a DEM is the free surface of a volume, and this model is not one; leave out -dem");
}

/// A variable's layout with its units settled. Where it says nothing, it is taken to be like the
/// model.
Layout Assembly::layout_for(const Variable& variable, const std::string& path) const {
  if (!variable.problem.empty()) fail(variable.problem);
  Layout layout = variable.layout;
  if (own_.kind == Grid::Kind::section && layout.kind == Grid::Kind::map &&
      !layout.axes[1].values.empty())
    take_as_section(layout, own_);
  if (!layout.located) return with_units_of(placed_like(layout, own_, target_), own_);
  take_crs_and_units(layout, path == path_);
  units_.settle_declared(layout, path == path_);
  return with_units_of(layout, own_);
}

void Assembly::take_crs_and_units(Layout& layout, bool own_file) const {
  if (layout.crs.empty() || (own_file && !options_.crs.empty())) {
    const bool differs = metres_in(layout.axes[0].units) == 0 && !own_.in_degrees() && !own_file;
    layout.crs = differs ? "" : own_.crs;
    layout.rotation = differs ? 0 : own_.rotation;
  }
  layout.may_be_degrees = layout.may_be_degrees && !own_file && own_.in_degrees();
  if (own_file && !layout.axes[0].values.empty()) {
    for (int a = 0; a < layout.horizontal_axes(); ++a) layout.axes[a].units = own_.axes[a].units;
  }
  if (layout.axes[0].units.empty() && own_.in_degrees() && layout.crs.empty())
    layout.axes[0].units = layout.axes[layout.horizontal_axes() - 1].units = "degrees";
}

std::vector<float> Assembly::read_onto(const Variable& variable, const std::string& path,
                                       const Layout& target, Blend blend, bool extend_up) const {
  return in_file(path, [&] {
    return resample(variable, layout_for(variable, path), with_units_of(target, target), blend,
                    extend_up);
  });
}

/// Terms that may be near zero follow the parameter that they belong with.
std::string Assembly::infer_unit(Parameter parameter, const std::vector<float>& samples) const {
  const Quantity quantity = quantity_of(parameter);
  const Parameter leading = leading_parameter(inputs_);
  const bool follows = is_coefficient(parameter) || quantity == Quantity::stiffness ||
                       quantity == Quantity::slowness_squared;
  if (follows && parameter != leading && quantity_of(leading) == quantity)
    return inputs_.at(leading).unit;
  const double typical = typical_size(samples);
  if (quantity == Quantity::ratio || quantity == Quantity::angle || std::isnan(typical))
    return si_unit(quantity);
  std::string unit = unit_by_magnitude(quantity, typical);
  open_options_.note(text(name_of(parameter), " has no unit: taken as ", unit,
                          " from its size; -units ", name_of(parameter), "=UNIT overrides that"));
  return unit;
}

std::vector<float> Assembly::read_in_si(Parameter parameter) {
  Input& input = inputs_.at(parameter);
  const Variable* variable = input.variable;
  std::vector<float> samples{static_cast<float>(input.constant)};
  const bool extend_up = terrain_ || !options_.depth_range.empty() || options_.extent.size() == 4;
  if (variable)
    samples = read_onto(*variable, input.path, target_, blend_for(parameter), extend_up);
  if (input.unit.empty()) input.unit = units_.unit_of(parameter, variable ? variable->units : "");
  if (input.unit.empty()) input.unit = infer_unit(parameter, samples);
  const std::optional<double> factor = factor_to_si(input.unit, quantity_of(parameter));
  if (!factor && blend_for(parameter) == Blend::speed &&
      std::ranges::any_of(samples, [](float value) { return value < 0; })) {
    fail(input.origin(), ": it has negative values and the unit '", input.unit,
         "', so it is no speed; give a velocity model, and heights with -dem");
  }
  if (!factor && variable && variable->name == "traveltime")
    fail(input.origin(), ": it is a map of times, and no model; draw it with ngspm plot");
  if (!factor)
    fail(input.origin(), ": '", input.unit, "' is no unit of ", name_of(parameter),
         "; give the right one with -units ", name_of(parameter), "=UNIT");
  if (*factor != 1)
    std::ranges::transform(samples, samples.begin(),
                           [by = *factor](float value) { return static_cast<float>(value * by); });
  return samples;
}

/// Axes without a unit take the length in the speed's, which may have to be inferred from its
/// samples.
void Assembly::settle_axes() {
  const Parameter leading = leading_parameter(inputs_);
  const Quantity quantity = quantity_of(leading);
  const double factor = factor_to_si(inputs_.at(leading).unit, quantity).value_or(1);
  const double power = quantity == Quantity::speed              ? 1
                       : quantity == Quantity::slowness         ? -1
                       : quantity == Quantity::slowness_squared ? -0.5
                                                                : 0;
  units_.settle_rest(own_, std::pow(factor, power));
  for (int a = 0; a < own_.dimensions(); ++a) {
    target_.axes[a].units = own_.axes[a].units;
    target_.axes[a].metres = own_.axes[a].metres;
  }
}

void Assembly::read_terrain() {
  const Input input = find(options_.dem);
  const Variable& dem = *input.variable;
  std::vector<float> heights = read_onto(dem, input.path, as_map(target_), Blend::linear);
  const double metres = says_nothing(dem.units) ? 1 : metres_in(dem.units).value_or(0);
  if (metres == 0)
    fail(input.path, ": its unit '", dem.units, "' is no length; give a raster of heights");
  for (float& height : heights) height *= static_cast<float>(metres);
  const auto unknown =
      std::ranges::count_if(heights, [](float height) { return std::isnan(height); });
  if (unknown > 0)
    open_options_.note(text(input.path, " has no height over ", unknown,
                            " of the model's columns, which keep all their samples"));
  terrain_.emplace(target_, std::move(heights));
  if (options_.depth_range.empty()) terrain_->raise_top(target_);
}

void Assembly::require_room(bool for_solving) const {
  const auto arrays = static_cast<double>(
      std::ranges::count_if(inputs_, [](const auto& entry) { return entry.second.variable; }));
  double nodes = 1;
  for (const Coordinate& axis : target_.axes) nodes *= static_cast<double>(axis.size());
  // The least that any medium takes. Each later step checks its own needs exactly.
  constexpr double kSolveBytes = 24;
  require_memory(nodes * std::max(4 * arrays, for_solving ? kSolveBytes : 0),
                 text("a grid of ", describe(target_), " (", nodes, " nodes)"));
}

Model Assembly::read(bool for_solving) {
  in_file(path_, [&] { require_room(for_solving); });
  const Parameter leading = leading_parameter(inputs_);
  std::vector<float> speeds = read_in_si(leading);
  const bool units_open = std::ranges::any_of(
      own_.axes, [](const Coordinate& axis) { return std::isnan(axis.metres); });
  settle_axes();
  if (!options_.dem.empty()) read_terrain();
  // The grid may have grown, or have moved against another file's now that its unit is known.
  const Input& speed = inputs_.at(leading);
  if (speed.variable && (terrain_ || (units_open && speed.path != path_)))
    speeds = read_in_si(leading);
  note_if_heights(own_, open_options_);
  if (!same_grid(own_, target_)) open_options_.note("the grid is " + describe(target_));

  Model model(in_file(path_, [&] { return make_grid(target_); }));
  for (const auto& entry : inputs_) {
    const Parameter parameter = entry.first;
    std::vector<float> samples =
        parameter == leading ? std::exchange(speeds, {}) : read_in_si(parameter);
    note_if_unlikely(parameter, inputs_.at(parameter), samples, open_options_);
    if (terrain_ && (parameter == leading || blend_for(parameter) == Blend::speed)) {
      samples.resize(model.grid().size(), samples[0]);
      terrain_->remove_air(target_, samples);
    }
    model.set(parameter, to_field(std::move(samples)));
  }
  open_options_.require_all_used();
  return model;
}

std::vector<float> Assembly::read_beside(const std::string& argument, Blend blend) {
  const Input input = find(argument);
  if (!same_grid(input.variable->layout, target_))
    open_options_.note(argument +
                       " is on another grid, so its outline may move by half of its own step");
  return read_onto(*input.variable, input.path, target_, blend);
}

}  // namespace ngspm::detail

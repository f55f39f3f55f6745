#include "assembly.hpp"

#include <algorithm>
#include <utility>

#include "crs.hpp"
#include "doubts.hpp"
#include "field_reader.hpp"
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

/// Such a model has its speeds in feet too. A CRS in feet says nothing of them.
bool has_depths_in_feet(const Input& input) {
  if (!input.variable || !input.variable->layout.has_depth()) return false;
  return std::abs(metres_in(input.variable->layout.depth().units).value_or(0) - 0.3048) < 1e-5;
}

/// Tells both of the caller's functions of a guess or a doubt, and only once.
Note doubts_for(const ReadOptions& options) {
  return [note = options.note, warning = options.warning,
          told = std::make_shared<std::set<std::string>>()](const std::string& message) {
    if (!told->insert(message).second) return;
    if (note) note(message);
    if (warning) warning(message);
  };
}

}  // namespace

Assembly::Assembly(const std::string& path, const ReadOptions& options, Bearing bearing)
    : path_(split_part(path).first),
      options_(options),
      open_options_(options.open_options, options.nodata, doubts_for(options)),
      units_(options.units, doubts_for(options)) {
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
    const Found found = find_inputs(path_, dataset, part, assigned, open_options_);
    inputs_ = found.inputs;
    choose_own_layout(*found.grid);
    target_ = choose_grid(own_, options_, bearing);
    if (!options_.dem.empty() && target_.kind != Grid::Kind::volume)
      fail("a DEM is the free surface of a volume, and this model is not one; leave out -dem");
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
  if (!options_.crs.empty()) {
    own_.crs = wkt_of(parse_crs(options_.crs));
    own_.sdc_latitude.reset();
  }
  own_.planar = own_.planar || options_.planar;
  if (own_.axes[0].values.empty()) {
    if (!own_.has_depth()) fail(variable.name, " has no grid; give a map, a section or a volume");
    name_spread_axes(own_, options_);
  }
  units_.settle_declared(own_, true);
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
    layout.sdc_latitude = differs ? std::nullopt : own_.sdc_latitude;
  }
  layout.may_be_degrees = layout.may_be_degrees && !own_file && own_.in_degrees();
  if (own_file && !layout.axes[0].values.empty()) {
    for (int a = 0; a < layout.horizontal_axes(); ++a) layout.axes[a].units = own_.axes[a].units;
  }
  if (layout.axes[0].units.empty() && own_.in_degrees() && layout.crs.empty())
    layout.axes[0].units = layout.axes[layout.horizontal_axes() - 1].units = "degrees";
}

std::vector<float> Assembly::read_onto(const Variable& variable, const std::string& path,
                                       const Layout& target, const Resampling& how) const {
  return in_file(path, [&] {
    return resample(variable, layout_for(variable, path), with_units_of(target, target), how);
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
  const Input& speed = inputs_.at(leading);
  const bool feet = among(unit, "m/s s/m") &&
                    (parameter == leading ? has_depths_in_feet(speed) : speed.unit == "ft/s");
  if (feet) unit = quantity == Quantity::speed ? "ft/s" : "s/ft";
  open_options_.note(text(name_of(parameter), " has no unit: taken as ", unit,
                          feet ? ", since the model is in feet" : " from its size", "; -units ",
                          name_of(parameter), "=UNIT overrides that"));
  return unit;
}

std::vector<float> Assembly::read_in_si(Parameter parameter) {
  Input& input = inputs_.at(parameter);
  if (input.unit.empty()) input.unit = units_.unit_of(parameter, input.variable);
  const bool inverse = blend_for(parameter) == Blend::speed &&  // a speed's file holds a slowness
                       factor_to_si(input.unit, Quantity::slowness);
  const Resampling how{
      inverse ? Blend::slowness : blend_for(parameter),
      terrain_ || !options_.depth_range.empty() || options_.extent.size() == 4,
      [&](const std::string& loss) { open_options_.note(text(input.origin(), ": ", loss)); }};
  std::vector<float> samples = input.variable ? read_onto(*input.variable, input.path, target_, how)
                                              : std::vector{static_cast<float>(input.constant)};
  if (input.unit.empty()) input.unit = infer_unit(parameter, samples);
  const std::optional<double> factor =
      factor_to_si(input.unit, inverse ? Quantity::slowness : quantity_of(parameter));
  if (!factor) refuse_unit(parameter, input, samples);
  if (*factor == 1 && !inverse) return samples;
  for (float& value : samples)
    value = static_cast<float>(inverse ? 1 / (value * *factor) : value * *factor);
  return samples;
}

/// Axes without a unit take the length in the speed's, which may have to be inferred from its
/// samples.
void Assembly::settle_axes() {
  const std::string& unit = inputs_.at(leading_parameter(inputs_)).unit;
  const Quantity quantity = factor_to_si(unit, Quantity::slowness)
                                ? Quantity::slowness
                                : quantity_of(leading_parameter(inputs_));
  const double factor = factor_to_si(unit, quantity).value_or(1);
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
  std::vector<float> heights = read_onto(dem, input.path, as_map(target_), {Blend::linear});
  const std::string unit = dem.declared_unit([](const std::string& u) { return metres_in(u) > 0; });
  const double metres = unit.empty() ? 1 : metres_in(unit).value_or(0);
  if (metres == 0)
    fail(input.path, ": its unit '", unit, "' is no length; give a raster of heights");
  for (float& height : heights) height *= static_cast<float>(dem.down ? -metres : metres);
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
  const bool depths_asked = !options_.depth_range.empty() ||
                            (own_.kind == Grid::Kind::section && options_.extent.size() == 4);
  if (!depths_asked) note_if_cut_short(own_, target_, open_options_);
  if (!same_grid(own_, target_) && options_.note) options_.note("the grid is " + describe(target_));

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
  FieldReader::declare_wave(model, declared_wave(inputs_));
  open_options_.require_all_used();
  return model;
}

std::vector<float> Assembly::read_firing_times(const std::string& argument, bool mask) {
  const Input input = find(argument);
  if (!same_grid(input.variable->layout, target_))
    open_options_.note(argument +
                       " is on another grid, so its outline may move by half of its own step");
  std::vector<float> times =
      read_onto(*input.variable, input.path, target_, {mask ? Blend::nearest : Blend::linear});
  const auto seconds =
      static_cast<float>(seconds_in(input.variable->declared_unit([](const std::string& unit) {
                           return seconds_in(unit).has_value();
                         })).value_or(1));
  for (float& time : times)
    time = !mask ? time * seconds : std::abs(time) > 0 ? 0 : static_cast<float>(kNaN);
  return times;
}

}  // namespace ngspm::detail

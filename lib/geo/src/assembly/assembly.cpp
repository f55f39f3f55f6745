#include "assembly/assembly.hpp"

#include <algorithm>
#include <utility>

#include "assembly/doubts.hpp"
#include "assembly/layered_reader.hpp"
#include "base/words.hpp"
#include "crs/crs.hpp"
#include "media/field_reader.hpp"
#include "resample/target_grid.hpp"
#include "resample/terrain.hpp"
#include "support/memory.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

using enum Parameter;

bool is_coefficient(Parameter parameter) {
  return family_of(parameter) == Family::azimuthal && quantity_of(parameter) == Quantity::speed;
}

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

/// An array of one value needs no memory.
Field to_field(std::vector<float> samples) {
  const bool constant =
      std::ranges::all_of(samples, [&](float value) { return value == samples[0]; });
  const bool lone = samples.size() == 1;  // which may be NaN
  return constant || lone ? Field(samples[0]) : Field(std::move(samples));
}

/// Such a model has its speeds in feet too. A CRS in feet says nothing of them.
bool has_depths_in_feet(const Input& input) {
  if (!input.variable || !input.variable->layout.has_depth()) return false;
  return std::abs(metres_in(input.variable->layout.depth().units).value_or(0) - 0.3048) < 1e-5;
}

/// A section through the whole planet but for its very centre, where the cells have no width. In
/// the Earth, its cells are 0.1 degrees by 5 km.
Model read_outside(const ReadOptions& given) {
  ReadOptions options;
  options.extent = {0, 180};
  options.resolution = {90};
  const Grid whole = Assembly(given.outside, options).read().grid();
  if (!layout_of(whole).radial)
    fail(given.outside,
         ": it varies sideways; give `outside` a layered Earth, such as a .tvel or .nd file");
  const double bottom = whole.node(whole.size() - 1)[1],
               radius = layout_of(whole).sphere_radius / layout_of(whole).depth().metres;
  options.resolution = {0.1};
  options.depth_range = {0, std::min(bottom, 0.97 * radius)};
  options.depth_step = options.depth_range[1] / 1236;
  options.interpolation = Model::Interpolation::speed;
  options.warning = given.warning;
  return Assembly(given.outside, options).read();
}

}  // namespace

ModelFiles ModelFiles::of(const Model& model) {
  if (const ModelFiles* own = FieldReader::files_of(model)) return *own;
  ModelFiles plain;
  plain.own = layout_of(model.grid());
  return plain;
}

Assembly::Assembly(const std::string& path, const ReadOptions& options)
    : path_(split_part(path).first),
      surface_options_(options),
      options_(surface_options_.rest),
      files_(path_, options_, own_, target_) {
  const Dataset& dataset = files_.open(path_);
  const std::string part =
      options.band != 0 ? std::to_string(options.band) : split_part(path).second;
  // A saved model's variables hold each node's own layer, and its metadata what each layer was
  // given.
  const auto saved = dataset.metadata.find("ngspm_parameters");
  Inputs shared;
  if (saved != dataset.metadata.end() && part.empty() && surface_options_.keeps_jumps)
    shared = in_file(path_, [&] { return read_assignments(split(saved->second, ' '), true); });
  Inputs assigned = read_assignments(options.parameters, false);
  in_file(path_, [&] {
    const Found found = find_inputs(path_, dataset, part, assigned, files_.options());
    inputs_ = found.inputs;
    for (const auto& [parameter, input] : shared) {
      if (inputs_.contains(parameter) && !assigned.contains(parameter)) inputs_[parameter] = input;
    }
    choose_own_layout(*found.grid);
    target_ = choose_grid(own_, options_, surface_options_.depth_for_phases(dataset));
    if (!target_.has_depth() && (!options_.dem.empty() || !surface_options_.horizons.empty())) {
      fail("the ground and horizons cut a section or a volume, and this model is a map; leave out ",
           options_.dem.empty() ? "`horizons`" : "`dem`");
    }
  });
}

/// Those for one layer go among the layers' inputs.
Inputs Assembly::read_assignments(const std::vector<std::string>& arguments, bool in_si) {
  Inputs assigned;
  for (const std::string& argument : arguments) {
    const auto [name, value] =
        split_assignment(argument, "`parameters`", "NAME=VALUE or NAME=FILE");
    const std::size_t colon = name.find(':');
    const Parameter parameter = parameter_named(trimmed(name.substr(colon + 1)));
    const bool percent = value.ends_with('%');
    const std::optional<double> number = to_number(value.substr(0, value.size() - percent));
    Input input = number ? Input{"", nullptr, *number, percent ? "%" : ""} : files_.find(value);
    if (in_si) input.unit = unit_of(parameter);
    if (colon == std::string::npos) {
      assigned[parameter] = input;
    } else {
      layer_inputs_.push_back({trimmed(name.substr(0, colon)), parameter, input});
    }
  }
  return assigned;
}

void Assembly::choose_own_layout(const Variable& variable) {
  if (!variable.problem.empty()) fail(variable.problem);
  own_ = variable.layout;
  if (!own_.located)
    fail(
        "it does not say how far apart its samples are; give `open_options` SPACING=DX,DZ, with "
        "one value per "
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
  files_.units().settle_declared(own_, true);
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
  files_.options().note(text(name_of(parameter), " has no unit: taken as ", unit,
                             feet ? ", since the model is in feet" : " from its size", "; `units` ",
                             name_of(parameter), "=UNIT overrides that"));
  return unit;
}

/// The samples of a `whole_layer` have no jumps at the surfaces.
std::vector<float> Assembly::read_in_si(Parameter parameter, Input& input, bool whole_layer) {
  if (input.unit.empty()) input.unit = files_.units().unit_of(parameter, input.variable);
  const bool inverse = blend_for(parameter) == Blend::speed &&  // a speed's file holds a slowness
                       factor_to_si(input.unit, Quantity::slowness);
  const Resampling how{
      inverse ? Blend::slowness : blend_for(parameter),
      !ground_.empty() || !options_.depth_range.empty() || options_.extent.size() == 4,
      [&](const std::string& loss) { files_.options().note(text(input.origin(), ": ", loss)); },
      options_.interpolation};
  std::vector<float> samples =
      !input.variable ? std::vector{static_cast<float>(input.constant)}
      : whole_layer || !target_.has_depth()
          ? files_.read_onto(*input.variable, input.path, target_, how)
          : LayeredReader(files_, target_, ground_, horizons_).read(input, how);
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
  files_.units().settle_rest(own_, std::pow(factor, power));
  for (int a = 0; a < own_.dimensions(); ++a) {
    target_.axes[a].units = own_.axes[a].units;
    target_.axes[a].metres = own_.axes[a].metres;
  }
}

void Assembly::read_surfaces() {
  if (!target_.has_depth()) return;
  SurfaceReader reader(surface_options_, files_, path_, own_, target_);
  ground_ = reader.read_ground();
  if (options_.depth_range.empty()) raise_top(target_, ground_);
  const Input& speed = inputs_.at(leading_parameter(inputs_));
  horizons_ = reader.read_horizons(speed.path == path_ ? speed.variable : nullptr);
}

void Assembly::add_layers(Model& model) {
  if (!ground_.empty()) model.set_ground(ground_);
  for (const Horizon& horizon : horizons_) model.add_horizon(horizon.name, horizon.z);
  const Parameter leading = leading_parameter(inputs_);
  for (auto& [horizon, parameter, input] : layer_inputs_) {
    std::vector<float> samples = read_in_si(parameter, input, true);
    note_if_unlikely(parameter, input, samples, files_.options());
    // A layer's speed may go by another name than the model's.
    const std::array speeds{vp, velocity, slowness};
    const bool renamed = !inputs_.contains(parameter) && std::ranges::count(speeds, leading) > 0 &&
                         (std::ranges::count(speeds, parameter) > 0 ||
                          (parameter == vs && declared_wave(inputs_) == DeclaredWave::S));
    if (renamed && (parameter == slowness || leading == slowness)) {
      for (float& value : samples) value = 1 / value;
    }
    model.set(horizon, renamed ? leading : parameter, to_field(std::move(samples)));
  }
}

void Assembly::require_room() const {
  const auto arrays = static_cast<double>(
      std::ranges::count_if(inputs_, [](const auto& entry) { return entry.second.variable; }));
  double nodes = 1;
  for (const Coordinate& axis : target_.axes) nodes *= static_cast<double>(axis.size());
  // The least that any medium takes. Each later step checks its own needs exactly.
  constexpr double kSolveBytes = 24;
  require_memory(nodes * std::max(4 * arrays, options_.for_solving ? kSolveBytes : 0),
                 text("a grid of ", describe(target_), " (", nodes, " nodes)"));
}

Model Assembly::read() {
  in_file(path_, [&] { require_room(); });
  const Parameter leading = leading_parameter(inputs_);
  std::vector<float> speeds = read_in_si(leading, inputs_.at(leading));
  const bool units_open = std::ranges::any_of(
      own_.axes, [](const Coordinate& axis) { return std::isnan(axis.metres); });
  settle_axes();

  read_surfaces();
  // The grid may have grown, or have moved against another file's now that its unit is known.
  const Input& speed = inputs_.at(leading);
  const bool cut = !ground_.empty() || !horizons_.empty();
  if (speed.variable &&
      ((cut && (!same_grid(own_, target_) || speed.path != path_ || !own_.depth().edges.empty() ||
                std::ranges::any_of(
                    horizons_, [](const Horizon& h) { return h.given && h.z != h.in_samples; }))) ||
       (units_open && speed.path != path_))) {
    speeds = {};
    speeds = read_in_si(leading, inputs_.at(leading));
  }
  note_if_heights(own_, files_.options());
  const bool depths_asked = !options_.depth_range.empty() ||
                            (own_.kind == Grid::Kind::section && options_.extent.size() == 4);
  if (!depths_asked) note_if_cut_short(own_, target_, files_.options());
  if (!same_grid(own_, target_) && options_.note) options_.note("the grid is " + describe(target_));

  Model model(in_file(path_, [&] { return make_grid(target_); }));
  model.set_interpolation(options_.interpolation);
  for (const auto& entry : inputs_) {
    const Parameter parameter = entry.first;
    std::vector<float> samples = parameter == leading
                                     ? std::exchange(speeds, {})
                                     : read_in_si(parameter, inputs_.at(parameter));
    note_if_unlikely(parameter, inputs_.at(parameter), samples, files_.options());
    model.set(parameter, to_field(std::move(samples)));
  }
  in_file(path_, [&] { add_layers(model); });
  if (!options_.outside.empty()) {
    const Model earth = read_outside(options_);
    for (const std::string& path : ModelFiles::of(earth).paths) files_.note_path(path);
    in_file(path_, [&] { model.set_outside(earth); });
  }
  FieldReader::declare_wave(model, declared_wave(inputs_));
  files_.options().require_all_used();
  FieldReader::attach(model, std::make_shared<const ModelFiles>(record()));
  return model;
}

ModelFiles Assembly::record() {
  ModelFiles record{"", files_.paths(), {}, options_, own_};
  record.options.note = record.options.warning = nullptr;
  std::vector<std::string> sources{path_};
  for (const auto& [parameter, input] : inputs_) {
    record.origins[parameter] = {input.origin(), input.unit};
    if (input.variable && std::ranges::count(sources, input.path) == 0)
      sources.push_back(input.path);
  }
  for (const auto& [horizon, parameter, input] : layer_inputs_)
    record.origins.insert({parameter, {text(input.origin(), " below ", horizon), input.unit}});
  record.name = joined(sources, " with ");
  return record;
}

}  // namespace ngspm::detail

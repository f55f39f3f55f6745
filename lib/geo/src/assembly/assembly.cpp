#include "assembly/assembly.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "assembly/doubts.hpp"
#include "assembly/open_axes.hpp"
#include "base/words.hpp"
#include "crs/crs.hpp"
#include "dataset/provenance.hpp"
#include "media/field_reader.hpp"
#include "resample/target_grid.hpp"
#include "resample/terrain.hpp"
#include "support/memory.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

using enum Parameter;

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
  if (const auto own = FieldReader::files_of(model)) return *own;
  ModelFiles plain;
  plain.own = layout_of(model.grid());
  return plain;
}

Assembly::Assembly(const std::string& path, const ReadOptions& options)
    : path_(split_part(path).first),
      surface_options_(options),
      options_(surface_options_.rest),
      files_(path_, options_, own_, target_),
      reader_(surface_options_, files_, inputs_, target_, ground_, horizons_) {
  const Dataset& dataset = files_.open(path_);
  surface_options_.rest.interpolation = options.interpolation.value_or(dataset.interpolation);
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
    if (!options.reference.empty()) add_perturbations(path_, dataset, part, assigned);
    const Found found = find_inputs(path_, dataset, part, assigned, ratios_, files_.options());
    inputs_ = found.inputs;
    for (const auto& [parameter, input] : shared) {
      if (inputs_.contains(parameter) && !assigned.contains(parameter)) inputs_[parameter] = input;
    }
    find_references();
    check_scales();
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
    const std::string what = lower(trimmed(name.substr(colon + 1)));
    const auto constant = constant_in(value);
    Input input =
        constant ? Input{"", nullptr, constant->first, constant->second} : files_.find(value);
    if (names_ratio(what)) {
      if (colon != std::string::npos)
        fail("`parameters` ", argument, ": a ratio holds in all layers; give this layer's speeds");
      ratios_[what] = input;
      continue;
    }
    const std::optional<Parameter> perturbed = perturbed_by(what);
    const Parameter parameter =
        perturbed ? *perturbed : parameter_named(trimmed(name.substr(colon + 1)));
    if (perturbed) input.perturbation = what;
    if (in_si) input.unit = unit_of(parameter);
    if (colon == std::string::npos) {
      assigned[parameter] = input;
    } else {
      layer_inputs_.push_back({trimmed(name.substr(0, colon)), parameter, input});
    }
  }
  return assigned;
}

/// Gives each perturbation the speed that it is about.
void Assembly::find_references() {
  std::vector<std::pair<Parameter, Input*>> perturbed;
  for (auto& [parameter, input] : inputs_) perturbed.emplace_back(parameter, &input);
  for (LayerInput& layer : layer_inputs_) perturbed.emplace_back(layer.parameter, &layer.input);
  std::erase_if(perturbed, [](const auto& entry) { return entry.second->perturbation.empty(); });
  if (options_.reference.empty()) {
    if (!perturbed.empty()) refuse_perturbation(perturbed[0].second->perturbation);
    return;
  }
  if (perturbed.empty())
    fail(
        "it holds no perturbation, such as dvp or dvs, for `reference` to complete; name one with "
        "`parameters` dvs=@VARIABLE, or leave out `reference`");
  const auto [path, part] = split_part(options_.reference);
  const Dataset& dataset = files_.open(path);
  for (const auto& [parameter, input] : perturbed) {
    input->reference = in_file(path, [&, &path = path, &part = part, parameter = parameter] {
      return std::make_shared<Input>(reference_for(parameter, path, dataset, part));
    });
  }
}

void Assembly::check_scales() const {
  std::vector<std::string> names;
  if (!options_.dem.empty()) names.emplace_back("ground");
  for (const auto& [name, value] : surface_options_.horizons) names.push_back(lower(name));
  for (const auto& [name, input] : ratios_) names.push_back(name);
  const auto add = [&](Parameter parameter, const Input& input) {
    for (const std::string& name : {std::string(name_of(parameter)), input.perturbation})
      if (!name.empty() && std::ranges::count(names, name) == 0) names.push_back(name);
  };
  for (const auto& [parameter, input] : inputs_) add(parameter, input);
  for (const LayerInput& layer : layer_inputs_) add(layer.parameter, layer.input);
  for (const auto& [name, factor] : surface_options_.scales) {
    if (std::ranges::count(names, name) == 0)
      fail("`scales` ", name, "=", factor, " names no parameter of the model, and no surface that ",
           "`horizons` or `dem` gives; choose among ", joined(names));
  }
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
    own_.crs_doubt.clear();
  }
  own_.planar = own_.planar || options_.planar;
  if (own_.axes[0].values.empty()) {
    if (!own_.has_depth()) fail(variable.name, " has no grid; give a map, a section or a volume");
    name_spread_axes(own_, options_);
  } else if (files_.units().given().of("x").empty() || !own_.crs_doubt.empty()) {
    settle_map(own_, files_.options().notes());
  }
  files_.units().settle_declared(own_, true);
}

/// Axes without a unit are judged with the speeds, whose own unit may have had to be inferred.
void Assembly::settle_axes(std::span<const float> speeds) {
  const std::string& unit = inputs_.at(leading_parameter(inputs_)).absolute().unit;
  const Quantity quantity = factor_to_si(unit, Quantity::slowness)
                                ? Quantity::slowness
                                : quantity_of(leading_parameter(inputs_));
  const double factor = factor_to_si(unit, quantity).value_or(1);
  const double power = quantity == Quantity::speed              ? 1
                       : quantity == Quantity::slowness         ? -1
                       : quantity == Quantity::slowness_squared ? -0.5
                                                                : 0;
  // Radar's m/ns are metres too.
  const double metres = factor > 1e4 && power == 1 ? 1 : std::pow(factor, power);
  settle_lengths(own_, metres,
                 implied_speeds(quantity_of(leading_parameter(inputs_)), Sizes::of(speeds)),
                 files_.options().notes());
  for (int a = 0; a < own_.dimensions(); ++a) {
    target_.axes[a].units = own_.axes[a].units;
    target_.axes[a].metres = own_.axes[a].metres;
  }
}

/// Community models count depth from the ground; but many that say so count it from sea level.
void Assembly::settle_datum() {
  const std::optional<std::string> datum = files_.options().either("datum", "ground", "sea");
  if (!datum && has_relief(ground_) && own_.depth().below_ground &&
      std::ranges::min(own_.depth().values) >= 0) {
    ask("its depths are said to lie below the surface, and `dem` is not at sea level",
        {{"depths below the ground", "give `open_options` DATUM=ground", Fit::usual},
         {"depths below sea level", "give `open_options` DATUM=sea", Fit::usual}});
  }
  surface_options_.from_ground = datum == "ground";
  if (surface_options_.from_ground) surface_options_.keeps_jumps = false;  // they are not flat
}

void Assembly::read_surfaces() {
  if (!target_.has_depth()) return;
  SurfaceReader reader(surface_options_, files_, path_, own_, target_);
  ground_ = reader.read_ground();
  if (!options_.dem.empty()) in_file(path_, [&] { settle_datum(); });
  if (options_.depth_range.empty()) raise_top(target_, ground_);
  const auto perturbed = std::ranges::find_if(
      inputs_, [](const auto& entry) { return entry.second.reference != nullptr; });
  horizons_ = reader.read_horizons(ground_, perturbed != inputs_.end()
                                                ? perturbed->second
                                                : inputs_.at(leading_parameter(inputs_)));
}

void Assembly::add_layers(Model& model) {
  if (!ground_.empty()) model.set_ground(ground_);
  for (const Horizon& horizon : horizons_) model.add_horizon(horizon.name, horizon.z);
  const Parameter leading = leading_parameter(inputs_);
  for (auto& [horizon, parameter, input] : layer_inputs_) {
    std::vector<float> samples = reader_.read_in_si(parameter, input, horizon);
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

void Assembly::apply_ratios(Model& model) {
  if (ratios_.contains("vpvs"))
    derived_[apply_vpvs(model, reader_.read_ratio("vpvs", ratios_.at("vpvs")))] = "vpvs";
  if (!ratios_.contains("xi")) return;
  apply_xi(model, reader_.read_ratio("xi", ratios_.at("xi")));
  derived_[vsv] = derived_[vsh] = "xi";
  if (options_.note)
    options_.note("vs and xi give vsv and vsh for `wave` qSV or qSH; the wave S has the mean, vs");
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
  std::vector<float> speeds = reader_.read_in_si(leading, inputs_.at(leading));
  const bool units_open = std::ranges::any_of(
      own_.axes, [](const Coordinate& axis) { return std::isnan(axis.metres); });
  in_file(path_, [&] {
    const Input& own = inputs_.at(leading);
    require_axis_order(own_, target_, own.path == path_ ? speeds : std::span<float>(),
                       quantity_of(leading) == Quantity::speed);
    if (units_open) settle_axes(speeds);
  });

  read_surfaces();
  // The grid may have grown, or have moved against another file's now that its unit is known.
  const Input& speed = inputs_.at(leading);
  const bool cut = !ground_.empty() || !horizons_.empty();
  const bool foreign = speed.path != path_ || speed.reference;
  if ((speed.variable || speed.reference) &&
      ((cut && (!same_grid(own_, target_) || foreign || !own_.depth().edges.empty() ||
                std::ranges::any_of(
                    horizons_, [](const Horizon& h) { return h.given && h.z != h.in_samples; }))) ||
       (units_open && foreign) || surface_options_.from_ground)) {
    speeds = {};
    speeds = reader_.read_in_si(leading, inputs_.at(leading));
  }

  const bool depths_asked = !options_.depth_range.empty() ||
                            (own_.kind == Grid::Kind::section && options_.extent.size() == 4);
  if (!depths_asked) note_if_cut_short(own_, target_, files_.options());
  if (!depths_asked) note_if_buried(target_, files_.options());
  if (!same_grid(own_, target_) && options_.note) options_.note("the grid is " + describe(target_));

  return fill_model(std::move(speeds));
}

Model Assembly::fill_model(std::vector<float> speeds) {
  Model model(in_file(path_, [&] { return make_grid(target_); }));
  model.set_interpolation(options_.interpolation.value());
  for (auto& entry : inputs_) {
    const bool leading = entry.first == leading_parameter(inputs_);
    std::vector<float> samples =
        leading ? std::exchange(speeds, {}) : reader_.read_in_si(entry.first, entry.second);
    if (!leading && entry.second.path == path_)
      in_file(path_, [&] { require_axis_order(own_, target_, samples, false); });
    model.set(entry.first, to_field(std::move(samples)));
  }
  in_file(path_, [&] { add_layers(model); });
  if (!options_.outside.empty()) {
    const Model earth = read_outside(options_);
    for (const std::string& path : ModelFiles::of(earth).paths) files_.note_path(path);
    in_file(path_, [&] { model.set_outside(earth); });
  }
  FieldReader::declare_wave(model, declared_wave(inputs_));
  in_file(path_, [&] {
    apply_ratios(model);
    FieldReader::prefer_wave(model, wave_in(files_.open(path_).metadata));
  });
  files_.options().require_all_used();
  FieldReader::attach(model, std::make_shared<const ModelFiles>(record()));
  return model;
}

ModelFiles Assembly::record() {
  ModelFiles record{"", files_.paths(), {}, {}, options_, own_};
  for (const std::string& path : record.paths)
    record.kept.push_back(std::filesystem::absolute(path).string());
  record.options.note = record.options.warning = nullptr;
  std::vector<std::string> sources{path_};
  for (const auto& [parameter, input] : inputs_) {
    record.origins[parameter] = {input.origin(), input.unit};
    if (input.variable && std::ranges::count(sources, input.path) == 0)
      sources.push_back(input.path);
  }
  for (const auto& [horizon, parameter, input] : layer_inputs_)
    record.origins.insert({parameter, {text(input.origin(), " below ", horizon), input.unit}});
  for (const auto& [parameter, ratio] : derived_)
    record.origins[parameter] = {text(ratio, " of ", ratios_.at(ratio).origin()),
                                 unit_of(parameter)};
  std::ranges::transform(sources, sources.begin(), without_secrets);
  record.name = joined(sources, " with ");
  return record;
}

}  // namespace ngspm::detail

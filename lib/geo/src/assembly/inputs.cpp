#include "assembly/inputs.hpp"

#include <algorithm>

#include "assembly/doubts.hpp"
#include "assembly/relations.hpp"
#include "media/parameters.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

using enum Parameter;
using Variables = std::vector<const Variable*>;

constexpr std::array kSpeeds{vp, velocity, slowness, vs, vpv, vsv, vph, vsh, vnmo, m_xx, c33};

std::optional<Parameter> parameter_called(const std::string& name) {
  if (name == "rho") return density;
  if (name == "speed" || name == "vel") return velocity;
  return find_parameter(name);
}

bool is_speed(std::optional<Parameter> parameter) {
  return std::ranges::count(kSpeeds, parameter) > 0;
}

bool has_speed(const Inputs& inputs) {
  return std::ranges::any_of(inputs, [](const auto& entry) { return is_speed(entry.first); });
}

/// One variable, or one group, if `part` names it. Otherwise the root's variables; but all of them
/// if the root has none, or if only a group has a speed.
Variables candidates_in(const Dataset& dataset, const std::string& part) {
  Variables all, root, group;
  for (const Variable& variable : dataset.variables) {
    if (variable.of_a_layer) continue;
    all.push_back(&variable);
    if (variable.group.empty()) root.push_back(&variable);
    if (variable.group == part || "/" + variable.group == part) group.push_back(&variable);
  }
  if (!part.empty()) return group.empty() ? Variables{&pick(dataset, part)} : group;
  const auto has_named_speed = [](const Variables& variables) {
    return std::ranges::any_of(variables, [](const Variable* variable) {
      return is_speed(parameter_called(lower(variable->name)));
    });
  };
  const bool lone_speed = root.size() == 1 && (says_nothing(root[0]->units) ||
                                               factor_to_si(root[0]->units, Quantity::speed) ||
                                               factor_to_si(root[0]->units, Quantity::slowness));
  return root.empty() || (!lone_speed && !has_named_speed(root) && has_named_speed(all)) ? all
                                                                                         : root;
}

/// Among several variables, one such as "Vp (km/s)" is known by its name without the unit.
std::optional<Parameter> parameter_of(const Variable& variable, const Variables& all) {
  if (const std::optional<Parameter> exact = parameter_called(lower(variable.name))) return exact;
  const auto stem = [](const Variable* v) { return name_and_unit(v->name).first; };
  const bool bracketed = variable.name.find_first_of("([") != std::string::npos;
  if (all.size() < 2 || !bracketed || std::ranges::count(all, stem(&variable), stem) > 1)
    return std::nullopt;
  return parameter_called(stem(&variable));
}

/// A variable with no parameter's name is the speed, unless an option gives it or another that
/// role.
void take_as_speed(const std::string& path, const Variable& variable, Inputs& inputs) {
  const auto used = [&](const auto& entry) { return entry.second.variable == &variable; };
  if (std::ranges::any_of(inputs, used)) return;
  const bool replaced = std::ranges::any_of(inputs, [&](const auto& entry) {
    return entry.first != vs && entry.first != vnmo && is_speed(entry.first);
  });
  const auto of_slowness = [](const std::string& unit) {
    return factor_to_si(unit, Quantity::slowness).has_value();
  };
  const std::string unit = variable.declared_unit(of_slowness);
  const bool slow =
      unit.empty() ? has_word(variable.name, "slowness") || has_word(variable.label, "slowness")
                   : of_slowness(unit);
  if (!replaced) inputs[slow ? slowness : velocity] = {path, &variable, 0, {}};
  if (replaced && inputs.contains(vp) && variable.wave() == DeclaredWave::S)
    inputs.insert({vs, {path, &variable, 0, {}}});
}

/// An option's speed replaces the file's. One that the file gives for S stays, as `vs`, beside an
/// option's `vp`.
void give_way(const Inputs& assigned, Inputs& own) {
  if (!assigned.contains(velocity) && !assigned.contains(slowness) && !assigned.contains(vp))
    return;
  for (const Parameter speed : {velocity, slowness}) {
    const auto gone = own.extract(speed);
    if (gone && assigned.contains(vp) && gone.mapped().variable->wave() == DeclaredWave::S)
      own.insert({vs, gone.mapped()});
  }
  own.erase(vp);
}

/// The speed's variable, if it has a grid and is the model's own; otherwise the first.
const Variable& grid_giver(const std::string& path, const Inputs& inputs,
                           const Variables& candidates, bool narrowed) {
  const Input& speed = inputs.at(leading_parameter(inputs));
  const bool own = narrowed ? std::ranges::count(candidates, speed.variable) > 0
                            : speed.variable && speed.path == path;
  return own && !speed.variable->layout.axes[0].values.empty() ? *speed.variable
                                                               : *candidates.at(0);
}

/// The variables that have no parameter's name or lie in another group, and that nothing reads.
Variables unused_in(const Dataset& dataset, const std::string& part, const Variables& candidates,
                    const Variables& unnamed, const Inputs& inputs) {
  Variables unused;
  for (const Variable& variable : dataset.variables) {
    const auto used = [&](const auto& entry) { return entry.second.variable == &variable; };
    const bool passed_over =
        part.empty() && !variable.of_a_layer && std::ranges::count(candidates, &variable) == 0;
    const bool appraisal =
        dataset.metadata.contains("ngspm_chi") &&  // an inversion's own
        (variable.name == "coverage" || variable.name.starts_with("checkerboard"));
    if ((passed_over || std::ranges::count(unnamed, &variable)) && !appraisal &&
        std::ranges::none_of(inputs, used))
      unused.push_back(&variable);
  }
  return unused;
}

std::string names_of(const Variables& variables) {
  std::vector<std::string> names(variables.size());
  std::ranges::transform(variables, names.begin(), &Variable::path);
  return joined(names);
}

/// Whether the one variable that has no parameter's name can be the speed.
bool may_be_speed(const Variable& variable, const Variables& candidates) {
  const std::optional<Parameter> like = parameter_like(variable.name);
  const std::string words = variable.name + " " + variable.label;
  const auto of_speed = [](const std::string& unit) {
    return factor_to_si(unit, Quantity::speed).has_value();
  };
  const bool other =
      speaks_of(words, "rms vrms stacking vstack") ||
      (speaks_of(words, "elevation topography twt resistivity qp qs porosity temperature") &&
       !speaks_of(words, "velocity speed slowness vel") &&
       variable.declared_unit(of_speed).empty());
  return !other && (candidates.size() == 1 || !like || is_speed(like));
}

/// TomoATT's xi and eta are not the parameters of those names.
void refuse_tomoatt(const Variables& variables) {
  const auto has = [&](const char* name) {
    return std::ranges::count(variables, name, &Variable::name) > 0;
  };
  if (has("vel") && has("xi") && has("eta"))
    fail("its vel, xi and eta are TomoATT's; give that run's YAML file, which has their grid");
}

void refuse_perturbations(const Variables& variables) {
  for (const Variable* variable : variables) {
    if (perturbed_by(name_and_unit(variable->name).first)) refuse_perturbation(variable->name);
  }
}

}  // namespace

void add_perturbations(const std::string& path, const Dataset& dataset, const std::string& part,
                       Inputs& assigned) {
  const Variables candidates = candidates_in(dataset, part);
  const Inputs given = assigned;
  for (const Variable* variable : candidates) {
    const auto used = [&](const auto& entry) { return entry.second.variable == variable; };
    std::string name = name_and_unit(variable->name).first;
    if (!perturbed_by(name) && is_percent(variable->declared_unit(is_percent))) {
      const bool by_label =
          !find_parameter(name) && candidates.size() == 1 && variable->wave() != DeclaredWave::none;
      name = !by_label ? "d" + name : variable->wave() == DeclaredWave::P ? "dvp" : "dvs";
    }
    const std::optional<Parameter> parameter = perturbed_by(name);
    if (!parameter || given.contains(*parameter) || std::ranges::any_of(given, used)) continue;
    if (!assigned.insert({*parameter, {path, variable, 0, {}, name}}).second)
      fail("two variables perturb ", name_of(*parameter), "; choose with `parameters` ", name,
           "=@VARIABLE");
  }
}

Input reference_for(Parameter parameter, const std::string& path, const Dataset& dataset,
                    const std::string& part) {
  const bool shear = parameter == vs || parameter == vsv || parameter == vsh;
  const Variables candidates = candidates_in(dataset, part);
  for (const Parameter wanted : {parameter, shear ? vs : vp}) {
    for (const Variable* variable : candidates) {
      if (parameter_of(*variable, candidates) == wanted) return {path, variable, 0, {}};
    }
  }
  if (candidates.size() == 1 &&
      candidates[0]->wave() != (shear ? DeclaredWave::P : DeclaredWave::S))
    return {path, candidates[0], 0, {}};
  fail("it has no ", name_of(parameter), " to perturb; give `reference` a model that has it, or ",
       "FILE@VARIABLE");
}

Found find_inputs(const std::string& path, const Dataset& dataset, const std::string& part,
                  Inputs assigned, Ratios& ratios, const OpenOptions& options) {
  const Variables candidates = candidates_in(dataset, part);
  Inputs own;
  Variables unnamed;
  for (const Variable* variable : candidates) {
    const std::optional<Parameter> parameter = parameter_of(*variable, candidates);
    if (parameter && own.contains(*parameter) && !assigned.contains(*parameter)) {
      fail("two variables stand for ", name_of(*parameter), "; choose with ",
           variable->group.empty() ? text("`parameters` ", name_of(*parameter), "=FILE@NUMBER")
                                   : text("FILE@GROUP, as in ", path, "@", variable->group));
    }
    parameter ? void(own[*parameter] = {path, variable, 0, {}}) : unnamed.push_back(variable);
  }
  refuse_tomoatt(candidates);
  Inputs all = assigned;
  all.insert(own.begin(), own.end());
  ratios.merge(ratios_among(path, candidates, all));
  for (const auto& [name, input] : ratios) std::erase(unnamed, input.variable);
  if (!has_speed(all)) refuse_perturbations(unnamed);
  const bool lone = !has_speed(own) && unnamed.size() == 1 && may_be_speed(*unnamed[0], candidates);
  give_way(assigned, own);
  Inputs inputs = std::move(assigned);
  inputs.merge(own);
  if (lone) take_as_speed(path, *unnamed[0], inputs);
  if (ratios.contains("xi") && declared_wave(inputs) == DeclaredWave::S &&
      inputs.contains(velocity))
    inputs.insert({vs, inputs.extract(velocity).mapped()});  // xi goes with vs
  if (lone) unnamed.clear();
  const Variables unused = unused_in(dataset, part, candidates, unnamed, inputs);
  if (!has_speed(inputs)) {
    if (unused.empty())
      fail(
          "it holds no speed; give one with `parameters` velocity=FILE or `parameters` "
          "velocity=VALUE");
    if (unused.size() == 1)
      fail("its ", names_of(unused),
           " does not look like a medium's speed; if it is one, give `parameters` velocity=@",
           names_of(unused));
    fail(
        "it is ambiguous which of ", names_of(unused),
        " is the speed; choose with `band` NUMBER or FILE@NAME, or give `parameters` vp=FILE@NAME");
  }
  for (const Variable* variable : unused) require_no_look_alike(path, *variable, inputs);
  if (!unused.empty()) {
    options.note(text(without_secrets(path),
                      ": not used, having no parameter's name or lying in another group: ",
                      names_of(unused), "; `parameters` NAME=@VARIABLE takes one"));
  }
  return {inputs, &grid_giver(path, inputs, candidates, !part.empty())};
}

std::optional<Parameter> leading_among(const std::function<bool(Parameter)>& has) {
  const auto found = std::ranges::find_if(kSpeeds, has);
  return found == kSpeeds.end() ? std::nullopt : std::optional(*found);
}

Parameter leading_parameter(const Inputs& inputs) {
  return leading_among([&](Parameter p) { return inputs.contains(p); }).value();
}

Parameter leading_parameter(const Model& model) {
  return leading_among([&](Parameter p) { return model.has(p); }).value();
}

DeclaredWave declared_wave(const Inputs& inputs) {
  for (const Parameter speed : {velocity, slowness}) {
    if (inputs.contains(speed) && inputs.at(speed).variable)
      return inputs.at(speed).variable->wave();
  }
  return DeclaredWave::none;
}

}  // namespace ngspm::detail

#include "inputs.hpp"

#include <algorithm>

#include "parameters.hpp"
#include "units.hpp"

namespace ngspm::detail {
namespace {

using enum Parameter;

constexpr std::array kSpeeds{vp, velocity, slowness, vs, vpv, vsv, vph, vsh, vnmo, m_xx, c33};

std::optional<Parameter> parameter_of(const Variable& variable) {
  const std::string name = lower(variable.name);
  if (name == "rho") return density;
  if (name == "speed" || name == "vel") return velocity;
  return find_parameter(name);
}

bool has_speed(const Inputs& inputs) {
  return std::ranges::any_of(kSpeeds, [&](Parameter p) { return inputs.contains(p); });
}

/// A variable with no parameter's name is the speed, unless an option gives it or another that
/// role.
void take_as_speed(const std::string& path, const Variable& variable, Inputs& inputs) {
  const bool replaced = std::ranges::any_of(inputs, [&](const auto& entry) {
    const auto& [parameter, input] = entry;
    return input.variable == &variable ||
           (parameter != vs && parameter != vnmo && std::ranges::count(kSpeeds, parameter));
  });
  if (!replaced)
    inputs[factor_to_si(variable.units, Quantity::slowness) ? slowness : velocity] = {
        path, &variable, 0, {}};
}

}  // namespace

Inputs find_inputs(const std::string& path, const Dataset& dataset, const Variable* chosen,
                   Inputs assigned, const OpenOptions& options) {
  Inputs own;
  std::vector<const Variable*> unnamed;
  std::vector<std::string> unused;
  for (const Variable& variable : dataset.variables) {
    if (chosen && chosen != &variable) continue;
    if (const std::optional<Parameter> parameter = parameter_of(variable)) {
      if (own.contains(*parameter) && !assigned.contains(*parameter))
        fail("two variables stand for ", name_of(*parameter), "; choose with -p ",
             name_of(*parameter), "=FILE@NUMBER");
      own[*parameter] = {path, &variable, 0, {}};
    } else {
      unnamed.push_back(&variable);
      if (std::ranges::none_of(
              assigned, [&](const auto& entry) { return entry.second.variable == &variable; }))
        unused.push_back(variable.name);
    }
  }
  const bool lone = !has_speed(own) && unnamed.size() == 1;
  if (assigned.contains(velocity) || assigned.contains(slowness) || assigned.contains(vp)) {
    std::erase_if(own, [&](const auto& entry) {
      return entry.first == velocity || entry.first == slowness ||
             (entry.first == vp && !assigned.contains(vp));
    });
  }
  Inputs inputs = std::move(assigned);
  inputs.merge(own);
  if (lone) take_as_speed(path, *unnamed[0], inputs);
  if (!has_speed(inputs)) {
    if (unused.empty())
      fail("it holds no speed; give one with -p velocity=FILE or -p velocity=VALUE");
    fail("it is ambiguous which of ", joined(unused),
         " is the speed; choose with -b NUMBER or FILE@NAME, or give -p vp=FILE@NAME");
  }
  if (!lone && !unused.empty())
    options.note(text(path, ": not used, having no parameter's name: ", joined(unused)));
  return inputs;
}

Parameter leading_parameter(const Inputs& inputs) {
  return *std::ranges::find_if(kSpeeds, [&](Parameter p) { return inputs.contains(p); });
}

}  // namespace ngspm::detail

// What is known about each parameter.
#pragma once

#include <ngspm/model.hpp>
#include <optional>
#include <string_view>
#include <vector>

namespace ngspm::detail {

constexpr int kParameterCount = static_cast<int>(Parameter::density) + 1;

enum class Quantity { speed, slowness, slowness_squared, ratio, angle, stiffness, density };

/// The wave to which `velocity` or `slowness` belongs, if the model's file says so.
enum class DeclaredWave : char { none, P, S };

Quantity quantity_of(Parameter parameter);

/// In any letter case.
std::optional<Parameter> find_parameter(std::string_view name);

/// From `first` to `last`, both included, in the order of their declaration.
std::vector<Parameter> parameters_between(Parameter first, Parameter last);

inline std::vector<Parameter> all_parameters() {
  return parameters_between(Parameter::vp, Parameter::density);
}

}  // namespace ngspm::detail

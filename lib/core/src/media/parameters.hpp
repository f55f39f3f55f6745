// What is known about each parameter. One table in parameters.cpp holds all of it, so the order of
// the enum Parameter means nothing.
#pragma once

#include <ngspm/model.hpp>
#include <optional>
#include <string_view>
#include <vector>

namespace ngspm::detail {

constexpr int kParameterCount = 58;

/// What decides a parameter's unit.
enum class Quantity { speed, slowness, slowness_squared, ratio, angle, stiffness, density };

/// The kind of medium that a parameter marks. Those that several kinds share mark none.
enum class Family { none, thomsen, radial, azimuthal, metric, tsvankin, stiffness };

/// The wave to which `velocity` or `slowness` belongs, if the model's file says so.
enum class DeclaredWave : char { none, P, S };

Quantity quantity_of(Parameter parameter);
Family family_of(Parameter parameter);

/// As CF spells it. Angles are in degrees.
const char* si_unit(Quantity quantity);

/// In any letter case.
std::optional<Parameter> find_parameter(std::string_view name);

/// In the order of the table, which is that of the files that are written.
std::vector<Parameter> all_parameters();
std::vector<Parameter> parameters_of(Family family);

/// The entry of the Voigt matrix in this row and column, counted from 0 in either order.
Parameter stiffness_entry(int row, int column);

}  // namespace ngspm::detail

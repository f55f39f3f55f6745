#include "media/parameters.hpp"

#include <algorithm>
#include <array>

#include "support/text.hpp"

namespace ngspm {
namespace detail {
namespace {

using enum Parameter;

struct Row {
  Parameter parameter;
  const char* name;
  Quantity quantity;
  Family family;
};

constexpr std::array kTable{
    Row{vp, "vp", Quantity::speed, Family::none},
    Row{vs, "vs", Quantity::speed, Family::none},
    Row{velocity, "velocity", Quantity::speed, Family::none},
    Row{slowness, "slowness", Quantity::slowness, Family::none},
    Row{epsilon, "epsilon", Quantity::ratio, Family::thomsen},
    Row{delta, "delta", Quantity::ratio, Family::thomsen},
    Row{gamma, "gamma", Quantity::ratio, Family::thomsen},
    Row{eta, "eta", Quantity::ratio, Family::thomsen},
    Row{vnmo, "vnmo", Quantity::speed, Family::thomsen},
    Row{tilt, "tilt", Quantity::angle, Family::none},
    Row{azimuth, "azimuth", Quantity::angle, Family::none},
    Row{roll, "roll", Quantity::angle, Family::none},
    Row{vpv, "vpv", Quantity::speed, Family::radial},
    Row{vph, "vph", Quantity::speed, Family::radial},
    Row{vsv, "vsv", Quantity::speed, Family::radial},
    Row{vsh, "vsh", Quantity::speed, Family::radial},
    Row{eta_kappa, "eta_kappa", Quantity::ratio, Family::radial},
    Row{anisotropy, "anisotropy", Quantity::ratio, Family::azimuthal},
    Row{fast_azimuth, "fast_azimuth", Quantity::angle, Family::azimuthal},
    Row{cos2psi, "cos2psi", Quantity::speed, Family::azimuthal},
    Row{sin2psi, "sin2psi", Quantity::speed, Family::azimuthal},
    Row{cos4psi, "cos4psi", Quantity::speed, Family::azimuthal},
    Row{sin4psi, "sin4psi", Quantity::speed, Family::azimuthal},
    Row{m_xx, "m_xx", Quantity::slowness_squared, Family::metric},
    Row{m_xy, "m_xy", Quantity::slowness_squared, Family::metric},
    Row{m_xz, "m_xz", Quantity::slowness_squared, Family::metric},
    Row{m_yy, "m_yy", Quantity::slowness_squared, Family::metric},
    Row{m_yz, "m_yz", Quantity::slowness_squared, Family::metric},
    Row{m_zz, "m_zz", Quantity::slowness_squared, Family::metric},
    Row{epsilon1, "epsilon1", Quantity::ratio, Family::tsvankin},
    Row{epsilon2, "epsilon2", Quantity::ratio, Family::tsvankin},
    Row{delta1, "delta1", Quantity::ratio, Family::tsvankin},
    Row{delta2, "delta2", Quantity::ratio, Family::tsvankin},
    Row{delta3, "delta3", Quantity::ratio, Family::tsvankin},
    Row{gamma1, "gamma1", Quantity::ratio, Family::tsvankin},
    Row{gamma2, "gamma2", Quantity::ratio, Family::tsvankin},
    Row{c11, "c11", Quantity::stiffness, Family::stiffness},
    Row{c12, "c12", Quantity::stiffness, Family::stiffness},
    Row{c13, "c13", Quantity::stiffness, Family::stiffness},
    Row{c14, "c14", Quantity::stiffness, Family::stiffness},
    Row{c15, "c15", Quantity::stiffness, Family::stiffness},
    Row{c16, "c16", Quantity::stiffness, Family::stiffness},
    Row{c22, "c22", Quantity::stiffness, Family::stiffness},
    Row{c23, "c23", Quantity::stiffness, Family::stiffness},
    Row{c24, "c24", Quantity::stiffness, Family::stiffness},
    Row{c25, "c25", Quantity::stiffness, Family::stiffness},
    Row{c26, "c26", Quantity::stiffness, Family::stiffness},
    Row{c33, "c33", Quantity::stiffness, Family::stiffness},
    Row{c34, "c34", Quantity::stiffness, Family::stiffness},
    Row{c35, "c35", Quantity::stiffness, Family::stiffness},
    Row{c36, "c36", Quantity::stiffness, Family::stiffness},
    Row{c44, "c44", Quantity::stiffness, Family::stiffness},
    Row{c45, "c45", Quantity::stiffness, Family::stiffness},
    Row{c46, "c46", Quantity::stiffness, Family::stiffness},
    Row{c55, "c55", Quantity::stiffness, Family::stiffness},
    Row{c56, "c56", Quantity::stiffness, Family::stiffness},
    Row{c66, "c66", Quantity::stiffness, Family::stiffness},
    Row{density, "density", Quantity::density, Family::none},
};

/// Each parameter's row, by its number.
constexpr auto kRows = [] {
  std::array<const Row*, kParameterCount> rows{};
  for (const Row& row : kTable) rows.at(static_cast<std::size_t>(row.parameter)) = &row;
  return rows;
}();
static_assert(kTable.size() == kParameterCount && std::ranges::count(kRows, nullptr) == 0,
              "every parameter needs one row");

const Row& row_of(Parameter parameter) { return *kRows.at(static_cast<std::size_t>(parameter)); }

}  // namespace

Quantity quantity_of(Parameter parameter) { return row_of(parameter).quantity; }
Family family_of(Parameter parameter) { return row_of(parameter).family; }

const char* si_unit(Quantity quantity) {
  constexpr std::array kUnits{"m s-1", "s m-1", "s2 m-2", "1", "degree", "Pa", "kg m-3"};
  return kUnits[static_cast<int>(quantity)];
}

std::optional<Parameter> find_parameter(std::string_view name) {
  const auto row = std::ranges::find(kTable, lower(name), &Row::name);
  return row == kTable.end() ? std::nullopt : std::optional(row->parameter);
}

std::vector<Parameter> all_parameters() {
  std::vector<Parameter> result(kTable.size());
  std::ranges::transform(kTable, result.begin(), &Row::parameter);
  return result;
}

std::vector<Parameter> parameters_of(Family family) {
  std::vector<Parameter> result = all_parameters();
  std::erase_if(result, [&](Parameter parameter) { return family_of(parameter) != family; });
  return result;
}

Parameter stiffness_entry(int row, int column) {
  return parameter_named(text("c", std::min(row, column) + 1, std::max(row, column) + 1));
}

}  // namespace detail

Parameter parameter_named(std::string_view name) {
  if (const auto found = detail::find_parameter(name)) return *found;
  std::vector<std::string> names(detail::kTable.size());
  std::ranges::transform(detail::kTable, names.begin(), &detail::Row::name);
  detail::fail("'", name, "' is not a parameter; did you mean '", Error::likely(name, names), "'?");
}

const char* name_of(Parameter parameter) { return detail::row_of(parameter).name; }
const char* unit_of(Parameter parameter) { return detail::si_unit(detail::quantity_of(parameter)); }

}  // namespace ngspm

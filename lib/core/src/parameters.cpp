#include "parameters.hpp"

#include <array>

#include "text.hpp"

namespace ngspm {
namespace detail {
namespace {

// clang-format off
constexpr std::array<const char*, kParameterCount> kNames{
    "vp", "vs", "velocity", "slowness",
    "epsilon", "delta", "gamma", "eta", "vnmo",
    "tilt", "azimuth", "roll",
    "vpv", "vph", "vsv", "vsh", "eta_kappa",
    "anisotropy", "fast_azimuth", "cos2psi", "sin2psi", "cos4psi", "sin4psi",
    "m_xx", "m_xy", "m_xz", "m_yy", "m_yz", "m_zz",
    "epsilon1", "epsilon2", "delta1", "delta2", "delta3", "gamma1", "gamma2",
    "c11", "c12", "c13", "c14", "c15", "c16", "c22", "c23", "c24", "c25", "c26",
    "c33", "c34", "c35", "c36", "c44", "c45", "c46", "c55", "c56", "c66", "density"};
// clang-format on
static_assert(kNames.back() != nullptr, "every parameter needs a name");

}  // namespace

Quantity quantity_of(Parameter parameter) {
  using enum Parameter;
  const auto within = [&](Parameter first, Parameter last) {
    return first <= parameter && parameter <= last;
  };
  if (within(vp, velocity) || parameter == vnmo || within(vpv, vsh) || within(cos2psi, sin4psi)) {
    return Quantity::speed;
  }
  if (parameter == slowness) return Quantity::slowness;
  if (within(tilt, roll) || parameter == fast_azimuth) return Quantity::angle;
  if (within(m_xx, m_zz)) return Quantity::slowness_squared;
  if (within(c11, c66)) return Quantity::stiffness;
  return parameter == density ? Quantity::density : Quantity::ratio;
}

std::optional<Parameter> find_parameter(std::string_view name) {
  const std::string wanted = lower(name);
  for (int n = 0; n < kParameterCount; ++n) {
    if (wanted == kNames[n]) return static_cast<Parameter>(n);
  }
  return std::nullopt;
}

std::vector<Parameter> parameters_between(Parameter first, Parameter last) {
  std::vector<Parameter> result;
  for (int n = static_cast<int>(first); n <= static_cast<int>(last); ++n) {
    result.push_back(static_cast<Parameter>(n));
  }
  return result;
}

}  // namespace detail

Parameter parameter_named(std::string_view name) {
  if (const auto found = detail::find_parameter(name)) return *found;
  detail::fail("'", name, "' is not a parameter; did you mean '",
               detail::nearest(name, {detail::kNames.begin(), detail::kNames.end()}), "'?");
}

const char* name_of(Parameter parameter) {
  return detail::kNames.at(static_cast<std::size_t>(parameter));
}

}  // namespace ngspm

#include "scale.hpp"

#include "grid/grid_data.hpp"
#include "media/parameters.hpp"
#include "median.hpp"
#include "support/text.hpp"

namespace ngspm::detail {

using enum Parameter;

bool starts_at_zero(Parameter parameter) {
  const Quantity quantity = quantity_of(parameter);
  return (quantity == Quantity::ratio && parameter != eta_kappa) || quantity == Quantity::angle ||
         family_of(parameter) == Family::azimuthal;
}

bool is_positive(Parameter parameter) {
  constexpr std::array kDiagonal{m_xx, m_yy, m_zz, c11, c22, c33, c44, c55, c66, eta_kappa};
  const bool entry =
      family_of(parameter) == Family::metric || family_of(parameter) == Family::stiffness;
  return std::ranges::count(kDiagonal, parameter) > 0 || (!entry && !starts_at_zero(parameter));
}

Scale::Scale(const Model& model, Parameter parameter, Parameter speed, std::array<double, 2> bounds)
    : positive_(is_positive(parameter)) {
  // Turning an axis by 3 degrees changes the speeds of a rock with 20% anisotropy by a percent.
  constexpr double kDegreesPerUnit = 300, kMargin = 0.02;
  if (quantity_of(parameter) == Quantity::angle) {
    unit_ = kDegreesPerUnit;
  } else if (!positive_ && quantity_of(parameter) != Quantity::ratio) {
    std::vector<float> speeds = model.values(speed);
    std::erase_if(speeds, [](float value) { return !(value > 0); });
    unit_ = std::pow(median(std::move(speeds)), speed == slowness ? -1 : 1);
  }
  const auto measure = [&](double value) {
    return positive_ ? std::log(std::max(value, 0.0)) : value / unit_;
  };
  least_ = measure(bounds[0]);
  most_ = measure(bounds[1]);
  if (!(least_ < most_)) {
    fail("`bounds` of ", name_of(parameter), " from ", bounds[0], " to ", bounds[1],
         " leave it no value; give the least first");
  }
  margin_ = std::min(kMargin, (most_ - least_) / 4);
}

/// Within a margin of a bound the value follows a hyperbola, which never reaches that and never
/// loses its slope.
Scale::Value Scale::changed(double start, double change) const {
  if (std::isnan(start) || (positive_ && start <= 0)) return {start, 0};
  double own = (positive_ ? std::log(start) : start / unit_) + change, slope = 1;
  for (const auto& [bound, outward] : {std::pair(least_, -1), std::pair(most_, 1)}) {
    const double stretch = 2 + outward * (own - bound) / margin_;
    if (stretch <= 1) continue;
    own = bound - outward * margin_ / stretch;
    slope = 1 / (stretch * stretch);
  }
  const double value = positive_ ? std::exp(own) : own * unit_;
  return {value, slope * (positive_ ? value : unit_)};
}

}  // namespace ngspm::detail

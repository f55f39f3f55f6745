// One step of a ray towards its source.
#pragma once

#include "paths/polar_cap.hpp"
#include "rays/solution.hpp"

namespace ngspm::detail {

constexpr double kStep = 0.5;  // in cells

/// Shares of one step's time.
constexpr double kSmallFlaw = 0.002, kLargeFlaw = 0.05;

struct Step {
  std::vector<Vector> places;  ///< the last is its end
  Arrival arrival{0, Vector::Zero()};
  double loss = kInfinity;  ///< the step's own time less the fall of the map's: 0 on a ray
  double time = 1;

  double flaw() const { return std::abs(loss) / time; }
};

/// From the last of the `places` traced so far, where the map has `here`. It has no places if
/// there is no way on.
Step next_step(const Solution& solution, std::span<const PolarCap> caps,
               std::span<const Vector> places, const Solution::Found& here);

}  // namespace ngspm::detail

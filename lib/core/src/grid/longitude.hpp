// Angles that repeat: longitudes and azimuths.
#pragma once

#include <cmath>

namespace ngspm::detail {

/// `angle`, moved by whole turns to lie within half a turn of `centre`.
inline double wrapped_near(double angle, double centre, double turn = 360) {
  return angle - turn * std::nearbyint((angle - centre) / turn);
}

/// `angle`, moved by whole turns into the turn that begins at `first`.
inline double wrapped_from(double angle, double first, double turn = 360) {
  return angle - turn * std::floor((angle - first) / turn);
}

}  // namespace ngspm::detail

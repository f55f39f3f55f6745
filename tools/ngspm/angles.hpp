// A direction as seismologists give it, in degrees.
#pragma once

#include <cmath>

#include "grid_data.hpp"

namespace ngspm::program {

/// 0 is straight down and 180 straight up.
inline double angle_from_down(const Direction& d) {
  return std::atan2(std::hypot(d[0], d[1]), d[2]) / detail::kDegree;
}

/// Clockwise from north, from 0 to 360. In a section it is 90 along x and 270 against it; straight
/// up or down it is 0.
inline double azimuth_of(const Direction& d) {
  return std::fmod(std::atan2(d[0], d[1]) / detail::kDegree + 360, 360);
}

}  // namespace ngspm::program

// Finds three of some scattered points that closely enclose a ray.
//
// The ray runs from the origin along the first axis. Each point y has a cost c, which grows with
// its distance from the ray. The linear programme
//
//   least sum of m c   such that   sum of m y = (1, 0, 0),   m >= 0
//
// has a solution with three points, and that is the triangle on which to interpolate.
#pragma once

#include <span>

#include "grid/grid_data.hpp"

namespace ngspm::detail {

struct Enclosure {
  int count = 0;  ///< under 3 in a plane, or if the points do not enclose the ray
  std::array<int, 3> point{};
  std::array<double, 3> weight{};  ///< of each in the place where the ray meets them

  /// The ray passes outside all the points, and these enclose the nearest one that does not.
  bool missed = false;
};

/// The points' coordinates have one unit, in which `size` is about a cell.
Enclosure enclose(std::span<const Vector> points, double size);

}  // namespace ngspm::detail

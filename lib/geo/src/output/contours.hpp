#pragma once

#include <span>
#include <vector>

#include "grid/grid_data.hpp"

namespace ngspm::detail {

struct Contour {
  double level;
  std::vector<Vector> indices;
};

/// The lines at each multiple of `interval` in a plane of samples, x fastest. NaN is nodata.
std::vector<Contour> contours_of(std::span<const float> plane, std::size_t columns,
                                 double interval);

/// 1, 2 or 5 times a power of ten, which cuts a span into at most this many parts.
double round_interval(double span, int parts);

/// The least and the greatest value that is not NaN; infinite if there is none.
std::pair<double, double> range_of(std::span<const float> values);

}  // namespace ngspm::detail

// Crops and respaces a grid's axes, and keeps what was not asked to change: the wrap, the poles,
// the top, the bearing and each axis's direction.
#pragma once

#include "crs/layout.hpp"

namespace ngspm::detail {

/// What the options ask of one axis.
struct AxisRequest {
  std::optional<std::pair<double, double>> range;
  double step = 0;
};

/// Makes one axis even, as it is requested.
void choose_axis(Layout& layout, int a, AxisRequest request);

/// Whether a grid's longitudes close the circle.
bool goes_round(const Layout& layout);

/// The nearest request for a global grid's longitudes that still closes the circle.
AxisRequest keeping_wrap(const Layout& own, AxisRequest request);

/// The nearest request for its latitudes with which waves still cross the poles that they crossed.
AxisRequest keeping_poles(const Layout& own, AxisRequest request);

/// Crops or respaces a rotated grid along its own rows and columns.
void choose_rotated(Layout& layout, const AxisRequest& x, const AxisRequest& y);

/// Replaces a rotated grid by a north-up one that covers it, as gdalwarp does.
void straighten(Layout& layout);

}  // namespace ngspm::detail

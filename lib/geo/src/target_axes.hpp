// Crops and respaces a grid's axes, and keeps what was not asked to change: the wrap, the poles,
// the top, the bearing and each axis's direction.
#pragma once

#include "layout.hpp"

namespace ngspm::detail {

/// What the options ask of one axis.
struct Wish {
  std::optional<std::pair<double, double>> range;
  double step = 0;
};

/// Makes one axis even, as it is wished.
void choose_axis(Layout& layout, int a, Wish wish);

/// Whether a grid's longitudes close the circle.
bool goes_round(const Layout& layout);

/// The nearest wish for a global grid's longitudes that still closes the circle.
Wish keeping_wrap(const Layout& own, Wish wish);

/// The nearest wish for its latitudes with which waves still cross the poles that they crossed.
Wish keeping_poles(const Layout& own, Wish wish);

/// Crops or respaces a rotated grid along its own rows and columns.
void choose_rotated(Layout& layout, const Wish& x, const Wish& y);

/// Replaces a rotated grid by a north-up one that covers it, as gdalwarp does.
void straighten(Layout& layout);

}  // namespace ngspm::detail

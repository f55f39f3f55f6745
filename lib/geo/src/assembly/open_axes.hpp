// What a model's file may leave open about its axes: their CRS, their units and their order.
#pragma once

#include <span>

#include "crs/layout.hpp"
#include "dataset/dataset.hpp"
#include "readings/world.hpp"

namespace ngspm::detail {

/// For x and y that have no unit: gives them degrees if that is what they are. Throws Error if the
/// file speaks of a CRS that cannot be used, or if they may not be in their CRS's unit.
void settle_map(Layout& layout, const Note& note);

/// Gives a unit to the axes whose `metres` is NaN. They usually have that of the other axes, or
/// else the length in the speeds' unit, which is `speed_metres`. The `speeds` are in m/s.
void settle_lengths(Layout& layout, double speed_metres, const Sizes& speeds, const Note& note);

/// Throws Error if an array may as well have its axes in another order. `samples` are one of its
/// parameters on the `target`.
void require_axis_order(const Layout& own, const Layout& target, std::span<const float> samples,
                        bool speeds);

}  // namespace ngspm::detail

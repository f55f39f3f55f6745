#pragma once

#include <ngspm/geo.hpp>

#include "layout.hpp"

namespace ngspm::detail {

/// What becomes of a rotated grid that is only cropped, or only respaced. With both an extent and a
/// step it always becomes north-up.
enum class Bearing { kept, north_up };

/// The even grid to solve on: a model's own, unless it is uneven or the options ask for another.
/// A model that varies only with depth has empty horizontal axes, which this fills.
Layout choose_grid(const Layout& own, const ReadOptions& options, Bearing bearing = Bearing::kept);

/// Makes such a model a section or a volume, as the options ask, and names its horizontal axes.
void name_spread_axes(Layout& layout, const ReadOptions& options);

}  // namespace ngspm::detail

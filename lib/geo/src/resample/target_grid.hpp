#pragma once

#include <ngspm/geo.hpp>

#include "crs/layout.hpp"

namespace ngspm::detail {

/// The even grid to solve on: a model's own, unless it is uneven or the options ask for another.
/// A model that varies only with depth has empty horizontal axes, which this fills.
/// A section that is chosen for a layered Earth reaches below `least_depth`.
Layout choose_grid(const Layout& own, const ReadOptions& options, double least_depth = 0);

/// Makes such a model a section or a volume, as the options ask, and names its horizontal axes.
void name_spread_axes(Layout& layout, const ReadOptions& options);

}  // namespace ngspm::detail

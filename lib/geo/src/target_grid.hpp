#pragma once

#include <ngspm/geo.hpp>

#include "layout.hpp"

namespace ngspm::detail {

/// The even grid to solve on: a model's own, unless it is uneven or the options ask for another.
/// A model that varies only with depth has empty horizontal axes, which this fills.
Layout choose_grid(const Layout& own, const ReadOptions& options);

/// Whether choose_grid() makes a section of such a model, and not a volume.
inline bool spreads_as_section(const ReadOptions& options) { return options.extent.size() != 4; }

}  // namespace ngspm::detail

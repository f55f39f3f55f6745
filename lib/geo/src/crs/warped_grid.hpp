#pragma once

#include "crs/layout.hpp"

namespace ngspm::detail {

/// A grid in another CRS that covers this map or volume: north up, with square pixels about as
/// large as its own.
Layout warped_layout(const Grid& grid, const std::string& crs);

}  // namespace ngspm::detail

#pragma once

#include <cstdint>
#include <ngspm/grid.hpp>
#include <span>
#include <vector>

namespace ngspm::detail {

/// NonLinLoc's quality of each node's take-off angles, from 0 to 10. Locators interpolate the
/// angles between nodes, and drop those below 5. So the quality falls by one for each 4 degrees by
/// which the ray's direction jumps from a node to its neighbour, as it does where two branches
/// meet. A direction that turns steadily from node to node does not jump.
///
/// Dips and azimuths are in degrees, with x fastest, and NaN where there is no ray.
std::vector<std::uint8_t> angle_quality(const Grid& grid, std::span<const float> dips,
                                        std::span<const float> azimuths);

}  // namespace ngspm::detail

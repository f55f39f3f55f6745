// Shortens the time along a broken line by moving its corners, as Fermat's principle asks.
#pragma once

#include <span>

#include "media/medium.hpp"

namespace ngspm::detail {

/// A quicker line between the same two ends, or the same line. No piece crosses a barrier.
std::vector<Vector> bent(const Medium& medium, std::span<const Vector> line, int layer);

}  // namespace ngspm::detail

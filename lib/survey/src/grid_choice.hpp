// Choosing a grid for some picks.
#pragma once

#include <ngspm/geo.hpp>

#include "points/places.hpp"

namespace ngspm::detail {

/// Axes that suit these places, with their names, units and CRS, on a grid of no size.
Layout frame_for(const std::vector<GivenPlace>& places, const std::string& points_crs);

/// What a grid must hold, in a frame's coordinates. Heights are metres upward.
struct Reach {
  std::array<std::set<Point>, 2> places;  ///< the sources and the receivers
  std::vector<Point> others;              ///< on the rays, and on the ground
  double top = -kInfinity, bottom = kInfinity;
  bool dives = false;  ///< the rays go deeper than the places, so that rows should be finer
};

/// Its cells are half as wide as the places lie apart. What `wanted` gives comes first.
Layout grid_for(Layout frame, const Reach& reach, const ReadOptions& wanted);

}  // namespace ngspm::detail

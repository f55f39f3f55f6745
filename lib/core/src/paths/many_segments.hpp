// Many straight paths at once. Those in plain cells share the vector lanes, where no path's result
// depends on the others.
#pragma once

#include "paths/segment.hpp"

namespace ngspm::detail {

struct Segment {
  Vector from, to;
  int layer;
};

/// What time_along() gives for each, to single precision.
std::vector<double> times_along(const Medium& medium, std::span<const Segment> segments);

/// A node's part in the time along a segment.
struct Dwell {
  int segment, node;
  float seconds;
  Eigen::Vector3f slowness;  ///< of that segment, in the node's own medium
};

/// Fills an empty list with the parts of each segment that lies in plain cells, and returns the
/// numbers of the others. shares_along() serves those.
std::vector<int> dwells_along(const Medium& medium, std::span<const Segment> segments,
                              std::vector<Dwell>& dwells);

}  // namespace ngspm::detail

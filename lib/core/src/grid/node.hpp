// What a solve keeps for each node of the lattice.
#pragma once

#include <limits>

#include "grid/grid_data.hpp"

namespace ngspm::detail {

/// Sixteen bytes, which one load fetches. The sign of `time` gives the node's state, and so which
/// member of the union it has:
///
///   0 or more  accepted: seconds after the source's origin time
///   negative   waiting: minus its key in the queue, or minus infinity before it has one
///   NaN        a barrier
struct Node {
  /// Accepted in a volume: the time's gradient, in seconds per index step.
  struct InVolume {
    float p0, p1, p2;
  };

  /// Accepted on a 2D grid. The spare float keeps what `time` rounds away, which over thousands of
  /// steps would outgrow the method's own error.
  struct InPlane {
    float p0, p1, remainder;
  };

  struct Waiting {
    float has_shortcut;  ///< 1 if an arrival may be known without marching, otherwise 0
    float unused0, unused1;
  };

  float time;
  union {  // the three have one layout, so vector code may copy any of them as three floats
    InVolume in_volume;
    InPlane in_plane;
    Waiting waiting;
  };

  static constexpr float kFar = -std::numeric_limits<float>::infinity();

  bool accepted() const { return time >= 0; }
  double precise_time(int dimensions) const {
    return dimensions == 2 ? double{time} + in_plane.remainder : time;
  }
  Vector gradient(int dimensions) const {
    return dimensions == 2 ? Vector(in_plane.p0, in_plane.p1, 0)
                           : Vector(in_volume.p0, in_volume.p1, in_volume.p2);
  }

  static Node accepted_in_plane(double time, const Vector& gradient) {
    Node node{static_cast<float>(time), {}};
    node.in_plane = {static_cast<float>(gradient[0]), static_cast<float>(gradient[1]),
                     static_cast<float>(time - node.time)};
    return node;
  }
};

static_assert(sizeof(Node) == 4 * sizeof(float));

}  // namespace ngspm::detail

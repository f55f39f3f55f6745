// What a solve keeps for each node of the lattice.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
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
  /// Accepted in a volume: the time's gradient, in seconds per index step. The last bits of `p2`
  /// keep what `time` rounds away, as a signed number of kRemainderUnit times `time`.
  struct InVolume {
    float p0, p1, p2;
  };

  /// Accepted on a 2D grid. The spare float keeps what `time` rounds away, which over thousands of
  /// steps would outgrow the method's own error.
  struct InPlane {
    float p0, p1, remainder;
  };

  struct Waiting {
    float has_seed;  ///< 1 if an arrival is known without marching, otherwise 0
    float unused0, unused1;
  };

  float time;
  union {  // the three have one layout, so vector code may copy any of them as three floats
    InVolume in_volume;
    InPlane in_plane;
    Waiting waiting;
  };

  /// With 5 bits, the gradient rounds about as much as the difference of two times still does.
  static constexpr int kRemainderBits = 5;
  static constexpr double kRemainderUnit = 0x1p-24 / (1 << (kRemainderBits - 1));

  static constexpr float kFar = -std::numeric_limits<float>::infinity();

  bool accepted() const { return time >= 0; }
  double precise_time(int dimensions) const {
    if (dimensions == 2) return double{time} + in_plane.remainder;
    const int units =
        std::bit_cast<int>(in_volume.p2) << (32 - kRemainderBits) >> (32 - kRemainderBits);
    return time * (1 + units * kRemainderUnit);
  }
  Vector gradient(int dimensions) const {
    if (dimensions == 2) return {in_plane.p0, in_plane.p1, 0};
    return {in_volume.p0, in_volume.p1,
            std::bit_cast<float>(std::bit_cast<int>(in_volume.p2) & -(1 << kRemainderBits))};
  }

  static Node accepted_at(double time, const Vector& gradient, int dimensions) {
    Node node{static_cast<float>(time), {}};
    const Eigen::Vector3f p = gradient.cast<float>();
    if (dimensions == 2) {
      node.in_plane = {p[0], p[1], static_cast<float>(time - node.time)};
      return node;
    }
    constexpr int kMost = 1 << (kRemainderBits - 1), kMask = 2 * kMost - 1;
    const double units = time > 0 ? (time - node.time) / (node.time * kRemainderUnit) : 0;
    const auto last = static_cast<int>(std::lrint(std::clamp(units, -1.0 * kMost, kMost - 1.0)));
    node.in_volume = {
        p[0], p[1],
        std::bit_cast<float>(((std::bit_cast<int>(p[2]) + kMost) & ~kMask) | (last & kMask))};
    return node;
  }
};

static_assert(sizeof(Node) == 4 * sizeof(float));

}  // namespace ngspm::detail

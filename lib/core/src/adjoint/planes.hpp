// The two parts of the adjoint that treat every node alike, a vector of them at a time.
#pragma once

#include "grid/node.hpp"
#include "media/medium.hpp"

namespace ngspm::detail {

/// Where a node's ray, followed back, meets the next plane of nodes.
struct Foot {
  /// Says which cell of which plane: 8 times the axis that the ray runs most along, and bit n for a
  /// step backward along the nth axis from that one on. It is negative where this does not serve.
  float way;
  std::array<float, 2> fraction;  ///< of that cell, along the two next axes

  float fall;  ///< of the time, from the node to there

  static constexpr float kUnknown = -1;
};

/// The offsets from a node to the corners round its foot, by Foot::way.
using Ways = std::array<std::array<int, 4>, 24>;
Ways ways_in(const Lattice& lattice);

/// A corner round a foot, with its weight in linear interpolation. In 2D the last two have none.
using Corner = std::pair<int, double>;
inline Corner corner_of(int node, const Foot& foot, const Ways& ways, int c) {
  const double u = foot.fraction[0], v = foot.fraction[1];
  return {node + ways[static_cast<int>(foot.way)][c], (c & 1 ? u : 1 - u) * (c & 2 ? v : 1 - v)};
}

/// The weighted time in the step from each node of a lattice to its foot.
struct Steps {
  Buffer<Foot> feet;
  Buffer<float> seconds;  ///< zero where the foot is unknown
};

/// A step's ends, which are its node and its corners, with their shares of its time.
class Ends {
 public:
  Ends(const Medium& medium, int node, const Foot& foot, const Ways& ways)
      : count_(medium.lattice.dimensions == 2 ? 3 : 5) {
    double sum = 0;
    for (int n = 0; n < count_; ++n) {
      auto& [end, share] = ends_[n] = n == 0 ? Corner(node, 1) : corner_of(node, foot, ways, n - 1);
      // Where speeds are interpolated, the slow end has about as much as the quick one.
      if (medium.interpolation != Interpolation::speed) share *= medium.slowness(end);
      sum += share;
    }
    for (int n = 0; n < count_; ++n) ends_[n].second /= sum;
  }

  const Corner* begin() const { return ends_.data(); }
  const Corner* end() const { return ends_.data() + count_; }

 private:
  int count_;
  std::array<Corner, 5> ends_;
};

/// Finds a foot for each node of the lattice. It is unknown unless all its corners are accepted,
/// and one of them is earlier than the node.
void find_feet(const Medium& medium, const Node* nodes, int threads, Foot* feet);

/// Adds `scale` times each step's seconds to its ends in the first table of sums, and that times
/// each derivative of ln H to the next ones. The tables lie `stride` apart.
struct StepSums {
  const Medium& medium;
  const Node* nodes;
  const Steps& steps;
  double scale;
  double* sums;
  std::size_t stride;
  Ways ways = ways_in(medium.lattice);
};
void add_steps(const StepSums& to, int threads);

}  // namespace ngspm::detail

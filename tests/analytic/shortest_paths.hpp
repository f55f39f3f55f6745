// A slow, plain solver that shares nothing with the library: Dijkstra's method on a dense graph.
#pragma once

#include <numeric>
#include <queue>

#include "support.hpp"

namespace ngspm::test {

/// The time along a straight path, in the uniform medium of the node with this number.
using NodeMedium = std::function<double(std::size_t, const Vec&)>;

/// First arrivals at the nodes of a Cartesian grid, where the time in any direction is multilinear
/// between them. Each is that of a real path, so the true one is no later.
class ShortestPaths {
 public:
  using Ints = Eigen::Array3i;

  /// The graph cuts each cell into `cuts` parts along each axis, and joins each vertex to those up
  /// to `radius` parts away. The source is a vertex.
  ShortestPaths(const Grid& grid, const NodeMedium& medium, const Ints& cuts, int radius,
                const Ints& source)
      : cuts_(cuts) {
    Vec part;
    for (int a = 0; a < 3; ++a) {
      nodes_[a] = static_cast<int>(grid.axis(a).size);
      part[a] = grid.axis(a).step / cuts[a];
    }
    size_ = (nodes_ - 1) * cuts + 1;
    const Ints reach = (size_ > 1).select(Ints::Constant(radius), 0);
    for (int n = 0; n < (2 * reach + 1).prod(); ++n) {
      Move move{unfold(n, 2 * reach + 1) - reach, std::vector<double>(grid.size())};
      if (std::gcd(std::gcd(move.by[0], move.by[1]), move.by[2]) != 1) continue;
      for (std::size_t node = 0; node < grid.size(); ++node)
        move.times[node] = medium(node, part.cwiseProduct(move.by.matrix().cast<double>()));
      moves_.push_back(std::move(move));
    }
    search(source);
  }

  double at(std::size_t node) const {
    return times_[fold(unfold(static_cast<int>(node), nodes_) * cuts_, size_)];
  }

 private:
  struct Move {
    Ints by;
    std::vector<double> times;  ///< in each node's medium
  };

  static Ints unfold(int n, const Ints& size) {
    return {n % size[0], n / size[0] % size[1], n / size[0] / size[1]};
  }
  static int fold(const Ints& at, const Ints& size) {
    return at[0] + size[0] * (at[1] + size[1] * at[2]);
  }

  double between(const std::vector<double>& values, const std::array<double, 3>& place) const {
    std::array<double, 3> share{};
    std::array<int, 3> next{};
    int first = 0;
    for (int a = 0, stride = 1; a < 3; stride *= nodes_[a++]) {
      const int low = static_cast<int>(place[a]);
      share[a] = place[a] - low;
      next[a] = share[a] > 0 ? stride : 0;
      first += low * stride;
    }
    const auto along_x = [&](int n) {
      return values[n] + share[0] * (values[n + next[0]] - values[n]);
    };
    const auto in_plane = [&](int n) {
      return (1 - share[1]) * along_x(n) + share[1] * along_x(n + next[1]);
    };
    return (1 - share[2]) * in_plane(first) + share[2] * in_plane(first + next[2]);
  }

  /// By the midpoint rule.
  double time_of(const Move& move, const Ints& from) const {
    const int samples = 2 * move.by.abs().maxCoeff();
    double sum = 0;
    for (int n = 0; n < samples; ++n) {
      std::array<double, 3> place{};
      for (int a = 0; a < 3; ++a)
        place[a] = (from[a] + (n + 0.5) / samples * move.by[a]) / cuts_[a];
      sum += between(move.times, place);
    }
    return sum / samples;
  }

  void search(const Ints& source) {
    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    times_.assign(size_.prod(), HUGE_VAL);
    queue.emplace(times_[fold(source, size_)] = 0, fold(source, size_));
    while (!queue.empty()) {
      const auto [time, vertex] = queue.top();
      queue.pop();
      if (time > times_[vertex]) continue;
      const Ints from = unfold(vertex, size_);
      for (const Move& move : moves_) {
        const Ints to = from + move.by;
        if ((to < 0).any() || (to >= size_).any() || times_[fold(to, size_)] <= time) continue;
        const double arrival = time + time_of(move, from);
        if (arrival < times_[fold(to, size_)])
          queue.emplace(times_[fold(to, size_)] = arrival, fold(to, size_));
      }
    }
  }

  Ints cuts_, nodes_, size_;
  std::vector<Move> moves_;
  std::vector<double> times_;
};

}  // namespace ngspm::test

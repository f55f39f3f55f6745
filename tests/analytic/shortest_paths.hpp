// A slow, plain solver that shares nothing with the library: Dijkstra's method on a dense graph.
#pragma once

#include <numeric>
#include <queue>

#include "support.hpp"

namespace ngspm::test {

/// Times in an isotropic square of unit cells, whose slowness is bilinear between its samples. Each
/// is that of a real path, so the first arrival is no later.
class ShortestPaths {
 public:
  ShortestPaths(std::vector<float> slowness, int nodes, int source_i, int source_j)
      : slowness_(std::move(slowness)),
        nodes_(nodes),
        side_((nodes - 1) * kFiner + 1),
        times_(static_cast<std::size_t>(side_) * side_, HUGE_VAL) {
    reach(source_i * kFiner, source_j * kFiner, 0);
    while (!queue_.empty()) {
      const auto [time, i, j] = queue_.top();
      queue_.pop();
      if (time == times_[j * side_ + i]) spread(i, j, time);
    }
  }

  double at(const Point& node) const {
    return times_[std::lround(node[1] * kFiner) * side_ + std::lround(node[0] * kFiner)];
  }

 private:
  static constexpr int kFiner = 6, kRadius = 4, kSamples = 6;

  double slowness_at(double x, double y) const {
    const int i = std::min(static_cast<int>(x), nodes_ - 2),
              j = std::min(static_cast<int>(y), nodes_ - 2);
    const float* s = &slowness_[j * nodes_ + i];
    return std::lerp(std::lerp(s[0], s[1], x - i), std::lerp(s[nodes_], s[nodes_ + 1], x - i),
                     y - j);
  }

  void reach(int i, int j, double time) {
    if (time < times_[j * side_ + i]) queue_.emplace(times_[j * side_ + i] = time, i, j);
  }

  void spread(int i, int j, double time) {
    for (int di = std::max(-kRadius, -i); di <= kRadius && i + di < side_; ++di) {
      for (int dj = std::max(-kRadius, -j); dj <= kRadius && j + dj < side_; ++dj) {
        if (std::gcd(di, dj) != 1 || times_[(j + dj) * side_ + i + di] <= time) continue;
        double sum = 0;
        for (int n = 0; n < kSamples; ++n) {
          const double along = (n + 0.5) / kSamples;
          sum += slowness_at((i + along * di) / kFiner, (j + along * dj) / kFiner);
        }
        reach(i + di, j + dj, time + std::hypot(di, dj) / kFiner * sum / kSamples);
      }
    }
  }

  using Entry = std::tuple<double, int, int>;
  std::vector<float> slowness_;
  int nodes_, side_;
  std::vector<double> times_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
};

}  // namespace ngspm::test

#include "resample/warp.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <utility>

namespace ngspm::detail {
namespace {

using Spot = Eigen::Vector2d;

/// The taps along x and y, as taps into a plane whose rows are this wide.
std::vector<Tap> in_plane(const std::vector<Tap>& columns, const std::vector<Tap>& rows,
                          std::size_t width) {
  std::vector<Tap> taps;
  for (const Tap& row : rows) {
    for (Tap tap : columns) {
      if (row.role == Tap::kBend && tap.role == Tap::kBend) continue;
      if (row.role == Tap::kBend) {
        tap.role = Tap::kBend;
        tap.estimate = row.estimate + 3;
      }
      tap.index += row.index * width;
      tap.weight *= row.weight;
      taps.push_back(tap);
    }
  }
  return taps;
}

GridData plane_of(const Layout& layout) {
  GridData grid;
  grid.axes = {layout.axes[0].even.value_or(Axis{}), layout.axes[1].even.value_or(Axis{}), Axis{}};
  grid.x_per_row = layout.x_per_row;
  grid.y_per_column = layout.y_per_column;
  return grid;
}

/// Spots are on the source's two lines: its coordinates, or its indices if it is rotated.
class Warp {
 public:
  Warp(const Layout& source, const Layout& target, const Transformer& to_source, bool smooth)
      : source_(source),
        to_source_(to_source),
        from_(plane_of(source)),
        to_(plane_of(target)),
        lines_{line(0, smooth), line(1, smooth)} {}

  /// Of one of the target's rows, and of one more node beyond its end.
  std::vector<Spot> spots(std::size_t row) const {
    std::vector<Point> places(to_.axes[0].size + 1);
    for (std::size_t i = 0; i < places.size(); ++i)
      places[i] = to_.point({static_cast<double>(i), static_cast<double>(row), 0});
    to_source_.apply(places);
    std::vector<Spot> spots(places.size());
    std::ranges::transform(places, spots.begin(), [&](const Point& place) {
      return source_.rotated() ? Spot(from_.index(place).head<2>()) : Spot(place[0], place[1]);
    });
    return spots;
  }

  std::vector<Tap> at(const Spot& spot) const {
    return in_plane(lines_[0].at(spot[0]), lines_[1].at(spot[1]), source_.axes[0].size());
  }

  /// Over a node's pixel, from its spot and those of the next nodes along its row and across it.
  std::vector<Tap> over(const Spot& middle, const Spot& along, const Spot& across) {
    constexpr double kLeastForMean = 2;  // samples; over fewer, interpolation is more accurate
    std::vector<Tap> taps = at(middle);
    Eigen::Matrix2d sides;
    sides << along - middle, across - middle;
    for (int a = 0; a < 2 && source_.in_degrees() && !source_.rotated(); ++a)
      sides(0, a) = wrapped_near(sides(0, a), 0);
    const Eigen::Array2d samples =
        (Spot(lines_[0].step(), lines_[1].step()).cwiseInverse().asDiagonal() * sides)
            .colwise()
            .norm();
    if (taps.empty() || !(samples.minCoeff() > 0) || !samples.allFinite() ||
        samples.maxCoeff() < 1.01)
      return taps;
    // Beside an interpolation, the other samples count only if they are barriers.
    const bool mean = samples.maxCoeff() >= kLeastForMean;
    if (mean) taps.clear();
    add_covered(middle, sides * (samples.max(1) / samples).matrix().asDiagonal(), samples.max(1),
                mean ? 1 : 1e-9, taps);
    return taps.empty() ? at(middle) : taps;
  }

 private:
  Line line(int a, bool smooth) const {
    if (!source_.rotated()) return {source_.axes[a], a == 0 && source_.in_degrees(), smooth};
    return {Coordinate::regular("", "", {source_.axes[a].size(), 0, 1}), false, smooth};
  }

  /// Each sample that a pixel covers, weighted by the share of it that lies inside. The pixel's
  /// `sides` are this many `samples` long.
  void add_covered(const Spot& middle, const Eigen::Matrix2d& sides, const Eigen::Array2d& samples,
                   double factor, std::vector<Tap>& taps) {
    const Spot reach = sides.cwiseAbs() * (0.5 + 0.5 / samples).matrix();
    for (int a = 0; a < 2; ++a) lines_[a].list_around(middle[a], reach[a], near_[a]);
    const Eigen::Matrix2d to_pixel = sides.inverse();
    for (const auto& [row, y] : near_[1]) {
      for (const auto& [column, x] : near_[0]) {
        const Eigen::Array2d from_edge = (0.5 - (to_pixel * Spot(x, y)).array().abs()) * samples;
        const double share = (from_edge + 0.5).max(0).min(1).prod();
        if (share > 0.01)
          taps.push_back({row * source_.axes[0].size() + column, factor * share, true, Tap::kMean});
      }
    }
  }

  const Layout& source_;
  const Transformer& to_source_;
  GridData from_, to_;
  std::array<Line, 2> lines_;
  std::array<std::vector<std::pair<std::size_t, double>>, 2> near_;  ///< scratch
};

}  // namespace

Weights warp_weights(const Layout& source, const Layout& target, const Transformer& to_source,
                     bool smooth, bool means) {
  Warp warp(source, target, to_source, smooth);
  Weights weights;
  std::vector<Spot> next = warp.spots(0);
  for (std::size_t row = 0; row < target.axes[1].size(); ++row) {
    const std::vector<Spot> own = std::exchange(next, warp.spots(row + 1));
    for (std::size_t i = 0; i + 1 < own.size(); ++i)
      weights.add(means ? warp.over(own[i], own[i + 1], next[i]) : warp.at(own[i]));
  }
  return weights;
}

}  // namespace ngspm::detail

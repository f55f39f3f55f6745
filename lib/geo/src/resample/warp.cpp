#include "resample/warp.hpp"

#include <algorithm>
#include <cmath>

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

  /// Of one of the target's rows, moved along it and across it by parts of a step.
  std::vector<Spot> spots(std::size_t row, double along, double across) const {
    std::vector<Point> places(to_.axes[0].size);
    for (std::size_t i = 0; i < places.size(); ++i)
      places[i] = to_.point({static_cast<double>(i) + along, static_cast<double>(row) + across, 0});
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

  /// Over a pixel, of which the middle and the middles of two sides are given.
  std::vector<Tap> over(const Spot& middle, const Spot& along, const Spot& across) const {
    constexpr double kProbesPerSample = 1.5, kMostProbes = 1000;
    constexpr double kLeastForMean = 2;  // samples; over fewer, interpolation is more accurate
    std::vector<Tap> taps = at(middle);
    Eigen::Matrix2d sides;
    sides << along - middle, across - middle;
    for (int a = 0; a < 2 && source_.in_degrees() && !source_.rotated(); ++a)
      sides(0, a) = wrapped_near(sides(0, a), 0);
    sides *= 2;
    const Eigen::Array2d samples =
        (Spot(lines_[0].step(), lines_[1].step()).cwiseInverse().asDiagonal() * sides)
            .colwise()
            .norm();
    if (taps.empty() || !samples.allFinite() || samples.maxCoeff() < 1.01) return taps;
    const Eigen::Array2i reach =
        (kProbesPerSample * samples / 2).min(kMostProbes).ceil().cast<int>();
    std::vector<Tap> covered = probe(middle, sides, reach);
    if (samples.maxCoeff() >= kLeastForMean) return covered;
    for (Tap& tap : covered) tap.weight *= 1e-9;  // they are there only for their barriers
    taps.insert(taps.end(), covered.begin(), covered.end());
    return taps;
  }

 private:
  Line line(int a, bool smooth) const {
    if (!source_.rotated()) return {source_.axes[a], a == 0 && source_.in_degrees(), smooth};
    return {Coordinate::regular("", "", {source_.axes[a].size(), 0, 1}), false, smooth};
  }

  /// The samples at a lattice of spots, which has `reach` of them to each side of the middle.
  std::vector<Tap> probe(const Spot& middle, const Eigen::Matrix2d& sides,
                         const Eigen::Array2i& reach) const {
    std::vector<std::size_t> hits;
    for (int j = -reach[1]; j <= reach[1]; ++j) {
      for (int i = -reach[0]; i <= reach[0]; ++i) {
        const Spot spot = middle + sides * Spot(i / (2.0 * reach[0] + 1), j / (2.0 * reach[1] + 1));
        const auto column = lines_[0].nearest(spot[0]), row = lines_[1].nearest(spot[1]);
        if (column && row) hits.push_back(*row * source_.axes[0].size() + *column);
      }
    }
    std::ranges::sort(hits);
    std::vector<Tap> taps;
    for (const std::size_t index : hits) {
      if (taps.empty() || taps.back().index != index) taps.push_back({index, 0, true, Tap::kMean});
      taps.back().weight += 1 / static_cast<double>(hits.size());
    }
    return taps;
  }

  const Layout& source_;
  const Transformer& to_source_;
  GridData from_, to_;
  std::array<Line, 2> lines_;
};

}  // namespace

Weights warp_weights(const Layout& source, const Layout& target, const Transformer& to_source,
                     bool smooth, bool means) {
  const Warp warp(source, target, to_source, smooth);
  Weights weights;
  for (std::size_t row = 0; row < target.axes[1].size(); ++row) {
    const std::vector<Spot> middles = warp.spots(row, 0, 0);
    const std::vector<Spot> along = means ? warp.spots(row, 0.5, 0) : middles,
                            across = means ? warp.spots(row, 0, 0.5) : middles;
    for (std::size_t i = 0; i < middles.size(); ++i)
      weights.add(means ? warp.over(middles[i], along[i], across[i]) : warp.at(middles[i]));
  }
  return weights;
}

}  // namespace ngspm::detail

#pragma once

#include <optional>
#include <vector>

#include "paths/segment.hpp"

namespace ngspm::detail {

/// The last rows before a pole of a global grid. A line that is straight on the ground curves
/// sharply there in index space, but hardly at all in a plane centred on the pole.
class PolarCap {
 public:
  /// None, one or two.
  static std::vector<PolarCap> of(const Medium& medium);

  /// In rows from the pole.
  double radius(double row) const { return gap_ + (row - edge_row_) * outward_; }

  bool holds(double row) const { return radius(row) < radius(rim_row_) - 0.5; }

  /// The straight ray in the polar plane; nothing if a barrier is in the way.
  std::optional<Arrival> straight_ray(const Vector& from, const Cell& to) const;

  /// Points along that ray, after `from`, so close that it is straight in index space between them.
  std::vector<Vector> path(const Vector& from, const Vector& to) const;

  /// In a plane where the pole is the origin, `column` lies along x, and a row is one long.
  Vector to_plane(const Vector& index, double column) const;
  Vector to_index(const Vector& place, double column) const;
  Vector direction_in_plane(const Vector& index, const Vector& step, double column) const;

 private:
  PolarCap(const Medium& medium, int edge_row, double gap);

  void add_halves(const Vector& from, const Vector& to, int depth,
                  std::vector<Vector>& points) const;
  double time_per_chord(const Vector& place, const Vector& chord, double column) const;
  Vector step_at(int row, double outward_part, double sideways_part, double levels) const;
  bool clear(Vector from, const Vector& to) const;

  const Medium& medium_;
  int edge_row_, outward_, rim_row_;
  double gap_;                     ///< rows from the pole to the grid's edge row
  double angle_;                   ///< radians per column
  std::vector<double> roundness_;  ///< a column's width in rows, for each row
  bool has_barriers_;
};

}  // namespace ngspm::detail

/// @file
/// Sources.
#pragma once

#include <ngspm/export.h>

#include <ngspm/grid.hpp>
#include <ngspm/model.hpp>
#include <optional>
#include <vector>

namespace ngspm {

namespace detail {
class Seeder;
struct Place;
}  // namespace detail

/// Where and when a wave starts, in the grid's coordinates.
class NGSPM_API Source {
 public:
  /// A point: (x, y) on a map, (x, z) in a section, (x, y, z) in a volume.
  Source(double first, double second, double third = 0);

  /// The same, from a Point.
  explicit Source(const Point& point);

  /// Polylines, each of two points or more, that fire at once.
  static Source lines(std::vector<std::vector<Point>> lines);

  /// The inside of closed rings on a 2D grid. A ring within another is a hole.
  static Source polygon(std::vector<std::vector<Point>> rings);

  /// A firing time in seconds for each node, NaN where none fires. A node that a wave reaches
  /// before its own time takes the earlier one.
  static Source initial_times(Field times);

  /// The same source, firing this many seconds later. Since maps hold float32, a solve refuses an
  /// origin time that is over a million times that across a cell.
  Source delayed(double seconds) const;

 private:
  friend class detail::Seeder;
  friend struct detail::Place;
  enum class Kind { point, lines, polygon, times };
  Source() = default;
  Kind kind_ = Kind::point;
  std::vector<std::vector<Point>> parts_;
  std::optional<Field> times_;
  double delay_ = 0;
};

}  // namespace ngspm

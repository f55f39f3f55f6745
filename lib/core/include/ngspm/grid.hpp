#pragma once

#include <ngspm/export.h>

#include <array>
#include <cstddef>
#include <memory>

namespace ngspm {

namespace detail {
struct GridData;
}

/// Coordinates in the order of the grid's axes: (x, y) on a map, (x, z) in a section and
/// (x, y, z) in a volume. A 2D grid ignores the third.
using Point = std::array<double, 3>;

/// Components towards (east, north, down). In a section, x points east.
using Direction = std::array<double, 3>;

/// Evenly spaced nodes at origin + i * step. The step may be negative.
struct Axis {
  std::size_t size = 1;
  double origin = 0;
  double step = 1;
};

/// Where the samples stand. Arrays on a grid have x fastest, then y, then z.
///
/// The grids made here are Cartesian, with x east, y north and z down, in the length unit of the
/// model's speeds. read_model() makes grids that follow the Earth. Copies are cheap.
class NGSPM_API Grid {
 public:
  enum class Kind { map, section, volume };

  /// These throw Error for an empty axis, a zero step, or 2^31 nodes and more.
  static Grid map(Axis x, Axis y);
  static Grid section(Axis x, Axis z);
  static Grid volume(Axis x, Axis y, Axis z);

  Kind kind() const;
  int dimensions() const;         ///< 2 or 3
  const Axis& axis(int n) const;  ///< n from 0 to 2; a 2D grid's last axis has one node
  std::size_t size() const;       ///< the number of nodes

  /// The coordinates of the node at this place in an array.
  Point node(std::size_t index) const;

  /// Whether the point lies in the grid, which reaches half a step beyond the outer nodes.
  bool contains(const Point& point) const;

 private:
  friend struct detail::GridData;
  explicit Grid(std::shared_ptr<const detail::GridData> data);
  std::shared_ptr<const detail::GridData> data_;
};

}  // namespace ngspm

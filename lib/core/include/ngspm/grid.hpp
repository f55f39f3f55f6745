/// @file
/// Points, axes and grids.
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
  std::size_t size = 1;  ///< The number of nodes.
  double origin = 0;     ///< The coordinate of the first node.
  double step = 1;       ///< The change of the coordinate from one node to the next.
};

/// Where the samples stand. Arrays on a grid have x fastest, then y, then z.
///
/// map(), section() and volume() make Cartesian grids, with x east, y north and z down, in the
/// length unit of the model's speeds. They throw Error for an empty axis, a zero step, or 2^31
/// nodes and more. on_earth() and read_model() make grids that follow the Earth. Copies are cheap.
class NGSPM_API Grid {
 public:
  /// Which axes a grid has.
  enum class Kind {
    map,      ///< x and y
    section,  ///< x and z
    volume    ///< x, y and z
  };

  /// The shape of the Earth, or of another body. `{6371, 0}` is a sphere in kilometres.
  struct Ellipsoid {
    double radius = 6378137;                ///< At the equator. The default is WGS 84's, in metres.
    double flattening = 1 / 298.257223563;  ///< One less the polar radius over the equatorial one.
  };

  static Grid map(Axis x, Axis y);             ///< A horizontal plane.
  static Grid section(Axis x, Axis z);         ///< A vertical plane.
  static Grid volume(Axis x, Axis y, Axis z);  ///< A box.

  /// The same nodes, with x as longitude and y as latitude, in degrees. Depths and speeds have the
  /// length unit of the ellipsoid's radius. A grid that spans 360 degrees wraps. In a section, x is
  /// the distance in degrees on a sphere of the ellipsoid's mean radius.
  Grid on_earth(const Ellipsoid& earth) const;

  Kind kind() const;              ///< Which axes it has.
  int dimensions() const;         ///< 2 or 3.
  const Axis& axis(int n) const;  ///< For n from 0 to 2. A 2D grid's last axis has one node.
  std::size_t size() const;       ///< The number of nodes.

  /// The coordinates of the node at this place in an array.
  Point node(std::size_t index) const;

  /// Whether the point lies in the grid, which reaches half a step beyond the outer nodes.
  bool contains(const Point& point) const;

  /// How far a point moves towards east, north and down, per unit of each of its coordinates. Their
  /// dot products with a slowness are the time's derivatives by the coordinates.
  std::array<Direction, 3> basis_at(const Point& point) const;

 private:
  friend struct detail::GridData;
  explicit Grid(std::shared_ptr<const detail::GridData> data);
  std::shared_ptr<const detail::GridData> data_;
};

}  // namespace ngspm

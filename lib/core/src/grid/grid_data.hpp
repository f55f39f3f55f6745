// What lies behind Grid. The solver works in index space, where nodes stand at whole numbers;
// this is the only place that knows about coordinates, units and the Earth.
#pragma once

#include <Eigen/Core>
#include <array>
#include <limits>
#include <memory>
#include <ngspm/grid.hpp>
#include <numbers>
#include <optional>
#include <string>

#include "grid/longitude.hpp"

namespace ngspm::detail {

using Vector = Eigen::Vector3d;  ///< 2D grids leave the last component zero
using Matrix = Eigen::Matrix3d;

constexpr double kDegree = std::numbers::pi / 180;
constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// The Earth's surface at one place.
struct Ground {
  Eigen::Matrix2d metres;  ///< rows east and north; columns per unit of x and of y
  double east_radius;      ///< metres; lengths shrink by depth / radius
  double north_radius;
};

/// A curved surface under the grid. Any thread may ask.
class Surface {
 public:
  virtual ~Surface() = default;
  virtual Ground at(double x, double y) const = 0;
  virtual bool depends_on_x() const { return true; }
};

/// Names, units and the CRS, which only the file layer reads.
struct Layout;

struct GridData {
  Grid::Kind kind = Grid::Kind::map;
  std::array<Axis, 3> axes;
  double x_per_row = 0;  ///< the two skew terms of a rotated raster
  double y_per_column = 0;
  std::array<double, 3> unit{1, 1, 1};       ///< length per coordinate unit; negative for a height
  double turn = 0;                           ///< 360 where x is a longitude in degrees, otherwise 0
  std::shared_ptr<const Surface> surface;    ///< none on a Cartesian grid
  std::shared_ptr<const Layout> layout;      ///< none unless the grid came from a file
  std::optional<Grid::Ellipsoid> ellipsoid;  ///< none unless Grid::on_earth() made it

  static const GridData& of(const Grid& grid) { return *grid.data_; }

  /// Checks the axes and makes a Grid of a copy.
  Grid finish() const;

  int dimensions() const { return kind == Grid::Kind::volume ? 3 : 2; }
  std::size_t size() const { return axes[0].size * axes[1].size * axes[2].size; }
  bool rotated() const { return x_per_row != 0 || y_per_column != 0; }

  /// The number of distinct columns of a grid that goes round the Earth; 0 if it does not.
  std::size_t period() const;

  /// The rows from this outer row to the pole, if waves cross the pole there.
  std::optional<double> gap_to_pole(int row) const;

  Point point(const Vector& index) const;

  /// Longitudes move by whole turns to fall in the grid.
  Vector index(const Point& point) const;
  Vector index_of_node(std::size_t node) const;
  bool holds(const Vector& index) const;

  /// A node's place in an array on the grid.
  std::size_t node_at(const Eigen::Vector3i& cell) const {
    return cell[0] + axes[0].size * (cell[1] + axes[1].size * cell[2]);
  }

  /// Lengths per index step. The rows are (east, north) on a map, (x, down) in a section and
  /// (east, north, down) in a volume.
  Matrix jacobian(const Vector& index) const;

  /// From the rows of jacobian() to (east, north, down).
  Direction compass(const Vector& local) const;

  /// The unit vector, east, north and down, of a step in index space from this place.
  Direction bearing(const Vector& index, const Vector& step) const;

  std::string describe(const Point& point) const;
  std::string describe_extent() const;
};

}  // namespace ngspm::detail

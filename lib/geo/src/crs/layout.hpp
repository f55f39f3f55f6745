// A grid as a file describes it, with its names, units and CRS. Unlike a Grid's, its axes may be
// uneven.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "grid/grid_data.hpp"

namespace ngspm::detail {

struct Coordinate {
  std::string name;
  std::string units;           ///< empty until known
  std::vector<double> values;  ///< in the order of the samples; none if they do not vary this way
  std::optional<Axis> even;    ///< if the values are evenly spaced
  bool up = false;             ///< a height, not a depth
  bool directed = true;        ///< its file or its format says which of the two it is
  bool below_ground = false;   ///< its label says that it counts from the ground

  /// If not empty, sample n holds from edges[n] to edges[n + 1], and nothing is interpolated.
  std::vector<double> edges;
  bool bounded = false;  ///< the file itself gives those edges, so a grid reaches the outer ones

  /// Metres per unit, or 0 for degrees. It means nothing until the units are settled.
  double metres = 0;

  /// The range that is solved on by default, if the outer values are only far-off padding.
  std::optional<std::pair<double, double>> usual;

  static Coordinate regular(std::string name, std::string units, const Axis& axis);

  /// Finds out whether the values are even, allowing for float32 or a few printed digits.
  /// Throws Error unless they run one way.
  static Coordinate listed(std::string name, std::string units, std::vector<double> values);

  /// Keeps the name and the units.
  void respace(const Axis& axis);

  /// Where the nodes of an even axis stand exactly; `values` may be a file's rounded ones.
  std::vector<double> even_values() const { return regular("", "", even.value_or(Axis{})).values; }

  std::size_t size() const { return values.empty() ? 1 : values.size(); }
  double span() const { return values.empty() ? 0 : std::abs(values.back() - values.front()); }
};

struct Layout {
  Grid::Kind kind = Grid::Kind::map;
  std::array<Coordinate, 3> axes;  ///< (x, y), (x, z) or (x, y, z)
  std::vector<int> order;          ///< the axes as the file has them, slowest first
  double x_per_row = 0, y_per_column = 0;

  std::string crs;      ///< WKT; empty if there is none
  double rotation = 0;  ///< degrees by which the CRS's y axis lies clockwise of the grid's

  /// The origin's latitude, if x and y are stretched from the CRS's by NonLinLoc's transform SDC.
  std::optional<double> sdc_latitude;

  bool raster = false;  ///< its file was one, and so a raster output keeps its orientation
  bool located = true;  ///< false if the file gives no coordinates at all
  bool pixels = false;  ///< samples stand for pixels, whose outer edges are the extent
  bool planar = false;  ///< distances are plain grid distances, whatever the CRS

  // What the file leaves open, for the assembly to settle.
  bool gmt = false;        ///< it is GMT's, which often leaves degrees unmarked
  std::string crs_doubt;   ///< why the CRS that it speaks of cannot be used
  std::string other_axes;  ///< another order that its array may have, as `open_options` AXES
  bool axes_tied = false;  ///< its coordinates fit that order as well

  /// A section whose x is the distance from the source, in a model that varies only with depth.
  bool radial = false;
  double sphere_radius = 6371e3;  ///< metres, for a section whose x is in degrees

  std::string nonlinloc_transform;       ///< a NonLinLoc header's TRANSFORM line
  std::optional<Axis> nonlinloc_depths;  ///< that header's own rows, if finer ones are solved on

  int dimensions() const { return kind == Grid::Kind::volume ? 3 : 2; }
  bool rotated() const { return x_per_row != 0 || y_per_column != 0; }
  bool in_degrees() const { return axes[0].metres == 0; }
  bool has_depth() const { return kind != Grid::Kind::map; }
  Coordinate& depth() { return axes[dimensions() - 1]; }
  const Coordinate& depth() const { return axes[dimensions() - 1]; }
  int horizontal_axes() const { return kind == Grid::Kind::section ? 1 : 2; }

  /// Sets the kind, and the usual order with x fastest.
  void set_kind(Grid::Kind new_kind);

  /// Whether x and y are the CRS's own coordinates, but for their unit.
  bool follows_crs_axes() const { return rotation == 0 && !sdc_latitude; }

  /// How (x, y) moves from one column to the next, and from one row to the next, as its columns.
  Eigen::Matrix2d steps() const;
  void set_steps(const Eigen::Matrix2d& steps);

  /// Which of a pair (DX, DY) belongs to an axis: its own, unless the rows run exactly along y.
  int step_of(int axis) const { return rotated() && steps()(0, 0) == 0 ? 1 - axis : axis; }

  /// GDAL's six numbers, which place the outer corner of the first pixel.
  std::array<double, 6> geotransform() const;
  void set_geotransform(const std::array<double, 6>& t, std::size_t columns, std::size_t rows);
};

/// Whether two layouts have the same nodes.
bool same_grid(const Layout& a, const Layout& b);

/// Without its depths.
Layout as_map(Layout volume);

/// The same; but for a distance-depth section, the map on which its sources stand, with no nodes.
Layout map_under(Layout layout);

/// Makes the samples stand for cells. Uneven depths get edges midway between them.
void take_as_cells(Layout& layout);

/// Whether x and y, which have no unit, lie as longitudes and latitudes would. Lengths mostly count
/// from a point of the grid, or are too large for degrees.
bool lies_like_degrees(const Layout& layout);

/// Whether kilometres are a likely unit for depths and heights in this model.
bool is_crustal(const Layout& layout);

/// Whether a radius in metres is one of those in use for the Earth.
inline bool is_earths_radius(double metres) { return metres > 6350e3 && metres < 6390e3; }

/// A grid's own layout; or a plain one in metres for a grid that no file described.
Layout layout_of(const Grid& grid);

/// Throws Error if the grid is known to measure its speeds in another length.
void require_metres(const Grid& grid);

/// The Grid of a layout whose axes are even and whose units are settled.
Grid make_grid(const Layout& layout);

std::string describe(const Layout& layout);

/// What to type, if a volume in degrees starts below the surface; otherwise nothing.
std::string how_to_reach_surface(const Layout& layout);

}  // namespace ngspm::detail

// The Earth's shape under a grid whose axes are in degrees.
#pragma once

#include "grid/grid_data.hpp"

namespace ngspm::detail {

/// The radii of curvature across and along the meridian, at a latitude in degrees.
std::pair<double, double> radii_of_curvature(const Grid::Ellipsoid& ellipsoid, double latitude);

/// For a map or a volume whose x and y are longitude and latitude, with rows this many degrees
/// apart.
std::shared_ptr<const Surface> geographic_surface(const Grid::Ellipsoid& ellipsoid,
                                                  double row_step);

/// For a section whose x is the angle at the centre of a sphere.
std::shared_ptr<const Surface> great_circle_surface(double radius);

/// A latitude of the grid that lies beyond a pole, if one does.
std::optional<double> latitude_beyond_pole(const GridData& grid);

}  // namespace ngspm::detail

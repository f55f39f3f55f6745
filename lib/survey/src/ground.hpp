// The ground, as the places of sources and receivers show it. Points are in a grid's coordinates.
#pragma once

#include <ngspm/model.hpp>

#include "crs/layout.hpp"

namespace ngspm::detail {

/// Metres along the ground, leaving heights aside. On the Earth it is that on a sphere.
double distance_between(const Layout& layout, const Point& a, const Point& b);

/// Metres upward; zero on a map.
double height_of(const Layout& layout, const Point& point);

/// Metres from one point to the other, with the difference of their heights.
double slant_distance(const Layout& layout, const Point& a, const Point& b);

/// The points that do not lie steeply below another, as those in a borehole do. A group in which
/// many do is left out whole. There are none unless they stand at two places or more.
std::vector<Point> unburied(const Layout& layout, const std::vector<std::vector<Point>>& groups);

/// Sets a ground that passes through the points, and leaves none of them in the air.
void lay_ground(std::vector<Point> points, Model& model);

}  // namespace ngspm::detail

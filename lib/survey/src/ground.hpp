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

/// The points of some groups that stand on the ground; none unless they are at two places or more.
/// A point that lies steeply below another is in a borehole, and a group in which many do is left
/// out whole. So is one that lies under the `listed` points of the ground, or under a larger group.
std::vector<Point> unburied(const Layout& layout, std::vector<std::vector<Point>> groups,
                            const std::vector<Point>& listed);

/// Sets a ground that passes through the points, and leaves none of them in the air.
void lay_ground(std::vector<Point> points, Model& model);

}  // namespace ngspm::detail

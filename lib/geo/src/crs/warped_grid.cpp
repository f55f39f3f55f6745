#include "crs/warped_grid.hpp"

#include <algorithm>

#include "crs/crs.hpp"
#include "support/text.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

constexpr int kSteps = 64;

/// Points all over a grid, out to its edges, in kSteps + 1 rows.
std::vector<Point> spread_over(const GridData& grid) {
  std::vector<Point> points;
  for (int j = 0; j <= kSteps; ++j) {
    for (int i = 0; i <= kSteps; ++i) {
      points.push_back(grid.point({static_cast<double>(i * grid.axes[0].size) / kSteps - 0.5,
                                   static_cast<double>(j * grid.axes[1].size) / kSteps - 0.5, 0}));
    }
  }
  return points;
}

/// The area that those points cover, by the median of their cells: some may straddle a seam.
double area_of(const std::vector<Point>& points) {
  std::vector<double> areas;
  for (std::size_t n = 0; n + kSteps + 2 < points.size(); ++n) {
    const Point &corner = points[n], &along = points[n + 1], &across = points[n + kSteps + 1];
    const double area = std::abs((along[0] - corner[0]) * (across[1] - corner[1]) -
                                 (along[1] - corner[1]) * (across[0] - corner[0]));
    if (area > 0) areas.push_back(area);
  }
  std::ranges::sort(areas);
  return areas.empty() ? 0 : areas[areas.size() / 2] * kSteps * kSteps;
}

std::pair<double, double> bounds(const std::vector<Point>& points, int a, double turn) {
  double low = kInfinity, high = -kInfinity;
  for (const Point& point : points) {
    const double value = point[a] < 0 ? point[a] + turn : point[a];
    low = value < low ? value : low;
    high = value > high ? value : high;
  }
  return {low, high};
}

}  // namespace

Layout warped_layout(const Grid& grid, const std::string& crs) {
  const Layout from = layout_of(grid);
  Layout to = layout_in(crs);
  to.set_kind(from.kind);
  to.axes[2] = from.axes[2];
  to.pixels = true;
  std::vector<Point> points = spread_over(GridData::of(grid));
  Transformer(from, to).apply(points);
  const double area = area_of(points);
  const Transformer to_model(to, from);
  for (const double pole : {-90, 90}) {
    const Point there = to_model({0, pole, grid.axis(2).origin});
    if (to.in_degrees() && !from.in_degrees() && grid.contains(there))
      points.insert(points.end(), {{-180, pole, 0}, {180, pole, 0}});
  }
  const auto plain = bounds(points, 0, 0), turned = bounds(points, 0, to.in_degrees() ? 360 : 0);
  const auto [west, east] =
      turned.second - turned.first < plain.second - plain.first - 90 ? turned : plain;
  const auto [south, north] = bounds(points, 1, 0);
  const double step =
      std::sqrt(area / static_cast<double>(from.axes[0].size() * from.axes[1].size()));
  if (!(step > 0 && step < kInfinity))
    fail("the model has no place in the CRS of `target_crs`; choose another");
  const auto count = [&](double span) {
    return static_cast<std::size_t>(std::max(std::round(span / step), 1.0));
  };
  to.set_geotransform({west, step, 0, north, 0, -step}, count(east - west), count(north - south));
  for (int a = 0; a < 2; ++a) {
    to.axes[a].name = to.in_degrees() ? (a ? "lat" : "lon") : (a ? "y" : "x");
    to.axes[a].units = to.in_degrees() ? (a ? "degrees_north" : "degrees_east")
                                       : length_unit_name(to.axes[a].metres);
  }
  return to;
}

}  // namespace ngspm::detail

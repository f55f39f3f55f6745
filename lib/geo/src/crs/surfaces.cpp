// True lengths and true north under each kind of grid.
#include <Eigen/Geometry>
#include <Eigen/LU>

#include "base/gdal_support.hpp"
#include "crs/crs.hpp"
#include "grid/earth.hpp"
#include "support/text.hpp"

namespace ngspm::detail {
namespace {

Grid::Ellipsoid ellipsoid_of(const OGRSpatialReference& crs) {
  return {crs.GetSemiMajor(), 1 - crs.GetSemiMinor() / crs.GetSemiMajor()};
}

/// A longitude and a latitude, as metres from the Earth's centre.
Vector centred(const Grid::Ellipsoid& ellipsoid, const Point& place) {
  const double across = radii_of_curvature(ellipsoid, place[1]).first, lon = place[0] * kDegree,
               lat = place[1] * kDegree;
  return across * Vector(std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon),
                         std::pow(1 - ellipsoid.flattening, 2) * std::sin(lat));
}

/// Interpolates between knots, since PROJ is slow and serves one thread. What it interpolates
/// stays smooth through a pole, where east and north do not.
class Projected final : public Surface {
 public:
  Projected(const Layout& layout, const GridData& grid, const OGRSpatialReference& crs)
      : grid_(grid), ellipsoid_(ellipsoid_of(crs)) {
    const GdalErrors quiet;
    const std::unique_ptr<OGRSpatialReference> geographic(crs.CloneGeogCS());
    geographic->SetAngularUnits(SRS_UA_DEGREE, kDegree);  // some projections start from grads
    const Transformer to_degrees(layout, layout_in(wkt_of(*geographic)));
    const double metres = layout.axes[0].metres;
    for (int a = 0; a < 2; ++a) {
      // Knots 10 km apart leave an error of about 3e-7.
      const double cells = std::max(static_cast<double>(grid.axes[a].size) - 1, 1.0);
      const double step =
          std::hypot(grid.axes[a].step, a ? grid.x_per_row : grid.y_per_column) * metres;
      spans_[a] =
          static_cast<int>(std::clamp(std::ceil(cells * step / 10e3), 1.0, std::min(cells, 512.0)));
      cells_per_span_[a] = cells / spans_[a];
    }
    for (int j = 0; j <= spans_[1]; ++j) {
      for (int i = 0; i <= spans_[0]; ++i) {
        knots_.push_back(knot_at(grid.point({i * cells_per_span_[0], j * cells_per_span_[1], 0}),
                                 100 / metres, to_degrees));
      }
    }
  }

  Ground at(double x, double y) const override {
    const Knot k = blend(grid_.index({x, y, 0}));
    Eigen::Matrix2d stretch;
    stretch << k[0], k[1], k[2], k[3];
    const double size = std::hypot(k[4], k[5]);
    const Eigen::Vector2d north =
        size > 1e-9 ? Eigen::Vector2d(k[4] / size, k[5] / size) : Eigen::Vector2d(0, 1);
    Eigen::Matrix2d turn;
    turn << north[1], -north[0], north[0], north[1];
    return {turn * stretch, k[6], k[7]};
  }

 private:
  /// Metres per unit in a frame whose second axis follows the grid's y; the Earth's axis in that
  /// frame; and the two radii.
  using Knot = Eigen::Matrix<double, 8, 1>;

  Knot knot_at(const Point& place, double step, const Transformer& to_degrees) const {
    std::array<Point, 5> points{place, place, place, place, place};
    for (int n = 0; n < 4; ++n) points[n][n / 2] += n % 2 ? -step : step;
    to_degrees.apply(points);
    const auto derivative = [&](std::size_t a) -> Vector {
      return (centred(ellipsoid_, points[2 * a]) - centred(ellipsoid_, points[2 * a + 1])) /
             (2 * step);
    };
    const Vector by_x = derivative(0), by_y = derivative(1), second = by_y.normalized();
    const Vector first =
        second
            .cross(centred(ellipsoid_, points[4])
                       .cwiseQuotient(Vector(1, 1, std::pow(1 - ellipsoid_.flattening, 2))))
            .normalized();
    const auto [across, along] = radii_of_curvature(ellipsoid_, points[4][1]);
    Knot knot;
    knot << first.dot(by_x), first.dot(by_y), second.dot(by_x), second.dot(by_y), first[2],
        second[2], across, along;
    return knot;
  }

  /// Knots that lie off the Earth are left out.
  Knot blend(const Vector& index) const {
    std::array<int, 2> low{};
    std::array<double, 2> share{};
    for (int a = 0; a < 2; ++a) {
      low[a] = std::clamp(static_cast<int>(index[a] / cells_per_span_[a]), 0, spans_[a] - 1);
      share[a] = index[a] / cells_per_span_[a] - low[a];
    }
    Knot sum = Knot::Zero();
    double total = 0;
    for (int c = 0; c < 4; ++c) {
      const Knot& knot = knots_[(low[1] + c / 2) * (spans_[0] + 1) + low[0] + c % 2];
      const double weight = (c % 2 ? share[0] : 1 - share[0]) * (c / 2 ? share[1] : 1 - share[1]);
      if (std::isnan(knot[0])) continue;
      sum += weight * knot;
      total += weight;
    }
    return sum / total;
  }

  GridData grid_;
  Grid::Ellipsoid ellipsoid_;
  std::array<int, 2> spans_{};
  std::array<double, 2> cells_per_span_{};
  std::vector<Knot> knots_;
};

}  // namespace

std::shared_ptr<const Surface> make_surface(const Layout& layout, const GridData& grid) {
  if (layout.planar && layout.in_degrees())
    fail(
        "a grid in degrees has no plain distances; leave out `planar`, or give the axes' unit with "
        "`units` xy=km");
  if (layout.kind == Grid::Kind::section)
    return layout.in_degrees() ? great_circle_surface(layout.sphere_radius) : nullptr;
  if (layout.planar || crs_of(layout).empty()) return nullptr;
  const OGRSpatialReference crs = parse_crs(crs_of(layout));
  if (crs.IsProjected()) return std::make_shared<Projected>(layout, grid, crs);
  if (!crs.IsGeographic()) return nullptr;  // a local, engineering CRS

  if (const std::optional<double> latitude = latitude_beyond_pole(grid)) {
    fail("the latitude ", *latitude,
         " is beyond a pole; if the axes are not degrees, give `crs` or `units` xy=km");
  }
  return geographic_surface(ellipsoid_of(crs), std::hypot(grid.axes[1].step, grid.y_per_column));
}

}  // namespace ngspm::detail

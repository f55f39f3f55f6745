// True lengths and true north under each kind of grid.
#include <Eigen/Geometry>
#include <Eigen/LU>

#include "crs.hpp"
#include "gdal_support.hpp"
#include "text.hpp"

namespace ngspm::detail {
namespace {

struct Ellipsoid {
  double radius, eccentricity2;

  explicit Ellipsoid(const OGRSpatialReference& crs)
      : radius(crs.GetSemiMajor()), eccentricity2(crs.GetSquaredEccentricity()) {}

  /// The radii of curvature across and along the meridian.
  std::pair<double, double> radii(double latitude) const {
    const double w2 = 1 - eccentricity2 * std::pow(std::sin(latitude * kDegree), 2);
    return {radius / std::sqrt(w2), radius * (1 - eccentricity2) / (w2 * std::sqrt(w2))};
  }

  Vector centred(const Point& place) const {
    const double across = radii(place[1]).first, lon = place[0] * kDegree, lat = place[1] * kDegree;
    return across * Vector(std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon),
                           (1 - eccentricity2) * std::sin(lat));
  }
};

class Geographic final : public Surface {
 public:
  Geographic(const Ellipsoid& ellipsoid, double row_step)
      : ellipsoid_(ellipsoid), least_cosine_(1e-4 * row_step * kDegree) {}

  /// A row on a pole is a ring too small to matter, so that its Jacobian has an inverse.
  Ground at(double /*x*/, double y) const override {
    const auto [across, along] = ellipsoid_.radii(y);
    const double cosine = std::max(std::cos(y * kDegree), least_cosine_);
    return {Eigen::Vector2d(across * cosine * kDegree, along * kDegree).asDiagonal(), across,
            along};
  }

  bool depends_on_x() const override { return false; }

 private:
  Ellipsoid ellipsoid_;
  double least_cosine_;
};

class GreatCircle final : public Surface {
 public:
  explicit GreatCircle(double radius) : radius_(radius) {}
  Ground at(double /*x*/, double /*y*/) const override {
    return {Eigen::Matrix2d::Identity() * radius_ * kDegree, radius_, radius_};
  }
  bool depends_on_x() const override { return false; }

 private:
  double radius_;
};

/// Interpolates between knots, since PROJ is slow and serves one thread. What it interpolates
/// stays smooth through a pole, where east and north do not.
class Projected final : public Surface {
 public:
  Projected(const Layout& layout, const GridData& grid, const OGRSpatialReference& crs)
      : grid_(grid), ellipsoid_(crs) {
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
      return (ellipsoid_.centred(points[2 * a]) - ellipsoid_.centred(points[2 * a + 1])) /
             (2 * step);
    };
    const Vector by_x = derivative(0), by_y = derivative(1), second = by_y.normalized();
    const Vector first = second
                             .cross(ellipsoid_.centred(points[4]).cwiseQuotient(
                                 Vector(1, 1, 1 - ellipsoid_.eccentricity2)))
                             .normalized();
    const auto [across, along] = ellipsoid_.radii(points[4][1]);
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
  Ellipsoid ellipsoid_;
  std::array<int, 2> spans_{};
  std::array<double, 2> cells_per_span_{};
  std::vector<Knot> knots_;
};

}  // namespace

std::shared_ptr<const Surface> make_surface(const Layout& layout, const GridData& grid) {
  if (layout.planar && layout.in_degrees())
    fail(
        "a grid in degrees has no plain distances; leave out -planar, or give the axes' unit with "
        "-units xy=km");
  if (layout.kind == Grid::Kind::section)
    return layout.in_degrees() ? std::make_shared<GreatCircle>(layout.sphere_radius) : nullptr;
  if (layout.planar || crs_of(layout).empty()) return nullptr;
  const OGRSpatialReference crs = parse_crs(crs_of(layout));
  if (crs.IsProjected()) return std::make_shared<Projected>(layout, grid, crs);
  if (!crs.IsGeographic()) return nullptr;  // a local, engineering CRS

  const double step = std::hypot(grid.axes[1].step, grid.y_per_column);
  for (const double latitude : {layout.axes[1].values.front(), layout.axes[1].values.back()}) {
    if (std::abs(latitude) > 90 + 0.01 * step) {
      fail("the latitude ", latitude,
           " is beyond a pole; if the axes are not degrees, give -a_srs or -units xy=km");
    }
  }
  return std::make_shared<Geographic>(Ellipsoid(crs), step);
}

}  // namespace ngspm::detail

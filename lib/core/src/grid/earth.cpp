#include "grid/earth.hpp"

#include <cmath>

#include "support/text.hpp"

namespace ngspm {
namespace detail {
namespace {

class Geographic final : public Surface {
 public:
  Geographic(const Grid::Ellipsoid& ellipsoid, double row_step)
      : ellipsoid_(ellipsoid), least_cosine_(1e-4 * row_step * kDegree) {}

  /// A row on a pole is a ring too small to matter, so that its Jacobian has an inverse.
  Ground at(double /*x*/, double y) const override {
    const auto [across, along] = radii_of_curvature(ellipsoid_, y);
    const double cosine = std::max(std::cos(y * kDegree), least_cosine_);
    return {Eigen::Vector2d(across * cosine * kDegree, along * kDegree).asDiagonal(), across,
            along};
  }

  bool depends_on_x() const override { return false; }

 private:
  Grid::Ellipsoid ellipsoid_;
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

double squared_eccentricity(const Grid::Ellipsoid& ellipsoid) {
  return ellipsoid.flattening * (2 - ellipsoid.flattening);
}

}  // namespace

std::pair<double, double> radii_of_curvature(const Grid::Ellipsoid& ellipsoid, double latitude) {
  const double e2 = squared_eccentricity(ellipsoid),
               w2 = 1 - e2 * std::pow(std::sin(latitude * kDegree), 2);
  return {ellipsoid.radius / std::sqrt(w2), ellipsoid.radius * (1 - e2) / (w2 * std::sqrt(w2))};
}

std::shared_ptr<const Surface> geographic_surface(const Grid::Ellipsoid& ellipsoid,
                                                  double row_step) {
  return std::make_shared<Geographic>(ellipsoid, row_step);
}

std::shared_ptr<const Surface> great_circle_surface(double radius) {
  return std::make_shared<GreatCircle>(radius);
}

std::optional<double> latitude_beyond_pole(const GridData& grid) {
  const Axis& rows = grid.axes[1];
  for (const double latitude :
       {rows.origin, rows.origin + rows.step * static_cast<double>(rows.size - 1)}) {
    if (std::abs(latitude) > 90 + 0.01 * std::hypot(rows.step, grid.y_per_column)) return latitude;
  }
  return std::nullopt;
}

}  // namespace detail

Grid Grid::on_earth(const Ellipsoid& earth) const {
  using namespace detail;
  if (data_->layout)
    fail("a grid from a file has its own place on the Earth; leave on_earth() out");
  if (!(earth.radius > 0 && earth.radius < kInfinity && earth.flattening >= 0 &&
        earth.flattening < 0.5)) {
    fail("the ellipsoid has the radius ", earth.radius, " and the flattening ", earth.flattening,
         "; give a positive radius, and a flattening such as 1 / 298.257 or 0");
  }
  GridData grid = *data_;
  grid.turn = 360;
  grid.ellipsoid = earth;
  if (kind() == Kind::section) {
    grid.ellipsoid = Ellipsoid{earth.radius * (1 - earth.flattening / 3), 0};
    grid.surface = great_circle_surface(grid.ellipsoid->radius);
  } else {
    if (const std::optional<double> latitude = latitude_beyond_pole(grid))
      fail("the latitude ", *latitude,
           " is beyond a pole; give longitudes as x and latitudes as y, in degrees");
    grid.surface = geographic_surface(earth, std::abs(grid.axes[1].step));
  }
  const double deepest = std::max(node(0)[dimensions() - 1], node(size() - 1)[dimensions() - 1]);
  if (kind() != Kind::map && deepest > earth.radius * (1 + 1e-6)) {
    fail("the depth ", deepest, " is below the centre of an Earth of radius ", earth.radius,
         "; give the depths, the radius and the speeds in one unit of length");
  }
  return grid.finish();
}

}  // namespace ngspm

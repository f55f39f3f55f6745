#include "phases/outside.hpp"

#include <Eigen/Geometry>

#include "paths/snell.hpp"
#include "support/text.hpp"

namespace ngspm::detail {

Outside::Outside(const Medium& model, const Medium& earth, const Point& source)
    : model_(model), earth_(earth), source_(source) {
  if (!model.geometry.surface || model.lattice.dimensions == 2) return;
  const Ground equator = model.geometry.surface->at(0, 0);
  squash_ = equator.north_radius / equator.east_radius;
}

/// In degrees.
double Outside::distance_to(const Point& point) const {
  const double radians = 2 * std::numbers::pi / model_.geometry.turn;
  const auto direction = [&](const Point& place) {
    const double latitude = model_.lattice.dimensions == 3 ? place[1] * radians : 0;
    return Vector(std::cos(latitude) * std::cos(place[0] * radians),
                  std::cos(latitude) * std::sin(place[0] * radians), squash_ * std::sin(latitude));
  };
  const Vector from = direction(source_), to = direction(point);
  return std::atan2(from.cross(to).norm(), from.dot(to)) / kDegree;
}

Vector Outside::in_earth(const Vector& index) const {
  const Point point = model_.geometry.point(index);
  const int vertical = model_.lattice.dimensions - 1;
  const GridData& earth = earth_.geometry;
  return {
      distance_to(point) / earth.axes[0].step,
      (point[vertical] * model_.geometry.unit[vertical] / earth.unit[1] - earth.axes[1].origin) /
          earth.axes[1].step,
      0};
}

Point Outside::source() const {
  const int vertical = model_.lattice.dimensions - 1;
  const Point point{0, source_[vertical] * model_.geometry.unit[vertical] / earth_.geometry.unit[1],
                    0};
  const bool polar = vertical == 2 && std::abs(source_[1]) > model_.geometry.turn / 4;
  if (polar || !earth_.grid.contains(point)) {
    fail("the source at ", model_.geometry.describe(source_),
         " is neither in the model nor in the Earth outside it; check its coordinates and their "
         "order");
  }
  if (last_column() > earth_.lattice.size[0] + 3 && !earth_.lattice.wraps &&
      earth_.geometry.point({earth_.lattice.size[0] - 1.0, 0, 0})[0] < 179.9) {
    fail("the source at ", model_.geometry.describe(source_),
         " is further from the model than the Earth outside reaches; give a longer section");
  }
  return point;
}

double Outside::last_column() const {
  const Lattice& lattice = model_.lattice;
  double furthest = 0;
  for (Cell cell = Cell::Zero(); cell[1] < (lattice.dimensions == 3 ? lattice.size[1] : 1);
       ++cell[1]) {
    for (cell[0] = 0; cell[0] < lattice.size[0]; ++cell[0])
      furthest = std::max(furthest, in_earth(cell.cast<double>())[0]);
  }
  return furthest + 3;
}

std::vector<Seed> Outside::seeds(const Solution& leg) const {
  const Lattice& lattice = model_.lattice;
  std::vector<Seed> seeds;
  for (int row = 0; row < lattice.rows(); ++row) {
    const Cell start = lattice.row_start(row);
    const bool on_face =
        start[1] == 0 || start[1] == lattice.size[1] - 1 ||
        (lattice.dimensions == 3 && (start[2] == 0 || start[2] == lattice.size[2] - 1));
    for (int i = 0; i < lattice.size[0]; i += on_face ? 1 : std::max(lattice.size[0] - 1, 1))
      add_seed(leg, lattice.node(start) + i, seeds);
  }
  for (int node = lattice.count; node < model_.nodes(); ++node) add_seed(leg, node, seeds);
  return seeds;
}

void Outside::add_seed(const Solution& leg, int node, std::vector<Seed>& seeds) const {
  if (!model_.open(node)) return;
  const Lattice& lattice = model_.lattice;
  const int vertical = lattice.dimensions - 1, down = Strata::downward(model_.geometry);
  const Vector place = model_.place_of(node);
  std::vector<Vector> normals;
  for (int a = lattice.wraps ? 1 : 0; a <= vertical; ++a) {
    if (place[a] == 0 && (a < vertical || down < 0)) normals.emplace_back(Vector::Unit(a));
    if (place[a] == lattice.size[a] - 1 && (a < vertical || down > 0))
      normals.emplace_back(-Vector::Unit(a));
  }
  if (normals.empty()) return;
  // A node on a horizon that both models have takes the slowness of its own side.
  Vector inside = place;
  if (node >= lattice.count) {
    const Vector nudge = Vector::Unit(vertical) * 1e-3;
    inside = model_.strata->touches(model_.strata->layer_of(node), place + nudge)
                 ? Vector(place + nudge)
                 : Vector(place - nudge);
  }
  const Vector there = earth_.lattice.clamped(in_earth(inside));
  const std::optional<Solution::Found> found = leg.find(there);
  if (!found) return;
  Vector gradient = Vector::Zero();
  for (int a = 0; a <= vertical; ++a)
    gradient[a] = found->gradient.dot(in_earth(place + 1e-3 * Vector::Unit(a)) -
                                      in_earth(place - 1e-3 * Vector::Unit(a))) /
                  2e-3;
  const auto inflow = [&](const Vector& normal) {
    return normal.dot(gradient) / model_.probe->time(node, normal);
  };
  const Vector normal = std::ranges::max(normals, {}, inflow);
  if (inflow(normal) <= 0) return;
  seeds.push_back(
      {node, found->time + found->gradient.dot(in_earth(place) - there),
       on_slowness_surface(model_, node, refracted(model_, node, gradient, normal).gradient),
       place});
}

}  // namespace ngspm::detail

#include "ground.hpp"

#include <Eigen/Cholesky>
#include <set>

#include "grid/lattice.hpp"
#include "points/profile.hpp"
#include "resample/terrain.hpp"

namespace ngspm::detail {
namespace {

/// At each column of a section: straight between the points, which are sorted by x, and level
/// beyond them.
std::vector<double> along_line(const std::vector<Point>& points, const Grid& grid) {
  Profile profile;
  for (const Point& point : points) {
    profile.x.push_back(point[0]);
    profile.values.push_back(point[1]);
  }
  return profile.at(layout_of(grid).axes[0].even_values(), kInfinity);
}

/// By the plane that best fits the points, with weights that fall as the fourth power of the
/// distance. It keeps between their heights.
double fitted_at(const std::vector<Vector>& points, const Vector& column) {
  Matrix normal = Matrix::Zero();
  Vector right = Vector::Zero();
  double low = kInfinity, high = -kInfinity;
  for (const Vector& point : points) {
    const Vector terms(1, point[0] - column[0], point[1] - column[1]);
    const double weight = std::pow(terms.tail<2>().squaredNorm() + 0.01, -2);
    normal += weight * terms * terms.transpose();
    right += weight * point[2] * terms;
    low = std::min(low, point[2]);
    high = std::max(high, point[2]);
  }
  // Across a single line of points, the plane is level.
  normal.diagonal().tail<2>().array() += 1e-3 * normal.diagonal().tail<2>().sum() + 1e-30;
  return std::clamp(normal.ldlt().solve(right)[0], low, high);
}

/// At each column of a volume.
std::vector<double> over_area(const std::vector<Point>& points, const Grid& grid) {
  const GridData& data = GridData::of(grid);
  std::vector<Vector> scattered;  // in columns and rows, with their own z
  for (const Point& point : points) scattered.emplace_back(data.index(point))[2] = point[2];
  std::vector<double> z(grid.axis(0).size * grid.axis(1).size);
  for (std::size_t n = 0; n < z.size(); ++n) z[n] = fitted_at(scattered, data.index_of_node(n));
  return z;
}

/// A point on a crest between two columns stands above the straight ground that joins them.
void raise_to(const std::vector<Point>& points, std::vector<double>& z, Model& model) {
  const GridData& grid = GridData::of(model.grid());
  const Lattice lattice(grid);
  const int vertical = lattice.dimensions - 1;
  const double up = grid.unit[vertical] > 0 ? -1 : 1,
               slack = 0.4 * std::abs(grid.axes[vertical].step);
  const Terrain terrain(model);
  std::vector<double> rises(z.size());
  for (const Point& point : points) {
    const double height = (point[vertical] - terrain.ground_at(point)) * up;
    if (!(height > slack)) continue;
    const Corners corners(lattice, grid.index(point));
    for (int c = 0; c < corners.count / 2; ++c) {
      Cell cell = corners.cell(c).cwiseMin(lattice.size - Cell::Ones()).cwiseMax(0);
      cell[vertical] = 0;
      rises[grid.node_at(cell)] = std::max(rises[grid.node_at(cell)], height - slack);
    }
  }
  for (std::size_t n = 0; n < z.size(); ++n) z[n] += up * rises[n];
  model.set_ground(z);
}

constexpr double kMostBuried = 0.3;  ///< of a group that still counts as on the ground

/// Those of some points that lie within the map's box round the others.
std::vector<Point> amid(const Layout& layout, std::vector<Point> points,
                        const std::vector<Point>& others) {
  for (int a = 0; a < layout.horizontal_axes() && !others.empty(); ++a) {
    const auto [low, high] =
        std::ranges::minmax(others, {}, [a](const Point& point) { return point[a]; });
    std::erase_if(points, [a, low = low, high = high](const Point& point) {
      return point[a] < low[a] || point[a] > high[a];
    });
  }
  return others.empty() ? others : points;
}

/// Whether many points lie clearly below the ground through others, and hardly any above it.
bool lies_under(const Layout& layout, const std::vector<Point>& group,
                const std::vector<Point>& ground) {
  constexpr double kRoughness = 0.03;  // by which a ground strays from its plane, per unit length
  const std::vector<Point> tested = amid(layout, group, ground);
  double below = 0, above = 0;
  for (const Point& point : tested) {
    std::vector<Vector> around;  // in metres from the point
    double nearest = kInfinity;
    for (const Point& other : ground) {
      const double distance = distance_between(layout, point, other);
      const Eigen::Vector2d way(other[0] - point[0],
                                layout.horizontal_axes() == 2 ? other[1] - point[1] : 0);
      around.emplace_back() << distance * way.normalized(),
          height_of(layout, other) - height_of(layout, point);
      nearest = std::min(nearest, distance);
    }
    const double drop = fitted_at(around, Vector::Zero()), slack = kRoughness * nearest + 0.01;
    below += drop > slack;
    above += drop < -slack;
  }
  return below > kMostBuried * static_cast<double>(tested.size()) && above < 0.1 * below;
}

}  // namespace

double distance_between(const Layout& layout, const Point& a, const Point& b) {
  const double dx = b[0] - a[0], dy = layout.horizontal_axes() == 2 ? b[1] - a[1] : 0;
  if (!layout.in_degrees()) return std::hypot(dx, dy) * layout.axes[0].metres;
  const auto haversine = [](double degrees) {
    return std::pow(std::sin(degrees * kDegree / 2), 2);
  };
  const double shrink =
      layout.horizontal_axes() == 2 ? std::cos(a[1] * kDegree) * std::cos(b[1] * kDegree) : 1;
  return 2 * layout.sphere_radius *
         std::asin(std::sqrt(std::min(haversine(dy) + shrink * haversine(dx), 1.0)));
}

double height_of(const Layout& layout, const Point& point) {
  if (!layout.has_depth()) return 0;
  return point[layout.dimensions() - 1] * layout.depth().metres * (layout.depth().up ? 1 : -1);
}

double slant_distance(const Layout& layout, const Point& a, const Point& b) {
  return std::hypot(distance_between(layout, a, b), height_of(layout, a) - height_of(layout, b));
}

std::vector<Point> unburied(const Layout& layout, std::vector<std::vector<Point>> groups,
                            const std::vector<Point>& listed) {
  constexpr double kSteepest = 2;
  std::vector<Point> all;
  for (const std::vector<Point>& group : groups) all.insert(all.end(), group.begin(), group.end());
  // Listed points that only carry the line on past its ends say nothing of what lies between.
  if (!amid(layout, listed, all).empty())
    std::erase_if(groups, [&](const auto& group) { return lies_under(layout, group, listed); });
  std::ranges::sort(groups, std::greater(), &std::vector<Point>::size);
  if (groups.size() == 2 && lies_under(layout, groups[1], groups[0])) groups.pop_back();
  groups.push_back(listed);
  const auto is_below = [&](const Point& point, const std::vector<Point>& others) {
    return std::ranges::any_of(others, [&](const Point& other) {
      const double drop = height_of(layout, other) - height_of(layout, point);
      return drop > 0 && drop > kSteepest * distance_between(layout, point, other);
    });
  };
  std::set<Point> kept;
  for (const std::vector<Point>& group : groups) {
    std::vector<Point> own = group;
    std::erase_if(own, [&](const Point& point) {
      return std::ranges::any_of(groups,
                                 [&](const auto& others) { return is_below(point, others); });
    });
    if (std::ssize(own) >= (1 - kMostBuried) * static_cast<double>(group.size()))
      kept.insert(own.begin(), own.end());
  }
  return kept.size() < 2 ? std::vector<Point>() : std::vector(kept.begin(), kept.end());
}

void lay_ground(std::vector<Point> points, Model& model) {
  const Grid& grid = model.grid();
  std::ranges::sort(points);
  std::vector<double> z =
      grid.dimensions() == 2 ? along_line(points, grid) : over_area(points, grid);
  raise_to(points, z, model.set_ground(z));
}

}  // namespace ngspm::detail

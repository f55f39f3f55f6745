#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "grid/grid_data.hpp"
#include "support/text.hpp"

namespace ngspm {
namespace detail {
namespace {

const char* axis_name(Grid::Kind kind, int axis) {
  if (axis == 0) return "x";
  return axis == 1 && kind != Grid::Kind::section ? "y" : "z";
}

Grid cartesian(Grid::Kind kind, std::array<Axis, 3> axes) {
  GridData data;
  data.kind = kind;
  data.axes = axes;
  return data.finish();
}

}  // namespace

Grid GridData::finish() const {
  double nodes = 1, padded = 1;
  for (int n = 0; n < dimensions(); ++n) {
    const Axis& axis = axes[n];
    if (axis.size == 0 || !std::isfinite(axis.origin + axis.step) ||
        (axis.step == 0 && !rotated())) {
      fail("the grid's ", axis_name(kind, n), " axis has ", axis.size, " nodes from ", axis.origin,
           " in steps of ", axis.step,
           "; it needs a node or more and a finite step that is not zero");
    }
    nodes *= static_cast<double>(axis.size);
    padded *= static_cast<double>(axis.size) + (n == 1 && period() != 0 ? 4 : 2);
  }
  if (!std::isnormal(axes[0].step * axes[1].step - x_per_row * y_per_column)) {
    fail("the grid's cells have no area; check its steps or its geotransform");
  }
  if (padded > std::numeric_limits<int>::max()) {
    fail("a grid of ", nodes, " nodes would need ", std::ceil(nodes * 28 / 1e9),
         " GB of memory or more, and is past the limit of 2^31 nodes with a border of one; use a "
         "smaller or coarser grid");
  }
  return Grid(std::make_shared<const GridData>(*this));
}

std::size_t GridData::period() const {
  if (turn == 0 || rotated()) return 0;
  const double columns = turn / std::abs(axes[0].step), whole = std::round(columns);
  const bool closes = std::abs(columns - whole) < 0.01 && whole >= 3;
  return closes && whole <= static_cast<double>(axes[0].size) ? static_cast<std::size_t>(whole) : 0;
}

std::optional<double> GridData::gap_to_pole(int row) const {
  if (period() == 0 || kind == Grid::Kind::section || axes[1].size < 2) return std::nullopt;
  const double gap = (turn / 4 - std::abs(point(Vector(0, row, 0))[1])) / std::abs(axes[1].step);
  return gap < 0.51 ? std::optional(std::max(gap, 0.0)) : std::nullopt;
}

Point GridData::point(const Vector& index) const {
  return {axes[0].origin + index[0] * axes[0].step + index[1] * x_per_row,
          axes[1].origin + index[1] * axes[1].step + index[0] * y_per_column,
          dimensions() == 3 ? axes[2].origin + index[2] * axes[2].step : 0};
}

Vector GridData::index(const Point& point) const {
  double x = point[0] - axes[0].origin;
  const double y = point[1] - axes[1].origin;
  if (turn != 0) {
    const double middle = (static_cast<double>(axes[0].size - 1) * axes[0].step +
                           static_cast<double>(axes[1].size - 1) * x_per_row) /
                          2;
    x = wrapped_near(x, middle, turn);
  }
  const double z = dimensions() == 3 ? (point[2] - axes[2].origin) / axes[2].step : 0;
  if (!rotated()) return {x / axes[0].step, y / axes[1].step, z};
  const double area = axes[0].step * axes[1].step - x_per_row * y_per_column;
  return {(x * axes[1].step - y * x_per_row) / area, (y * axes[0].step - x * y_per_column) / area,
          z};
}

Vector GridData::index_of_node(std::size_t node) const {
  const std::size_t row = node / axes[0].size, level = row / axes[1].size;
  return {static_cast<double>(node % axes[0].size), static_cast<double>(row % axes[1].size),
          static_cast<double>(level)};
}

bool GridData::holds(const Vector& index) const {
  constexpr double kMargin = 0.5 + 1e-7;
  if (!index.allFinite()) return false;
  for (int n = period() ? 1 : 0; n < dimensions(); ++n) {
    if (index[n] < -kMargin || index[n] > static_cast<double>(axes[n].size - 1) + kMargin)
      return false;
  }
  return true;
}

Matrix GridData::jacobian(const Vector& index) const {
  Matrix result = Matrix::Identity();
  Eigen::Matrix2d steps;
  steps << axes[0].step, x_per_row, y_per_column, axes[1].step;
  if (dimensions() == 3) result(2, 2) = axes[2].step * unit[2];
  result.topLeftCorner<2, 2>() = Eigen::Vector2d(unit[0], unit[1]).asDiagonal() * steps;
  if (!surface) return result;

  const Point place = point(index);
  const int down = dimensions() - 1;
  const double depth = kind == Grid::Kind::map ? 0 : place[down] * unit[down];
  const Ground ground = surface->at(place[0], place[1]);
  // A cell at the Earth's centre keeps a sliver of width, so that the Jacobian has an inverse.
  const auto shrink = [&](double radius) { return std::max(1 - depth / radius, 1e-7); };
  if (kind == Grid::Kind::section) {
    result(0, 0) = ground.metres(0, 0) * axes[0].step * shrink(ground.east_radius);
  } else {
    const Eigen::Vector2d factors(shrink(ground.east_radius), shrink(ground.north_radius));
    result.topLeftCorner<2, 2>() = factors.asDiagonal() * ground.metres * steps;
  }
  return result;
}

Direction GridData::compass(const Vector& local) const {
  if (kind == Grid::Kind::section) return {local[0], 0, local[1]};
  return {local[0], local[1], local[2]};
}

Direction GridData::bearing(const Vector& index, const Vector& step) const {
  const Vector local = jacobian(index) * step;
  return compass(local / local.norm());
}

std::string GridData::describe(const Point& point) const {
  std::vector<std::string> parts;
  parts.reserve(3);
  for (int n = 0; n < dimensions(); ++n) parts.push_back(text(axis_name(kind, n), "=", point[n]));
  return joined(parts);
}

std::string GridData::describe_extent() const {
  std::vector<std::string> parts;
  for (int n = 0; n < dimensions(); ++n) {
    double low = kInfinity, high = -kInfinity;
    for (int corner = 0; corner < 8; ++corner) {
      Vector index;
      for (int a = 0; a < 3; ++a)
        index[a] = (corner >> a & 1) * static_cast<double>(axes[a].size) - 0.5;
      low = std::min(low, point(index)[n]);
      high = std::max(high, point(index)[n]);
    }
    parts.push_back(text(axis_name(kind, n), " from ", low, " to ", high));
  }
  return joined(parts) + (rotated() ? ", rotated within that box" : "");
}

}  // namespace detail

Grid::Grid(std::shared_ptr<const detail::GridData> data) : data_(std::move(data)) {}

Grid Grid::map(Axis x, Axis y) { return detail::cartesian(Kind::map, {x, y, Axis{}}); }
Grid Grid::section(Axis x, Axis z) { return detail::cartesian(Kind::section, {x, z, Axis{}}); }
Grid Grid::volume(Axis x, Axis y, Axis z) { return detail::cartesian(Kind::volume, {x, y, z}); }

Grid::Kind Grid::kind() const { return data_->kind; }
int Grid::dimensions() const { return data_->dimensions(); }
std::size_t Grid::size() const { return data_->size(); }
Point Grid::node(std::size_t index) const { return data_->point(data_->index_of_node(index)); }

std::array<Direction, 3> Grid::basis_at(const Point& point) const {
  detail::Matrix steps = detail::Vector(axis(0).step, axis(1).step, axis(2).step).asDiagonal();
  steps(0, 1) = data_->x_per_row;
  steps(1, 0) = data_->y_per_column;
  const detail::Matrix lengths = data_->jacobian(data_->index(point)) * steps.inverse();
  std::array<Direction, 3> basis{};
  for (int a = 0; a < dimensions(); ++a) basis[a] = data_->compass(lengths.col(a));
  return basis;
}

bool Grid::contains(const Point& point) const { return data_->holds(data_->index(point)); }

const Axis& Grid::axis(int n) const {
  if (n < 0 || n > 2) detail::fail("a grid has no axis ", n, "; count from 0 to 2");
  return data_->axes[n];
}

}  // namespace ngspm

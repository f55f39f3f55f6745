#include "crs/layout.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "crs/crs.hpp"
#include "support/memory.hpp"
#include "support/text.hpp"

namespace ngspm::detail {
namespace {

/// 38.2 for the float32 that is nearest to it.
double as_written(double value) {
  if (static_cast<float>(value) != value) return value;
  std::array<char, 32> digits{};
  const char* end = std::to_chars(digits.begin(), digits.end(), static_cast<float>(value)).ptr;
  std::from_chars(digits.data(), end, value);
  return value;
}

/// An axis of one sample has no step of its own, and takes the length of the shortest other.
void size_lone_axes(const Layout& layout, GridData& grid) {
  constexpr double kMetresPerDegree = 111e3;
  const auto metres = [&](int a) {
    return layout.axes[a].metres == 0 ? kMetresPerDegree : layout.axes[a].metres;
  };
  double shortest = kInfinity;
  for (int a = 0; a < layout.dimensions(); ++a) {
    if (grid.axes[a].step != 0)
      shortest = std::min(shortest, std::abs(grid.axes[a].step) * metres(a));
  }
  for (int a = 0; a < layout.dimensions(); ++a) {
    if (grid.axes[a].size == 1 && grid.axes[a].step == 0)
      grid.axes[a].step = shortest < kInfinity ? shortest / metres(a) : 1;
  }
}

/// No planet's radius is as few metres as any is kilometres.
double metres_per_unit(const Grid::Ellipsoid& earth) { return earth.radius < 1e5 ? 1000 : 1; }

void place_on(const Grid::Ellipsoid& earth, Layout& layout) {
  const double metres = metres_per_unit(earth), radius = earth.radius * metres;
  const auto label = [](Coordinate& axis, const char* name, const char* units, double length) {
    axis.name = name;
    axis.units = units;
    axis.metres = length;
  };
  if (layout.has_depth()) label(layout.depth(), "depth", metres == 1 ? "m" : "km", metres);
  if (layout.kind == Grid::Kind::section) {
    label(layout.axes[0], "distance", "degrees", 0);
    layout.sphere_radius = radius;
    return;
  }
  label(layout.axes[0], "lon", "degrees_east", 0);
  label(layout.axes[1], "lat", "degrees_north", 0);
  const Grid::Ellipsoid wgs84;
  if (std::abs(radius - wgs84.radius) + radius * std::abs(earth.flattening - wgs84.flattening) >
      0.01)
    layout.crs = wkt_of(
        parse_crs(text("+proj=longlat +a=", radius, " +b=", radius * (1 - earth.flattening))));
}

}  // namespace

Coordinate Coordinate::regular(std::string name, std::string units, const Axis& axis) {
  Coordinate coordinate;
  coordinate.name = std::move(name);
  coordinate.units = std::move(units);
  coordinate.respace(axis);
  return coordinate;
}

void Coordinate::respace(const Axis& axis) {
  require_memory(8.0 * static_cast<double>(axis.size), text("an axis of ", axis.size, " nodes"));
  even = axis;
  edges.clear();
  bounded = false;
  values.resize(axis.size);
  for (std::size_t n = 0; n < axis.size; ++n)
    values[n] = axis.origin + static_cast<double>(n) * axis.step;
}

Coordinate Coordinate::listed(std::string name, std::string units, std::vector<double> values) {
  if (values.empty()) fail("the axis ", name, " has no samples; the file holds no data");
  const double first = as_written(values.front()), last = as_written(values.back());
  const double step =
      values.size() > 1 ? (last - first) / static_cast<double>(values.size() - 1) : 0;
  const double allowed =
      std::min(0.2 * std::abs(step),
               2e-3 * std::abs(step) + 2e-7 * std::max(std::abs(first), std::abs(last)));
  bool even = true;
  for (std::size_t n = 0; n < values.size(); ++n) {
    if (!std::isfinite(values[n]) ||
        (n > 0 && ((values[n] - values[n - 1]) * step < 0 || step == 0))) {
      fail("the axis ", name, " does not run one way: its value number ", n + 1, " is ", values[n],
           "; sort the file along it");
    }
    even =
        even && (n == 0 || std::abs(values[n] - first - static_cast<double>(n) * step) <= allowed);
  }
  Coordinate coordinate;
  coordinate.name = std::move(name);
  coordinate.units = std::move(units);
  if (even) coordinate.even = Axis{values.size(), first, step};
  coordinate.values = std::move(values);
  return coordinate;
}

void Layout::set_kind(Grid::Kind new_kind) {
  kind = new_kind;
  order = dimensions() == 3 ? std::vector{2, 1, 0} : std::vector{1, 0};
}

Eigen::Matrix2d Layout::steps() const {
  Eigen::Matrix2d result;
  result << axes[0].even.value_or(Axis{}).step, x_per_row, y_per_column,
      axes[1].even.value_or(Axis{}).step;
  return result;
}

void Layout::set_steps(const Eigen::Matrix2d& steps) {
  for (int a = 0; a < 2; ++a)
    axes[a].respace({axes[a].size(), axes[a].values.front(), steps(a, a)});
  x_per_row = steps(0, 1);
  y_per_column = steps(1, 0);
}

std::array<double, 6> Layout::geotransform() const {
  const Axis x = axes[0].even.value_or(Axis{}), y = axes[1].even.value_or(Axis{});
  return {x.origin - (x.step + x_per_row) / 2,    x.step,       x_per_row,
          y.origin - (y.step + y_per_column) / 2, y_per_column, y.step};
}

void Layout::set_geotransform(const std::array<double, 6>& t, std::size_t columns,
                              std::size_t rows) {
  axes[0].respace({columns, t[0] + (t[1] + t[2]) / 2, t[1]});
  axes[1].respace({rows, t[3] + (t[4] + t[5]) / 2, t[5]});
  x_per_row = t[2];
  y_per_column = t[4];
}

bool same_grid(const Layout& a, const Layout& b) {
  return std::ranges::equal(a.axes, b.axes, {}, &Coordinate::values, &Coordinate::values);
}

Layout as_map(Layout volume) {
  volume.axes[2] = {};
  volume.set_kind(Grid::Kind::map);
  return volume;
}

Layout map_under(Layout layout) {
  if (layout.kind == Grid::Kind::section) layout.axes[1] = layout.axes[0];
  return as_map(std::move(layout));
}

void take_as_cells(Layout& layout) {
  layout.pixels = true;
  if (!layout.has_depth() || layout.depth().even || layout.depth().bounded ||
      layout.depth().size() < 2)
    return;
  const std::vector<double>& v = layout.depth().values;
  std::vector<double>& edges = layout.depth().edges;
  edges = {v[0] - (v[1] - v[0]) / 2};
  for (std::size_t n = 1; n < v.size(); ++n) edges.push_back((v[n - 1] + v[n]) / 2);
  edges.push_back(2 * v.back() - edges.back());
}

bool lies_like_degrees(const Layout& layout) {
  constexpr double kCoarsest = 2.5;  // degrees: the step of a global model
  if (layout.kind == Grid::Kind::section) return false;
  bool holds_origin = true, starts_at_origin = true;
  for (int a = 0; a < 2; ++a) {
    const Coordinate& axis = layout.axes[a];
    if (axis.size() < 2) return false;
    const auto [low, high] = std::minmax(axis.values.front(), axis.values.back());
    const double step = axis.span() / static_cast<double>(axis.size() - 1);
    if (std::max(-low, high) > (a == 0 ? 360 : 90) + 1e-3 || (step > kCoarsest && !layout.gmt))
      return false;
    // A map has no depth to judge it by, so its origin must be near an edge or at the middle.
    const double place = -low / (high - low), slack = 1.01 * step / (high - low);
    const bool framed =
        layout.has_depth() || std::abs(place - 0.5) > 0.39 || std::abs(place - 0.5) < slack;
    holds_origin = holds_origin && place > -slack && place < 1 + slack && framed;
    starts_at_origin = starts_at_origin && std::min(std::abs(low), std::abs(high)) <= 1.01 * step;
  }
  const bool global = layout.axes[0].span() > 355 && layout.axes[1].span() > 100;
  return layout.gmt || global || !(layout.raster ? starts_at_origin : holds_origin);
}

bool is_crustal(const Layout& layout) {
  return layout.has_depth() &&
         (layout.depth().metres >= 1000 || layout.depth().span() * layout.depth().metres >= 10e3);
}

Layout layout_of(const Grid& grid) {
  if (const auto& own = GridData::of(grid).layout) return *own;
  Layout layout;
  layout.set_kind(grid.kind());
  for (int a = 0; a < grid.dimensions(); ++a) {
    layout.axes[a] = Coordinate::regular(a < layout.horizontal_axes() ? (a ? "y" : "x") : "z", "m",
                                         grid.axis(a));
    layout.axes[a].metres = 1;
  }
  if (const auto& earth = GridData::of(grid).ellipsoid) place_on(*earth, layout);
  return layout;
}

void require_metres(const Grid& grid) {
  const auto& earth = GridData::of(grid).ellipsoid;
  if (earth && metres_per_unit(*earth) != 1)
    fail(
        "speeds and slownesses are written in metres, and this grid's Earth is in km; make the "
        "model in metres");
}

Grid make_grid(const Layout& layout) {
  GridData grid;
  grid.kind = layout.kind;
  grid.x_per_row = layout.x_per_row;
  grid.y_per_column = layout.y_per_column;
  for (int a = 0; a < layout.dimensions(); ++a) {
    grid.axes[a] = layout.axes[a].even.value_or(Axis{0, 0, 0});
    grid.unit[a] = layout.axes[a].metres * (layout.axes[a].up ? -1 : 1);
  }
  if (!layout.rotated()) size_lone_axes(layout, grid);
  auto own = std::make_shared<Layout>(layout);
  for (int a = 0; a < layout.dimensions(); ++a) own->axes[a].even = grid.axes[a];
  if (layout.in_degrees()) grid.turn = 360;
  grid.surface = make_surface(*own, grid);
  grid.layout = std::move(own);
  return grid.finish();
}

std::string how_to_reach_surface(const Layout& layout) {
  if (layout.kind != Grid::Kind::volume || !layout.in_degrees() || layout.depth().up) return "";
  const auto [top, bottom] = std::ranges::minmax(layout.depth().values);
  if (top <= 0 || top == bottom) return "";
  const double step = std::abs(layout.depth().even.value_or(Axis{}).step);
  return text("for points above its top, give `depth_range` 0 ", bottom, " `depth_step` ",
              bottom / std::ceil(bottom / step - 1e-6), ", which carries its top values upward");
}

std::string describe(const Layout& layout) {
  std::vector<std::string> parts;
  if (layout.rotated()) {
    const auto along = [&](int a, const char* noun) {
      return text(layout.axes[a].size(), noun, " by (", brief(layout.steps()(0, a) + 0.0), ", ",
                  brief(layout.steps()(1, a) + 0.0), ")");
    };
    parts.push_back(text(along(0, " columns"), " and ", along(1, " rows"), " from (",
                         layout.axes[0].values.front(), ", ", layout.axes[1].values.front(), ") ",
                         layout.axes[0].units));
  }
  for (int a = layout.rotated() ? 2 : 0; a < layout.dimensions(); ++a) {
    const Coordinate& axis = layout.axes[a];
    parts.push_back(text(axis.size(), " ", axis.name, " from ", brief(axis.values.front()), " to ",
                         brief(axis.values.back()),
                         axis.even ? " by " + brief(axis.even->step) : "", " ", axis.units));
  }
  return joined(parts);
}

}  // namespace ngspm::detail

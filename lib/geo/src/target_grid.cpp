#include "target_grid.hpp"

#include <algorithm>
#include <cmath>

#include "text.hpp"

namespace ngspm::detail {
namespace {

/// A layer's boundary shifts a head wave by a part of a row, so NonLinLoc's sections get finer
/// rows.
constexpr std::size_t kRowsPerCell = 16;

/// What the options ask of one axis.
struct Wish {
  std::optional<std::pair<double, double>> range;
  double step = 0;
};

void check(const ReadOptions& options, const Layout& layout) {
  const std::size_t te = options.extent.size(), tr = options.resolution.size();
  if (te != 0 && te != 4 && !(te == 2 && layout.kind == Grid::Kind::section))
    fail("-te has ", te, " values; give xmin ymin xmax ymax, or xmin xmax for a section");
  if (tr > 2) fail("-tr has ", tr, " values; give dx dy");
  if (!options.depth_range.empty() && options.depth_range.size() != 2)
    fail("-zrange needs zmin and zmax; give both");
  if (!layout.has_depth() && (options.depth_step != 0 || !options.depth_range.empty()))
    fail("the model is a map, with no depth; leave out -dz and -zrange");
  for (const double step : options.resolution) {
    if (!(step > 0 && step < kInfinity)) fail("-tr is ", step, "; it must be positive");
  }
  if (!(options.depth_step >= 0 && options.depth_step < kInfinity))
    fail("-dz is ", options.depth_step, "; it must be positive");
}

Wish wish_for(const ReadOptions& options, const Layout& layout, int a) {
  Wish wish;
  const auto &te = options.extent, &tr = options.resolution;
  if (a < 2 && te.size() == 4) wish.range = {te[a], te[a + 2]};
  if (a == 0 && te.size() == 2) wish.range = {te[0], te[1]};
  if (a < 2 && !tr.empty() && (a < layout.horizontal_axes() || tr.size() == 2))
    wish.step = a == 0 ? tr.front() : tr.back();
  if (a >= layout.horizontal_axes() && !options.depth_range.empty())
    wish.range = {options.depth_range[0], options.depth_range[1]};
  if (a >= layout.horizontal_axes() && options.depth_step > 0) wish.step = options.depth_step;
  if (!wish.range) return wish;
  auto& [low, high] = *wish.range;
  if (a == 0 && layout.in_degrees() && high < low) high += 360;  // across the date line
  if (!(low <= high && std::isfinite(high - low)))
    fail("the range of ", layout.axes[a].name, " runs from ", low, " to ", high,
         "; give the least value first");
  return wish;
}

std::size_t count_of(double steps, const Coordinate& axis) {
  if (steps > 2e9)
    fail("the axis ", axis.name, " would have ", steps,
         " nodes, past the limit of 2^31; use a larger step");
  return static_cast<std::size_t>(std::max(steps, 1.0));
}

/// The largest step that has a node on every sample, if one is near their least gap.
double step_for_uneven(const Coordinate& axis) {
  const std::vector<double>& v = axis.values;
  const double span = std::abs(v.back() - v.front());
  double gap = span;
  for (std::size_t n = 1; n < v.size(); ++n)
    gap = v[n] == v[n - 1] ? gap : std::min(gap, std::abs(v[n] - v[n - 1]));
  const double finest = span / std::max(400.0, 4.0 * static_cast<double>(v.size()));
  // A repeated depth is a discontinuity, which wants rows closer than the layers are thick.
  const int least =
      std::ranges::adjacent_find(v) == v.end() ? 1 : static_cast<int>(std::ceil(100 * gap / span));
  for (int parts = least; parts < least + 4 && gap / parts >= finest; ++parts) {
    const double step = span / std::round(span / gap * parts);
    if (std::ranges::all_of(
            v, [&](double x) { return std::abs(std::remainder(x - v[0], step)) < 1e-3 * step; }))
      return step;
  }
  return span / std::ceil(span / std::max(gap / least, finest));
}

/// The samples of an even axis that lie in a range. `bounded` keeps to those that it has.
Axis crop(const Coordinate& axis, const Axis& own, std::pair<double, double> range, bool bounded) {
  const double a = (range.first - own.origin) / own.step,
               b = (range.second - own.origin) / own.step;
  double first = std::ceil(std::min(a, b) - 2e-3), last = std::floor(std::max(a, b) + 2e-3);
  if (bounded) {
    first = std::max(first, 0.0);
    last = std::min(last, static_cast<double>(own.size) - 1);
  }
  if (!(first <= last)) {
    fail("no sample of ", axis.name, " lies from ", range.first, " to ", range.second,
         "; the model runs from ", axis.values.front(), " to ", axis.values.back());
  }
  return {count_of(last - first + 1, axis), own.origin + first * own.step, own.step};
}

/// For pixels the range gives outer edges, as in gdalwarp; otherwise, the outer nodes.
Axis respaced(const Coordinate& axis, const Wish& wish, bool pixels) {
  const double margin = pixels && axis.even ? std::abs(axis.even->step) / 2 : 0;
  const double first = axis.even ? axis.even->origin : axis.values.front();
  const double last = axis.even ? first + axis.even->step * static_cast<double>(axis.size() - 1)
                                : axis.values.back();
  const auto [low, high] = wish.range.value_or(
      std::pair(std::min(first, last) - margin, std::max(first, last) + margin));
  const double steps = (high - low) / wish.step, inset = pixels ? wish.step / 2 : 0;
  if (steps > 0 && steps < 0.5 && axis.size() > 1)
    fail("a step of ", wish.step, " is more than ", axis.name, " spans, from ", low, " to ", high,
         " ", axis.units, "; give it in that unit");
  const std::size_t count =
      count_of(pixels ? std::round(steps) : std::floor(steps + 1e-4) + 1, axis);
  return last < first ? Axis{count, high - inset, -wish.step} : Axis{count, low + inset, wish.step};
}

void choose_axis(Layout& layout, int a, Wish wish) {
  Coordinate& axis = layout.axes[a];
  const bool vertical = a >= layout.horizontal_axes();
  if (wish.step == 0 && (!axis.even || (wish.range && axis.even->step == 0)))
    wish.step = axis.size() > 1 ? step_for_uneven(axis) : 1;
  if (wish.step > 0) {
    axis.respace(
        respaced(axis, wish, layout.pixels && (!vertical || layout.kind == Grid::Kind::section)));
  } else if (wish.range && axis.even) {
    Axis own = *axis.even;
    const bool longitude = a == 0 && layout.in_degrees();
    const double span = own.step * static_cast<double>(own.size - 1),
                 middle = (wish.range->first + wish.range->second) / 2;
    if (longitude) own.origin += 360 * std::round((middle - own.origin - span / 2) / 360);
    const bool global = longitude && std::abs(span + own.step) > 359.99;
    if (longitude && !global && wish.range->second - wish.range->first >= 360)
      return axis.respace(*axis.even);
    // A range above the top is kept, for stations on high ground; one below the bottom is not.
    const double bottom =
        axis.up ? std::min(own.origin, own.origin + span) : std::max(own.origin, own.origin + span);
    if (vertical && axis.up) wish.range->first = std::max(wish.range->first, bottom);
    if (vertical && !axis.up) wish.range->second = std::min(wish.range->second, bottom);
    if (wish.range->first > wish.range->second)
      fail("-zrange lies below the model, which ends at ", bottom, "; check its unit");
    axis.respace(crop(axis, own, *wish.range, !global && !vertical));
  }
  axis.edges.clear();
}

/// A rotated grid that is cropped or refined becomes one with north up, as in gdalwarp.
void straighten(Layout& layout) {
  const std::array<double, 6> t = layout.geotransform();
  const double step = std::sqrt(std::abs(t[1] * t[5] - t[2] * t[4]));
  const auto columns = static_cast<double>(layout.axes[0].size()),
             rows = static_cast<double>(layout.axes[1].size());
  for (const std::size_t a : {0, 1}) {
    const auto [low, high] = std::minmax({0.0, t[3 * a + 1] * columns, t[3 * a + 2] * rows,
                                          t[3 * a + 1] * columns + t[3 * a + 2] * rows});
    const std::size_t count = count_of(std::ceil((high - low) / step), layout.axes[a]);
    layout.axes[a].respace(a == 0 ? Axis{count, t[0] + low + step / 2, step}
                                  : Axis{count, t[3] + high - step / 2, -step});
  }
  layout.x_per_row = layout.y_per_column = 0;
}

/// Defaults for a distance-depth section, deep enough for the rays that span it.
void default_section(const Layout& layout, std::array<Wish, 3>& wishes) {
  const double radius = layout.sphere_radius / layout.depth().metres;
  const double unit =
      layout.in_degrees() ? radius * kDegree : layout.axes[0].metres / layout.depth().metres;
  if (!wishes[0].range) wishes[0].range = {0, 40 * radius * kDegree / unit};
  const double span = wishes[0].range->second - wishes[0].range->first,
               degrees = span * unit / radius / kDegree;
  if (wishes[0].step == 0) wishes[0].step = span / 800;
  if (!wishes[1].range)
    wishes[1].range = {
        0, degrees > 100 ? radius
                         : std::min(radius, std::ceil(radius * std::max(degrees, 25.0) / 212))};
  if (wishes[1].step == 0)
    wishes[1].step = 0.5 * std::ceil((wishes[1].range->second - wishes[1].range->first) / 3200);
}

void spread(Layout& layout, std::array<Wish, 3>& wishes) {
  if (layout.kind == Grid::Kind::section) {
    default_section(layout, wishes);
  } else if (wishes[0].step == 0 || !wishes[2].range || wishes[2].step == 0) {
    fail(
        "the model varies only with depth; for a volume give -te, -tr, -zrange and -dz, or give no "
        "-te for a distance-depth section");
  }
  for (int a = 0; a < layout.horizontal_axes(); ++a) layout.axes[a].respace({1, 0, 1});
}

}  // namespace

Layout choose_grid(const Layout& own, const ReadOptions& options) {
  check(options, own);
  Layout layout = own;
  std::array<Wish, 3> wishes;
  for (int a = 0; a < layout.dimensions(); ++a) wishes[a] = wish_for(options, layout, a);
  if (own.axes[0].values.empty()) spread(layout, wishes);
  if (own.rotated() && (wishes[0].range || wishes[0].step > 0)) straighten(layout);
  for (int a = 0; a < layout.dimensions(); ++a) choose_axis(layout, a, wishes[a]);
  if (own.radial && !own.depth().edges.empty() && wishes[1].step == 0) {
    const Axis rows = layout.depth().even.value_or(Axis{});
    layout.nonlinloc_depths = rows;
    layout.depth().respace(
        {(rows.size - 1) * kRowsPerCell + 1, rows.origin, rows.step / kRowsPerCell});
  }
  return layout;
}

}  // namespace ngspm::detail

#include "resample/target_grid.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/words.hpp"
#include "crs/crs.hpp"
#include "readings/world.hpp"
#include "resample/target_axes.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

/// A layer's boundary shifts a head wave by a part of a row, so NonLinLoc's sections get finer
/// rows.
constexpr std::size_t kRowsPerCell = 16;

void check(const ReadOptions& options, const Layout& layout) {
  const std::size_t te = options.extent.size(), tr = options.resolution.size();
  if (te != 0 && te != 4 && !(te == 2 && layout.kind == Grid::Kind::section))
    fail("`extent` has ", te, " values; give xmin ymin xmax ymax, or xmin xmax for a section");
  if (tr > 2) fail("`resolution` has ", tr, " values; give dx dy");
  if (!options.depth_range.empty() && options.depth_range.size() != 2)
    fail("`depth_range` needs zmin and zmax; give both");
  if (!layout.has_depth() && (options.depth_step != 0 || !options.depth_range.empty()))
    fail("the model is a map, with no depth; leave out `depth_step` and `depth_range`");
  for (const double step : options.resolution) {
    if (!(step > 0 && step < kInfinity)) fail("`resolution` is ", step, "; it must be positive");
  }
  if (!(options.depth_step >= 0 && options.depth_step < kInfinity))
    fail("`depth_step` is ", options.depth_step, "; it must be positive");
}

AxisRequest request_for(const ReadOptions& options, const Layout& layout, int a) {
  AxisRequest request;
  const auto &te = options.extent, &tr = options.resolution;
  if (a < 2 && te.size() == 4) request.range = {te[a], te[a + 2]};
  if (a == 0 && te.size() == 2) request.range = {te[0], te[1]};
  if (a < 2 && !tr.empty() && (a < layout.horizontal_axes() || tr.size() == 2))
    request.step = a == 0 ? tr.front() : tr.back();
  if (a >= layout.horizontal_axes() && !options.depth_range.empty())
    request.range = {options.depth_range[0], options.depth_range[1]};
  if (a >= layout.horizontal_axes() && options.depth_step > 0) request.step = options.depth_step;
  if (!request.range) return request;
  auto& [low, high] = *request.range;
  if (a == 0 && layout.in_degrees() && high < low) high += 360;  // across the date line
  if (!(low <= high && std::isfinite(high - low)))
    fail("the range of ", layout.axes[a].name, " runs from ", low, " to ", high,
         "; give the least value first");
  return request;
}

/// Defaults for a distance-depth section, deep enough for the rays that span it.
void default_section(const Layout& layout, double least_depth,
                     std::array<AxisRequest, 3>& requests) {
  const double radius = layout.sphere_radius / layout.depth().metres;
  const double unit =
      layout.in_degrees() ? radius * kDegree : layout.axes[0].metres / layout.depth().metres;
  if (!requests[0].range) requests[0].range = {0, 40 * radius * kDegree / unit};
  const double span = requests[0].range->second - requests[0].range->first,
               degrees = span * unit / radius / kDegree;
  if (requests[0].step == 0) requests[0].step = span / 800;
  const double deepest = degrees > 100 ? radius
                                       : std::ceil(std::max(radius * std::max(degrees, 25.0) / 212,
                                                            1.01 * least_depth)),
               bottom = std::ranges::max(layout.depth().values);
  if (!requests[1].range) requests[1].range = {0, std::min(deepest, bottom > 0 ? bottom : radius)};
  if (requests[1].step == 0)
    requests[1].step =
        0.5 * std::ceil((requests[1].range->second - requests[1].range->first) / 3200);
}

/// Defaults for a locator's crust: five times as long as deep, and deep enough for a half-space's
/// straight rays on the sphere.
void default_crust(const Layout& layout, std::pair<double, double> depths, double least_depth,
                   std::array<AxisRequest, 3>& requests) {
  const double radius = layout.sphere_radius / layout.depth().metres;
  const double unit =
      layout.in_degrees() ? radius * kDegree : layout.axes[0].metres / layout.depth().metres;
  const auto round_up = [](double value) {  // to 1, 2 or 5 times a power of ten
    const double power = std::pow(10, std::floor(std::log10(value)));
    return power * (value <= power ? 1 : value <= 2 * power ? 2 : value <= 5 * power ? 5 : 10);
  };
  if (!requests[0].range) requests[0].range = {0, round_up(5 * depths.second / unit)};
  const double span = requests[0].range->second - requests[0].range->first;
  if (requests[0].step == 0) requests[0].step = span / 1000;
  const double sag = layout.in_degrees() ? radius * (1 - std::cos(span * kDegree / 2)) : 0;
  const auto [top, bottom] = requests[1].range.value_or(
      std::pair(depths.first, std::max(depths.second, 1.01 * least_depth) + sag));
  if (requests[1].step == 0) requests[1].step = round_up((bottom - top) / 500);
  const double step = requests[1].step;
  if (!requests[1].range)
    requests[1].range = {step * std::floor(top / step), step * std::ceil(bottom / step)};
}

void spread(Layout& layout, double least_depth, std::array<AxisRequest, 3>& requests) {
  const auto crust = std::exchange(layout.depth().usual, std::nullopt);
  const bool planet = crust && crust->second * layout.depth().metres > 1.001 * kDeepestQuake;
  if (planet && !layout.in_degrees() && !layout.planar && layout.kind == Grid::Kind::section) {
    ask("its layers reach deep into the mantle, where the Earth's curvature counts",
        {{"a sphere", "give `units` x=degrees and distances in degrees", Fit::usual},
         {"flat layers", "give `planar`", Fit::usual}});
  }
  if (layout.kind == Grid::Kind::section && crust && !(planet && layout.in_degrees())) {
    default_crust(layout, *crust, least_depth, requests);
  } else if (layout.kind == Grid::Kind::section) {
    default_section(layout, least_depth, requests);
  } else if (requests[0].step == 0 || !requests[2].range || requests[2].step == 0) {
    fail(
        "the model varies only with depth; for a volume give `extent`, `resolution`, `depth_range` "
        "and `depth_step`, or give no "
        "`extent` for a distance-depth section");
  }
  for (int a = 0; a < layout.horizontal_axes(); ++a) layout.axes[a].respace({1, 0, 1});
}

}  // namespace

void name_spread_axes(Layout& layout, const ReadOptions& options) {
  layout.radial = options.extent.size() != 4;
  const bool degrees = layout.crs.empty() || layout.radial;
  layout.axes[0].name = layout.radial ? "distance" : degrees ? "longitude" : "x";
  layout.axes[1].name = degrees ? "latitude" : "y";
  layout.axes[0].units = layout.axes[1].units = degrees ? "degrees" : "";
  // A locator's crust is flat, as in the programs that it comes from.
  if (layout.radial && layout.axes[2].usual) layout.axes[0].units = layout.axes[2].units;
  if (layout.radial) layout.axes[1] = std::exchange(layout.axes[2], {});
  layout.set_kind(layout.radial ? Grid::Kind::section : Grid::Kind::volume);
  const bool in_lengths = std::ranges::any_of(options.units, [](const std::string& option) {
    return among(lower(split(option, '=')[0]), "x y xy") &&
           metres_in(split(option, '=').back()) > 0;
  });
  if (degrees && !layout.radial && !in_lengths && !is_earths_radius(layout.sphere_radius))
    layout.crs = wkt_of(parse_crs(text("+proj=longlat +R=", layout.sphere_radius, " +type=crs")));
}

Layout choose_grid(const Layout& own, const ReadOptions& options, double least_depth) {
  check(options, own);
  Layout layout = own;
  std::array<AxisRequest, 3> requests;
  for (int a = 0; a < layout.dimensions(); ++a) requests[a] = request_for(options, layout, a);
  if (own.axes[0].values.empty()) spread(layout, least_depth, requests);
  if (own.rotated() && (requests[0].range || requests[0].step > 0)) {
    if (options.north_up || (requests[0].range && requests[0].step > 0)) {
      straighten(layout);
    } else {
      choose_rotated(layout, std::exchange(requests[0], {}), std::exchange(requests[1], {}));
    }
  }
  choose_axis(layout, 0, keeping_wrap(own, requests[0]));
  choose_axis(layout, 1, goes_round(layout) ? keeping_poles(own, requests[1]) : requests[1]);
  if (layout.dimensions() == 3) choose_axis(layout, 2, requests[2]);
  if (own.radial && !own.depth().edges.empty() && requests[1].step == 0) {
    const Axis rows = layout.depth().even.value_or(Axis{});
    layout.nonlinloc_depths = rows;
    layout.depth().respace(
        {(rows.size - 1) * kRowsPerCell + 1, rows.origin, rows.step / kRowsPerCell});
  }
  return layout;
}

}  // namespace ngspm::detail

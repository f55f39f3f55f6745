#include "grid_choice.hpp"

#include "ground.hpp"
#include "median.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

using Range = std::pair<double, double>;

/// The fewest and the most cells along the longest side, by Grid::Kind.
constexpr std::array<std::array<double, 2>, 3> kCells{{{30, 200}, {50, 500}, {24, 100}}};

Coordinate axis_of(const char* name, const char* units, double metres) {
  Coordinate axis = Coordinate::regular(name, units, {2, 0, 1e-6});
  axis.metres = metres;
  return axis;
}

/// The nearest of 1, 2, 2.5 and 5 times a power of ten.
double rounded(double value) {
  const double power = std::pow(10, std::floor(std::log10(value)));
  return power * std::ranges::min(std::array{1.0, 2.0, 2.5, 5.0, 10.0}, {}, [&](double digit) {
           return std::abs(std::log(digit * power / value));
         });
}

/// Metres from a typical place to its nearest neighbour.
double spacing_of(const Layout& frame, const std::set<Point>& places) {
  std::vector<double> gaps;
  std::size_t n = 0;
  for (const Point& place : places) {
    if (n++ % (1 + places.size() / 200) != 0) continue;
    double& gap = gaps.emplace_back(kInfinity);
    for (const Point& other : places) {
      const double own = slant_distance(frame, place, other);
      if (own > 0) gap = std::min(gap, own);
    }
  }
  return median(std::move(gaps));
}

/// Longitudes run the short way round.
Range range_along(const Layout& frame, const Reach& reach, int axis) {
  std::vector<double> values;
  for (const std::set<Point>& places : reach.places) {
    for (const Point& place : places) values.push_back(place[axis]);
  }
  for (const Point& other : reach.others) values.push_back(other[axis]);
  if (axis > 0 || !frame.in_degrees()) return {std::ranges::min(values), std::ranges::max(values)};
  for (double& value : values) value = wrapped_near(value, 0);
  std::ranges::sort(values);
  Range range{values.front(), values.back()};
  for (std::size_t n = 1; n < values.size(); ++n) {
    if (values[n - 1] + 360 - values[n] < range.second - range.first)
      range = {values[n], values[n - 1] + 360};
  }
  return range;
}

/// Whole steps from the range's start to its end, or just beyond that.
Axis axis_over(const Range& range, double step, const char* option) {
  const double cells = std::ceil((range.second - range.first) / step - 1e-6);
  if (!(step > 0 && cells >= 1 && cells < 2e9)) {
    fail("`", option, "` would run from ", range.first, " to ", range.second, " by ", step,
         "; give the least first, and a positive step");
  }
  return {static_cast<std::size_t>(cells) + 1, range.first, step};
}

/// With a margin, in which rays may bend round what is slow.
Range widened(const Layout& frame, Range range, double step, int axis) {
  const double span = range.second - range.first,
               margin = std::max(2 * step, frame.kind == Grid::Kind::section ? 0 : span / 20);
  range = {std::floor((range.first - margin) / step) * step,
           std::ceil((range.second + margin) / step) * step};
  if (!frame.in_degrees()) return range;
  if (axis == 0) return span > 270 ? Range(-180, 180) : range;
  return {std::max(range.first, -90.0), std::min(range.second, 90.0)};
}

void choose_rows(Layout& frame, const Reach& reach, const ReadOptions& wanted, double width) {
  Coordinate& depth = frame.depth();
  const double thickness = std::max(reach.top - reach.bottom, 4 * width),
               step = wanted.depth_step != 0
                          ? wanted.depth_step
                          : rounded(std::min(reach.dives ? width / 2 : width, thickness / 16) /
                                    depth.metres),
               top = reach.top / depth.metres,
               span = (std::ceil(thickness / depth.metres / step) + 2) * step;
  if (!wanted.depth_range.empty() && wanted.depth_range.size() != 2)
    fail("`depth_range` takes two numbers; give the least and the most");
  depth.respace(axis_over(!wanted.depth_range.empty()
                              ? Range(wanted.depth_range[0], wanted.depth_range[1])
                          : depth.up ? Range(top - span, top)
                                     : Range(0 - top, span - top),
                          step, "depth_range"));
}

}  // namespace

Layout frame_for(const std::vector<GivenPlace>& places, const std::string& points_crs) {
  const auto deep = [](const GivenPlace& place) {
    return place.vertical != GivenPlace::Vertical::none;
  };
  const GivenPlace& first = places.at(0);
  const std::string crs = first.crs.empty() ? points_crs : first.crs;
  Layout layout;
  layout.set_kind(!first.has_y                        ? Grid::Kind::section
                  : std::ranges::any_of(places, deep) ? Grid::Kind::volume
                                                      : Grid::Kind::map);
  const bool given = first.has_y && !crs.empty();
  const bool degrees = given ? layout_in(crs).in_degrees() : first.degrees || first.metres[0] == 0;
  if (degrees && !first.has_y) fail(first.origin, ": it has a longitude and no latitude; add that");
  const double metres = given                 ? layout_in(crs).axes[0].metres
                        : first.metres[0] > 0 ? first.metres[0]
                                              : 1;
  const std::string unit = degrees ? "km" : length_unit_name(metres);
  if (given) layout.crs = layout_in(crs).crs;
  layout.axes[0] = degrees ? axis_of("lon", "degrees_east", 0) : axis_of("x", unit.c_str(), metres);
  if (first.has_y)
    layout.axes[1] =
        degrees ? axis_of("lat", "degrees_north", 0) : axis_of("y", unit.c_str(), metres);
  if (!layout.has_depth()) return layout;
  const auto sinks = [&](const GivenPlace& place) { return deep(place) && !place.by_height; };
  const bool up = std::ranges::any_of(places, deep) && std::ranges::none_of(places, sinks);
  layout.depth() = axis_of(up        ? "elevation"
                           : degrees ? "depth"
                                     : "z",
                           unit.c_str(), degrees ? 1000 : metres);
  layout.depth().up = up;
  return layout;
}

Layout grid_for(Layout frame, const Reach& reach, const ReadOptions& wanted) {
  const int axes = frame.horizontal_axes();
  if (!wanted.extent.empty() && std::ssize(wanted.extent) != 2 * axes)
    fail("`extent` has ", wanted.extent.size(), " numbers, and these picks need ", 2 * axes,
         "; correct it");
  if (!frame.has_depth() && (wanted.depth_step != 0 || !wanted.depth_range.empty()))
    fail("the picks lie on a map, which has no depths; leave out `depth_range` and `depth_step`");
  const double metres = frame.in_degrees() ? frame.sphere_radius * kDegree : frame.axes[0].metres;
  std::array<Range, 2> ranges;
  double longest = reach.top - reach.bottom;
  for (int a = 0; a < axes; ++a) {
    ranges[a] = range_along(frame, reach, a);
    longest = std::max(longest, (ranges[a].second - ranges[a].first) * metres);
  }
  const auto [fewest, most] = kCells.at(static_cast<std::size_t>(frame.kind));
  const double spacing = spacing_of(frame,
                                    reach.places[reach.places[1].size() >= reach.places[0].size()]),
               step = rounded(std::clamp(spacing / 2, longest / most, longest / fewest) / metres);
  for (int a = 0; a < axes; ++a) {
    const double own = wanted.resolution.empty() ? step
                       : a == 0                  ? wanted.resolution[0]
                                                 : wanted.resolution.back();
    frame.axes[a].respace(axis_over(wanted.extent.empty()
                                        ? widened(frame, ranges[a], own, a)
                                        : Range(wanted.extent[a], wanted.extent[a + axes]),
                                    own, "extent"));
  }
  if (frame.has_depth())
    choose_rows(frame, reach, wanted, frame.axes[0].even.value().step * metres);
  return frame;
}

}  // namespace ngspm::detail

#include "assembly/open_axes.hpp"

#include <algorithm>
#include <cmath>

#include "crs/crs.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

std::string range_in_words(const Coordinate& axis) {
  return text(axis.name, " from ", brief(axis.values.front()), " to ", brief(axis.values.back()));
}

/// It goes the whole way round; or it is a GIS's, with a step such as 5' or 30", which has no end
/// as a decimal.
bool is_plainly_degrees(const Layout& layout) {
  const Coordinate& axis = layout.axes[0];
  const double step = std::abs(axis.even.value_or(Axis{}).step);
  const auto is_whole = [](double count) {
    return count > 0.5 && std::abs(count / std::round(count) - 1) < 1e-5;
  };
  return ((layout.raster || layout.gmt) && is_whole(3600 * step) && is_whole(1 / step) &&
          !is_whole(1000 * step)) ||
         std::abs(axis.span() + step / 2 - 360) <= 0.51 * step;
}

/// Whether a grid's middle lies where its CRS is meant to be used, if its axes have this unit.
bool is_in_area(Layout layout, double metres) {
  constexpr double kMargin = 1;  // degrees: grids overlap the next zone
  std::array<double, 4> box{};   // west, south, east, north
  if (!parse_crs(layout.crs).GetAreaOfUse(box.data(), &box[1], &box[2], &box[3], nullptr))
    return false;
  layout.axes[0].metres = layout.axes[1].metres = metres;
  const auto middle = [&](int a) {
    return (layout.axes[a].values.front() + layout.axes[a].values.back()) / 2;
  };
  const Point place = Transformer(layout, layout_in("EPSG:4326"))({middle(0), middle(1), 0});
  return wrapped_from(place[0], box[0] - kMargin) <= wrapped_from(box[2], box[0]) + kMargin &&
         place[1] >= box[1] - kMargin && place[1] <= box[3] + kMargin;
}

/// Models often count in km of a CRS in metres. One that starts at zero is in a frame of its own.
void require_crs_unit(const Layout& layout, const std::string& doubt) {
  const OGRSpatialReference crs = parse_crs(layout.crs);
  if (layout.raster || !crs.IsProjected() || layout.axes[0].values.front() == 0) return;
  const double metres = crs.GetLinearUnits();
  if (metres == 1000 || is_in_area(layout, metres) || !is_in_area(layout, 1000)) return;
  const std::string unit = length_unit_name(metres);
  ask(doubt, {{text(unit, ", far outside ", crs.GetName()), "give `units` xy=" + unit, Fit::odd},
              {"km", "give `units` xy=km", Fit::odd}});
}

/// One way to give the open axes a unit: metres in that of x and y, and in that of z.
struct Lengths {
  double across, down;
};

Piece piece_of(const Layout& layout, const Lengths& lengths, const Sizes& speeds) {
  const double across = layout.in_degrees() ? layout.sphere_radius * kDegree : lengths.across;
  double width = 0, reach = 0;
  for (const Coordinate& axis : std::span(layout.axes).first(layout.horizontal_axes())) {
    width = std::max(width, across * axis.span());
    if (!axis.values.empty() && !layout.in_degrees())
      reach = std::max(
          {reach, across * std::abs(axis.values.front()), across * std::abs(axis.values.back())});
  }
  const double depth = layout.has_depth() ? lengths.down * layout.depth().span() : 0;
  return {width > 0 ? width : kNaN, depth > 0 ? depth : kNaN, reach, speeds,
          crs_of(layout).empty() && !layout.in_degrees()};
}

/// The usual way first, and then those others that make a usual piece of the world, or any piece
/// if the first is impossible. The open axes have one unit, unless no such way is usual.
std::vector<Lengths> ways_to_measure(const Layout& layout, const Lengths& declared, double usual,
                                     const Sizes& speeds) {
  const auto filled = [&](double across, double down) {
    return Lengths{std::isnan(declared.across) ? across : declared.across,
                   std::isnan(declared.down) ? down : declared.down};
  };
  const auto fits = [&](const Lengths& way) {
    return piece_of(layout, way, speeds).fit() == Fit::usual;
  };
  std::vector<Lengths> ways{filled(usual, usual)};
  const bool hopeless = piece_of(layout, ways[0], speeds).fit() == Fit::impossible;
  const auto add = [&](const Lengths& way) {
    const auto same = [&](const Lengths& old) {
      return old.across == way.across && old.down == way.down;
    };
    if ((fits(way) || (hopeless && ways.size() == 1)) && std::ranges::none_of(ways, same))
      ways.push_back(way);
  };
  for (const double metres : {1.0, 1000.0}) add(filled(metres, metres));
  if (std::ranges::any_of(ways, fits)) return ways;
  add(filled(1000, 1));
  add(filled(1, 1000));
  return ways;
}

Reading reading_of(const Layout& layout, const Lengths& declared, const Lengths& way, Fit fit) {
  const std::string across = length_unit_name(way.across), down = length_unit_name(way.down);
  std::vector<std::string> sizes, options;
  if (!layout.in_degrees())
    sizes.push_back(text(brief(layout.axes[0].span()), " ", across, " across"));
  if (layout.has_depth()) sizes.push_back(text(brief(layout.depth().span()), " ", down, " deep"));
  if (std::isnan(declared.across)) options.push_back("xy=" + across);
  if (std::isnan(declared.down)) options.push_back("z=" + down);
  if (options.size() == 2 && across == down) options = {"xyz=" + down};
  return {joined(sizes, " and "), "give `units` " + joined(options, " `units` "), fit};
}

/// The mean rise from the first plane across an axis to the last, as a share of the samples there.
double rise_along(const Layout& layout, int axis, std::span<const float> samples) {
  const std::array<std::size_t, 3> count = Window::whole(layout).count;
  const std::size_t stride = axis == 0   ? 1
                             : axis == 1 ? count[0]
                                         : count[0] * count[1],
                    last = (count[axis] - 1) * stride;
  double rise = 0, sum = 0;
  for (std::size_t block = 0; block < samples.size(); block += last + stride) {
    for (std::size_t n = block; n < block + stride; ++n) {
      if (std::isnan(samples[n] + samples[n + last])) continue;
      rise += samples[n + last] - samples[n];
      sum += (samples[n + last] + samples[n]) / 2;
    }
  }
  return rise / sum;
}

}  // namespace

void settle_map(Layout& layout, const Note& note) {
  if (layout.kind == Grid::Kind::section) return;
  if (!layout.crs_doubt.empty() && !layout.planar) {
    ask(layout.crs_doubt, {{"true distances", "give the CRS with `crs`", Fit::usual},
                           {"those on the grid", "give `planar`", Fit::usual}});
  }
  if (!layout.axes[0].units.empty() || !layout.axes[1].units.empty()) return;
  const std::string doubt = text(range_in_words(layout.axes[0]), " and ",
                                 range_in_words(layout.axes[1]), " have no unit");
  if (!layout.crs.empty()) return require_crs_unit(layout, doubt);
  if (layout.planar || !lies_like_degrees(layout)) return;
  choose(doubt,
         {{"degrees", "give `units` xy=degrees", Fit::usual},
          {"lengths", "give `units` xy=km or xy=m", usual_if(!is_plainly_degrees(layout))}},
         note);
  layout.axes[0].units = layout.axes[1].units = "degrees";
}

void settle_lengths(Layout& layout, double speed_metres, const Sizes& speeds, const Note& note) {
  const std::span map = std::span(layout.axes).first(layout.horizontal_axes());
  const Lengths declared{std::fmax(map.front().metres, map.back().metres),
                         layout.has_depth() ? layout.depth().metres : 0};
  Lengths chosen = declared;
  if (std::isnan(declared.across + declared.down)) {
    const double usual = declared.across > 0 ? declared.across
                         : declared.down > 0 ? declared.down
                                             : speed_metres;
    const std::vector<Lengths> ways = ways_to_measure(layout, declared, usual, speeds);
    std::vector<Reading> readings;
    for (const Lengths& way : ways) {
      // Under degrees, depths are as often in km as in the speeds' length.
      const bool habit = readings.empty() || readings[0].fit == Fit::impossible ||
                         (layout.in_degrees() && way.down == 1000);
      readings.push_back(
          reading_of(layout, declared, way,
                     std::min(piece_of(layout, way, speeds).fit(), habit ? Fit::usual : Fit::odd)));
    }
    const char* open = !std::isnan(declared.across) ? "the depths have"
                       : !std::isnan(declared.down) ? "the distances have"
                                                    : "the axes have";
    chosen =
        ways[choose(text(open, " no unit, beside speeds of about ", brief(speeds.typical), " m/s"),
                    readings, note)];
  }
  for (int a = 0; a < layout.dimensions(); ++a) {
    Coordinate& axis = layout.axes[a];
    if (!std::isnan(axis.metres)) continue;
    axis.metres = a < layout.horizontal_axes() ? chosen.across : chosen.down;
    axis.units = length_unit_name(axis.metres);
  }
}

/// Speeds rise with depth, and much less so sideways.
void require_axis_order(const Layout& own, const Layout& target, std::span<const float> samples,
                        bool speeds) {
  if (own.other_axes.empty() || samples.size() < 2) return;
  std::vector<std::string> letters;
  for (const int a : own.order) letters.emplace_back(1, a < own.horizontal_axes() ? "xy"[a] : 'z');
  const std::vector<Reading> readings{
      {"that order", "give `open_options` AXES=" + joined(letters, ","), Fit::usual},
      {own.other_axes, "give `open_options` AXES=" + own.other_axes, Fit::usual}};
  const std::string order = "its axes are usually " + joined(letters, ",");
  const auto varies = [&] {
    const auto [low, high] = std::ranges::minmax(samples);
    return low != high;
  };
  if (own.axes_tied && varies())
    ask(order + ", and their lengths allow another order too", readings);
  if (!speeds || !own.has_depth()) return;
  const double sideways = rise_along(target, 0, samples);
  if (sideways > 0.1 && sideways > 3 * std::abs(rise_along(target, own.dimensions() - 1, samples)))
    ask(order + ", but its speeds would then rise along x and not with depth", readings);
}

}  // namespace ngspm::detail

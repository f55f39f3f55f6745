#include "formats/nonlinloc/frame.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

#include "crs/nonlinloc_transform.hpp"
#include "crs/warped_grid.hpp"
#include "formats/nonlinloc/transforms.hpp"
#include "readings/readings.hpp"
#include "support/memory.hpp"

namespace ngspm::detail {
namespace {

using Move = Frame::Move;

/// NonLinLoc knows no datums, and its users give it longitudes and latitudes of WGS 84.
Move through_degrees(const Layout& from, const Layout& to) {
  const Layout degrees = layout_in("EPSG:4326");
  return [first = std::make_shared<Transformer>(from, degrees),
          second = std::make_shared<Transformer>(degrees, to)](std::span<Point> points) {
    first->apply(points);
    second->apply(points);
  };
}

/// x' = scale x + shift, on the first `axes` axes.
Move stretch(double scale, const Eigen::Vector2d& shift, int axes) {
  return [=](std::span<Point> points) {
    for (Point& point : points) {
      for (int a = 0; a < axes; ++a) point[a] = scale * point[a] + shift[a];
    }
  };
}

/// A map with no nodes yet.
Layout map_for(const std::string& statement) {
  Layout map;
  map.set_kind(Grid::Kind::map);
  map.nonlinloc_transform = header_line(statement);
  for (int a = 0; a < 2; ++a) {
    map.axes[a] = Coordinate::regular(a ? "y" : "x", "km", {});
    map.axes[a].metres = 1000;
  }
  NonLinLocTransform(map.nonlinloc_transform).place(map);
  return map;
}

void take_transform(const Layout& map, Layout& layout) {
  layout.crs = map.crs;
  layout.rotation = map.rotation;
  layout.sdc_latitude = map.sdc_latitude;
  layout.nonlinloc_transform = map.nonlinloc_transform;
}

/// Points all over a grid's map, out to its outer nodes.
std::vector<Point> spread_over(const Grid& grid) {
  constexpr int kSteps = 16;
  std::vector<Point> points;
  for (int n = 0; n < (kSteps + 1) * (kSteps + 1); ++n) {
    const auto along = [&](int a, int k) {
      return static_cast<double>((grid.axis(a).size - 1) * k) / kSteps;
    };
    points.push_back(
        GridData::of(grid).point({along(0, n % (kSteps + 1)), along(1, n / (kSteps + 1)), 0}));
  }
  return points;
}

/// The same nodes in km, of which there are `km` in the layout's unit, and then shifted.
Frame relabelled(const Layout& own, const Layout& map, double km, const Eigen::Vector2d& shift) {
  const int axes = own.horizontal_axes();
  Frame frame{own, stretch(1 / km, -shift / km, axes), stretch(km, shift, axes), {}, true};
  for (int a = 0; a < axes; ++a) {
    Coordinate& axis = frame.layout.axes[a];
    const Axis old = axis.even.value_or(Axis{});
    axis.respace({old.size, km * old.origin + shift[a], km * old.step});
    axis.units = "km";
    axis.metres = 1000;
  }
  take_transform(map, frame.layout);
  return frame;
}

/// If the transform's coordinates are the grid's own but for a shift, to within half a metre.
std::optional<Frame> with_same_nodes(const Layout& own, const Layout& map) {
  if (own.in_degrees() || own.rotated() || own.axes[0].metres != own.axes[1].metres) return {};
  const double km = own.axes[0].metres / 1000;
  const std::vector<Point> before = spread_over(make_grid(own));
  std::vector<Point> after = before;
  through_degrees(own, map)(after);
  const auto shift_at = [&](std::size_t n) {
    return Eigen::Vector2d(after[n][0] - km * before[n][0], after[n][1] - km * before[n][1]);
  };
  const Eigen::Vector2d shift = (1e5 * shift_at(before.size() / 2)).array().round() / 1e5;
  for (std::size_t n = 0; n < before.size(); ++n) {
    if (!((shift_at(n) - shift).norm() < 5e-4)) return {};
  }
  return relabelled(own, map, km, shift);
}

/// Takes off a box's worst side until all of its nodes are `inside`.
Eigen::AlignedBox2i inscribed(const Eigen::ArrayXX<bool>& inside) {
  Eigen::AlignedBox2i box(Eigen::Vector2i::Zero(),
                          Eigen::Vector2i(inside.rows() - 1, inside.cols() - 1));
  while (box.sizes().minCoeff() > 0) {
    const Eigen::Vector2i low = box.min(), count = box.sizes().array() + 1;
    const auto part = inside.block(low[0], low[1], count[0], count[1]);
    const auto share = [](const auto& side) { return side.template cast<double>().mean(); };
    const std::array shares{share(part.topRows(1)), share(part.leftCols(1)),
                            share(part.bottomRows(1)), share(part.rightCols(1))};
    const auto worst = std::ranges::min_element(shares) - shares.begin();
    if (shares[worst] == 1) return box;
    worst < 2 ? ++box.min()[worst] : --box.max()[worst - 2];
  }
  fail(
      "the transform's map holds no rectangle of the grid; check its origin, or give a smaller "
      "`creation_options` STEP");
}

/// The shorter of a grid's steps at its middle, in km and to two digits.
double usual_step(const Grid& grid, const Move& outward) {
  const Vector middle(static_cast<double>(grid.axis(0).size - 1) / 2,
                      static_cast<double>(grid.axis(1).size - 1) / 2, 0);
  const GridData& data = GridData::of(grid);
  std::array points{data.point(middle), data.point(middle + Vector::UnitX()),
                    data.point(middle + Vector::UnitY())};
  outward(points);
  const auto length = [&](int n) {
    return std::hypot(points[n][0] - points[0][0], points[n][1] - points[0][1]);
  };
  const double step = std::min(length(1), length(2)),
               unit = std::pow(10, std::floor(std::log10(step)) - 1);
  return unit * std::round(step / unit);
}

/// Square cells, on the largest rectangle that has times everywhere: some locators cannot pass over
/// a node that has none.
Frame resampled_onto(const Layout& own, const Layout& map, double step) {
  Frame frame{map, through_degrees(map, own), through_degrees(own, map), {}};
  const Grid grid = make_grid(own);
  if (step == 0) step = usual_step(grid, frame.outward);
  std::vector<Point> points = spread_over(grid);
  frame.outward(points);
  Eigen::AlignedBox2d bounds;
  for (const Point& point : points) bounds.extend(Eigen::Vector2d(point[0], point[1]) / step);
  const Eigen::Array2d first = bounds.min().array().floor(),
                       count = bounds.max().array().ceil() - first + 1;
  if (!(count.prod() < 1e9 && count.minCoeff() > 0))
    fail(
        "the grid has no place on the transform's map, or over 10^9 columns there; check the "
        "transform, and `creation_options` STEP");
  require_memory(64 * count.prod(), "the grid of the transform");

  Eigen::ArrayXX<bool> inside(std::lround(count[0]), std::lround(count[1]));
  points.clear();
  for (int j = 0; j < inside.cols(); ++j) {
    for (int i = 0; i < inside.rows(); ++i)
      points.push_back({step * (first[0] + i), step * (first[1] + j), grid.axis(2).origin});
  }
  frame.inward(points);
  for (Eigen::Index n = 0; n < inside.size(); ++n) inside(n) = grid.contains(points[n]);
  const Eigen::AlignedBox2i box = inscribed(inside);
  for (int a = 0; a < 2; ++a)
    frame.layout.axes[a].respace(
        {static_cast<std::size_t>(box.sizes()[a]) + 1, step * (first[a] + box.min()[a]), step});
  frame.layout.axes[2] = own.axes[2];
  frame.layout.set_kind(Grid::Kind::volume);
  frame.layout.planar = own.planar;
  return frame;
}

/// The map on which the stations of a distance-depth section stand; nothing if it has no CRS.
std::optional<Layout> stations_map(const Layout& section, const Place& station) {
  if (station.on_map_in_degrees) return layout_in("EPSG:4326");
  const Layout map = map_under(section);
  return section.radial && !crs_of(map).empty() ? std::optional(map) : std::nullopt;
}

Frame for_section(const Layout& own, const Layout& map) {
  const double km = (own.in_degrees() ? own.sphere_radius * kDegree : own.axes[0].metres) / 1000;
  Frame frame = relabelled(own, map, km, {0, 0});
  frame.on_map = [=](const Place& station) {
    Point point = station.on_map;
    const std::optional<Layout> from = stations_map(own, station);
    (from ? through_degrees(*from, map) : stretch(km, {0, 0}, 2))({&point, 1});
    return point;
  };
  return frame;
}

/// Longitudes and latitudes all over a volume, or of a section's stations. None if there is no CRS.
std::vector<Point> region_of(const Layout& own, const std::vector<Place>& stations) {
  std::vector<Point> points;
  const Layout degrees = layout_in("EPSG:4326");
  if (own.kind == Grid::Kind::volume && !crs_of(own).empty()) {
    points = spread_over(make_grid(own));
    Transformer(own, degrees).apply(points);
  }
  for (const Place& station : stations) {
    const std::optional<Layout> map =
        own.kind == Grid::Kind::section ? stations_map(own, station) : std::nullopt;
    if (map) points.push_back(Transformer(*map, degrees)(station.on_map));
  }
  return points;
}

std::optional<Frame> global_frame(const Layout& own) {
  if (own.in_degrees()) return {};
  if (own.kind != Grid::Kind::volume || crs_of(own).empty())
    fail("TRANSFORM=GLOBAL needs a model in degrees, or a volume with a CRS; choose another");
  const Layout degrees = warped_layout(make_grid(own), "EPSG:4326");
  return Frame{degrees, through_degrees(degrees, own), through_degrees(own, degrees), {}};
}

Frame frame_for(const Layout& own, const std::string& statement, double step) {
  const Layout map = map_for(statement);
  if (own.kind == Grid::Kind::section) return for_section(own, map);
  // A model that has no place of its own is taken to be in the transform's coordinates.
  if (map.crs.empty() || crs_of(own).empty())
    return relabelled(own, map, own.axes[0].metres / 1000, {0, 0});
  const std::optional<Frame> same = step == 0 ? with_same_nodes(own, map) : std::nullopt;
  return same ? *same : resampled_onto(own, map, step);
}

/// The locator will place the stations by the TRANS of their control file, so the grids get that,
/// as Grid2Time's do. Returns its words; none if there is no such file, or the grids have it
/// anyway.
std::string stations_transform(const Layout& own, const std::vector<Place>& stations) {
  const auto found =
      std::ranges::find_if(stations, [](const Place& station) { return !station.trans.empty(); });
  if (found == stations.end()) return "";
  const NonLinLocTransform wanted(found->trans),
      model(own.nonlinloc_transform.empty() ? "TRANS NONE" : own.nonlinloc_transform);
  const std::string words = trimmed(found->trans.substr(found->trans.find(' ')));
  if (wanted.same_as(model) &&
      (wanted.is_projection() || wanted.is_global() || crs_of(own).empty()))
    return "";
  if (!model.is_projection() && !model.is_global()) return words;
  std::string option = words;
  std::ranges::replace(option, ' ', ',');
  ask(text(found->origin, ": its ", found->trans, " is not the model's '", own.nonlinloc_transform,
           "', so NLLoc would misplace the stations"),
      {{"the model's", "correct that TRANS", Fit::usual},
       {"grids on the stations' map", "give `creation_options` TRANSFORM=" + option, Fit::usual}});
}

}  // namespace

FrameRequest::FrameRequest(const std::vector<std::string>& creation_options) {
  for (const std::string& option : creation_options) {
    const auto [key, value] = split_assignment(option, "`creation_options`", "KEY=VALUE");
    if (lower(key) == "transform") {
      transform = value;
      std::ranges::replace(transform, ',', ' ');
      if (lower(transform).starts_with("trans ")) transform = trimmed(transform.substr(6));
    } else if (lower(key) == "step" && need_number(value, "`creation_options` STEP") > 0) {
      step = need_number(value, "");
    } else {
      fail("`creation_options` ", option, " does not apply to NonLinLoc's grids; they take ",
           "TRANSFORM=LAMBERT or the words of a TRANS statement, and a positive STEP=KM");
    }
  }
}

std::optional<Frame> nonlinloc_frame(const Layout& own, const std::vector<Place>& stations,
                                     FrameRequest request, const Note& note) {
  if (request.transform.empty()) request.transform = stations_transform(own, stations);
  const std::string kind = lower(request.transform);
  const bool placed =
      !crs_of(own).empty() || std::ranges::any_of(stations, &Place::on_map_in_degrees);
  const bool own_serves = !placed || own.in_degrees() || !own.nonlinloc_transform.empty() ||
                          (own.kind == Grid::Kind::section && !own.radial);
  if (request.step > 0 && (own.kind != Grid::Kind::volume || !placed ||
                           among(kind, "none global") || (kind.empty() && own_serves)))
    fail(
        "STEP is that of a volume on a new map; give `creation_options` TRANSFORM, or else use "
        "`output_resolution`");
  if (!own.has_depth() || (kind.empty() && own_serves)) return {};
  if (kind == "global") return global_frame(own);
  if (kind == "none" &&
      (own.in_degrees() || std::ranges::any_of(stations, &Place::on_map_in_degrees)))
    fail("TRANSFORM=NONE has no place for degrees; give LAMBERT or GLOBAL");

  std::string statement = request.transform;
  if (kind.empty() && own.kind == Grid::Kind::volume) statement = transform_like(own.crs);
  if (kind.empty() && !statement.empty() && !with_same_nodes(own, map_for(statement)))
    statement = "";
  if (statement.empty()) statement = "LAMBERT";
  if (kind != "none" && NonLinLocTransform::is_kind(statement)) {
    const std::vector<Point> region = region_of(own, stations);
    if (region.empty())
      fail("the model has no place on the Earth to fit ", statement, " to; give `crs`, or all the ",
           "words of its TRANS statement");
    statement = fitted_transform(statement, region);
  }
  Frame frame = frame_for(own, statement, request.step);
  if (note && kind != "none") {
    note(text("the grids have ", describe(frame.layout), "; the locator needs TRANS ", statement,
              kind.empty() ? ". `creation_options` TRANSFORM chooses another" : ""));
  }
  return frame;
}

}  // namespace ngspm::detail

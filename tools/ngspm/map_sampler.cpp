#include "map_sampler.hpp"

#include "angles.hpp"
#include "solution.hpp"
#include "text_table.hpp"
#include "units.hpp"

namespace ngspm::program {
namespace {

constexpr int kSteps = 64;

/// Points all over a grid, out to its edges, in kSteps + 1 rows.
std::vector<Point> spread_over(const GridData& grid) {
  std::vector<Point> points;
  for (int j = 0; j <= kSteps; ++j) {
    for (int i = 0; i <= kSteps; ++i) {
      points.push_back(grid.point({static_cast<double>(i * grid.axes[0].size) / kSteps - 0.5,
                                   static_cast<double>(j * grid.axes[1].size) / kSteps - 0.5, 0}));
    }
  }
  return points;
}

/// The area that those points cover, by the median of their cells: some may straddle a seam.
double area_of(const std::vector<Point>& points) {
  std::vector<double> areas;
  for (std::size_t n = 0; n + kSteps + 2 < points.size(); ++n) {
    const Point &corner = points[n], &along = points[n + 1], &across = points[n + kSteps + 1];
    const double area = std::abs((along[0] - corner[0]) * (across[1] - corner[1]) -
                                 (along[1] - corner[1]) * (across[0] - corner[0]));
    if (area > 0) areas.push_back(area);
  }
  std::ranges::sort(areas);
  return areas.empty() ? 0 : areas[areas.size() / 2] * kSteps * kSteps;
}

std::pair<double, double> bounds(const std::vector<Point>& points, int a, double turn) {
  double low = kInfinity, high = -kInfinity;
  for (const Point& point : points) {
    const double value = point[a] < 0 ? point[a] + turn : point[a];
    low = value < low ? value : low;
    high = value > high ? value : high;
  }
  return {low, high};
}

/// The time, the slowness, and the direction of the ray that leaves this place for the source.
std::array<double, 6> describe_arrival(const Solution& solution, const Vector& index,
                                       bool with_directions) {
  const Medium& medium = *solution.medium;
  const std::optional<Passage> arrival =
      medium.geometry.holds(index) ? solution.sample(index) : std::nullopt;
  if (!arrival) return {kNaN, kNaN, kNaN, kNaN, kNaN, kNaN};
  const double time = solution.start.origin_time + arrival->time;
  if (!with_directions) return {time};
  const Direction slowness = solution.slowness(index, arrival->gradient);
  const Vector back =
      -medium.geometry.jacobian(index) *
      medium.probe->aim(medium.lattice.node(medium.lattice.nearest(index)), arrival->gradient);
  const Direction leaving = medium.geometry.compass(back / back.norm());
  return {
      time, slowness[0], slowness[1], slowness[2], angle_from_down(leaving), azimuth_of(leaving)};
}

}  // namespace

MapSampler::MapSampler(const Arguments& arguments, const Grid& model_grid)
    : model_grid_(model_grid), grid_(model_grid) {
  Layout layout = layout_of(model_grid);
  if (arguments.has("t_srs")) {
    warp_to(arguments.word("t_srs"));
  } else if (layout.nonlinloc_depths &&
             map_format(arguments.word("of"), arguments.operand(1)) == MapFormat::nonlinloc) {
    rows_per_row_ = std::round(layout.nonlinloc_depths->step / model_grid.axis(1).step);
    layout.depth().respace(*layout.nonlinloc_depths);
    grid_ = make_grid(layout);
  }
  std::set<std::size_t> extras;
  for (const std::string& name : split(joined(arguments.all("extra"), ","), ',')) {
    if (!name.empty()) extras.insert(choose("extra", name, {"slowness", "angles"}));
  }
  for (const std::size_t extra : extras) add_extra(extra == 0 ? "slowness" : "angles");
}

void MapSampler::add_extra(const std::string& name) {
  const auto add = [&](int part, Layer layer) {
    parts_.push_back(part);
    layers_.push_back(std::move(layer));
  };
  const bool map = grid_.kind() == Grid::Kind::map;
  if (name == "slowness") {
    add(1, {"slowness_east", "eastward gradient of the traveltime", "s m-1"});
    if (grid_.kind() != Grid::Kind::section)
      add(2, {"slowness_north", "northward gradient of the traveltime", "s m-1"});
    if (!map) add(3, {"slowness_down", "downward gradient of the traveltime", "s m-1"});
  } else {
    if (!map)
      add(4, {"takeoff_angle", "angle from down of the ray that leaves for the source", "degree"});
    add(5, {"takeoff_azimuth", "azimuth of the ray that leaves for the source", "degree"});
  }
}

/// North up, with square pixels about as large as the model's.
void MapSampler::warp_to(const std::string& crs) {
  const Layout from = layout_of(model_grid_);
  if (from.kind == Grid::Kind::section || crs_of(from).empty())
    fail("-t_srs needs a map or a volume with a CRS; give -a_srs, or leave -t_srs out");
  Layout to = layout_in(crs);
  to.set_kind(from.kind);
  to.axes[2] = from.axes[2];
  to.pixels = true;
  std::vector<Point> points = spread_over(GridData::of(model_grid_));
  to_output_.emplace(from, to).apply(points);
  const double area = area_of(points);
  const Transformer to_model(to, from);
  for (const double pole : {-90, 90}) {
    const Point there = to_model({0, pole, model_grid_.axis(2).origin});
    if (to.in_degrees() && !from.in_degrees() && model_grid_.contains(there))
      points.insert(points.end(), {{-180, pole, 0}, {180, pole, 0}});
  }
  const auto plain = bounds(points, 0, 0), turned = bounds(points, 0, to.in_degrees() ? 360 : 0);
  const auto [west, east] =
      turned.second - turned.first < plain.second - plain.first - 90 ? turned : plain;
  const auto [south, north] = bounds(points, 1, 0);
  const double step =
      std::sqrt(area / static_cast<double>(from.axes[0].size() * from.axes[1].size()));
  if (!(step > 0 && step < kInfinity))
    fail("the model has no place in the CRS of -t_srs; choose another");
  const auto count = [&](double span) {
    return static_cast<std::size_t>(std::max(std::round(span / step), 1.0));
  };
  to.set_geotransform({west, step, 0, north, 0, -step}, count(east - west), count(north - south));
  for (int a = 0; a < 2; ++a) {
    to.axes[a].name = to.in_degrees() ? (a ? "lat" : "lon") : (a ? "y" : "x");
    to.axes[a].units = to.in_degrees() ? (a ? "degrees_north" : "degrees_east")
                                       : length_unit_name(to.axes[a].metres);
  }
  grid_ = make_grid(to);

  require_memory(64.0 * static_cast<double>(to.axes[0].size() * to.axes[1].size()),
                 "the grid of -t_srs");
  points.resize(to.axes[0].size() * to.axes[1].size());
  for (std::size_t n = 0; n < points.size(); ++n) points[n] = grid_.node(n);
  to_model.apply(points);
  for (const Point& point : points)
    columns_.emplace_back(GridData::of(model_grid_).index(point).head<2>());
}

Place MapSampler::moved(Place source) const {
  for (std::vector<Point>& part : source.parts) {
    if (to_output_) to_output_->apply(part);
  }
  return source;
}

Vector MapSampler::index_of(std::size_t node) const {
  Vector index = GridData::of(grid_).index_of_node(node);
  index[1] *= rows_per_row_;
  if (!columns_.empty()) index.head<2>() = columns_[node % columns_.size()];
  return index;
}

std::size_t MapSampler::unreached(const Medium& medium, std::span<const float> times) const {
  std::size_t count = 0;
  for (std::size_t node = 0; node < times.size(); ++node) {
    if (!std::isnan(times[node])) continue;
    const Vector index = index_of(node);
    count += medium.geometry.holds(index) &&
             medium.open(medium.lattice.node(medium.lattice.nearest(index)));
  }
  return count;
}

void MapSampler::sample(const Traveltimes& times,
                        const std::function<void(std::size_t, std::span<const float>)>& use) const {
  const bool own_grid = columns_.empty() && rows_per_row_ == 1;
  if (own_grid) use(0, times.values());
  const std::size_t first = own_grid ? 1 : 0;
  if (first == layers_.size()) return;
  require_memory(4.0 * static_cast<double>(grid_.size() * (layers_.size() - first)), "the output");
  std::vector<std::vector<float>> values(layers_.size());
  for (std::size_t layer = first; layer < layers_.size(); ++layer)
    values[layer].resize(grid_.size());
  for (std::size_t node = 0; node < grid_.size(); ++node) {
    const std::array<double, 6> arrival =
        describe_arrival(Solution::of(times), index_of(node), layers_.size() > 1);
    for (std::size_t layer = first; layer < layers_.size(); ++layer)
      values[layer][node] = static_cast<float>(arrival[parts_[layer]]);
  }
  for (std::size_t layer = first; layer < layers_.size(); ++layer) use(layer, values[layer]);
}

}  // namespace ngspm::program

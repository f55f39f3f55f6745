#include "map_sampler.hpp"

#include "base/words.hpp"
#include "crs/warped_grid.hpp"
#include "rays/solution.hpp"

namespace ngspm::detail {
namespace {

/// In the order of MapSampler::Part. The angles are of the ray that leaves this place for the
/// source.
std::array<double, 6> describe_arrival(const Solution& solution, const Vector& index,
                                       bool with_directions) {
  const Medium& medium = *solution.medium;
  const std::optional<Solution::Found> arrival =
      medium.geometry.holds(index) ? solution.find(index) : std::nullopt;
  if (!arrival) return {kNaN, kNaN, kNaN, kNaN, kNaN, kNaN};
  const double time = solution.start.origin_time + arrival->time;
  if (!with_directions) return {time};
  const Direction slowness = solution.slowness(index, arrival->gradient);
  const Angles leaving(medium.geometry.bearing(
      index, -solution.ray_direction(index, arrival->gradient, arrival->layer)));
  return {time, slowness[0], slowness[1], slowness[2], leaving.from_down, leaving.azimuth};
}

}  // namespace

MapSampler::MapSampler(const Grid& model_grid, const TableOptions& options, bool for_nonlinloc)
    : model_grid_(model_grid), grid_(model_grid) {
  Layout layout = layout_of(model_grid);
  if (!options.target_crs.empty()) {
    warp_to(options.target_crs);
  } else if (layout.nonlinloc_depths && for_nonlinloc) {
    rows_per_row_ = std::round(layout.nonlinloc_depths->step / model_grid.axis(1).step);
    layout.depth().respace(*layout.nonlinloc_depths);
    grid_ = make_grid(layout);
  }
  if (options.slowness) add_slowness();
  if (options.angles) add_angles();
}

void MapSampler::add(Part part, Layer layer) {
  parts_.push_back(part);
  layers_.push_back(std::move(layer));
}

void MapSampler::add_slowness() {
  require_metres(model_grid_);
  add(kEast, {"slowness_east", "eastward gradient of the traveltime", "s m-1"});
  if (grid_.kind() != Grid::Kind::section)
    add(kNorth, {"slowness_north", "northward gradient of the traveltime", "s m-1"});
  if (grid_.kind() != Grid::Kind::map)
    add(kDown, {"slowness_down", "downward gradient of the traveltime", "s m-1"});
}

void MapSampler::add_angles() {
  if (grid_.kind() != Grid::Kind::map)
    add(kAngle,
        {"takeoff_angle", "angle from down of the ray that leaves for the source", "degree"});
  add(kAzimuth, {"takeoff_azimuth", "azimuth of the ray that leaves for the source", "degree"});
}

void MapSampler::warp_to(const std::string& crs) {
  const Layout from = layout_of(model_grid_);
  if (from.kind == Grid::Kind::section || crs_of(from).empty())
    fail("`target_crs` needs a map or a volume with a CRS; give `crs`, or leave `target_crs` out");
  const Layout to = warped_layout(model_grid_, crs);
  grid_ = make_grid(to);
  to_output_.emplace(from, to);

  require_memory(64.0 * static_cast<double>(to.axes[0].size() * to.axes[1].size()),
                 "the grid of `target_crs`");
  std::vector<Point> points(to.axes[0].size() * to.axes[1].size());
  for (std::size_t n = 0; n < points.size(); ++n) points[n] = grid_.node(n);
  Transformer(to, from).apply(points);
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
    count += medium.geometry.holds(index) && open_layer_at(medium, {}, index);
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

}  // namespace ngspm::detail

#include <Eigen/LU>
#include <ngspm/traveltimes.hpp>

#include "march/interpolation-inl.hpp"
#include "media/convert-inl.hpp"
#include "rays/solution.hpp"
#include "support/text.hpp"

namespace ngspm {
namespace detail {
namespace {

using namespace HWY_NAMESPACE;

/// In the cell of `corners`.
template <int D>
SourcePattern<double, D> source_pattern(const Medium& medium, const PointSource& source,
                                        const Corners& corners) {
  const Vector low = medium.lattice.offset(source.index, corners.low.cast<double>());
  const Arrival exact = medium.probe->straight_ray(source.node, low + corners.fraction);
  SourcePattern<double, D> pattern{{}, exact.time, from_eigen<D>(exact.gradient)};
  for (int c = 0; c < corners.count; ++c) {
    const Arrival corner = medium.probe->straight_ray(
        source.node, low + (corners.cell(c) - corners.low).cast<double>());
    pattern.corners.value[c] = corner.time;
    pattern.corners.slope[c] = from_eigen<D>(corner.gradient);
  }
  return pattern;
}

/// Interpolates the squared time as the march does.
template <int D>
Arrival interpolate(const Solution& solution, const Corners& corners) {
  const Medium& medium = *solution.medium;
  CornerData<double, D> squares{};
  Vec<double, 1 << D> times{};
  double step = kInfinity;
  bool holds_source = true;
  for (int c = 0; c < corners.count; ++c) {
    const Node& node = solution.nodes[corners.node[c]];
    times[c] = node.precise_time(D);
    squares.value[c] = times[c] * times[c];
    squares.slope[c] = from_eigen<D>(2 * times[c] * node.gradient(D));
    step = std::min<double>(step, medium.slowest_step(corners.node[c]));
  }
  const Vec<double, D> at = from_eigen<D>(corners.fraction);
  Patch<double, D> square = hermite(squares, at);
  const std::optional<PointSource>& source = solution.start.point_source;
  if (source && times[0] < source->reach)
    square = without_source_error(square, times, source_pattern<D>(medium, *source, corners), at);

  // A source may lie inside a cell that has seeds for corners, and the cone says nothing there.
  for (int c = 0; c < corners.count && holds_source; ++c)
    holds_source = solution.start.seed_at(corners.node[c]) != nullptr;
  const double floor = holds_source ? smallest(times) - step : earliest_possible(times, at, step);
  const double time = std::max(std::sqrt(std::max(square.value, 0.0)), floor);
  return {time, time > 0 ? Vector(to_eigen(square.slope) / (2 * time)) : Vector::Zero()};
}

/// Beside a barrier or beyond the outer nodes: the front of the nearest node, carried on.
Arrival extrapolate(const Solution& solution, const Vector& index, const Cell& cell) {
  const Medium& medium = *solution.medium;
  const int node = medium.lattice.node(cell), dimensions = medium.lattice.dimensions;
  const Vector step = index - cell.cast<double>(),
               gradient = solution.nodes[node].gradient(dimensions);
  const double time = solution.nodes[node].precise_time(dimensions);
  // As from a point source as far behind as the node's time.
  const Vector behind = time * medium.probe->group_velocity(node, gradient);
  const Arrival end = medium.probe->straight_ray(node, behind + step);
  return {time + end.time - medium.probe->time(node, behind), end.gradient};
}

Vector checked_index(const Medium& medium, const Point& point) {
  const GridData& grid = medium.geometry;
  Vector index = grid.index(point);
  if (!grid.holds(index)) {
    fail("the point ", grid.describe(point), " is outside the model, which spans ",
         grid.describe_extent(), "; check its coordinates");
  }
  return index;
}

}  // namespace

std::optional<Arrival> Solution::sample(const Vector& index) const {
  const Lattice& lattice = medium->lattice;
  const Cell nearest = lattice.nearest(index);
  if (!nodes[lattice.node(nearest)].accepted()) return std::nullopt;
  if (index == nearest.cast<double>()) {
    const Node& node = nodes[lattice.node(nearest)];
    if (node.time > max_time) return std::nullopt;
    return Arrival{node.precise_time(lattice.dimensions), node.gradient(lattice.dimensions)};
  }
  const Corners corners(lattice, index);
  const bool whole = (lattice.clamped(index) - index).norm() < 1e-9 &&
                     std::all_of(corners.node.begin(), corners.node.begin() + corners.count,
                                 [&](int n) { return nodes[n].accepted(); });
  Arrival result = !whole                    ? extrapolate(*this, index, nearest)
                   : lattice.dimensions == 2 ? interpolate<2>(*this, corners)
                                             : interpolate<3>(*this, corners);

  // In the source's own cell and those next to it, the straight ray is as good as at the nodes,
  // unless the march found a quicker way to the nearest one.
  const Seed* seed = start.seed_at(lattice.node(nearest));
  if (start.point_source && seed && nodes[seed->node].time >= seed->time * (1 - 1e-3)) {
    const Vector path = lattice.offset(start.point_source->index, index);
    const bool close = path.lpNorm<Eigen::Infinity>() < 1;
    if (close) result = short_ray(*medium, start.point_source->index, path).value_or(result);
  }
  if (result.time > max_time) return std::nullopt;
  return result;
}

Direction Solution::slowness(const Vector& index, const Vector& gradient) const {
  return medium->geometry.compass(medium->geometry.jacobian(index).transpose().inverse() *
                                  gradient);
}

Vector Solution::ray_direction(const Vector& index, const Vector& gradient) const {
  const Corners corners(medium->lattice, index);
  Vector sum = Vector::Zero();
  for (int c = 0; c < corners.count; ++c) {
    if (corners.weight(c) > 0 && medium->open(corners.node[c])) {
      // Without the reference slowness, so that a fast corner does not outweigh the rest.
      sum += corners.weight(c) * std::pow(medium->slowness(corners.node[c]), 2) *
             medium->probe->group_velocity(corners.node[c], gradient);
    }
  }
  return sum;
}

}  // namespace detail

Traveltimes::Traveltimes(std::shared_ptr<const detail::Solution> solution)
    : solution_(std::move(solution)) {}

const Grid& Traveltimes::grid() const { return solution_->medium->grid; }
const std::vector<float>& Traveltimes::values() const { return solution_->values; }
std::size_t Traveltimes::unreached() const { return solution_->unreached; }
const Traveltimes::Counts& Traveltimes::counts() const { return solution_->counts; }

double Traveltimes::at(const Point& point) const {
  const auto found = solution_->sample(detail::checked_index(*solution_->medium, point));
  return found ? solution_->start.origin_time + found->time : detail::kNaN;
}

Direction Traveltimes::slowness_at(const Point& point) const {
  const detail::Vector index = detail::checked_index(*solution_->medium, point);
  const auto found = solution_->sample(index);
  return found ? solution_->slowness(index, found->gradient)
               : Direction{detail::kNaN, detail::kNaN, detail::kNaN};
}

Direction Traveltimes::direction_at(const Point& point) const {
  const detail::Vector index = detail::checked_index(*solution_->medium, point);
  const auto found = solution_->sample(index);
  return found ? solution_->medium->geometry.bearing(
                     index, solution_->ray_direction(index, found->gradient))
               : Direction{detail::kNaN, detail::kNaN, detail::kNaN};
}

Ray Traveltimes::ray_to(const Point& receiver) const {
  return detail::trace_ray(*solution_, receiver);
}

}  // namespace ngspm

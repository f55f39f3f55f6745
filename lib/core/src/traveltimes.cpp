#include <Eigen/LU>
#include <ngspm/traveltimes.hpp>

#include "march/hermite-inl.hpp"
#include "media/convert-inl.hpp"
#include "solution.hpp"
#include "text.hpp"

namespace ngspm {
namespace detail {
namespace {

using namespace HWY_NAMESPACE;

/// At sharp contrasts the slow corners' steep gradients would draw the interpolant far down. No
/// front dips below a cell's corners by more than a step at its fastest one.
double earliest_within(const Solution& solution, const Corners& corners) {
  float earliest = HUGE_VALF, step = HUGE_VALF;
  for (int c = 0; c < corners.count; ++c) {
    earliest = std::min(earliest, solution.nodes[corners.node[c]].time);
    step = std::min(step, solution.medium->slowest_step(corners.node[c]));
  }
  return earliest - step;
}

/// Interpolates the squared time as the march does, with the same correction near a point source.
template <int D>
Passage interpolate(const Solution& solution, const Corners& corners) {
  const Medium& medium = *solution.medium;
  const auto set = [](CornerData<double, D>& data, int c, double time, const Vector& gradient) {
    data.value[c] = time * time;
    data.slope[c] = from_eigen<D>(2 * time * gradient);
  };
  CornerData<double, D> squares{};
  for (int c = 0; c < corners.count; ++c) {
    const Node& node = solution.nodes[corners.node[c]];
    set(squares, c, node.precise_time(D), node.gradient(D));
  }
  const Vec<double, D> at = from_eigen<D>(corners.fraction);
  Patch<double, D> square = hermite(squares, at);

  const std::optional<Focus>& focus = solution.start.focus;
  if (focus && square.value < focus->reach * focus->reach) {
    const Vec<double, 1 << D> real = squares.value, ones = Vec<double, 1 << D>::all(1);
    const Vector low = medium.lattice.offset(focus->index, corners.low.cast<double>());
    for (int c = 0; c < corners.count; ++c) {
      const Leg leg =
          medium.probe->leg(focus->node, low + (corners.cell(c) - corners.low).cast<double>());
      set(squares, c, leg.time, leg.slowness);
    }
    const Patch<double, D> rough = hermite(squares, at);
    const Leg exact = medium.probe->leg(focus->node, low + corners.fraction);
    const double share = std::min(dot(real, ones) / (dot(squares.value, ones) + kTiny), 1.0);
    square.value += share * (exact.time * exact.time - rough.value);
    square.slope =
        square.slope + (from_eigen<D>(2 * exact.time * exact.slowness) - rough.slope) * share;
  }
  const double time =
      std::max(std::sqrt(std::max(square.value, 0.0)), earliest_within(solution, corners));
  return {time, time > 0 ? Vector(to_eigen(square.slope) / (2 * time)) : Vector::Zero()};
}

/// Beside a barrier or beyond the outer nodes: the front of the nearest node, carried on.
Passage extrapolate(const Solution& solution, const Vector& index, const Cell& cell) {
  const Medium& medium = *solution.medium;
  const int node = medium.lattice.node(cell), dimensions = medium.lattice.dimensions;
  const Vector step = index - cell.cast<double>(),
               gradient = solution.nodes[node].gradient(dimensions);
  const double time = solution.nodes[node].precise_time(dimensions);
  // As from a point source as far behind as the node's time.
  const Vector behind = time * medium.probe->aim(node, gradient);
  const Leg leg = medium.probe->leg(node, behind + step);
  return {time + leg.time - medium.probe->time(node, behind), leg.slowness};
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

std::optional<Passage> Solution::sample(const Vector& index) const {
  const Lattice& lattice = medium->lattice;
  const Cell nearest = lattice.nearest(index);
  if (!nodes[lattice.node(nearest)].accepted()) return std::nullopt;
  if (index == nearest.cast<double>()) {
    const Node& node = nodes[lattice.node(nearest)];
    if (node.time > max_time) return std::nullopt;
    return Passage{node.precise_time(lattice.dimensions), node.gradient(lattice.dimensions)};
  }
  const Corners corners(lattice, index);
  const bool whole = (lattice.clamped(index) - index).norm() < 1e-9 &&
                     std::all_of(corners.node.begin(), corners.node.begin() + corners.count,
                                 [&](int n) { return nodes[n].accepted(); });
  Passage result = !whole                    ? extrapolate(*this, index, nearest)
                   : lattice.dimensions == 2 ? interpolate<2>(*this, corners)
                                             : interpolate<3>(*this, corners);

  // In the source's own cell and those next to it, the straight ray is as good as at the nodes,
  // unless the march found a quicker way to the nearest one.
  const Seed* seed = start.seed_at(lattice.node(nearest));
  if (start.focus && seed && nodes[seed->node].time >= seed->time * (1 - 1e-3)) {
    const Vector path = lattice.offset(start.focus->index, index);
    const bool close = path.lpNorm<Eigen::Infinity>() < 1;
    if (close) result = short_ray(*medium, start.focus->index, path).value_or(result);
  }
  if (result.time > max_time) return std::nullopt;
  return result;
}

Direction Solution::slowness(const Vector& index, const Vector& gradient) const {
  return medium->geometry.compass(medium->geometry.jacobian(index).transpose().inverse() *
                                  gradient);
}

}  // namespace detail

Traveltimes::Traveltimes(std::shared_ptr<const detail::Solution> solution)
    : solution_(std::move(solution)) {}

const Grid& Traveltimes::grid() const { return solution_->medium->grid; }
const std::vector<float>& Traveltimes::values() const { return solution_->values; }
std::size_t Traveltimes::unreached() const { return solution_->unreached; }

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

Ray Traveltimes::ray_to(const Point& receiver) const {
  return detail::trace_ray(*solution_, receiver);
}

}  // namespace ngspm

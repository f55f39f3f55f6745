// Times between the nodes.
#include <Eigen/LU>

#include "march/interpolation-inl.hpp"
#include "media/convert-inl.hpp"
#include "rays/cut_cell.hpp"
#include "rays/solution.hpp"
#include "sources/near_surfaces.hpp"

namespace ngspm::detail {
namespace {

using namespace HWY_NAMESPACE;

/// In slowest steps. Two marches of one path may differ by less than this.
constexpr double kPrecedes = 5e-3;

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
  const Lattice& lattice = medium.lattice;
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
    holds_source =
        solution.start.seed_at(lattice.node(lattice.original(corners.cell(c)))) != nullptr;
  const double floor = holds_source ? smallest(times) - step : earliest_possible(times, at, step);
  const double time = std::max(std::sqrt(std::max(square.value, 0.0)), floor);
  return {time, time > 0 ? Vector(to_eigen(square.slope) / (2 * time)) : Vector::Zero()};
}

/// Beside a barrier or beyond the outer nodes. The nearest node's front holds only for its own
/// speed, so no time is later than a straight ray from another corner gives, nor earlier than such
/// a ray to it allows.
Arrival extrapolate(const Solution& solution, const Vector& index, const Corners& corners) {
  const Medium& medium = *solution.medium;
  const Cell nearest = medium.lattice.nearest(index);
  Arrival result =
      carried_on(solution, medium.lattice.node(nearest), index - nearest.cast<double>());
  double least = kInfinity;
  for (int c = 0; c < corners.count; ++c)
    least = std::fmin(least, medium.slowness(corners.node[c]));
  for (int c = 0; c < corners.count; ++c) {
    const Node& node = solution.nodes[corners.node[c]];
    if (!node.accepted()) continue;
    const Vector corner = corners.cell(c).cast<double>();
    const double time = node.precise_time(medium.lattice.dimensions);
    const double quickest = medium.probe->time(corners.node[c], index - corner) * least /
                            medium.slowness(corners.node[c]);
    if (std::abs(result.time - time) <= quickest) continue;
    const std::optional<Arrival> ray = straight_arrival(medium, corner, index - corner);
    if (!ray) continue;
    if (time + ray->time < result.time) result = {time + ray->time, ray->gradient};
    if (!medium.one_way()) result.time = std::max(result.time, time - ray->time);
  }
  return result;
}

std::optional<Arrival> between_nodes(const Solution& solution, const Vector& index, int layer,
                                     int nearest) {
  const Medium& medium = *solution.medium;
  const Lattice& lattice = medium.lattice;
  const Corners corners(lattice, index);
  if (medium.is_cut(corners, layer)) return in_cut_cell(solution, index, layer);
  if (!solution.nodes[nearest].accepted()) return std::nullopt;
  const bool whole = (lattice.clamped(index) - index).norm() < 1e-9 &&
                     std::all_of(corners.node.begin(), corners.node.begin() + corners.count,
                                 [&](int n) { return solution.nodes[n].accepted(); });
  if (!whole && nearest >= lattice.count) return in_cut_cell(solution, index, layer);
  if (!whole) return extrapolate(solution, index, corners);
  const Arrival smooth = lattice.dimensions == 2 ? interpolate<2>(solution, corners)
                                                 : interpolate<3>(solution, corners);
  if (!medium.strata) return smooth;
  // A head wave meets the direct one in rock that is smooth, and so each front can be carried on.
  std::array<Known, 8> nodes;
  for (int c = 0; c < corners.count; ++c) {
    const Node& node = solution.nodes[corners.node[c]];
    if (std::abs(medium.slowness(corners.node[c]) / medium.slowness(corners.node[0]) - 1) > 0.02)
      return smooth;
    nodes[c] = {corners.node[c], corners.cell(c).cast<double>() - index, node.time,
                node.gradient(lattice.dimensions)};
  }
  return beyond_ridge(solution, std::span(nodes).first(corners.count), smooth);
}

/// In the source's own cell and those next to it, the straight ray is as good as at the nodes,
/// unless the march found a quicker way to the nearest one.
std::optional<Arrival> near_source(const Solution& solution, const Vector& index, int layer,
                                   int nearest) {
  const std::optional<PointSource>& source = solution.start.point_source;
  if (!source) return std::nullopt;
  const Vector path = solution.medium->lattice.offset(source->index, index);
  const Seed* seed = path.lpNorm<Eigen::Infinity>() < 1 ? solution.start.seed_at(nearest) : nullptr;
  if (!seed || solution.nodes[nearest].time < seed->time * (1 - 1e-3)) return std::nullopt;
  const Medium& medium = *solution.medium;
  if (std::abs(layer - source->layer) != 1 || medium.strata->touches(layer, source->index))
    return short_ray(medium, source->index, path, layer);
  const std::optional<Arrival> ray =
      refracted_ray(medium, source->index, source->layer, source->index + path, layer);
  return ray || !medium.strata->touches(source->layer, index) ? ray : std::nullopt;
}

}  // namespace

std::optional<Vector> Solution::on_finer_grid(const Vector& index, int layer) const {
  const Seed* seed = finer ? start.seed_at(medium->node_near(index, layer)) : nullptr;
  if (!seed || nodes[seed->node].time < seed->time * (1 - 1e-3)) return std::nullopt;
  const Vector& source = start.point_source->index;
  const Vector place = start.refinement->to_fine(source + medium->lattice.offset(source, index));
  const Lattice& lattice = finer->medium->lattice;
  const bool close =
      (index - medium->lattice.clamped(index)).norm() > 0 && finer->medium->geometry.holds(place);
  const bool held = close || (lattice.clamped(place) - place).norm() < 1e-9;
  return held && finer->nodes[finer->medium->node_near(place, layer)].accepted()
             ? std::optional(place)
             : std::nullopt;
}

std::optional<Arrival> Solution::sample(const Vector& index, int layer) const {
  const Lattice& lattice = medium->lattice;
  const int nearest = medium->node_near(index, layer);
  if (nearest < lattice.count && index == lattice.nearest(index).cast<double>() && nearest > 0) {
    const Node& node = nodes[nearest];
    if (!node.accepted() || node.time > max_time) return std::nullopt;
    return Arrival{node.precise_time(lattice.dimensions), node.gradient(lattice.dimensions)};
  }
  std::optional<Arrival> result;
  if (const std::optional<Vector> place = on_finer_grid(index, layer)) {
    result = finer->sample(*place, layer);
    if (result) result->gradient.array() *= start.refinement->factor.cast<double>().array();
  } else {
    result = between_nodes(*this, index, layer, nearest);
    if (result) result = near_source(*this, index, layer, nearest).value_or(*result);
  }
  return result && result->time <= max_time ? result : std::nullopt;
}

std::optional<Solution::Found> Solution::find(const Vector& index) const {
  const Strata* strata = medium->strata.get();
  std::optional<Found> found;
  for (int layer = start.domain.top;
       layer < (strata ? strata->layers : 1) && layer <= start.domain.bottom; ++layer) {
    const std::optional<Arrival> own =
        !strata || strata->touches(layer, index) ? sample(index, layer) : std::nullopt;
    if (!own) continue;
    // On a surface, the wave comes by the layer that holds the ray behind it.
    const auto outwardness = [&](const Found& one) {
      const Vector behind =
          index - 0.1 * ray_direction(index, one.gradient, one.layer).normalized();
      return (strata->clamped(one.layer, behind) - behind).norm();
    };
    const Found next{*own, layer};
    if (!found || outwardness(next) < outwardness(*found)) found = next;
  }
  return found && exists(index, found->time) ? found : std::nullopt;
}

bool Solution::exists(const Vector& index, double time) const {
  const std::optional<Found> other = unless ? unless->find(index) : std::nullopt;
  return !other ||
         time < other->time -
                    kPrecedes * medium->slowest_step(medium->record_near(index, other->layer)) ||
         medium->strata->touches(surface, index);
}

Direction Solution::slowness(const Vector& index, const Vector& gradient) const {
  return medium->geometry.compass(medium->geometry.jacobian(index).transpose().inverse() *
                                  gradient);
}

Vector Solution::ray_direction(const Vector& index, const Vector& gradient, int layer) const {
  const Corners corners(medium->lattice, index);
  Vector sum = Vector::Zero();
  for (int c = 0; c < corners.count; ++c) {
    const int record = medium->record(layer, corners, c);
    if (corners.weight(c) > 0 && medium->open(record)) {
      // In a wedge, each corner has its own width.
      Vector scale = Vector::Ones();
      if (!medium->widths.empty())
        scale[0] = medium->widths[corners.cell(c)[1] + 1] /
                   medium->width_at(medium->lattice.clamped(index)[1]);
      // Without the reference slowness, so that a fast corner does not outweigh the rest.
      sum +=
          corners.weight(c) * std::pow(medium->slowness(record), 2) *
          scale.cwiseProduct(medium->probe->group_velocity(record, scale.cwiseProduct(gradient)));
    }
  }
  return sum;
}

}  // namespace ngspm::detail

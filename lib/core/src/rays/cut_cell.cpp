#include "rays/cut_cell.hpp"

#include "interfaces/approach.hpp"

namespace ngspm::detail {
namespace {

/// Nodes with weights that sum to one, and whose mean place is the one that is interpolated.
class Blend {
 public:
  Blend(const Solution& solution, const Vector& place, int layer)
      : solution_(solution),
        strata_(*solution.medium->strata),
        place_(place),
        layer_(layer),
        reach_(reach_at(strata_, solution.medium->lattice, place) + 1) {}

  /// Takes a point from each column of the prism: at one level if the layer allows, and otherwise
  /// as near to that as it does. Fails at a cliff, or at a node without a time.
  bool gather() {
    const Strata::Prism prism = strata_.prism_at(place_);
    const double own = strata_.level_of(place_);
    std::array<double, 4> levels{};
    double common = own;
    for (int round = 0; round <= prism.count; ++round) {
      double mean = 0, free = 0;
      for (int c = 0; c < prism.count; ++c) {
        const double top = strata_.level(layer_, prism.column[c]),
                     bottom = strata_.level(layer_ + 1, prism.column[c]);
        mean += prism.weight[c] * (levels[c] = std::clamp(common, top, bottom));
      }
      for (int c = 0; c < prism.count; ++c)
        free += levels[c] != strata_.level(layer_ + (own > mean), prism.column[c]) ? prism.weight[c]
                                                                                   : 0;
      if (std::abs(own - mean) < 1e-9 || free == 0) break;
      common += (own - mean) / free;
    }
    for (int c = 0; c < prism.count; ++c) {
      const Vector offset = (prism.low + Cell(c & 1, c >> 1, 0)).cast<double>() - place_;
      if (prism.weight[c] > 1e-9 &&
          !add_column(prism.column[c], levels[c], prism.weight[c], offset))
        return false;
    }
    return true;
  }

  /// Each pair of nodes takes its sag off the linear mean of the squared times.
  Arrival arrival() const {
    double square = 0, earliest = kInfinity;

    Vector slope = Vector::Zero(), centre = Vector::Zero();
    for (int n = 0; n < count_; ++n) {
      square += weights_[n] * nodes_[n].time * nodes_[n].time;
      slope += weights_[n] * nodes_[n].time * nodes_[n].gradient;
      centre += weights_[n] * nodes_[n].offset;
      earliest =
          std::min(earliest, nodes_[n].time - solution_.medium->slowest_step(nodes_[n].node));
      for (int k = 0; k < n; ++k) {
        const EdgeSag sag(nodes_[k], nodes_[n]);
        square -= weights_[k] * weights_[n] * (sag.mean + (weights_[n] - weights_[k]) * sag.tilt);
      }
    }
    const double time = std::max(std::sqrt(std::max(square, 0.0)), earliest);
    const Vector gradient = time > 0 ? Vector(slope / time) : Vector::Zero();
    // The place may lie beyond the outer nodes.
    return beyond_ridge(solution_, std::span(nodes_).first(count_),
                        {std::max(time - gradient.dot(centre), 0.0), gradient});
  }

  std::vector<std::pair<int, double>> weights() const {
    std::vector<std::pair<int, double>> result(count_);
    for (int n = 0; n < count_; ++n) result[n] = {nodes_[n].node, weights_[n]};
    return result;
  }

 private:
  /// The two nodes of a column that lie above and below a level.
  bool add_column(int column, double level, double weight, const Vector& offset) {
    const Strata::Span& span = strata_.span(layer_, column);
    std::pair<int, double> upper{span.top, strata_.level(layer_, column)},
        lower{span.bottom, strata_.level(layer_ + 1, column)};
    const int above = std::min(static_cast<int>(std::floor(level)), span.last),
              below = std::max(static_cast<int>(std::ceil(level)), span.first);
    if (span.opens(above)) upper = {strata_.node_at(column, above), above};
    if (span.opens(below)) lower = {strata_.node_at(column, below), below};
    const double gap = lower.second - upper.second,
                 share = gap > 0 ? (level - upper.second) / gap : 0;
    return add(upper, weight * (1 - share), offset) && add(lower, weight * share, offset);
  }

  bool add(const std::pair<int, double>& at, double weight, Vector offset) {
    if (weight < 1e-9) return true;
    const int dimensions = solution_.medium->lattice.dimensions;
    offset[strata_.vertical] = strata_.down * at.second - place_[strata_.vertical];
    if (at.first < 0 || !solution_.nodes[at.first].accepted() ||
        std::abs(offset[strata_.vertical]) > reach_)
      return false;
    const Node& node = solution_.nodes[at.first];
    nodes_[count_] = {at.first, offset, node.precise_time(dimensions), node.gradient(dimensions)};
    weights_[count_++] = weight;
    return true;
  }

  const Solution& solution_;
  const Strata& strata_;
  const Vector& place_;
  int layer_;
  double reach_;
  int count_ = 0;
  std::array<Known, 8> nodes_;
  std::array<double, 8> weights_{};
};

}  // namespace

std::optional<Arrival> in_cut_cell(const Solution& solution, const Vector& index, int layer) {
  const Medium& medium = *solution.medium;
  const int record = medium.record_near(index, layer);
  if (!medium.open(record)) return std::nullopt;
  if (Blend blend(solution, index, layer); blend.gather()) return blend.arrival();

  // At a cliff or beside a barrier, the nearest node in sight serves.
  std::optional<int> nearest;
  Vector step = Vector::Zero();
  double least = kInfinity;
  const Vector inside = medium.strata->clamped(layer, medium.lattice.clamped(index));
  medium.strata->visit_near(layer, inside, reach_at(*medium.strata, medium.lattice, inside),
                            [&](int node, const Vector& offset) {
                              if (std::isnan(solution.nodes[node].time)) return;
                              const double distance = edge_time(medium, record, record, offset);
                              if (distance >= least || (offset.norm() > kOnSurface &&
                                                        !clear_path(medium, inside, offset, layer)))
                                return;
                              least = distance;
                              nearest = node;
                              step = index - inside - offset;
                            });
  if (!nearest || !solution.nodes[*nearest].accepted()) return std::nullopt;
  return carried_on(solution, *nearest, step);
}

std::vector<std::pair<int, double>> cut_cell_weights(const Solution& solution, const Vector& index,
                                                     int layer) {
  Blend blend(solution, index, layer);
  return blend.gather() ? blend.weights() : std::vector<std::pair<int, double>>();
}

Arrival beyond_ridge(const Solution& solution, std::span<const Known> nodes,
                     const Arrival& smooth) {
  bool collides = false;
  for (std::size_t n = 1; n < nodes.size() && !collides; ++n) {
    for (std::size_t k = 0; k < n; ++k)
      collides = collides || fronts_collide(*solution.medium, nodes[k], nodes[n]);
  }
  if (!collides) return smooth;
  Arrival first{kInfinity, smooth.gradient};
  for (const Known& node : nodes) {
    const Arrival own = carried_on(solution, node.node, -node.offset);
    if (own.time < first.time) first = own;
  }
  return first.time > smooth.time ? first : smooth;
}

Arrival carried_on(const Solution& solution, int node, const Vector& step) {
  const Medium& medium = *solution.medium;
  const Vector gradient = solution.nodes[node].gradient(medium.lattice.dimensions);
  const double time = solution.nodes[node].precise_time(medium.lattice.dimensions);
  const Vector behind = time * medium.probe->group_velocity(node, gradient);
  const Arrival end = medium.probe->straight_ray(node, behind + step);
  return {time + end.time - medium.probe->time(node, behind), end.gradient};
}

}  // namespace ngspm::detail

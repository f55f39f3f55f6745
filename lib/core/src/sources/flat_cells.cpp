#include "sources/flat_cells.hpp"

#include "sources/near_surfaces.hpp"

namespace ngspm::detail {
namespace {

/// An edge that is this many times as long as the shortest is cut into as many pieces.
constexpr int kCut = 3;

/// A pole that is this near lies in the box, which then goes right round it.
bool is_near(const Pole& pole, const Vector& source) {
  return std::abs(source[1] - pole.row()) < kStartSteps + 1.5;
}

bool holds_pole(const Lattice& lattice, const Vector& source) {
  return std::ranges::any_of(lattice.poles,
                             [&](const Pole& pole) { return is_near(pole, source); });
}

/// Columns that are narrow only because a pole is near do not count as short.
Cell factors_for(const Medium& medium, const Vector& source) {
  const Lattice& lattice = medium.lattice;
  const Vector lengths = medium.geometry.jacobian(source).colwise().norm();
  double shortest = kInfinity;
  for (int a = holds_pole(lattice, source) ? 1 : 0; a < lattice.dimensions; ++a) {
    if (lattice.size[a] > 1) shortest = std::min(shortest, lengths[a]);
  }
  Cell factors = Cell::Ones();
  for (int a = 0; a < lattice.dimensions; ++a) {
    if (lattice.size[a] > 1 && lengths[a] > (kCut + 0.01) * shortest) factors[a] = kCut;
  }
  return factors;
}

/// The first and the last coarse index within the start's reach along an axis.
std::pair<double, double> span_of(const Medium& medium, const Vector& source, int home, int axis) {
  const Lattice& lattice = medium.lattice;
  const double reach = start_reach(medium, home)[axis];
  Vector low = source, high = source;
  low[axis] -= reach;
  high[axis] += reach;
  for (const Pole& pole : lattice.poles) {
    if (is_near(pole, source)) (pole.inward > 0 ? low : high)[1] = pole.row();
  }
  // A source may lie beyond the outer nodes.
  return {std::min(lattice.clamped(low)[axis], source[axis]),
          std::max(lattice.clamped(high)[axis], source[axis])};
}

/// The coarse node that stands at a fine one's place, if one does.
std::optional<int> same_node(const Medium& coarse, const Medium& fine, int node,
                             const Vector& place) {
  const Cell cell = place.array().round().cast<int>();
  if (node < fine.lattice.count) {
    const bool same = fine.lattice.holds(fine.lattice.cell(node)) && place == cell.cast<double>();
    return same && coarse.open(coarse.lattice.node(cell)) ? std::optional(coarse.lattice.node(cell))
                                                          : std::nullopt;
  }
  const Strata& strata = *coarse.strata;
  const Strata::Span& span =
      strata.span(fine.strata->layer_of(node), strata.column_of(coarse.lattice.nearest(place)));
  for (const int own : {span.top, span.bottom}) {
    if (own >= 0 && coarse.open(own) &&
        coarse.lattice.offset(coarse.place_of(own), place).norm() < kOnSurface)
      return own;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Refinement> refinement_round(const Medium& medium, const Vector& source, int home) {
  const Lattice& lattice = medium.lattice;
  Refinement box{factors_for(medium, source), Cell::Zero(), Cell::Ones()};
  if (box.factor == Cell::Ones() || medium.hamiltonian == Hamiltonian::function)
    return std::nullopt;
  for (int a = 0; a < lattice.dimensions; ++a) {
    const auto [low, high] = span_of(medium, source, home, a);
    if (a == 0 && lattice.wraps &&
        (holds_pole(lattice, source) || high - low + 1 >= lattice.size[0])) {
      box.size[0] = lattice.size[0] * box.factor[0];
      continue;
    }
    // The outer fine nodes are those whose pixels hold the ends. None lies beyond a pole.
    box.first[a] = static_cast<int>(std::floor(low * box.factor[a] + 0.5 + 1e-6));
    box.size[a] = static_cast<int>(std::ceil(high * box.factor[a] - 0.5 - 1e-6)) - box.first[a] + 1;
  }
  return box;
}

std::vector<Seed> seeds_from(const Medium& coarse, const Start& start, const Medium& fine,
                             const Node* fine_nodes) {
  const Refinement& box = start.refinement.value();
  const PointSource& source = start.point_source.value();
  const double reach = kStartSteps * coarse.slowest_step(source.node);
  const bool polar = holds_pole(coarse.lattice, source.index);
  const int dimensions = fine.lattice.dimensions;
  std::vector<Seed> seeds;
  for (int number = fine.lattice.first; number < fine.nodes(); ++number) {
    const Node& node = fine_nodes[number];
    if (!node.accepted()) continue;
    const Vector place = box.to_coarse(fine.place_of(number));
    const std::optional<int> same = same_node(coarse, fine, number, place);
    if (!same) continue;
    // Round a pole, no line in index space says how far a node is.
    const double time =
        polar ? node.time
              : coarse.probe->time(source.node, coarse.lattice.offset(source.index, place));
    if (time > reach) continue;
    seeds.push_back({*same, node.precise_time(dimensions),
                     node.gradient(dimensions).cwiseProduct(box.factor.cast<double>()),
                     source.index});
  }
  std::ranges::sort(seeds, {}, &Seed::node);
  return seeds;
}

}  // namespace ngspm::detail

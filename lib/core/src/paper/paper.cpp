// The two methods of Ho, Pak, Jo and Kim: their own (equation 3.1, tables 4.1 and 4.2) and the
// ordered upwind method that they compare it with (equation 3.2). Both accept one node at a time,
// interpolate linearly, and choose a ray by the medium at the node being updated.
#include "paper/paper.hpp"

#include <queue>

#include "media/between.hpp"
#include "paths/segment.hpp"
#include "support/text.hpp"

namespace ngspm::detail {
namespace {

const std::array<Cell, 8> kAround{
    {{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {-1, -1, 0}, {1, -1, 0}}};

/// The share of the nodes that the classic method leaves to the ordered upwind method.
constexpr double kUpwindStart = 0.05;

class PublishedMarch {
 public:
  PublishedMarch(const Medium& medium, const Options& options)
      : medium_(medium),
        lattice_(medium.lattice),
        probe_(*medium.probe),
        options_(options),
        state_(lattice_.count, State::barrier),
        time_(lattice_.count, kInfinity),
        reach_(lattice_.count) {
    for_each_node([&](const Cell& /*cell*/, int node) {
      if (!medium.open(node)) return;
      state_[node] = State::far;
      reach_[node] = reach_of(node);
      longest_reach_ = std::max(longest_reach_, reach_[node]);
    });
  }

  Traveltimes::Counts run(const Start& start) {
    // The paper's target is the set of nodes on the source; one between nodes starts those round
    // it.
    for (const Seed& seed : start.seeds) {
      const Vector path = lattice_.offset(seed.from, lattice_.cell(seed.node).cast<double>());
      if (path.lpNorm<Eigen::Infinity>() < 1 - 1e-6) consider(seed.node, seed.time);
    }
    Progress progress(options_, medium_);
    for (int accepted = 0; !queue_.empty();) {
      const auto [time, node] = queue_.top();
      queue_.pop();
      if (state_[node] == State::accepted) continue;
      if (time > options_.max_time - start.origin_time) break;
      progress.report(accepted++);
      ++counts_.bands;
      state_[node] = State::accepted;
      const bool upwind =
          options_.method == Method::oum || accepted < kUpwindStart * medium_.open_nodes;
      upwind ? spread_upwind(lattice_.cell(node)) : spread_by_gradients(lattice_.cell(node));
    }
    return counts_;
  }

  void store(Node* nodes) const {
    for_each_node([&](const Cell& cell, int node) {
      if (state_[node] == State::accepted)
        nodes[node] = Node::accepted_at(time_[node], gradient(cell), 2);
    });
  }

 private:
  enum class State : char { barrier, far, considered, accepted };

  template <class Visit>
  void for_each_node(const Visit& visit) const {
    for (Cell cell(0, 0, 0); cell[1] < lattice_.size[1]; ++cell[1]) {
      for (cell[0] = 0; cell[0] < lattice_.size[0]; ++cell[0]) visit(cell, lattice_.node(cell));
    }
  }

  template <class Visit>
  void for_each_within(const Cell& centre, double radius, const Visit& visit) const {
    const int rows = static_cast<int>(radius);
    for (int j = -rows; j <= rows; ++j) {
      const int columns = static_cast<int>(std::sqrt(radius * radius - j * j));
      for (int i = -columns; i <= columns; ++i) visit(Cell(centre[0] + i, centre[1] + j, 0));
    }
  }

  /// The paper's h * gamma in index steps: a cell's diagonal times the ratio of the speeds.
  float reach_of(int node) const {
    double least = kInfinity, most = 0;
    for (const Vector& direction :
         {Vector(1, 0, 0), Vector(0, 1, 0), Vector(1, 1, 0), Vector(1, -1, 0)}) {
      // An ellipse's extremes from its metric; for other media, those of the ellipses that touch
      // it.
      Matrix m;
      probe_.straight_ray(node, direction, m);
      const double mean = (m(0, 0) + m(1, 1)) / 2,
                   spread = std::hypot((m(0, 0) - m(1, 1)) / 2, m(0, 1));
      least = std::min(least, mean - spread);
      most = std::max(most, mean + spread);
      if (medium_.hamiltonian == Hamiltonian::isotropic ||
          medium_.hamiltonian == Hamiltonian::elliptic)
        break;
    }
    return static_cast<float>(std::sqrt(2 * most / std::max(least, most * 1e-4)));
  }

  State state(const Cell& cell) const {
    return lattice_.holds(cell) ? state_[lattice_.node(cell)] : State::barrier;
  }
  bool accepted(const Cell& cell) const { return state(cell) == State::accepted; }
  bool waiting(const Cell& cell) const {
    return state(cell) == State::far || state(cell) == State::considered;
  }
  double time(const Cell& cell) const { return time_[lattice_.node(cell)]; }

  /// A diagonal neighbour does not count if barriers stand on both sides of the way.
  bool adjacent(const Cell& cell, const Cell& step) const {
    return state(cell + Cell(step[0], 0, 0)) != State::barrier ||
           state(cell + Cell(0, step[1], 0)) != State::barrier;
  }

  bool on_front(const Cell& cell) const {
    return accepted(cell) &&
           std::ranges::any_of(kAround, [&](const Cell& step) { return waiting(cell + step); });
  }

  void consider(int node, double time) {
    ++counts_.updates;
    state_[node] = State::considered;
    if (!(time < time_[node])) return;
    time_[node] = time;
    queue_.emplace(time, node);
  }

  /// The time along a path that ends at `cell`, with the speed at its middle. The speed at the node
  /// would make every time early: the search favours long steps that end in faster rock.
  double step_time(const Cell& cell, const Vector& path) const {
    const int own = lattice_.node(cell);
    const Vector middle = cell.cast<double>() - path / 2;
    if (medium_.compact())
      return probe_.time(own, path) * slowness_at(medium_, middle, 0) / medium_.slowness(own);
    return Mixture(medium_, middle, 0,
                   [&](const Cell& /*corner*/, int node) { return probe_.time(node, path); })
        .value();
  }

  /// The time at `cell` from a point on the edge that runs from `first` one step along `edge`.
  double from_edge(const Cell& cell, const Cell& first, const Cell& edge, double share) const {
    const Vector path = (cell - first).cast<double>() - share * edge.cast<double>();
    const double arrival =
        time(first) + share * (time(first + edge) - time(first)) + step_time(cell, path);
    const bool blocked = medium_.has_barriers && arrival < time(cell) &&
                         !clear_path(medium_, cell.cast<double>() - path, path);
    return blocked ? kInfinity : arrival;
  }

  /// The least of from_edge(), which is convex in the share.
  double best_from_edge(const Cell& cell, const Cell& first, const Cell& edge) const {
    const int node = lattice_.node(cell);
    const Vector path = (cell - first).cast<double>(), along = edge.cast<double>();
    const double rise = time(first + edge) - time(first);
    double low = 0, high = 1, share = 0;
    for (int iteration = 0; iteration < 30 && high - low > 1e-5; ++iteration) {
      Matrix metric;
      const Arrival ray = probe_.straight_ray(node, path - share * along, metric);
      const double sideways = ray.gradient.dot(along), slope = rise - sideways;
      (slope > 0 ? high : low) = share;
      // The tangent is a lower bound, and most edges cannot beat the node's present time.
      if (time(first) + share * rise + ray.time +
              std::min(slope * (low - share), slope * (high - share)) >=
          time_[node])
        return kInfinity;
      const double next =
          share - slope * ray.time / (along.dot(metric * along) - sideways * sideways);
      if (std::abs(next - share) < 1e-5) break;
      share = next > low && next < high ? next : iteration == 0 ? high : (low + high) / 2;
    }
    return from_edge(cell, first, edge, share);
  }

  /// Updates `cell` from the front's node `first` and the front's edges there.
  void search_edges(const Cell& cell, const Cell& first, int edges) {
    const int node = lattice_.node(cell);
    consider(node, from_edge(cell, first, Cell::Zero(), 0));
    for (int n = 0; n < edges; ++n) {
      if (on_front(first + kAround[n])) consider(node, best_from_edge(cell, first, kAround[n]));
    }
  }

  /// Equation 3.2. New neighbours search the whole front near them; the others, only its new part.
  void spread_upwind(const Cell& newest) {
    for_each_within(newest, longest_reach_ + 1, [&](const Cell& cell) {
      if (state(cell) == State::considered &&
          (cell - newest).cast<double>().norm() <= reach_[lattice_.node(cell)] + 1) {
        search_edges(cell, newest, 4);
      }
    });
    for (const Cell& step : kAround) {
      const Cell cell = newest + step;
      if (state(cell) != State::far || !adjacent(newest, step)) continue;
      for_each_within(cell, reach_[lattice_.node(cell)] + 1, [&](const Cell& first) {
        if (on_front(first)) search_edges(cell, first, 2);
      });
    }
  }

  /// Section 3: central differences where both neighbours are accepted, else one-sided, else zero.
  Vector gradient(const Cell& cell) const {
    Vector result = Vector::Zero();
    for (int a = 0; a < 2; ++a) {
      const Cell ahead = accepted(cell + kAround[a]) ? Cell(cell + kAround[a]) : cell;
      const Cell behind = accepted(cell - kAround[a]) ? Cell(cell - kAround[a]) : cell;
      if (ahead != behind) result[a] = (time(ahead) - time(behind)) / (ahead - behind)[a];
    }
    return result;
  }

  /// Section 4.2: the time along a ray from the first accepted edge behind `cell`.
  double from_ray(const Cell& cell, const Vector& ray) const {
    const double reach = reach_[lattice_.node(cell)] + 1;
    double nearest = reach, result = kInfinity;
    for (int a = 0; a < 2; ++a) {
      if (!(std::abs(ray[a]) > 0)) continue;
      const Vector step = -ray / std::abs(ray[a]);
      for (int n = 1; n * step.norm() < nearest; ++n) {
        const double across = std::floor(n * step[1 - a]), share = n * step[1 - a] - across;
        const Cell& edge = kAround[1 - a];
        const Cell first =
            cell + kAround[a] * (step[a] > 0 ? n : -n) + edge * static_cast<int>(across);
        if (!accepted(first) || !accepted(first + edge)) continue;
        nearest = n * step.norm();
        result = from_edge(cell, first, edge, share);
      }
    }
    return result;
  }

  /// Equation 3.1, for each neighbour of the newest node.
  void spread_by_gradients(const Cell& newest) {
    for (const Cell& step : kAround) {
      const Cell cell = newest + step;
      if (!waiting(cell) || !adjacent(newest, step)) continue;
      const int node = lattice_.node(cell);
      double best = from_edge(cell, newest, Cell::Zero(), 0);
      for (const Cell& side : kAround) {
        if (accepted(cell + side))
          best = std::min(best, from_ray(cell, probe_.group_velocity(node, gradient(cell + side))));
      }
      consider(node, best);
    }
  }

  using Entry = std::pair<double, int>;
  const Medium& medium_;
  const Lattice& lattice_;
  const Probe& probe_;
  const Options& options_;
  std::vector<State> state_;
  std::vector<double> time_;
  std::vector<float> reach_;
  Traveltimes::Counts counts_;
  float longest_reach_ = 0;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
};

}  // namespace

Traveltimes::Counts march_as_published(const Medium& medium, const Start& start,
                                       const Options& options, Node* nodes) {
  if (medium.lattice.dimensions == 3)
    fail("the methods classic and oum solve maps and sections only; use ngspm for a volume");
  PublishedMarch march(medium, options);
  const Traveltimes::Counts counts = march.run(start);
  march.store(nodes);
  return counts;
}

}  // namespace ngspm::detail

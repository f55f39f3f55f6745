#include "adjoint/sweep.hpp"

#include <deque>
#include <unordered_map>
#include <utility>

#include "media/between.hpp"
#include "media/field_reader.hpp"
#include "support/threads.hpp"

namespace ngspm::detail {
namespace {

/// As a share of the largest that was given. Smaller weights would become slow denormal numbers.
constexpr float kLeastWeight = 1e-20F;

/// In slowest steps: how far from a point source the spreading of the weights is made up for.
constexpr double kSpreadReach = 24;

template <class T>
Buffer<T> filled(std::size_t count, const T& value) {
  Buffer<T> buffer(count);
  std::fill_n(buffer.data(), count, value);
  return buffer;
}

/// One leg on one grid.
class Sweep {
 public:
  Sweep(const Solution& solution, int threads, Wanted wanted)
      : solution_(solution),
        medium_(*solution.medium),
        lattice_(medium_.lattice),
        threads_(thread_count(threads, lattice_.count)),
        wanted_(wanted),
        ways_(ways_in(lattice_)),
        linker_(solution) {
    require_memory((sizeof(Foot) + 17.0) * medium_.nodes(), "the gradient");
    weights_ = filled(medium_.nodes(), 0.0F);
    if (solution.start.point_source && wanted == Wanted::source_too)
      spread_until_ = kSpreadReach * medium_.slowest_step(solution.start.point_source->node);
  }

  void weigh(int node, double weight) { weights_[node] += static_cast<float>(weight); }

  void weigh(const Vector& place, const Solution::Found& arrival, double weight) {
    const Link link = linker_.of_place(place, arrival);
    follow(link, weight);
    if (link.owner != Link::Owner::own) return;
    for (const auto& [node, share] : link.nodes) weigh(node, weight * share);
    if (arrival.time < spread_until_) undo_spread(link.nodes, arrival.time, weight);
  }

  /// Passes all the weights on, as far as the source. Returns the derivative by that, per step.
  Vector run(Footprint& footprint) {
    find_all_feet();
    seconds_ = filled(medium_.nodes() + 16, 0.0F);
    states_.assign(medium_.nodes(), State::unseen);
    corrections_ = filled(medium_.nodes(), 0.0F);
    pass_all(true);
    weights_ = std::move(corrections_);
    pass_all(false);
    weights_ = {};
    links_.clear();
    footprint.legs.emplace_back(&solution_, Steps{std::move(feet_), std::move(seconds_)});
    footprint.others.insert(footprint.others.end(), others_.begin(), others_.end());
    if (finer_) run_finer(footprint);
    return before_ ? Vector(by_source_ + before_->run(footprint)) : by_source_;
  }

 private:
  enum class State : char { unseen, ordered, passed };

  using Room =
      std::array<Corner, 10>;  ///< for four corners, and a second difference along two axes

  void find_all_feet() {
    feet_ = Buffer<Foot>(medium_.nodes());
    find_feet(medium_, solution_.nodes.data(), threads_, feet_.data());
    const auto forget = [&](int node) { feet_[node].way = Foot::kUnknown; };
    for (int node = lattice_.count; node < medium_.nodes(); ++node) forget(node);
    for (const Seed& seed : solution_.start.seeds) forget(seed.node);
    for (int row = 0; row < lattice_.rows() && lattice_.wraps; ++row) {
      const auto [first, end] = medium_.run(row);
      const bool polar =
          std::ranges::count(lattice_.poles, row % lattice_.size[1], &Pole::edge_row);
      for (int node = first; node < end; node += polar ? 1 : std::max(end - first - 1, 1))
        forget(node);
    }
  }

  /// Null for a node that has a plain foot.
  const Link* link_of(int node) {
    Foot& foot = feet_[node];
    if (foot.way >= 0) return nullptr;
    if (foot.way == Foot::kUnknown) {
      foot = {2 * Foot::kUnknown, {}, std::bit_cast<float>(static_cast<int>(links_.size()))};
      links_.push_back(linker_.of_node(node));
    }
    return &links_[std::bit_cast<int>(foot.fall)];
  }

  /// The nodes of this leg that a node leans on. `room` may hold them.
  std::span<const Corner> corners_of(int node, Room& room) {
    if (const Link* link = link_of(node))
      return std::span(link->nodes).first(link->owner == Link::Owner::own ? link->nodes.size() : 0);
    for (int c = 0; c < 4; ++c) room[c] = corner_of(node, feet_[node], ways_, c);
    return std::span(room).first(lattice_.dimensions == 2 ? 2 : 4);
  }

  /// Adds the nodes that weights will reach, each after all that it leans on. The times give no
  /// such order: in anisotropy, a corner behind a node may be later than it.
  void extend_order() {
    std::vector<int> stack;
    Room room;
    for (int root = 0; root < medium_.nodes(); ++root) {
      if (weights_[root] != 0 && states_[root] == State::unseen) stack.push_back(root);
      while (!stack.empty()) {
        const int node = stack.back();
        if (node < 0 || states_[node] != State::unseen) {
          if (node < 0) order_.push_back(~node);
          stack.pop_back();
          continue;
        }
        states_[node] = State::ordered;
        stack.back() = ~node;
        for (const auto& [corner, share] : corners_of(node, room)) {
          if (share > 0 && states_[corner] == State::unseen) stack.push_back(corner);
        }
      }
    }
  }

  void pass_all(bool correcting) {
    for (const int node : order_) states_[node] = State::ordered;
    extend_order();
    Room room;
    for (auto node = order_.rbegin(); node != order_.rend(); ++node) {
      states_[*node] = State::passed;
      if (std::abs(weights_[*node]) > kLeastWeight)
        pass_on(*node, weights_[*node], correcting, room);
    }
  }

  void pass_on(int node, double weight, bool correcting, Room& room) {
    std::span<const Corner> corners = corners_of(node, room);
    const Link* link = link_of(node);
    link ? follow(*link, weight)
         : void(seconds_[node] += static_cast<float>(weight * feet_[node].fall));
    for (const auto& [corner, share] : corners) {
      if (states_[corner] != State::passed) {
        weigh(corner, weight * share);
      } else if (share > 0) {
        drain(corner, weight * share);
      }
    }
    if (correcting && !link)
      corners = std::span(room).first(correct(node, weight, room, corners.size()));
    if (const double time = solution_.nodes[node].time; time < spread_until_)
      undo_spread(corners, time, weight);
  }

  /// Linear interpolation at a fraction f spreads a weight with the variance f (1 - f). Half of
  /// that times a second difference takes the spread back; a second pass carries those weights on.
  /// Returns how many corners the room then holds.
  std::size_t correct(int node, double weight, Room& room, std::size_t count) {
    constexpr double kMostBend = 0.35;  // of a step's time; a sharper crest is where two waves meet
    const Foot& foot = feet_[node];
    const int way = static_cast<int>(foot.way),
              middle = node + ways_[way][(foot.fraction[0] > 0.5) + 2 * (foot.fraction[1] > 0.5)];
    for (int n = 0; n < lattice_.dimensions - 1; ++n) {
      const int axis = (way / 8 + n + 1) % lattice_.dimensions, stride = lattice_.stride[axis];
      const double half = foot.fraction[n] * (1 - foot.fraction[n]) / 2;
      if (half == 0 || !is_plain(middle) || !is_plain(middle - stride) ||
          !is_plain(middle + stride))
        continue;
      const Node* nodes = &solution_.nodes[middle];
      const double bend =
          static_cast<double>(nodes[-stride].time) - 2.0 * nodes->time + nodes[stride].time;
      if (bend < -kMostBend * medium_.step(middle, axis)) continue;
      seconds_[node] += static_cast<float>(weight * half * bend);
      for (const int side : {-1, 0, 1}) {
        const auto& [corner, share] =
            room[count++] = {middle + side * stride, side == 0 ? 2 * half : -half};
        corrections_[corner] += static_cast<float>(weight * share);
      }
    }
    return count;
  }

  bool is_plain(int node) const { return solution_.nodes[node].accepted() && feet_[node].way >= 0; }

  double time_of(int node) const { return solution_.nodes[node].precise_time(lattice_.dimensions); }

  /// Where nodes lean on each other in a ring, a weight comes back to one that has been passed. It
  /// leaves the ring by the earliest corners.
  void drain(int node, double weight) {
    for (Room room; states_[node] == State::passed;) {
      int next = node;
      for (const auto& [corner, share] : corners_of(node, room)) {
        if (share > 0 && time_of(corner) < time_of(next)) next = corner;
      }
      if (const Link* link = link_of(node)) {
        follow(*link, weight);
      } else {
        seconds_[node] += static_cast<float>(weight * (time_of(node) - time_of(next)));
      }
      if (std::exchange(node, next) == next) return;
    }
    weigh(node, weight);
  }

  /// All but the nodes of its own leg.
  void follow(const Link& link, double weight) {
    for (const Exposure& exposure : link.path) others_.emplace_back(exposure).seconds *= weight;
    by_source_ += weight * link.by_source;
    if (link.owner == Link::Owner::leg_before) {
      if (!before_) before_ = std::make_unique<Sweep>(*solution_.before, threads_, wanted_);
      before_->weigh(link.nodes[0].first, weight);
    } else if (link.owner == Link::Owner::finer_grid) {
      if (!finer_) finer_ = std::make_unique<Sweep>(*solution_.finer, threads_, wanted_);
      finer_->weigh(link.place,
                    {solution_.finer->sample(link.place, link.layer).value(), link.layer}, weight);
    }
  }

  /// Weights spread as they flow, and so reach the source from a fan of directions, whose mean is
  /// too short. This takes off what each step would add to that fault in a uniform medium.
  void undo_spread(std::span<const Corner> corners, double time, double weight) {
    const PointSource& source = solution_.start.point_source.value();
    Vector foot = Vector::Zero(), mean = Vector::Zero();
    for (const auto& [corner, share] : corners) {
      if (share == 0) continue;
      const Vector ray = lattice_.offset(source.index, medium_.place_of(corner));
      const auto [takeoff, is_new] = takeoffs_.try_emplace(corner);
      if (is_new) takeoff->second = medium_.probe->straight_ray(source.node, ray).gradient;
      foot += share * ray;
      mean += share * takeoff->second;
    }
    if (foot.isZero() || !mean.allFinite()) return;
    const Arrival straight = medium_.probe->straight_ray(source.node, foot);
    if (std::abs(straight.time - time) < time / 2)
      by_source_ += weight * (mean - straight.gradient);
  }

  /// The finer grid's medium is interpolated from this one's.
  void run_finer(Footprint& footprint) {
    const Refinement& box = solution_.start.refinement.value();
    const Vector factor = box.factor.cast<double>();
    const Medium& fine = *solution_.finer->medium;
    Footprint own;
    by_source_ += finer_->run(own).cwiseProduct(factor);
    const auto coarsen = [&](int layer, const Cell& cell, double seconds, const Vector& slowness) {
      const Mixture mixture(medium_, box.to_coarse(cell.cast<double>()), layer,
                            [&](const Cell& /*cell*/, int node) { return medium_.slowness(node); });
      const double per_value = seconds / mixture.value();
      for (int n = 0; n < mixture.size(); ++n) {
        if (mixture[n].weight == 0) continue;
        const Cell home = lattice_.wrapped(lattice_.original(mixture[n].cell));
        footprint.others.push_back({solution_.leg, layer, medium_.record(layer, home), home,
                                    per_value * mixture[n].weight * mixture[n].value,
                                    slowness.cwiseProduct(factor)});
      }
    };
    for (const Exposure& one : own.others) coarsen(one.layer, one.cell, one.seconds, one.slowness);
    const Steps& steps = own.legs[0].second;
    const Ways ways = ways_in(fine.lattice);
    for (int node = 0; node < fine.lattice.count; ++node) {
      if (steps.seconds[node] == 0) continue;
      for (const auto& [end, share] : Ends(fine, node, steps.feet[node], ways)) {
        coarsen(fine.strata ? fine.strata->layer_of(end) : 0, fine.lattice.cell(end),
                share * steps.seconds[node],
                solution_.finer->nodes[node].gradient(lattice_.dimensions));
      }
    }
  }

  const Solution& solution_;
  const Medium& medium_;
  const Lattice& lattice_;
  int threads_;
  Wanted wanted_;
  Ways ways_;
  Linker linker_;
  double spread_until_ = 0;  ///< seconds
  Buffer<float> weights_, corrections_, seconds_;
  Buffer<Foot> feet_;  ///< one that is not plain has the number of its link for a fall
  std::deque<Link> links_;
  std::vector<State> states_;
  std::vector<int> order_;
  std::vector<Exposure> others_;
  Vector by_source_ = Vector::Zero();
  std::unordered_map<int, Vector> takeoffs_;  ///< of straight rays to the nodes near the source
  std::unique_ptr<Sweep> before_, finer_;
};

/// `weigh` is given the sweep, and a factor that brings the largest weight to one.
template <class Weigh>
Footprint sweep_weighted(const Solution& solution, double largest, int threads, Wanted wanted,
                         const Weigh& weigh) {
  Footprint footprint;
  footprint.scale = largest;
  Sweep sweep(solution, threads, wanted);
  weigh(sweep, largest > 0 ? 1 / largest : 0);
  const Vector by_source = largest * sweep.run(footprint);
  const std::optional<PointSource>& source = solution.first_leg().start.point_source;
  footprint.by_source =
      source ? solution.slowness(source->index, by_source) : Direction{kNaN, kNaN, kNaN};
  return footprint;
}

void weigh_place(const Solution& solution, const Vector& place, double weight, Sweep& sweep) {
  if (weight == 0) return;
  if (const std::optional<Solution::Found> arrival = solution.find(place))
    sweep.weigh(place, *arrival, weight);
}

}  // namespace

Footprint sweep_back(const Solution& solution, std::span<const Point> points,
                     std::span<const double> weights, int threads, Wanted wanted) {
  if (points.size() != weights.size())
    fail("there are ", points.size(), " points and ", weights.size(), " weights; give one each");
  double largest = 0;
  for (std::size_t n = 0; n < weights.size(); ++n) {
    if (!std::isfinite(weights[n]))
      fail("weight ", n, " is not finite; give 0 for a point that does not count");
    largest = std::max(largest, std::abs(weights[n]));
  }
  return sweep_weighted(solution, largest, threads, wanted, [&](Sweep& sweep, double factor) {
    for (std::size_t n = 0; n < points.size(); ++n)
      weigh_place(solution, checked_index(*solution.medium, points[n]), factor * weights[n], sweep);
  });
}

Footprint sweep_back(const Solution& solution, const FieldReader& weights, int threads) {
  const Medium& medium = *solution.medium;
  const int columns = static_cast<int>(medium.grid.axis(0).size);
  const auto each_time = [&](const auto& visit) {
    const float* time = solution.values.data();
    for (int row = 0; row < medium.lattice.rows(); ++row) {
      for (Cell cell = medium.lattice.row_start(row); cell[0] < columns; ++cell[0]) {
        if (!std::isnan(*time++)) visit(cell, weights(cell[0], cell[1], cell[2]));
      }
    }
  };
  double largest = 0;
  each_time([&](const Cell& cell, double weight) {
    if (!std::isfinite(weight))
      fail("the weight at ", medium.geometry.describe(medium.geometry.point(cell.cast<double>())),
           " is not finite; give 0 for a node that does not count");
    largest = std::max(largest, std::abs(weight));
  });
  return sweep_weighted(
      solution, largest, threads, Wanted::source_too, [&](Sweep& sweep, double factor) {
        each_time([&](const Cell& cell, double weight) {
          const int node = medium.lattice.node(cell);
          if (solution.nodes[node].accepted()) return sweep.weigh(node, factor * weight);
          weigh_place(solution, cell.cast<double>(), factor * weight, sweep);  // beside a surface
        });
      });
}

}  // namespace ngspm::detail

// Updates a band, a chunk at a time. Every node gets one trial ray. The few that need more are
// packed into full vectors, so that they do not hold the others up.
#if defined(NGSPM_UPDATE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_UPDATE_INL
#undef NGSPM_UPDATE_INL
#else
#define NGSPM_UPDATE_INL
#endif

#include "march/shortcuts.hpp"
#include "march/stencil-inl.hpp"
#include "march/trial_ray-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <int D>
class Updater {
 public:
  static constexpr int kChunk = 512;
  using V = Vec<Floats, D>;

  Updater(const Setting& setting, const Local<Floats, D>& medium)
      : setting_(setting), medium_(medium), local_solver_(setting, medium) {
    for (TrialRays& trials : trials_) trials.make_room(3 * kChunk);
  }

  void update(std::span<const int> chunk, float least_key, Results& results, Offers& offers) {
    const int count = static_cast<int>(chunk.size());
    std::fill(std::copy(chunk.begin(), chunk.end(), node_.begin()), node_.begin() + count + kLanes,
              chunk.back());
    trials_[0].size = 0;
    counts_.updates += count;
    for (int slot = 0; slot < count; slot += kLanes) {
      for (int ahead = slot + kLookAhead; ahead < std::min(slot + kLookAhead + kLanes, count);
           ++ahead)
        prefetch(node_[ahead]);
      trace_first(slot, first_lanes(count - slot));
    }
    for (int round = 0; round < kRounds && trials_[round % 2].size > 0; ++round)
      trace_again(trials_[round % 2], trials_[1 - round % 2]);
    results.make_room(count);
    offers.make_room((2 * D + 1) * count);
    for (int slot = 0; slot < count; slot += kLanes)
      finish(slot, first_lanes(count - slot), least_key, results, offers);
  }

  const Traveltimes::Counts& counts() const { return counts_; }

 private:
  /// Rays still to be tried. The node's place in the chunk and its walls are small enough for
  /// floats.
  struct TrialRays : List<5 + D> {
    enum { kSlot, kWalls, kBase, kSlowest, kBest, kDirection };
  };

  /// A front outgrows the cache, so the rows beside a node are fetched while earlier ones are
  /// worked on.
  static constexpr int kLookAhead = 32;
  HWY_INLINE void prefetch(int node) const {
    const Medium& medium = setting_.medium;
    HWY_UNROLL(5)
    for (int n = 1; n < 2 * D; ++n) {
      const int other = n == 1 ? node : node + (n % 2 ? 1 : -1) * medium.lattice.stride[n / 2];
      if (n > 1) __builtin_prefetch(&setting_.nodes[other]);
      __builtin_prefetch(medium.steps[other]);
      if (medium.coefficients.stride != 0) __builtin_prefetch(medium.coefficients[other]);
    }
  }

  static HWY_INLINE void request(Mask chosen, Floats slot, const Targets<D>& targets,
                                 const V& direction, TrialRays& trials) {
    Vec<Floats, 5 + D> values{
        {slot, to_floats(targets.walls), targets.base, targets.slowest, targets.best}};
    for (int a = 0; a < D; ++a) values[TrialRays::kDirection + a] = direction[a];
    pack(chosen, targets.node, values, trials);
  }

  HWY_INLINE void trace_first(int slot, Mask lanes) {
    Targets<D> targets;
    targets.node = load(&node_[slot]);
    targets.site = {setting_.medium, targets.node};
    own_[slot / kLanes] = NodeLanes<D>(setting_.nodes, targets.site.at);
    targets.base = abs(own_[slot / kLanes].time);
    targets.best = kInfinity;
    Surroundings<D>& around = around_[slot / kLanes];
    const Stencil<D> stencil(setting_, targets, around);
    const typename Stencil<D>::Proposal favourite = stencil.favourite();
    targets.active = lanes & (favourite.estimate < kInfinity);

    const V ray = Stencil<D>::ray_of(favourite, medium_, targets.site);
    const Trial<D> trial = local_solver_.trace(targets, ray);
    targets.best = select(trial.time < kInfinity, trial.time, kInfinity);
    store(targets.best, &time_[slot]);
    const V gradient = select(targets.best < kInfinity, trial.gradient, favourite.gradient);
    for (int a = 0; a < D; ++a) store(gradient[a], &gradient_[a][slot]);

    around.doubtful =
        select(trial.direct, kInfinity, favourite.estimate + kDoubt * around.own_quickest);

    const Floats slots = hn::Iota(FloatTag(), static_cast<float>(slot));
    const typename Stencil<D>::Proposal rival = stencil.rival_of(favourite.gradient);
    const Mask collides =
        targets.active & (rival.estimate < targets.best + kRivalMargin * around.own_quickest);
    const Mask edge_wins =
        targets.active & (around.bound + kEdgeMargin * around.own_quickest < targets.best);
    if (any(trial.again)) request(trial.again, slots, targets, trial.next, trials_[0]);
    if (any(collides))
      request(collides, slots, targets, Stencil<D>::ray_of(rival, medium_, targets.site),
              trials_[0]);
    if (any(edge_wins)) {
      // A little of the first ray picks the side of the edge on which to look further.
      const V nudge = ray * (1e-6 / sqrt(dot(ray, ray) + kTiny));
      request(edge_wins, slots, targets, stencil.best_edge() + nudge, trials_[0]);
    }
  }

  void trace_again(TrialRays& trials, TrialRays& next) {
    std::fill_n(&trials.node[trials.size], kLanes, trials.node[0]);
    next.size = 0;
    counts_.retries += trials.size;
    for (int n = 0; n < trials.size; n += kLanes) {
      const auto& columns = trials.columns;
      const Ints node = load(&trials.node[n]);
      Targets<D> targets{first_lanes(trials.size - n),
                         node,
                         {setting_.medium, node},
                         rounded(load(&columns[TrialRays::kWalls][n])),
                         load(&columns[TrialRays::kBase][n]),
                         load(&columns[TrialRays::kSlowest][n]),
                         load(&columns[TrialRays::kBest][n])};
      V direction;
      for (int a = 0; a < D; ++a) direction[a] = load(&columns[TrialRays::kDirection + a][n]);
      const Trial<D> trial = local_solver_.trace(targets, direction);
      keep_earlier(trial, &columns[TrialRays::kSlot][n], std::min(kLanes, trials.size - n));
      targets.best = min(trial.time, targets.best);
      request(trial.again, load(&columns[TrialRays::kSlot][n]), targets, trial.next, next);
    }
  }

  HWY_INLINE void keep_earlier(const Trial<D>& trial, const float* slots, int count) {
    std::array<std::array<float, kLanes>, D + 1> values;
    store(trial.time, values[D].data());
    for (int a = 0; a < D; ++a) store(trial.gradient[a], values[a].data());
    for (int lane = 0; lane < count; ++lane) {
      const int slot = static_cast<int>(slots[lane]);
      if (!(values[D][lane] < time_[slot])) continue;
      time_[slot] = values[D][lane];
      for (int a = 0; a < D; ++a) gradient_[a][slot] = values[a][lane];
    }
  }

  HWY_NOINLINE void take_shortcuts(int first_slot, Mask marked) {
    std::array<int, kLanes> slots;
    const int count = pack(marked, Ints(hn::Iota(IntTag(), first_slot)), slots.data());
    for (int n = 0; n < count; ++n) {
      const int slot = slots[n];
      const Arrival seed = setting_.shortcuts.best_for(node_[slot], setting_.nodes);
      const auto time = static_cast<float>(seed.time - std::abs(setting_.nodes[node_[slot]].time));
      if (!(time <= time_[slot] + setting_.shortcuts.preference(node_[slot]))) continue;
      time_[slot] = time;
      for (int a = 0; a < D; ++a) gradient_[a][slot] = static_cast<float>(seed.gradient[a]);
    }
  }

  /// Accepts each node, or sends it back to the queue if it turned out much later than the band.
  HWY_INLINE void finish(int slot, Mask lanes, float least_key, Results& results, Offers& offers) {
    const NodeLanes<D>& own = own_[slot / kLanes];
    const Surroundings<D>& around = around_[slot / kLanes];
    const Mask marked = lanes & own.has_shortcut();
    if (any(marked)) take_shortcuts(slot, marked);

    // A reopened node never gets later, so the march must end.
    const Floats base = abs(own.time), found = min(load(&time_[slot]), around.bound);
    const Mask stands = own.accepted() & (found > -1e-7 * base);
    const Floats after = select(stands, own.remainder, found), time = max(base + after, 0.0);
    const Floats allowance = select(after > around.doubtful, 0.0, around.own_quickest);
    const Mask accepted = own.accepted() | (time <= least_key + kLatest * allowance);
    V gradient;
    Vec<Floats, 4> record{{select(accepted, time, Node::kFar), 0.0, 0.0,
                           select(accepted, after - (time - base), 0.0)}};
    for (int a = 0; a < D; ++a) {
      gradient[a] = select(stands, own.gradient[a], load(&gradient_[a][slot]));
      record[a + 1] = select(accepted, gradient[a], own.gradient[a]);
    }
    const Ints node = load(&node_[slot]);
    pack(lanes, node, record, results);

    const Mask deferred = lanes & (!accepted) & (time < kInfinity);
    if (any(deferred))
      pack(deferred, node, Vec<Floats, 3>{{time, kInfinity, kBandWidth * allowance}}, offers);
    counts_.deferred += count_of(lanes & !accepted);
    counts_.reopened += count_of(lanes & own.accepted());
    // Past the last wanted time the front goes on for a few steps, so that no ray lacks a foot.
    const Mask spreads =
        lanes & accepted & (time <= setting_.max_time + kOverrun * slowest_edge(around));
    make_offers(around, spreads, time, gradient, least_key, offers);
  }

  static HWY_INLINE Floats slowest_edge(const Surroundings<D>& around) {
    Floats result = around.own_quickest;
    for (int n = 0; n < 2 * D; ++n)
      result = select(around.edge[n] > result, around.edge[n], result);
    return result;
  }

  std::array<Surroundings<D>, kChunk / kLanes> around_;
  std::array<NodeLanes<D>, kChunk / kLanes> own_;
  alignas(64) std::array<float, kChunk> time_;  ///< after each node's base
  std::array<std::array<float, kChunk>, D> gradient_;
  std::array<int, kChunk + kLanes> node_;
  std::array<TrialRays, 2> trials_;
  Traveltimes::Counts counts_;
  const Setting& setting_;
  const Local<Floats, D>& medium_;
  LocalSolver<D> local_solver_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// Updates a band, a chunk at a time. Every node gets one trial ray. The few that need more are
// packed into full vectors, so that they do not hold the others up. Arcs come last. A vector that
// needs neither is finished at once, while what it has read is still in the cache.
#if defined(NGSPM_UPDATE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_UPDATE_INL
#undef NGSPM_UPDATE_INL
#else
#define NGSPM_UPDATE_INL
#endif

#include "march/arc-inl.hpp"
#include "march/interface_updater.hpp"
#include "march/requests-inl.hpp"
#include "march/scout-inl.hpp"
#include "march/stencil-inl.hpp"
#include "march/trial_ray-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <int D>
class Updater {
 public:
  static constexpr int kChunk = 512;
  using V = Vec<Floats, D>;

  /// `interfaces` is null if the model has no surfaces.
  Updater(const Setting& setting, const Local<Floats, D>& medium, InterfaceUpdater* interfaces)
      : setting_(setting),
        medium_(medium),
        interfaces_(interfaces),
        local_solver_(setting, medium) {}

  void update(std::span<const int> chunk, float clock, Results& results, Offers& offers) {
    const int size = static_cast<int>(chunk.size()), first_offer = offers.size;
    for (Requests<D>* list : {trials_.data(), &rough_, &arcs_}) list->clear();
    counts_.updates += size;
    results.make_room(size);
    offers.make_room((2 * D + 1) * size);
    prefetch_times(chunk.first(std::min(kLookAhead, size)));
    prefetch_medium(chunk.first(std::min(kLookAhead, size)));
    int count = 0;  // of the slots that wait for further rays
    for (int first = 0; first < size; first += kLanes) {
      const int ahead = std::min(first + kLookAhead, size);
      const std::span<const int> coming = chunk.subspan(ahead, std::min(kLanes, size - ahead));
      const Mask lanes = first_lanes(size - first);
      const int requests = waiting_requests();
      prefetch_times(coming);
      take_nodes(chunk.subspan(first), count);
      trace_first(count, lanes);
      prefetch_medium(coming);
      if (interfaces_ || waiting_requests() > requests) {
        count += std::min(kLanes, size - first);
      } else {
        finish(count, lanes, clock, results, offers);
      }
    }
    for (int round = 0; round < kRounds && trials_[round % 2].size() > 0; ++round)
      trace_again(trials_[round % 2], trials_[1 - round % 2]);
    if (rough_.size() > 0) scout();
    if (arcs_.size() > 0) trace_arcs();
    if (interfaces_) revise(count, clock);
    for (int slot = 0; slot < count; slot += kLanes)
      finish(slot, first_lanes(count - slot), clock, results, offers);
    set_dues(offers, first_offer, clock, setting_.tick);
    if (interfaces_) tell_sites(results, count, clock, offers);
  }

  const Traveltimes::Counts& counts() const { return counts_; }

 private:
  using Proposal = typename Stencil<D>::Proposal;

  /// Fills a vector of slots. The last node stands in for any that are lacking.
  HWY_INLINE void take_nodes(std::span<const int> nodes, int slot) {
    if (std::ssize(nodes) >= kLanes) return store(load(nodes.data()), &node_[slot]);
    std::fill(std::ranges::copy(nodes, &node_[slot]).out, &node_[slot + kLanes], nodes.back());
  }

  int waiting_requests() const { return trials_[0].size() + rough_.size() + arcs_.size(); }

  /// A front outgrows the cache, so the rows beside a node are fetched while earlier ones are
  /// worked on. A processor stalls if it is asked for all of them at once.
  static constexpr int kLookAhead = 2 * kLanes;
  HWY_INLINE void prefetch_times(std::span<const int> nodes) const {
    prefetch(nodes, &setting_.nodes->time, 4);
  }
  HWY_INLINE void prefetch_medium(std::span<const int> nodes) const {
    const Medium& medium = setting_.medium;
    prefetch(nodes, medium.steps[0], medium.steps.stride);
    if (medium.coefficients.stride != 0)
      prefetch(nodes, medium.coefficients[0], medium.coefficients.stride);
  }

  HWY_INLINE void prefetch(std::span<const int> nodes, const float* table,
                           std::ptrdiff_t record) const {
    const std::ptrdiff_t row = record * setting_.medium.lattice.stride[1],
                         level = record * setting_.medium.lattice.stride[2];
    for (const int node : nodes) {
      const float* own = table + record * node;
      __builtin_prefetch(own - record);
      __builtin_prefetch(own + record);
      __builtin_prefetch(own - row);
      __builtin_prefetch(own + row);
      if constexpr (D == 3) {
        __builtin_prefetch(own - level);
        __builtin_prefetch(own + level);
      }
    }
  }

  /// A little of `ray` picks the side of a grid line or a diagonal on which to look.
  static HWY_INLINE V nudged(const V& direction, const V& ray, double share) {
    return direction + ray * (share / sqrt(dot(ray, ray) + kTiny));
  }

  HWY_INLINE void trace_first(int slot, Mask lanes) {
    Targets<D> targets;
    targets.node = load(&node_[slot]);
    Neighbourhood<D> near(setting_, targets.node);
    targets.site = {targets.node, near.steps(near.kOwn), near.slowness(near.kOwn)};
    const NodeLanes<D>& own = own_[slot / kLanes] = near.node(near.kOwn);
    targets.base = abs(own.time);
    targets.best = kInfinity;
    Surroundings<D>& around = around_[slot / kLanes];
    const Stencil<D> stencil(setting_, near, targets, around);
    const Proposal favourite = stencil.favourite(), rival = stencil.rival_of(favourite.gradient);
    targets.mark(own.accepted(), Targets<D>::kReopenedMark);
    targets.mark(stencil.contrast() > kUneven, Targets<D>::kJumpMark | Targets<D>::kUnevenMark);
    targets.mark(rival.estimate < kInfinity, Targets<D>::kUnevenMark);

    lanes = lanes & (favourite.estimate < kInfinity);
    // A finer grid has marched the seeds, and the walk from them to accepted nodes would be long.
    if (setting_.start.refinement) lanes = lanes & !own.has_seed();

    const V ray = Stencil<D>::ray_of(favourite, medium_, targets.site);
    const Mask grazing = lanes & stencil.grazing(ray);
    targets.active = lanes & (stencil.by_pole() | !grazing);
    const Trial<D> trial = local_solver_.trace(targets, ray);
    targets.best = select(trial.time < kInfinity, trial.time, kInfinity);
    store(targets.best, &time_[slot]);
    const V gradient = select(targets.best < kInfinity, trial.gradient, favourite.gradient);
    for (int a = 0; a < D; ++a) store(gradient[a], &gradient_[a][slot]);
    const Mask distant = targets.active & !trial.direct;
    around.doubtful = select(distant, favourite.estimate + kDoubt * around.own_quickest, kInfinity);

    const Floats slots = hn::Iota(FloatTag(), static_cast<float>(slot));
    const Mask collides =
        targets.active & (rival.estimate < targets.best + kRivalMargin * around.own_quickest);
    const Mask edge_wins =
        targets.active & (around.bound + kEdgeMargin * around.own_quickest < targets.best);
    targets.mark(trial.again & !trial.trusted, Targets<D>::kUnevenMark);
    trials_[0].add(trial.again, slots, targets, trial.next);
    if (any(collides))
      trials_[0].add(collides, slots, targets, Stencil<D>::ray_of(rival, medium_, targets.site));
    if (any(edge_wins))
      trials_[0].add(edge_wins, slots, targets, nudged(stencil.best_edge(), ray, 1e-6));
    rough_.add(lanes & (stencil.contrast() > kRough), slots, targets, ray);
    if (!around.flat) return;
    const Mask astray =
        distant & (targets.slowest > kLongEdge * around.own_quickest) & (trial.time < kInfinity) &
        (max(trial.time - favourite.estimate, trial.bend) > kAstray * targets.slowest);
    targets.mark(astray, Targets<D>::kStrayMark);
    arcs_.add(grazing | astray, slots, targets, ray);
  }

  void trace_again(const Requests<D>& trials, Requests<D>& next) {
    next.clear();
    counts_.retries += trials.size();
    for (int n = 0; n < trials.size(); n += kLanes) {
      auto [slot, targets, direction] = trials.batch(setting_.medium, n);
      const Trial<D> trial = local_solver_.trace(targets, direction);
      keep_earlier(trial, slot, targets);
      targets.best = min(trial.time, targets.best);
      next.add(trial.again, slot, targets, trial.next);
    }
  }

  HWY_NOINLINE void scout() {
    for (int n = 0; n < rough_.size(); n += kLanes) {
      const auto [slot, targets, ray] = rough_.batch(setting_.medium, n);
      Scout<D> scout(setting_, medium_, targets);
      Floats best = targets.best;
      for (int taken = 0; taken < kLeads; ++taken) {
        const typename Scout<D>::Lead lead = scout.take();
        best = min(best, lead.time);
        const Mask hopeful = lead.time < best + kHopeful * smallest(targets.site.steps);
        arcs_.add(targets.active & hopeful, slot, targets, nudged(lead.direction, ray, 0.1));
      }
    }
  }

  HWY_NOINLINE void trace_arcs() {
    counts_.retries += arcs_.size();
    for (int n = 0; n < arcs_.size(); n += kLanes) {
      const auto [slot, targets, direction] = arcs_.batch(setting_.medium, n);
      keep_earlier(ArcSolver<D>(setting_, medium_, targets, direction).solve(), slot, targets);
    }
  }

  /// A ray beside a surface may need the nodes on it, and so may one that found no foot.
  HWY_NOINLINE void revise(int count, float clock) {
    std::fill_n(wait_.begin(), count + kLanes, 0.0F);
    for (int slot = 0; slot < count; ++slot) {
      const Node& node = setting_.nodes[node_[slot]];
      const bool lost = std::isinf(time_[slot]) && (node.accepted() || node.waiting.has_seed == 0);
      if (!lost && !setting_.medium.strata->is_near(node_[slot])) continue;
      const double base = std::abs(node.time);
      Arrival found{base + time_[slot], Vector::Zero()};
      for (int a = 0; a < D; ++a) found.gradient[a] = gradient_[a][slot];
      const auto revision = interfaces_->revise(node_[slot], found, clock);
      if (!revision) continue;
      time_[slot] = static_cast<float>(revision->arrival.time - base);
      for (int a = 0; a < D; ++a)
        gradient_[a][slot] = static_cast<float>(revision->arrival.gradient[a]);
      wait_[slot] = std::max(revision->wait, kFirstKey);
    }
  }

  HWY_NOINLINE void tell_sites(const Results& results, int count, float clock,
                               Offers& offers) const {
    for (int n = results.size - count; n < results.size; ++n) {
      if (results.columns[0][n] >= 0 && setting_.medium.strata->is_near(results.node[n]))
        interfaces_->tell_sites(results.node[n], std::bit_cast<Node>(results.values(n)), clock,
                                offers);
    }
  }

  /// At an uneven node, a ray that ties with the best one gives its gradient too, and one that is
  /// a few ties later gives a share of it. No rounding then decides between two fronts.
  HWY_INLINE void keep_earlier(const Trial<D>& trial, Floats slots, const Targets<D>& targets) {
    using Lanes = std::array<float, kLanes>;
    Lanes slot, time, per_tie;
    std::array<Lanes, D> gradient;
    store(slots, slot.data());
    store(trial.time, time.data());
    store(1.0 / select(targets.uneven(), targets.tie(), kTiny), per_tie.data());
    for (int a = 0; a < D; ++a) store(trial.gradient[a], gradient[a].data());
    for (int lane = 0, count = static_cast<int>(count_of(targets.active)); lane < count; ++lane) {
      const int n = static_cast<int>(slot[lane]);
      const float share = std::min(1.25F - 0.25F * (time[lane] - time_[n]) * per_tie[lane], 1.0F);
      if (!(share > 0)) continue;
      time_[n] = std::min(time[lane], time_[n]);
      for (int a = 0; a < D; ++a)
        gradient_[a][n] = share * gradient[a][lane] + (1 - share) * gradient_[a][n];
    }
  }

  HWY_NOINLINE void take_seeds(int first_slot, Mask marked) {
    std::array<int, kLanes> slots;
    const int count = pack(marked, Ints(hn::Iota(IntTag(), first_slot)), slots.data());
    for (int n = 0; n < count; ++n) {
      const int slot = slots[n];
      const Seed& seed = *setting_.start.seed_at(node_[slot]);
      const auto time = static_cast<float>(seed.time - std::abs(setting_.nodes[seed.node].time));
      if (!(time <= time_[slot] + kSeedPreference * setting_.medium.slowest_step(seed.node)))
        continue;
      time_[slot] = time;
      for (int a = 0; a < D; ++a) gradient_[a][slot] = static_cast<float>(seed.gradient[a]);
    }
  }

  /// Accepts each node, or sends it back to the queue if it turned out much later than the band.
  HWY_NOINLINE void finish(int slot, Mask lanes, float clock, Results& results, Offers& offers) {
    const NodeLanes<D>& own = own_[slot / kLanes];
    const Surroundings<D>& around = around_[slot / kLanes];
    const Mask marked = lanes & own.has_seed();
    if (any(marked)) take_seeds(slot, marked);

    // A reopened node never gets later, so the march must end.
    const Floats base = abs(own.time), found = min(load(&time_[slot]), around.bound);
    const Mask stands = own.accepted() & (found > -1e-7 * base);
    const Floats after = select(stands, own.remainder, found), time = max(base + after, 0.0);
    const Floats wait = interfaces_ ? load(&wait_[slot]) : 0.0;
    const Mask doubtful = (after > around.doubtful) & !(wait > 0.0);
    const Floats allowance = select(doubtful, 0.0, around.own_quickest);
    // The corners that a stray ray lacked may be in this very band, so it is tried once more. Its
    // key must rise by more than a rounding, or that would never end.
    const Mask strays = doubtful & (after > max(kAstray * around.own_slowest, kTie * base));
    const Mask accepted =
        own.accepted() | ((time <= clock + kLatest * allowance) & (!strays) & !(wait > clock));
    V gradient;
    for (int a = 0; a < D; ++a)
      gradient[a] = select(stands, own.gradient[a], load(&gradient_[a][slot]));
    const Vec<Floats, 4> waiting{{Node::kFar, own.gradient[0], 0.0, 0.0}};
    const Ints node = load(&node_[slot]);
    pack(lanes, node,
         select(accepted, NodeLanes<D>(time, after - (time - base), gradient).record(), waiting),
         results);

    const Mask deferred = lanes & (!accepted) & (time < kInfinity);
    if (any(deferred))
      pack(deferred, node, Vec<Floats, 3>{{max(time, wait), kInfinity, around.own_quickest}},
           offers);
    counts_.deferred += count_of(lanes & !accepted);
    counts_.reopened += count_of(lanes & own.accepted());
    // Past the last wanted time the front goes on for a few steps, so that no ray lacks a foot.
    Mask spreads = lanes & accepted;
    if (any(time > setting_.max_time))
      spreads = spreads & (time <= setting_.max_time + kOverrun * slowest_edge(around));
    make_offers(around, {spreads, !own.accepted(), time, gradient}, clock, offers);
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
  std::array<float, kChunk + kLanes> wait_;  ///< as revise() gives it; zero if it gave nothing
  std::array<Requests<D>, 2> trials_{Requests<D>(3 * kChunk), Requests<D>(3 * kChunk)};
  Requests<D> rough_{kChunk}, arcs_{(1 + kLeads) * kChunk};
  Traveltimes::Counts counts_;
  const Setting& setting_;
  const Local<Floats, D>& medium_;
  InterfaceUpdater* interfaces_;
  LocalSolver<D> local_solver_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// The stencil is a node's neighbours along the axes. The upwind ones, which are accepted, suggest
// its ray; the others get its offers once it is accepted.
// Neighbour 2a lies before it on axis a, and 2a + 1 after.
#if defined(NGSPM_STENCIL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_STENCIL_INL
#undef NGSPM_STENCIL_INL
#else
#define NGSPM_STENCIL_INL
#endif

#include "march/walk-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// How much later a front reaches the far end of an edge, if it spreads as from a point source.
/// It is exact in a uniform elliptic medium, and becomes a plane wave far from the source.
HWY_INLINE Floats extrapolate(Floats time, Floats slowness, Floats edge) {
  const Floats rise = 2.0 * time * clamp(slowness, -edge, edge) + edge * edge;
  return rise / (time + sqrt(max(time * time + rise, 0.0)));
}

/// What must be remembered from before a node's update until after it.
template <int D>
struct Surroundings {
  std::array<Ints, 2 * D> node;
  Vec<Floats, 2 * D> time;      ///< as in Node
  Vec<Floats, 2 * D> edge;      ///< the time along the edge to each
  Vec<Floats, 2 * D> quickest;  ///< each one's quickest step
  Floats own_quickest;
  Floats bound;     ///< the earliest arrival along an edge, after the base
  Floats doubtful;  ///< a later time than this may only show that the node was taken too soon
};

/// The accepted neighbours' proposals for a vector of nodes.
template <int D>
class Stencil {
 public:
  using V = Vec<Floats, D>;

  /// Completes `targets`, whose nodes and base are set, and fills `around`.
  HWY_INLINE Stencil(const Setting& setting, Targets<D>& targets, Surroundings<D>& around) {
    const Medium& medium = setting.medium;
    steps_ = targets.site.steps;
    const Floats column = medium.lattice.wraps ? cells_of<D>(medium.lattice, targets.node)[0] : 0.0;
    targets.slowest = largest(steps_);
    targets.walls = 0;
    around.own_quickest = smallest(steps_);
    around.bound = kInfinity;
    nearest_ = 0.0;
    HWY_UNROLL(6)
    for (int n = 0; n < 2 * D; ++n) {
      const int axis = n / 2, side = n % 2 ? 1 : -1;
      around.node[n] = targets.node + side * medium.lattice.stride[axis];
      if (axis == 0 && medium.lattice.wraps)
        around.node[n] = around.node[n] + wrap(medium.lattice, column + side);
      const Places at(around.node[n]);
      const NodeLanes<D> other(setting.nodes, at);
      const V other_steps = Site<Floats, D>(medium, at).steps;
      const Floats along = 0.5 * (steps_[axis] + other_steps[axis]);
      const Floats against =
          medium.one_way() ? back_edge(medium, targets.site.at, at, axis) : along;
      const Floats inward = side < 0 ? along : against;
      around.time[n] = other.time;
      around.edge[n] = side < 0 ? against : along;
      around.quickest[n] = smallest(other_steps);
      targets.walls = select(other.barrier(), targets.walls + (1 << n), targets.walls);

      gradient_[n] = other.gradient;
      time_[n] = other.time;

      const Floats start = other.after(targets.base);
      const Mask nearer = other.accepted() & (start + inward < around.bound);
      around.bound = select(nearer, start + inward, around.bound);
      nearest_ = select(nearer, Floats(n), nearest_);
      estimate_[n] =
          select(other.accepted(),
                 start + extrapolate(other.time, other.gradient[axis] * -side, inward), kInfinity);
    }
  }

  struct Proposal {
    Floats estimate;  ///< after the base; infinite if there is none
    Floats neighbour, time;
    V gradient;
  };

  /// The neighbour whose front would arrive first.
  HWY_INLINE Proposal favourite() const { return earliest(estimate_); }

  /// The same among those whose rays differ from this one by over 10 degrees: fronts collide here.
  HWY_INLINE Proposal rival_of(const V& gradient) const {
    V per_step;
    for (int a = 0; a < D; ++a) per_step[a] = 1.0 / steps_[a];
    Vec<Floats, 2 * D> estimates;
    HWY_UNROLL(6)
    for (int n = 0; n < 2 * D; ++n) {
      V difference = gradient_[n] - gradient;
      for (int a = 0; a < D; ++a) difference[a] *= per_step[a];
      estimates[n] = select(dot(difference, difference) > kApart, estimate_[n], kInfinity);
    }
    return earliest(estimates);
  }

  /// The neighbour's ray, swung to pass through the node as if from a point source.
  static HWY_INLINE V ray_of(const Proposal& proposal, const Local<Floats, D>& medium,
                             const Site<Floats, D>& site) {
    return medium.group_velocity(site, proposal.gradient) * proposal.time +
           step_from(proposal.neighbour);
  }

  /// The direction of the edge that gives the bound.
  HWY_INLINE V best_edge() const { return step_from(nearest_); }

 private:
  static HWY_NOINLINE Floats back_edge(const Medium& medium, const Places& one, const Places& other,
                                       int axis) {
    return 0.5 * (read<4>(medium.back_steps, one)[axis] + read<4>(medium.back_steps, other)[axis]);
  }

  HWY_INLINE Proposal earliest(const Vec<Floats, 2 * D>& estimates) const {
    Proposal best{estimates[0], 0.0, time_[0], gradient_[0]};
    HWY_UNROLL(5)
    for (int n = 1; n < 2 * D; ++n) {
      const Mask earlier = estimates[n] < best.estimate;
      best = {min(estimates[n], best.estimate), select(earlier, n, best.neighbour),
              select(earlier, time_[n], best.time), select(earlier, gradient_[n], best.gradient)};
    }
    return best;
  }

  static HWY_INLINE V step_from(Floats neighbour) {
    V step;
    for (int a = 0; a < D; ++a)
      step[a] =
          select(equal(neighbour, 2 * a), 1.0, select(equal(neighbour, 2 * a + 1), -1.0, 0.0));
    return step;
  }

  V steps_;
  Floats nearest_;
  Vec<Floats, 2 * D> estimate_, time_;
  std::array<V, 2 * D> gradient_;
};

template <int N>
HWY_INLINE void pack(Mask chosen, Ints node, const Vec<Floats, N>& values, List<N>& to) {
  for (int n = 0; n < N; ++n) pack(chosen, values[n], &to.columns[n][to.size]);
  to.size += pack(chosen, node, &to.node[to.size]);
}

/// Offers keys to the waiting neighbours of newly accepted nodes, and the time along the edge to
/// any neighbour that may have been accepted with a later one.
template <int D>
HWY_INLINE void make_offers(const Surroundings<D>& around, Mask accepted, Floats time,
                            const Vec<Floats, D>& gradient, float least_key, Offers& offers) {
  HWY_UNROLL(6)
  for (int n = 0; n < 2 * D; ++n) {
    const Floats other = around.time[n], quickest = around.quickest[n];
    const Floats bound = (time + around.edge[n]) * (1 + kReopening);
    if (!any(accepted & ((other < 0.0) | (bound < other)))) continue;
    const Floats key =
        max(time + extrapolate(time, n % 2 ? gradient[n / 2] : -gradient[n / 2], around.edge[n]),
            kFirstKey);
    const Mask improves = key + kWorthQueueing * quickest < -other;
    const Mask in_band = (other < 0.0) & (bound < least_key + kLatest * quickest);
    pack(accepted & (improves | in_band | (bound < other)), around.node[n],
         Vec<Floats, 3>{{key, bound, kBandWidth * quickest}}, offers);
  }
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// The time at a node along a curved ray, for the few nodes where a trial ray will not do.
//
// A trial ray takes its bend for a small change to its chord. That fails beside a jump, and for a
// ray that grazes the rows of flat cells. Here the ray is a parabola, the medium is integrated
// along that curve itself, and Newton's method moves its foot and its slope until the time is
// least. Whatever the search reaches, the time is that of a real path from the foot.
#if defined(NGSPM_ARC_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_ARC_INL
#undef NGSPM_ARC_INL
#else
#define NGSPM_ARC_INL
#endif

#include "march/arc_time-inl.hpp"
#include "march/fermat-inl.hpp"
#include "march/foot_time-inl.hpp"
#include "march/landing-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <int D>
class ArcSolver {
 public:
  using V = Vec<Floats, D>;

  HWY_INLINE ArcSolver(const Setting& setting, const Local<Floats, D>& medium,
                       const Targets<D>& targets, const V& guess)
      : setting_(setting),
        medium_(medium),
        targets_(targets),
        between_(setting.medium, medium, targets),
        weights_(weights_of(targets)),
        heading_(setting.medium.lattice, off_walls(weighted(guess)), targets) {
    const Floats forward = abs(dot(weights_, heading_.unit[0]));
    for (int s = 0; s < D - 1; ++s) reach_[s] = forward / abs(dot(weights_, heading_.unit[s + 1]));
  }

  /// A change that makes the time later is taken partly back. An arc that settles against the side
  /// of its cell goes on in the next cell, once.
  HWY_INLINE Trial<D> solve() const {
    Trial<D> best{};
    best.time = kInfinity;
    Shape<D> shape = first_shape(), kept = shape;
    Floats kept_time = kInfinity, promised = 0.0;
    const Floats tie = targets_.tie();
    Mask active = targets_.active & heading_.valid, may_cross = active;
    for (int round = 0; round < kArcRounds && any(active); ++round) {
      const Attempt attempt = attempt_at(shape, active);

      const Mask better = active & (attempt.time < kept_time + tie);
      const Floats time = attempt.time - attempt.gain * trust_in(attempt.gain, attempt.enough);
      best.gradient = select(better & (time < best.time + tie), attempt.gradient, best.gradient);
      best.time = select(better, min(time, best.time), best.time);

      // The bottom of the parabola through both times, with the slope that was promised.
      const Floats rise = select(attempt.time < kInfinity, attempt.time - kept_time, 0.0);
      const Floats share = clamp(promised / (2.0 * promised + rise + kTiny), 0.2, 0.5);
      const Mask settled = better & (attempt.gain < attempt.enough);
      const Mask crosses =
          settled & may_cross & (attempt.gain_beyond > attempt.gain + attempt.enough);
      promised = select(better, attempt.gain, promised * share * (2.0 - share));
      kept_time = select(crosses, kInfinity, select(better, attempt.time, kept_time));
      kept = select(better, attempt.shape, kept);
      shape = select(better, select(crosses, attempt.across, attempt.next),
                     kept * (1.0 - share) + shape * share);
      may_cross = may_cross & !crosses;

      const Mask goes_on =
          (!settled) & (kept_time < kInfinity) & (promised > 0.25 * attempt.enough);
      const Mask hopeless = better & (attempt.time - 2.0 * attempt.gain_beyond > targets_.best);
      active = active & (crosses | goes_on) & !hopeless;
    }
    return best;
  }

 private:
  /// In steps. The medium's slope jumps on a grid plane, so an arc keeps just to one side of it.
  static constexpr double kInside = 1e-4;

  /// One round changes a shape by at most this share of `reach_`.
  static constexpr double kStride = 0.5;

  /// In radians. If an arc's two slownesses at its node differ by more, it fits its ray badly.
  static constexpr double kMostTurn = 0.1;

  struct Attempt {
    Shape<D> shape, next;
    Shape<D> across;     ///< `next`, in the cell that it presses against
    Floats time;         ///< after the target's base
    Floats gain;         ///< what `next` should save
    Floats gain_beyond;  ///< the same, if the arc were free to leave its cell
    Floats enough;       ///< a smaller gain needs no check
    V gradient;
  };

  /// From 1 for a gain of up to `enough`, down to 0 for twice that.
  static HWY_INLINE Floats trust_in(Floats gain, Floats enough) {
    return clamp(2.0 - gain / enough, 0.0, 1.0);
  }

  /// These make a long edge the dominant axis of a ray that grazes the rows. For a stray ray, that
  /// axis is the one along which it goes furthest on the ground.
  static HWY_INLINE V weights_of(const Targets<D>& targets) {
    const V aspect = targets.site.steps * (1.0 / smallest(targets.site.steps));
    V weights;
    for (int a = 0; a < D; ++a)
      weights[a] = select(targets.stray(), min(aspect[a], kMostRows * kMostRows),
                          clamp(kSquare * aspect[a], 1.0, kMostRows));
    return weights;
  }

  HWY_INLINE V weighted(V direction) const {
    for (int a = 0; a < D; ++a) direction[a] *= weights_[a];
    return direction;
  }

  /// A guess that comes out of a barrier starts beside it, and is then free to swing away.
  HWY_INLINE V off_walls(V direction) const {
    const Floats least = 2e-3 * sqrt(dot(direction, direction));
    for (int a = 0; a < D; ++a) {
      const Mask before = targets_.wall(2 * a), after = targets_.wall(2 * a + 1);
      direction[a] = select(before & !after, min(direction[a], -least), direction[a]);
      direction[a] = select(after & !before, max(direction[a], least), direction[a]);
    }
    return direction;
  }

  HWY_INLINE Shape<D> first_shape() const {
    Side<D> run;
    for (int s = 0; s < D - 1; ++s)
      run[s] = max(min(heading_.slope[s], 1 - kInside) * reach_[s],
                   select(heading_.shut[s], 0.0, kInside));
    return {run, run};
  }

  HWY_INLINE Attempt attempt_at(const Shape<D>& aim, Mask lanes) const {
    Heading<D> heading = heading_;
    heading.slope = aim.run;
    const Landing<D> landing(setting_.nodes, between_, heading, lanes);
    const Foot<D>& foot = landing.foot;
    const Shape<D> shape{heading.slope, aim.end + (heading.slope - aim.run)};
    const Patch<Floats, D - 1> start = time_at_foot(setting_, medium_, targets_, heading, foot);
    const StraightRay<Floats, D> chord =
        medium_.straight_ray(targets_.site, heading.direction(shape.run), V::all(0.0));
    const ArcTime<D> arc(between_, heading_, shape, chord, foot.found);

    // A slope that changes by d costs d K d / 2 for each second of the arc.
    const SideMatrix<D> k{sideways_curvature(heading_, chord).lower * (1.0 / chord.time)};
    const Floats lever = arc.moment / arc.second_moment;
    const Bowl<D> bowl(
        {start.slope + arc.by_shape.run, arc.by_shape.end},
        total_curvature(heading_, start.curvature, {k.lower * (arc.time - lever * arc.moment)}),
        {k.lower * arc.second_moment}, lever - 1.0);
    const Bounds<D> free = stride(heading), held = within_cell(free, shape, foot);
    const Shape<D> change = bowl.lowest(held), beyond = bowl.lowest(free);

    Attempt result{shape,
                   shape + change,
                   across(shape + change, beyond, held, foot),
                   select(foot.found, start.value + arc.time, kInfinity),
                   max(bowl.gain(change), 0.0),
                   bowl.gain(beyond),
                   kSettled * arc.time,
                   {}};
    const Shape<D> made = change * trust_in(result.gain, result.enough);
    const Side<D> arrival = arc.by_shape.run + arc.by_shape.end - arc.by_shift +
                            k.times(made.run * (arc.time - arc.moment) + made.end * arc.moment);
    result.gradient =
        slowness_at_node(heading, shape.end + made.end, arrival,
                         trust_in(result.gain_beyond, 10 * result.enough), chord.hint);
    return result;
  }

  HWY_INLINE Bounds<D> stride(const Heading<D>& landed) const {
    Shape<D> most;
    for (int s = 0; s < D - 1; ++s) {
      most.run[s] = select(landed.shut[s], 0.0, kStride * reach_[s]);
      most.end[s] = select(heading_.shut[s], 0.0, kStride * reach_[s]);
    }
    return {most * -1.0, most};
  }

  /// Beside a jump the time has kinks at the cell's sides, over which Newton's method would swing
  /// to and fro. The rows of flat cells are too many to stop at.
  HWY_INLINE Bounds<D> within_cell(Bounds<D> bounds, const Shape<D>& shape,
                                   const Foot<D>& foot) const {
    auto& [low, high] = bounds;
    for (int s = 0; s < D - 1; ++s) {
      const Mask held = targets_.uneven() & (reach_[s] < 1.5),
                 ahead = shape.run[s] + 1e-6 * shape.end[s] >= 0.0;
      low.run[s] = select(held, clamp(kInside - foot.fraction[s], low.run[s], 0.0), low.run[s]);
      high.run[s] =
          select(held, clamp(1 - kInside - foot.fraction[s], 0.0, high.run[s]), high.run[s]);
      const Floats level =
          clamp(select(ahead, kInside, -kInside) - shape.end[s], low.end[s], high.end[s]);
      low.end[s] = select(held & ahead, level, low.end[s]);
      high.end[s] = select(held & !ahead, level, high.end[s]);
    }
    return bounds;
  }

  /// Puts the foot just beyond each side of its cell that the change `beyond` would pass.
  static HWY_INLINE Shape<D> across(Shape<D> shape, const Shape<D>& beyond, const Bounds<D>& held,
                                    const Foot<D>& foot) {
    for (int s = 0; s < D - 1; ++s) {
      const Mask far = beyond.run[s] > held.high.run[s],
                 passes = far | (beyond.run[s] < held.low.run[s]);
      const Floats run = foot.cell[s] + select(far, 1 + kInside, -kInside);
      shape.run[s] = select(passes, run, shape.run[s]);
      shape.end[s] = select(passes & (abs(run) < 0.5), run, shape.end[s]);
    }
    return shape;
  }

  /// `sideways` is the derivative of the arc's time by the node's place. It is closer than the
  /// tangent's slowness, but only as far as we `trust` that nothing holds the arc back.
  ///
  /// A foot that had to retreat along a long edge says nothing of the ray's way along that edge.
  /// The guess stands there, since the next rows would inherit a slope of zero.
  HWY_INLINE V slowness_at_node(const Heading<D>& landed, const Side<D>& tangent,
                                const Side<D>& sideways, Floats trust, const V& hint) const {
    Heading<D> heading = heading_;
    for (int s = 0; s < D - 1; ++s) {
      const Mask guessed = landed.shut[s] & heading_.is_long(s, targets_);
      heading.slope[s] = select(guessed, heading_.slope[s] * reach_[s], tangent[s]);
      heading.shut[s] = heading.shut[s] | guessed;
    }
    const StraightRay<Floats, D> end =
        medium_.straight_ray(targets_.site, heading.direction(heading.slope), hint);
    Side<D> turn = (sideways - heading.sideways(end.slowness)) * trust;
    for (int s = 0; s < D - 1; ++s) turn[s] = select(heading.shut[s], 0.0, turn[s]);
    const SideMatrix<D> inverse = sideways_curvature(heading, end).inverse();
    return turned(heading, end,
                  turn * trust_in(dot(turn, inverse.times(turn)), kMostTurn * kMostTurn * end.time),
                  inverse);
  }

  const Setting& setting_;
  const Local<Floats, D>& medium_;
  const Targets<D>& targets_;
  Between<D> between_;
  V weights_;
  Heading<D> heading_;
  Side<D> reach_;  ///< the sideways run at which another axis would be the dominant one
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

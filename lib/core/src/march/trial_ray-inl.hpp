// One trial ray: the time at a node along a given direction, and the correction to that direction.
//
// The time is the interpolated time at the ray's foot plus the time along the ray. By Fermat's
// principle it is least for the true ray, so one Newton step on the foot's place removes nearly
// all the error of a good guess.
//
// In the notation of docs/theory.md, which derives the formulas and their fractions:
//
//   heading.slope   r   sideways steps per plane
//   foot.planes     n   planes crossed
//   start           T   the interpolated time at the foot
//   transit.time    S   the time along the chord
//   own.time        tau the time per plane, at the node
//   hessian         K   the second derivatives of tau by r
//   transit.bend    q   the sideways slowness that the arc gains over the chord
#if defined(NGSPM_TRIAL_RAY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_TRIAL_RAY_INL
#undef NGSPM_TRIAL_RAY_INL
#else
#define NGSPM_TRIAL_RAY_INL
#endif

#include "march/chord-inl.hpp"
#include "march/fermat-inl.hpp"
#include "march/foot_time-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <int D>
class LocalSolver {
 public:
  static constexpr int kSides = D - 1;
  using V = Vec<Floats, D>;
  using Side = Vec<Floats, kSides>;
  using SideMatrix = Symmetric<Floats, kSides>;

  LocalSolver(const Setting& setting, const Local<Floats, D>& medium)
      : setting_(setting), medium_(medium) {}

  HWY_NOINLINE Trial<D> trace(const Targets<D>& targets, const V& guess) const {
    Heading<D> heading(setting_.medium.lattice, guess, targets);
    Foot<D> foot(setting_, targets, heading);
    const V direction = heading.direction(heading.slope);
    const StraightRay<Floats, D> own = medium_.straight_ray(targets.site, direction, V::all(0.0));
    if (any(foot.walking)) foot.walk_on(setting_, targets, heading, walk_limit(targets, own.time));

    const Transit<D> transit =
        Chord<D>(setting_.medium, medium_, targets, heading, own).integrate(foot);
    const Patch<Floats, kSides> start = time_at_foot(setting_, medium_, targets, heading, foot);
    const SideMatrix hessian = sideways_curvature(heading, own),
                     inverse_hessian = hessian.inverse();
    const Floats per_plane = 1.0 / foot.planes;

    const Side pull = start.slope + transit.by_foot;
    const SideMatrix ray_curvature{hessian.lower *
                                   (transit.time / own.time * per_plane * per_plane)};
    const FootStep<D> step =
        newton(heading, foot, pull, total_curvature(heading, start.curvature, ray_curvature));
    const Bend bend = bend_ray(heading, transit.bend, hessian, inverse_hessian, own.time,
                               select(targets.on_jump(), 0.0, kOvershoot));
    const Floats straight = start.value + transit.time - bend.gain * foot.planes;

    Trial<D> trial;
    const Floats descent = -dot(step.inside, start.slope), cone = targets.base + start.value;
    const Mask trusted = (step.gain < kTrustedGain * transit.time) &
                         (descent < kTrustedDescent * cone) & (cone > 1e-2 * targets.slowest);
    trial.trusted = trusted;
    trial.direct = foot.found & (foot.planes < 2.0);
    trial.time = select(foot.found, straight - select(trusted, step.gain, 0.0), kInfinity);
    trial.bend = bend.gain * foot.planes;
    Side turn = hessian.times(step.inside * select(trusted, per_plane, 0.0)) + bend.slowness;
    if (any(heading.shut[0] | heading.shut[kSides - 1]))
      keep_bearing(targets, heading, foot, own, turn);
    trial.gradient = turned(heading, own, turn, inverse_hessian);

    const Floats worth = worth_a_trial() * transit.time;
    const Mask leaves =
        trusted & (step.free_gain > step.gain + worth) & (trial.time < targets.best - worth);

    trial.again =
        foot.found & (leaves | ((!trusted) & (straight - step.gain < targets.best - worth)));
    // An untrusted step stops just short of the cell's edge, so that the next ray tries this cell.
    Side move = step.free;
    for (int s = 0; s < kSides; ++s) move[s] = clamp(move[s], -1.0, 1.0);
    trial.next =
        heading.direction(heading.slope + select(trusted, move, step.inside * 0.9999) * per_plane);
    return trial;
  }

 private:
  /// A smooth interpolation leaves a tenth of the error, so smaller savings count.
  double worth_a_trial() const {
    return setting_.medium.interpolation == Interpolation::slowness ? kWorthATrial
                                                                    : kWorthATrial / 10;
  }

  /// A ray that is held on its column for want of accepted nodes is hardly late in flat cells, and
  /// may win. It keeps its foot's slowness along the long edges, or all the next rows would lose
  /// it.
  static HWY_INLINE void keep_bearing(const Targets<D>& targets, const Heading<D>& heading,
                                      const Foot<D>& foot, const StraightRay<Floats, D>& own,
                                      Side& turn) {
    const Side lost = heading.sideways(foot.corners[0].gradient - own.slowness);
    for (int s = 0; s < kSides; ++s)
      turn[s] = select(heading.shut[s] & heading.is_long(s, targets) & !targets.beside_wall(),
                       lost[s], turn[s]);
  }

  /// A ray need not go back for longer than a few of the node's slowest steps take.
  HWY_INLINE Floats walk_limit(const Targets<D>& targets, Floats plane_time) const {
    const Lattice& lattice = setting_.medium.lattice;
    return min(kWalkSteps * targets.slowest / plane_time,
               lattice.wraps ? lattice.size[0] / 4 + 1 : 1000);
  }

  struct Bend {
    Side slowness;  ///< what the arc adds to the sideways slowness at the node
    Floats gain;    ///< the time that it saves over the chord, per plane
  };

  /// The true ray is nearly a parabola. It is held within the cell, since the medium's slope
  /// says nothing of what lies beyond: that keeps a head wave on its interface.
  static HWY_INLINE Bend bend_ray(const Heading<D>& heading, Side bend, const SideMatrix& hessian,
                                  const SideMatrix& inverse_hessian, Floats time,
                                  Floats overshoot) {
    for (int s = 0; s < kSides; ++s) bend[s] = select(heading.shut[s], 0.0, bend[s]);
    Side swing = inverse_hessian.times(bend);
    const Floats gentle = min(kGentleBend * time / (dot(bend, swing) + kTiny), 1.0);
    const Side wanted = swing * (gentle * gentle),
               least = (heading.slope + Side::all(overshoot)) * -1.0;
    swing[0] = max(wanted[0], least[0]);
    if constexpr (D == 3) {  // what one side may not do changes the best swing of the other
      swing[1] = max(wanted[1] - hessian(0, 1) * (swing[0] - wanted[0]) / hessian(1, 1), least[1]);
      swing[0] = max(wanted[0] - hessian(0, 1) * (swing[1] - wanted[1]) / hessian(0, 0), least[0]);
    }
    const Side slowness = hessian.times(swing);
    return {slowness, dot(swing, bend * 2.0 - slowness) * (1.0 / 6)};
  }

  const Setting& setting_;
  const Local<Floats, D>& medium_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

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
//   stage.time      tau the time per plane
//   hessian         K   the second derivatives of tau by r
//   transit.bend    q   the sideways slowness that the arc gains over the chord
#if defined(NGSPM_TRIAL_RAY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_TRIAL_RAY_INL
#undef NGSPM_TRIAL_RAY_INL
#else
#define NGSPM_TRIAL_RAY_INL
#endif

#include "march/interpolation-inl.hpp"
#include "march/walk-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <int D>
struct Trial {
  Floats time;  ///< after the target's base; infinite if the ray found no foot
  Vec<Floats, D> gradient;
  Mask direct;  ///< the foot is on the first plane
  Mask again;   ///< another trial ray, along `next`, should do better
  Vec<Floats, D> next;
};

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
    Heading<D> heading(setting_.medium.lattice, guess, targets.walls);
    Foot<D> foot(setting_, targets, heading);
    const V direction = heading.direction(heading.slope);
    const StraightRay<Floats, D> own = medium_.straight_ray(targets.site, direction, V::all(0.0));
    if (any(foot.walking)) foot.walk_on(setting_, targets, heading, walk_limit(targets, own.time));

    const Transit transit = integrate(targets, heading, foot, direction, own);
    const Patch<Floats, kSides> start = time_at_foot(targets, heading, foot);
    const SideMatrix hessian = sideways_curvature(heading, own),
                     inverse_hessian = hessian.inverse();
    const Floats per_plane = 1.0 / foot.planes;

    const Side pull = start.slope + transit.by_foot;
    const Step step = newton(heading, foot, pull, start.curvature,
                             {hessian.lower * (transit.time / own.time * per_plane * per_plane)});
    const Bend bend = bend_ray(heading, transit.bend, inverse_hessian, own.time);
    const Floats straight = start.value + transit.time - bend.gain * foot.planes;

    Trial<D> trial;
    const Floats descent = -dot(step.inside, start.slope), cone = targets.base + start.value;
    const Mask trusted = (step.gain < kTrustedGain * transit.time) &
                         (descent < kTrustedDescent * cone) & (cone > 1e-2 * targets.slowest);
    trial.direct = foot.found & (foot.planes < 2.0);
    trial.time = select(foot.found, straight - select(trusted, step.gain, 0.0), kInfinity);
    const Side turn = hessian.times(step.inside * select(trusted, per_plane, 0.0)) + bend.slowness;
    trial.gradient = turned(heading, own, turn, inverse_hessian);

    const Floats worth = kWorthATrial * transit.time;
    const Mask leaves =
        trusted & (step.free_gain > step.gain + worth) & (trial.time < targets.best - worth);
    trial.again =
        foot.found & (leaves | ((!trusted) & (straight - step.gain < targets.best - worth)));
    // An untrusted step stops just short of the cell's edge, so that the next ray tries this cell.
    trial.next = heading.direction(heading.slope +
                                   select(trusted, step.free, step.inside * 0.9999) * per_plane);
    return trial;
  }

 private:
  /// A ray need not go back for longer than a few of the node's slowest steps take.
  HWY_INLINE Floats walk_limit(const Targets<D>& targets, Floats plane_time) const {
    const Lattice& lattice = setting_.medium.lattice;
    return min(kWalkSteps * targets.slowest / plane_time,
               lattice.wraps ? lattice.size[0] / 4 + 1 : 1000);
  }

  struct Transit {
    Floats time;
    Side by_foot;  ///< its derivative as the foot moves sideways
    Side bend;     ///< the slowness at the node, less that of a straight ray there
  };

  /// What every plane of one ray shares.
  struct Course {
    V direction, hint;
    Floats per_step;  ///< the ray's time per plane over the step time, at its node
  };

  HWY_INLINE Floats step_along(const Heading<D>& heading, const Site<Floats, D>& site) const {
    if (setting_.medium.compact()) return site.slowness;  // only ratios are taken
    return abs(dot(site.steps, heading.unit[0]));
  }

  /// The trapezoid rule over the planes that the ray crosses, with each cell's twist.
  HWY_INLINE Transit integrate(const Targets<D>& targets, const Heading<D>& heading,
                               const Foot<D>& foot, const V& direction,
                               const StraightRay<Floats, D>& own) const {
    const Side own_slowness = heading.sideways(own.slowness);
    const Course course{direction, own.hint, own.time / step_along(heading, targets.site)};
    Stage stage = cross(targets, heading, foot.first, 1, targets.active & heading.valid, course);
    Floats weight = select(foot.planes > 1.0, 1.0, 0.5);
    Floats time = 0.5 * own.time + weight * stage.time.value + stage.twist.value;
    Side by_slope =
        own_slowness * 0.5 + (stage.slowness + stage.time.slope) * weight + stage.twist.slope;
    // The mean slope over the first cell differs from the far plane's by three times the twist's.
    Side by_shift = stage.time.slope * (weight + 0.5) + stage.twist.slope * 3.0;
    for (int plane = 2; any(foot.planes >= plane); ++plane) {
      const Mask crossed = foot.planes >= plane;
      stage = cross(targets, heading, {setting_.medium.lattice, targets, heading, plane, crossed},
                    plane, crossed, course);
      weight = select(foot.planes > plane, 1.0, 0.5);
      time = select(crossed, time + weight * stage.time.value + stage.twist.value, time);
      by_slope = select(
          crossed,
          by_slope + (stage.slowness + stage.time.slope * plane) * weight + stage.twist.slope,
          by_slope);
      by_shift = select(crossed, by_shift + stage.time.slope * weight, by_shift);
    }
    const Side by_foot = by_slope * (1.0 / foot.planes);
    return {time, by_foot, by_foot - by_shift - own_slowness};
  }

  /// The medium where the ray crosses one plane.
  struct Stage {
    Patch<Floats, kSides> time;  ///< per plane
    Side slowness;

    /// What the trapezoid rule misses in the cell before, and its derivative by the ray's slopes.
    /// Without it a diagonal ray would not feel the nodes that it passes between.
    Patch<Floats, kSides> twist;
  };

  HWY_INLINE Stage cross(const Targets<D>& targets, const Heading<D>& heading,
                         const Crossing<D>& crossing, int plane, Mask lanes,
                         const Course& own) const {
    const Medium& medium = setting_.medium;
    typename Local<Floats, D>::CornerSites sites;
    HWY_UNROLL(4)
    for (int c = 0; c < kCorners<D>; ++c) sites[c] = {medium, crossing.corners[c]};
    const CornerRays<Floats, D> far = medium_.straight_rays(sites, own.direction, own.hint);
    const Crossing<D> near_side(medium.lattice, targets, heading, plane, lanes, true);
    // Step times along the dominant axis stand in for the ray's own here. That is exact where only
    // the speed varies, and spares the Hamiltonian half of its work.
    Vec<Floats, kCorners<D>> ahead, drop;
    HWY_UNROLL(4)
    for (int c = 0; c < kCorners<D>; ++c) {
      const Floats behind = plane == 1 && c == 0
                                ? step_along(heading, targets.site)
                                : step_along(heading, {medium, near_side.corners[c]});
      ahead[c] = step_along(heading, sites[c]) * own.per_step;
      drop[c] = behind * own.per_step - ahead[c];
    }
    Stage stage;
    stage.time = multilinear(far.time, crossing.fraction);
    stage.slowness = heading.sideways(blend(far, crossing.fraction));
    Side run;  // sideways, within this cell
    for (int s = 0; s < kSides; ++s) {
      run[s] = min(heading.slope[s], crossing.fraction[s]);
      stage.twist.slope[s] = or_zero(drop[1 << s] - drop[0]) * (1.0 / 6);
    }
    stage.twist.value = dot(stage.twist.slope, run);
    if constexpr (D == 3) {
      const Floats mixed = or_zero(drop[3] - drop[2] - drop[1] + drop[0]) * (1.0 / 12) -
                           (ahead[3] - ahead[2] - ahead[1] + ahead[0]) * (1.0 / 6);
      stage.twist.value += mixed * run[0] * run[1];
      stage.twist.slope = stage.twist.slope + Side{{run[1], run[0]}} * mixed;
    }
    return stage;
  }

  /// A barrier beside the ray adds nothing.
  static HWY_INLINE Floats or_zero(Floats value) { return select(is_nan(value), 0.0, value); }

  static HWY_INLINE V blend(const CornerRays<Floats, D>& rays, const Side& at) {
    V result;
    for (int a = 0; a < D; ++a) {
      Vec<Floats, kCorners<D>> values;
      for (int c = 0; c < kCorners<D>; ++c) values[c] = rays.slowness[c][a];
      result[a] = multilinear(values, at).value;
    }
    return result;
  }

  /// The time at the foot, after the target's base, with its derivatives along the sides.
  HWY_INLINE Patch<Floats, kSides> time_at_foot(const Targets<D>& targets,
                                                const Heading<D>& heading,
                                                const Foot<D>& foot) const {
    const Floats first = foot.corners[0].time;
    CornerData<Floats, kSides> squares;  // less the first corner's
    Vec<Floats, kCorners<D>> times;
    HWY_UNROLL(4)
    for (int c = 0; c < kCorners<D>; ++c) {
      const Floats later = foot.corners[c].after(first) - foot.corners[0].remainder;
      times[c] = foot.corners[c].time;
      squares.value[c] = later * (2.0 * first + later);
      squares.slope[c] = heading.sideways(foot.corners[c].gradient) * (-2.0 * foot.corners[c].time);
    }
    Patch<Floats, kSides> square = hermite(squares, foot.fraction);
    if (setting_.point_source) {
      const Mask near = foot.found & (first < setting_.point_source->reach);
      if (any(near)) {
        const Patch<Floats, kSides> corrected = without_source_error(
            square, times, source_pattern(targets, heading, foot), foot.fraction);
        square.value = select(near, corrected.value, square.value);
        square.slope = select(near, corrected.slope, square.slope);
      }
    }
    const Floats least = earliest_possible(times, foot.fraction, targets.slowest);
    square.value = max(square.value, (least - first) * (least + first));

    const Floats time = sqrt(max(first * first + square.value, 0.0));
    // On the source itself the slope of a cone has no limit.
    const Floats per_time = 1.0 / max(time, 1e-3 * targets.slowest);
    Patch<Floats, kSides> result;
    result.value = foot.corners[0].after(targets.base) + square.value / (first + time + kTiny);
    result.slope = square.slope * (0.5 * per_time);
    result.curvature = {square.curvature.lower * (0.5 * per_time)};
    result.curvature.add_square(result.slope, -per_time);
    return result;
  }

  /// On the face that holds the foot.
  HWY_NOINLINE SourcePattern<Floats, kSides> source_pattern(const Targets<D>& targets,
                                                            const Heading<D>& heading,
                                                            const Foot<D>& foot) const {
    const PointSource& point_source = *setting_.point_source;
    const Lattice& lattice = setting_.medium.lattice;
    const Site<Floats, D> source(setting_.medium, Ints(point_source.node));
    V corner = cells_of<D>(lattice, targets.node) - heading.unit[0] * foot.planes;
    std::array<V, kSides> edge;
    for (int s = 0; s < kSides; ++s) {
      edge[s] = heading.unit[s + 1] * select(heading.shut[s], 0.0, -1.0);
      corner = corner + edge[s] * foot.cell[s];
    }
    for (int a = 0; a < D; ++a)
      corner[a] = (corner[a] - std::floor(point_source.index[a])) -
                  (point_source.index[a] - std::floor(point_source.index[a]));
    if (lattice.wraps)
      corner[0] -= lattice.size[0] * floor(corner[0] * (1.0 / lattice.size[0]) + 0.5);

    V place = corner;
    for (int s = 0; s < kSides; ++s) place = place + edge[s] * foot.fraction[s];
    const StraightRay<Floats, D> exact = medium_.straight_ray(source, place, V::all(0.0));
    SourcePattern<Floats, kSides> pattern;
    pattern.time = exact.time;
    pattern.slope = heading.sideways(exact.slowness) * -1.0;
    for (int c = 0; c < kCorners<D>; ++c) {
      place = corner;
      for (int s = 0; s < kSides; ++s) place = c >> s & 1 ? place + edge[s] : place;
      const StraightRay<Floats, D> ray = medium_.straight_ray(source, place, exact.hint);
      pattern.corners.value[c] = ray.time;
      pattern.corners.slope[c] = heading.sideways(ray.slowness) * -1.0;
    }
    return pattern;
  }

  /// The second derivatives of one plane's time with respect to the ray's slopes.
  static HWY_INLINE SideMatrix sideways_curvature(const Heading<D>& heading,
                                                  const StraightRay<Floats, D>& own) {
    const Side slowness = heading.sideways(own.slowness);
    const Floats per_time = 1.0 / own.time;
    SideMatrix result;
    for (int s = 0; s < kSides; ++s) {
      const Side row = heading.sideways(own.metric.times(heading.unit[s + 1]));
      for (int t = 0; t < s; ++t) {
        result(s, t) = select(heading.shut[s] | heading.shut[t], 0.0,
                              (row[t] - slowness[s] * slowness[t]) * per_time);
      }
      // The last term exceeds the rounding of the difference, and so keeps the matrix invertible.
      result(s, s) = (max(row[s] - slowness[s] * slowness[s], 0.0) + 4e-6 * row[s]) * per_time;
    }
    return result;
  }

  struct Step {
    Side inside, free;       ///< moves of the foot: kept in its cell, and up to a cell beyond
    Floats gain, free_gain;  ///< the time that they save
  };

  static HWY_INLINE Step newton(const Heading<D>& heading, const Foot<D>& foot, Side pull,
                                const SideMatrix& front, const SideMatrix& ray) {
    SideMatrix total{front.lower + ray.lower};
    if constexpr (D == 3) total(0, 1) = select(heading.shut[0] | heading.shut[1], 0.0, total(0, 1));
    // Where fronts converge the sum may have no minimum; the ray's own curvature always has.
    const Mask bowl = (total(0, 0) > (1 - kMostFocusing) * ray(0, 0)) &
                      (total.determinant() > (1 - kMostFocusing) * ray.determinant());
    total.lower = select(bowl, total.lower, ray.lower);
    for (int s = 0; s < kSides; ++s) pull[s] = select(heading.shut[s], 0.0, pull[s]);

    Step step;
    step.free = total.inverse().times(pull) * -1.0;
    step.free_gain = -0.5 * dot(pull, step.free);
    step.inside[0] = clamp(step.free[0], -foot.fraction[0], 1.0 - foot.fraction[0]);
    if constexpr (D == 3) {
      step.inside[1] = clamp(-(pull[1] + total(0, 1) * step.inside[0]) / total(1, 1),
                             -foot.fraction[1], 1.0 - foot.fraction[1]);
      step.inside[0] = clamp(-(pull[0] + total(0, 1) * step.inside[1]) / total(0, 0),
                             -foot.fraction[0], 1.0 - foot.fraction[0]);
    }
    step.gain = -dot(step.inside, pull + total.times(step.inside) * 0.5);
    for (int s = 0; s < kSides; ++s) step.free[s] = clamp(step.free[s], -1.0, 1.0);
    return step;
  }

  struct Bend {
    Side slowness;  ///< what the arc adds to the sideways slowness at the node
    Floats gain;    ///< the time that it saves over the chord, per plane
  };

  /// The true ray is nearly a parabola. It is held within the cell, since the medium's slope
  /// says nothing of what lies beyond: that keeps a head wave on its interface.
  static HWY_INLINE Bend bend_ray(const Heading<D>& heading, Side bend,
                                  const SideMatrix& inverse_hessian, Floats time) {
    for (int s = 0; s < kSides; ++s) bend[s] = select(heading.shut[s], 0.0, bend[s]);
    const Side swing = inverse_hessian.times(bend);
    const Floats saving = dot(bend, swing);
    Floats share = min(kGentleBend * time / (saving + kTiny), 1.0);
    share *= share;
    for (int s = 0; s < kSides; ++s)
      share = min(share, (heading.slope[s] + kOvershoot) / max(-swing[s], kTiny));
    return {bend * share, share * (2.0 - share) * saving * (1.0 / 6)};
  }

  /// The chord's slowness with `turn` added sideways, and scaled back onto the slowness surface.
  static HWY_INLINE V turned(const Heading<D>& heading, const StraightRay<Floats, D>& own,
                             const Side& turn, const SideMatrix& inverse_hessian) {
    V result = own.slowness - heading.unit[0] * dot(turn, heading.slope);
    for (int s = 0; s < kSides; ++s) result = result + heading.unit[s + 1] * turn[s];
    return result * (1.0 / sqrt(1.0 + dot(turn, inverse_hessian.times(turn)) / own.time));
  }

  const Setting& setting_;
  const Local<Floats, D>& medium_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

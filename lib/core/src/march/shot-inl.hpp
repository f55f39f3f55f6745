// One shot: the time at a node along a given ray direction, and the correction to that direction.
//
// The time is the interpolated time at the ray's foot plus the time along the ray. By Fermat's
// principle it is least for the true ray, so one Newton step on the foot's place removes nearly
// all the error of a good guess.
#if defined(NGSPM_SHOT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_SHOT_INL
#undef NGSPM_SHOT_INL
#else
#define NGSPM_SHOT_INL
#endif

#include "march/hermite-inl.hpp"
#include "march/walk-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <int D>
struct Arrival {
  Floats time;  ///< after the target's base; infinite if the ray found no foot
  Vec<Floats, D> gradient;
  Mask direct;  ///< the foot is on the first plane
  Mask again;   ///< another shot, along `next`, should do better
  Vec<Floats, D> next;
};

template <int D>
class Shooter {
 public:
  static constexpr int kSides = D - 1;
  using V = Vec<Floats, D>;
  using Side = Vec<Floats, kSides>;
  using SideMatrix = Symmetric<Floats, kSides>;

  Shooter(const Setting& setting, const Local<Floats, D>& medium)
      : setting_(setting), medium_(medium) {}

  HWY_NOINLINE Arrival<D> shoot(const Targets<D>& targets, const V& guess) const {
    Heading<D> heading(setting_.medium.lattice, guess, targets.walls);
    Foot<D> foot(setting_, targets, heading);
    const V direction = heading.direction(heading.slope);
    const Chord<Floats, D> own = medium_.chord(targets.site, direction, V::all(0.0));
    if (any(foot.walking)) foot.walk_on(setting_, targets, heading, walk_limit(targets, own.time));

    const Transit transit = integrate(targets, heading, foot, direction, own);
    const Patch<Floats, kSides> start = time_at_foot(targets, heading, foot);
    const SideMatrix stiffness = sideways_curvature(heading, own), compliance = stiffness.inverse();
    const Floats per_plane = 1.0 / foot.planes;

    const Side pull = start.slope + transit.by_foot;
    const Step step = newton(heading, foot, pull, start.curvature,
                             {stiffness.lower * (transit.time / own.time * per_plane * per_plane)});
    const Bend bend = bend_ray(heading, transit.bend, compliance, own.time);
    const Floats straight = start.value + transit.time - bend.gain * foot.planes;

    Arrival<D> arrival;
    // Close to a point source the time is a cone, which no parabola follows to its tip.
    const Floats descent = -dot(step.inside, start.slope), cone = targets.base + start.value;
    const Mask trusted = (step.gain < kTrustedGain * transit.time) & (descent < 0.1 * cone) &
                         (cone > 1e-2 * targets.slowest);
    arrival.direct = foot.found & (foot.planes < 2.0);
    arrival.time = select(foot.found, straight - select(trusted, step.gain, 0.0), kInfinity);
    const Side turn =
        stiffness.times(step.inside * select(trusted, per_plane, 0.0)) + bend.slowness;
    arrival.gradient = turned(heading, own, turn, compliance);

    const Floats worth = kWorthAShot * transit.time;
    const Mask leaves =
        trusted & (step.free_gain > step.gain + worth) & (arrival.time < targets.best - worth);
    arrival.again =
        foot.found & (leaves | ((!trusted) & (straight - step.gain < targets.best - worth)));
    arrival.next = heading.direction(heading.slope +
                                     select(trusted, step.free, step.inside * 0.9999) * per_plane);
    return arrival;
  }

 private:
  // As shares of the ray's own time:
  static constexpr double kTrustedGain =
      5e-4;  ///< a Newton step that saves more is checked by another shot
  static constexpr double kWorthAShot = 2e-5;  ///< a smaller saving is let go
  static constexpr double kGentleBend =
      0.1;  ///< a bend that would save more is no parabola, and fades

  static constexpr double kOvershoot = 0.015;  ///< how far an arc's slope may turn out of its cell
  static constexpr double kWalkSteps = 3.5;

  /// A ray need not go back further than a few of the node's slowest steps last.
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
                               const Chord<Floats, D>& own) const {
    const Side own_slowness = heading.sideways(own.slowness);
    const Course course{direction, own.hint, own.time / step_along(heading, targets.site)};
    Stage stage = cross(targets, heading, foot.first, 1, targets.active & heading.valid, course);
    Floats weight = select(foot.planes > 1.0, 1.0, 0.5);
    Floats time = 0.5 * own.time + weight * stage.time.value + stage.twist.value;
    Side by_slope =
        own_slowness * 0.5 + (stage.slowness + stage.time.slope) * weight + stage.twist.slope;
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
    const CornerChords<Floats, D> far = medium_.chords(sites, own.direction, own.hint);
    const Crossing<D> near_side(medium.lattice, targets, heading, plane, lanes, true);
    // Step times along the dominant axis stand in for the ray's own here. That is exact where only
    // the speed varies, and spares the law half of its work.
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

  static HWY_INLINE V blend(const CornerChords<Floats, D>& chords, const Side& at) {
    V result;
    for (int a = 0; a < D; ++a) {
      Vec<Floats, kCorners<D>> values;
      for (int c = 0; c < kCorners<D>; ++c) values[c] = chords.slowness[c][a];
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
    if (setting_.focus) {
      const Mask near = foot.found & (first < setting_.focus->reach);
      if (any(near)) sharpen(targets, heading, foot, near, square);
    }

    // At sharp contrasts the sags can add up to a hollow that is not there. Even a cone from a
    // corner keeps 1 / sqrt(2) of the linear value.
    const Floats least = 0.7 * multilinear(times, foot.fraction).value;
    square.value = max(square.value, (least - first) * (least + first));

    const Floats time = sqrt(max(first * first + square.value, 0.0));
    const Floats per_time = 1.0 / max(time, 1e-3 * targets.slowest);
    Patch<Floats, kSides> result;
    result.value = foot.corners[0].after(targets.base) + square.value / (first + time + kTiny);
    result.slope = square.slope * (0.5 * per_time);
    result.curvature = {square.curvature.lower * (0.5 * per_time)};
    result.curvature.add_square(result.slope, -per_time);
    return result;
  }

  /// Near a point source in a medium that is not elliptic, the squared time is no polynomial.
  /// Adds back the error that the interpolation makes in the source's own uniform medium.
  HWY_NOINLINE void sharpen(const Targets<D>& targets, const Heading<D>& heading,
                            const Foot<D>& foot, Mask near, Patch<Floats, kSides>& square) const {
    const Focus& focus = *setting_.focus;
    const Lattice& lattice = setting_.medium.lattice;
    const Site<Floats, D> source(setting_.medium, Ints(focus.node));
    V corner = cells_of<D>(lattice, targets.node) - heading.unit[0] * foot.planes;
    std::array<V, kSides> edge;
    for (int s = 0; s < kSides; ++s) {
      edge[s] = heading.unit[s + 1] * select(heading.shut[s], 0.0, -1.0);
      corner = corner + edge[s] * foot.cell[s];
    }
    for (int a = 0; a < D; ++a)
      corner[a] =
          (corner[a] - std::floor(focus.index[a])) - (focus.index[a] - std::floor(focus.index[a]));
    if (lattice.wraps)
      corner[0] -= lattice.size[0] * floor(corner[0] * (1.0 / lattice.size[0]) + 0.5);

    V place = corner;
    for (int s = 0; s < kSides; ++s) place = place + edge[s] * foot.fraction[s];
    const Chord<Floats, D> exact = medium_.chord(source, place, V::all(0.0));
    CornerData<Floats, kSides> uniform;
    Floats real_sum = 0.0, uniform_sum = 0.0;
    for (int c = 0; c < kCorners<D>; ++c) {
      place = corner;
      for (int s = 0; s < kSides; ++s) place = c >> s & 1 ? place + edge[s] : place;
      const Chord<Floats, D> chord = medium_.chord(source, place, exact.hint);
      real_sum += foot.corners[c].time * foot.corners[c].time;
      uniform_sum += chord.time * chord.time;
      uniform.value[c] = (chord.time - exact.time) * (chord.time + exact.time);
      uniform.slope[c] = heading.sideways(chord.slowness) * (-2.0 * chord.time);
    }
    const Patch<Floats, kSides> rough = hermite(uniform, foot.fraction);
    const Side slope = heading.sideways(exact.slowness) * (-2.0 * exact.time);
    // Where the medium has since become faster, the pattern shrinks with the times.
    const Floats share = min(real_sum / (uniform_sum + kTiny), 1.0);
    square.value = select(near, square.value - share * rough.value, square.value);
    square.slope = select(near, square.slope + (slope - rough.slope) * share, square.slope);
  }

  /// The second derivatives of one plane's time with respect to the ray's slopes.
  static HWY_INLINE SideMatrix sideways_curvature(const Heading<D>& heading,
                                                  const Chord<Floats, D>& own) {
    const Side slowness = heading.sideways(own.slowness);
    const Floats per_time = 1.0 / own.time;
    SideMatrix result;
    for (int s = 0; s < kSides; ++s) {
      const Side row = heading.sideways(own.metric.times(heading.unit[s + 1]));
      for (int t = 0; t < s; ++t) {
        result(s, t) = select(heading.shut[s] | heading.shut[t], 0.0,
                              (row[t] - slowness[s] * slowness[t]) * per_time);
      }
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
    const Mask bowl =
        (total(0, 0) > 0.5 * ray(0, 0)) & (total.determinant() > 0.4 * ray.determinant());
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
                                  const SideMatrix& compliance, Floats time) {
    for (int s = 0; s < kSides; ++s) bend[s] = select(heading.shut[s], 0.0, bend[s]);
    const Side swing = compliance.times(bend);
    const Floats saving = dot(bend, swing);
    Floats share = min(kGentleBend * time / (saving + kTiny), 1.0);
    share *= share;
    for (int s = 0; s < kSides; ++s)
      share = min(share, (heading.slope[s] + kOvershoot) / max(-swing[s], kTiny));
    return {bend * share, share * (2.0 - share) * saving * (1.0 / 6)};
  }

  /// The chord's slowness with `turn` added sideways, and scaled back onto the slowness surface.
  static HWY_INLINE V turned(const Heading<D>& heading, const Chord<Floats, D>& own,
                             const Side& turn, const SideMatrix& compliance) {
    V result = own.slowness - heading.unit[0] * dot(turn, heading.slope);
    for (int s = 0; s < kSides; ++s) result = result + heading.unit[s + 1] * turn[s];
    return result * (1.0 / sqrt(1.0 + dot(turn, compliance.times(turn)) / own.time));
  }

  const Setting& setting_;
  const Local<Floats, D>& medium_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// Fermat's principle to second order: how a ray's time changes as its foot moves sideways, where
// that time is least, and the slowness with which the ray then arrives.
#if defined(NGSPM_FERMAT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_FERMAT_INL
#undef NGSPM_FERMAT_INL
#else
#define NGSPM_FERMAT_INL
#endif

#include "march/walk-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <int D>
struct Trial {
  Floats time;  ///< after the target's base; infinite if the ray found no foot
  Vec<Floats, D> gradient;
  Floats bend;   ///< the time that it saves over its chord
  Mask direct;   ///< the foot is on the first plane
  Mask trusted;  ///< the Newton step was small
  Mask again;    ///< another trial ray, along `next`, should do better

  Vec<Floats, D> next;
};

/// The second derivatives of one plane's time with respect to the ray's slopes.
template <int D>
HWY_INLINE SideMatrix<D> sideways_curvature(const Heading<D>& heading,
                                            const StraightRay<Floats, D>& own) {
  const Side<D> slowness = heading.sideways(own.slowness);
  const Floats per_time = 1.0 / own.time;
  SideMatrix<D> result;
  for (int s = 0; s < D - 1; ++s) {
    const Side<D> row = heading.sideways(own.metric.times(heading.unit[s + 1]));
    for (int t = 0; t < s; ++t) {
      result(s, t) = select(heading.shut[s] | heading.shut[t], 0.0,
                            (row[t] - slowness[s] * slowness[t]) * per_time);
    }
    // The last term exceeds the rounding of the difference, and so keeps the matrix invertible.
    result(s, s) = (max(row[s] - slowness[s] * slowness[s], 0.0) + 4e-6 * row[s]) * per_time;
  }
  return result;
}

/// The front's curvature plus the ray's. Where fronts converge the sum may have no minimum, and the
/// ray's own stands for it.
template <int D>
HWY_INLINE SideMatrix<D> total_curvature(const Heading<D>& heading, const SideMatrix<D>& front,
                                         const SideMatrix<D>& ray) {
  SideMatrix<D> total{front.lower + ray.lower};
  if constexpr (D == 3) total(0, 1) = select(heading.shut[0] | heading.shut[1], 0.0, total(0, 1));
  const Mask bowl = (total(0, 0) > (1 - kMostFocusing) * ray(0, 0)) &
                    (total.determinant() > (1 - kMostFocusing) * ray.determinant());
  return {select(bowl, total.lower, ray.lower)};
}

template <int D>
struct FootStep {
  Side<D> inside, free;    ///< moves of the foot: kept in its cell, and up to a cell beyond
  Floats gain, free_gain;  ///< the time that they save
};

/// `pull` and `total` are the first and second derivatives of the time by the foot's place.
template <int D>
HWY_INLINE FootStep<D> newton(const Heading<D>& heading, const Foot<D>& foot, Side<D> pull,
                              const SideMatrix<D>& total) {
  for (int s = 0; s < D - 1; ++s) pull[s] = select(heading.shut[s], 0.0, pull[s]);

  FootStep<D> step;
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
  return step;
}

/// The chord's slowness with `turn` added sideways, and scaled back onto the slowness surface.
template <int D>
HWY_INLINE Vec<Floats, D> turned(const Heading<D>& heading, const StraightRay<Floats, D>& own,
                                 const Side<D>& turn, const SideMatrix<D>& inverse_hessian) {
  Vec<Floats, D> result = own.slowness - heading.unit[0] * dot(turn, heading.slope);
  for (int s = 0; s < D - 1; ++s) result = result + heading.unit[s + 1] * turn[s];
  return result * (1.0 / sqrt(1.0 + dot(turn, inverse_hessian.times(turn)) / own.time));
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// The eikonal equation is H(p) = 1, where p is the slowness vector and the Hamiltonian H(p) is |p|
// times the phase velocity in its direction. Each is written for a reference slowness of one, as a
// class template over the number type and the dimension, with
//
//   kSize                  how many coefficients describe it at a node
//   a constructor          that reads them
//   group_velocity(p)      the gradient of H^2 / 2, which is the group velocity where H(p) = 1
//   straight_ray(d, hint)  the time along d, which is the largest p.d on the surface H(p) = 1
//   by_coefficients(p)     the derivatives of ln H(p), which are minus those of ln(time) on p's ray
//
// One that has no closed form for straight_ray() takes it from straight_ray_by_newton().
#if defined(NGSPM_HAMILTONIAN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_HAMILTONIAN_INL
#undef NGSPM_HAMILTONIAN_INL
#else
#define NGSPM_HAMILTONIAN_INL
#endif

#include "simd/algebra-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// A straight path through a uniform medium.
template <class Real, int D>
struct StraightRay {
  Real time;
  Vec<Real, D> slowness;      ///< the time's gradient with respect to the path
  Symmetric<Real, D> metric;  ///< the second derivatives of time^2 / 2
  Vec<Real, D>
      hint;  ///< where a Hamiltonian's iteration ended, to start a nearby one; zero is none
};

/// The second derivatives of H^2 / 2, by differences of its gradient `ray` at p.
template <class Hamiltonian, class Real, int D>
HWY_INLINE Symmetric<Real, D> hessian_by_differences(const Hamiltonian& hamiltonian,
                                                     const Vec<Real, D>& p,
                                                     const Vec<Real, D>& ray) {
  const Real step = 1e-3 * sqrt(dot(p, p));
  Symmetric<Real, D> result;
  for (int i = 0; i < D; ++i) {
    Vec<Real, D> moved = p;
    moved[i] += step;
    const Vec<Real, D> change = (hamiltonian.group_velocity(moved) - ray) * (1.0 / step);
    for (int j = 0; j <= i; ++j) result(i, j) = change[j];
  }
  return result;
}

/// Finds the slowness whose ray runs along d, by Newton's method on group_velocity(p) = d.
template <class Hamiltonian, class Real, int D>
HWY_INLINE StraightRay<Real, D> straight_ray_by_newton(const Hamiltonian& hamiltonian,
                                                       const Vec<Real, D>& d,
                                                       const Vec<Real, D>& hint) {
  constexpr double kTolerance = 4e-6;  // of time^2, before the last step
  const Real length = sqrt(dot(d, d) + kTiny);
  Vec<Real, D> unit = d * (1.0 / length);
  unit[0] = select(dot(unit, unit) < 0.5, 1.0, unit[0]);
  Vec<Real, D> p = select(dot(hint, unit) > 0.0, hint, unit);
  Real square = 0.0, damping = 1.0, last_square = 0.0;
  Symmetric<Real, D> metric{Vec<Real, Symmetric<Real, D>::kEntries>::all(0.0)};
  auto active = length > 0.0;
  for (int iteration = 0; iteration < 40 && any(active); ++iteration) {
    Vec<Real, D> ray = hamiltonian.group_velocity(p);
    const Real best_scale = dot(p, unit) / dot(p, ray);
    const Vec<Real, D> scaled = p * best_scale;
    ray = ray * best_scale;
    const Symmetric<Real, D> inverse = hessian_by_differences(hamiltonian, scaled, ray).inverse();
    const Vec<Real, D> step = inverse.times(unit - ray);
    const Real reached = dot(scaled, unit), gain = dot(step, unit - ray);
    // A step that lost ground jumped a sharp corner of the slowness surface: take shorter ones.
    damping = select(reached < last_square, 0.5 * damping, damping);
    last_square = reached;
    const Real longest = 0.3 * sqrt(dot(scaled, scaled) / (dot(step, step) + kTiny));
    p = select(active, scaled + step * (damping * min(longest, 1.0)), p);
    square = select(active, max(square, reached + min(gain, kTolerance * reached)), square);
    metric.lower = select(active, inverse.lower, metric.lower);
    active = both(active, abs(gain) > kTolerance * reached);
  }
  const Real slowness = sqrt(square);
  return {slowness * length, p * (slowness / dot(p, unit)), metric, p};
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

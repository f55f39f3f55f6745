// Between the Hamiltonians' own vectors and Eigen's, for code that handles one node at a time.
#if defined(NGSPM_CONVERT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_CONVERT_INL
#undef NGSPM_CONVERT_INL
#else
#define NGSPM_CONVERT_INL
#endif

#include "media/hamiltonian-inl.hpp"
#include "media/medium.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <int D>
HWY_INLINE Vec<double, D> from_eigen(const Vector& v) {
  Vec<double, D> result;
  for (int a = 0; a < D; ++a) result[a] = v[a];
  return result;
}

template <int D>
HWY_INLINE Vector to_eigen(const Vec<double, D>& v) {
  Vector result = Vector::Zero();
  for (int a = 0; a < D; ++a) result[a] = v[a];
  return result;
}

template <int D>
HWY_INLINE Arrival end_of(const StraightRay<double, D>& ray) {
  return {ray.time, to_eigen(ray.slowness)};
}

template <int D>
HWY_INLINE Arrival end_of(const StraightRay<double, D>& ray, Matrix& metric) {
  metric.setIdentity();
  for (int i = 0; i < D; ++i) {
    for (int j = 0; j < D; ++j) metric(i, j) = ray.metric(i, j);
  }
  return end_of(ray);
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// Between the laws' own vectors and Eigen's, for code that handles one node at a time.
#if defined(NGSPM_CONVERT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_CONVERT_INL
#undef NGSPM_CONVERT_INL
#else
#define NGSPM_CONVERT_INL
#endif

#include "media/law-inl.hpp"
#include "medium.hpp"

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
HWY_INLINE Leg to_leg(const Chord<double, D>& chord) {
  Leg leg{chord.time, to_eigen(chord.slowness), Matrix::Identity()};
  for (int i = 0; i < D; ++i) {
    for (int j = 0; j < D; ++j) leg.metric(i, j) = chord.metric(i, j);
  }
  return leg;
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

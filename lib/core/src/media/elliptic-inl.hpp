// The Hamiltonian of elliptic media: the time along d is sqrt(d' M d).
#if defined(NGSPM_ELLIPTIC_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_ELLIPTIC_INL
#undef NGSPM_ELLIPTIC_INL
#else
#define NGSPM_ELLIPTIC_INL
#endif

#include "media/hamiltonian-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <class Real, int D>
class Elliptic {
 public:
  /// The lower triangle of M.
  static constexpr int kSize = Symmetric<Real, D>::kEntries;

  explicit HWY_INLINE Elliptic(const Vec<Real, kSize>& coefficients) : metric_{coefficients} {}

  HWY_INLINE Vec<Real, D> group_velocity(const Vec<Real, D>& p) const {
    return metric_.inverse().times(p);
  }

  HWY_INLINE StraightRay<Real, D> straight_ray(const Vec<Real, D>& d,
                                               const Vec<Real, D>& hint) const {
    const Vec<Real, D> pull = metric_.times(d);
    const Real time = sqrt(max(dot(d, pull), kTiny));
    return {time, pull * (1.0 / time), metric_, hint};
  }

  HWY_INLINE Vec<Real, kSize> by_coefficients(const Vec<Real, D>& p) const {
    const Vec<Real, D> ray = group_velocity(p);
    Symmetric<Real, D> result{Vec<Real, kSize>::all(0.0)};
    result.add_square(ray, -1.0 / (dot(p, ray) + kTiny));
    for (int n = 0; n < D; ++n) result(n, n) *= 0.5;  // the other entries stand twice in M
    return result.lower;
  }

 private:
  Symmetric<Real, D> metric_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

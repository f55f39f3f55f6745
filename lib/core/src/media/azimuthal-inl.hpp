// The Hamiltonian of azimuthal anisotropy: the phase speed is
//   1 + a cos 2psi + b sin 2psi + c cos 4psi + d sin 4psi,   psi clockwise from north.
// In a volume the terms fade as sin^2 and sin^4 of the angle from the vertical.
#if defined(NGSPM_AZIMUTHAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_AZIMUTHAL_INL
#undef NGSPM_AZIMUTHAL_INL
#else
#define NGSPM_AZIMUTHAL_INL
#endif

#include "media/hamiltonian-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <class Real, int D>
class Azimuthal {
 public:
  /// a, b, c and d.
  static constexpr int kSize = 4;

  explicit HWY_INLINE Azimuthal(const Vec<Real, kSize>& coefficients) : terms_(coefficients) {}

  HWY_INLINE Vec<Real, D> group_velocity(const Vec<Real, D>& p) const {
    const Real length = sqrt(dot(p, p) + kTiny);
    const Vec<Real, D> normal = p * (1.0 / length);
    const Real east = normal[0], north = normal[1];
    const Real cos2 = north * north - east * east, sin2 = 2.0 * north * east;
    const Real two = terms_[0] * cos2 + terms_[1] * sin2;
    const Real four = terms_[2] * (cos2 * cos2 - sin2 * sin2) + 2.0 * terms_[3] * sin2 * cos2;
    const Real by_cos2 = terms_[0] + 2.0 * (terms_[2] * cos2 + terms_[3] * sin2);
    const Real by_sin2 = terms_[1] + 2.0 * (terms_[3] * cos2 - terms_[2] * sin2);
    Vec<Real, D> group = normal * (1.0 - two - 3.0 * four);
    group[0] += 2.0 * (by_sin2 * north - by_cos2 * east);
    group[1] += 2.0 * (by_sin2 * east + by_cos2 * north);
    return group * (length * (1.0 + two + four));
  }

  HWY_INLINE StraightRay<Real, D> straight_ray(const Vec<Real, D>& d,
                                               const Vec<Real, D>& hint) const {
    return straight_ray_by_newton(*this, d, hint);
  }

  HWY_INLINE Vec<Real, kSize> by_coefficients(const Vec<Real, D>& p) const {
    const Real per_square = 1.0 / (dot(p, p) + kTiny);
    const Real cos2 = (p[1] * p[1] - p[0] * p[0]) * per_square,
               sin2 = 2.0 * p[1] * p[0] * per_square;
    const Vec<Real, kSize> harmonics{{cos2, sin2, cos2 * cos2 - sin2 * sin2, 2.0 * sin2 * cos2}};
    return harmonics * (1.0 / (1.0 + dot(terms_, harmonics)));
  }

 private:
  Vec<Real, kSize> terms_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

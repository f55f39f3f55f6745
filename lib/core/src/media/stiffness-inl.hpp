// qP waves in any elastic medium: H^2 is the Christoffel matrix's largest eigenvalue.
#if defined(NGSPM_STIFFNESS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_STIFFNESS_INL
#undef NGSPM_STIFFNESS_INL
#else
#define NGSPM_STIFFNESS_INL
#endif

#include "media/hamiltonian-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <class Real, int D>
class Stiffness {
 public:
  /// The lower triangle of the 6 by 6 Voigt matrix. A 2D grid spans the first two axes.
  static constexpr int kSize = 21;

  explicit HWY_INLINE Stiffness(const Vec<Real, kSize>& coefficients) : voigt_{coefficients} {}

  /// H^2 = c_ijkl u_i p_j u_k p_l, and the polarisation u does not enter its gradient.
  HWY_NOINLINE Vec<Real, D> group_velocity(const Vec<Real, D>& p) const {
    const Symmetric<Real, 3> pull = contract(polarisation(contract(directions_of(p))));
    Vec<Real, D> result = Vec<Real, D>::all(0.0);
    for (int i = 0; i < D; ++i) {
      for (int j = 0; j < D; ++j) result[i] += pull(i, j) * p[j];
    }
    return result;
  }

  HWY_INLINE StraightRay<Real, D> straight_ray(const Vec<Real, D>& d,
                                               const Vec<Real, D>& hint) const {
    return straight_ray_by_newton(*this, d, hint);
  }

  HWY_NOINLINE Vec<Real, kSize> by_coefficients(const Vec<Real, D>& p) const {
    const Symmetric<Real, 3> normals = directions_of(p), motions = polarisation(contract(normals));
    Symmetric<Real, 6> strains{Vec<Real, kSize>::all(0.0)};
    for (int n = 0; n < 81; ++n) {
      const int i = n / 27, j = n / 9 % 3, k = n / 3 % 3, l = n % 3;
      strains(pair(i, j), pair(k, l)) += motions(i, k) * normals(j, l);
    }
    return strains.lower * (0.5 / (dot(strains.lower, voigt_.lower) + kTiny));
  }

 private:
  static constexpr int pair(int i, int j) { return i == j ? i : 6 - i - j; }

  /// n n' for the unit vector along p.
  static HWY_INLINE Symmetric<Real, 3> directions_of(const Vec<Real, D>& p) {
    const Vec<Real, D> normal = p * (1.0 / sqrt(dot(p, p) + kTiny));
    Symmetric<Real, 3> directions{Vec<Real, 6>::all(0.0)};
    for (int i = 0; i < D; ++i) {
      for (int j = 0; j <= i; ++j) directions(i, j) = normal[i] * normal[j];
    }
    return directions;
  }

  /// c_ijkl m_jl
  HWY_INLINE Symmetric<Real, 3> contract(const Symmetric<Real, 3>& m) const {
    return {{{entry(m, 0, 0), entry(m, 1, 0), entry(m, 1, 1), entry(m, 2, 0), entry(m, 2, 1),
              entry(m, 2, 2)}}};
  }

  HWY_INLINE Real entry(const Symmetric<Real, 3>& m, int i, int k) const {
    Real sum = 0.0;
    HWY_UNROLL(9)
    for (int n = 0; n < 9; ++n) sum += voigt_(pair(i, n / 3), pair(k, n % 3)) * m(n / 3, n % 3);
    return sum;
  }

  /// u u' for the largest eigenvalue. Newton's method on the determinant falls to that root from
  /// above, and there the adjugate is a multiple of u u'.
  static HWY_INLINE Symmetric<Real, 3> polarisation(const Symmetric<Real, 3>& christoffel) {
    const Real mean = christoffel.trace() * (1.0 / 3);
    Symmetric<Real, 3> gap{christoffel.lower * -1.0};
    for (int n = 0; n < 3; ++n) gap(n, n) += mean;
    const Real spread = dot(gap.lower, gap.lower) + gap(0, 1) * gap(0, 1) + gap(0, 2) * gap(0, 2) +
                        gap(1, 2) * gap(1, 2);
    Real step = -sqrt(spread * (2.0 / 3)) - 1e-6;  // no eigenvalue lies further above the mean
    for (int iteration = 0; iteration < 4; ++iteration) {
      for (int n = 0; n < 3; ++n) gap(n, n) -= step;
      step = gap.determinant() / (gap.adjugate().trace() + kTiny);
    }
    const Symmetric<Real, 3> minors = gap.adjugate();
    return {minors.lower * (1.0 / (minors.trace() + kTiny))};
  }

  Symmetric<Real, 6> voigt_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

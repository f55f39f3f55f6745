// Vectors and symmetric matrices of up to three rows, whose entries are Floats or doubles.
#if defined(NGSPM_ALGEBRA_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_ALGEBRA_INL
#undef NGSPM_ALGEBRA_INL
#else
#define NGSPM_ALGEBRA_INL
#endif

#include "simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <class Real, int N>
struct Vec {
  std::array<Real, N> entries;
  HWY_INLINE Real& operator[](int n) { return entries[n]; }
  HWY_INLINE const Real& operator[](int n) const { return entries[n]; }

  static HWY_INLINE Vec all(Real value) {
    Vec result;
    for (int n = 0; n < N; ++n) result[n] = value;
    return result;
  }
};

template <class Real, int N>
HWY_INLINE Vec<Real, N> operator+(Vec<Real, N> a, const Vec<Real, N>& b) {
  for (int n = 0; n < N; ++n) a[n] += b[n];
  return a;
}

template <class Real, int N>
HWY_INLINE Vec<Real, N> operator-(Vec<Real, N> a, const Vec<Real, N>& b) {
  for (int n = 0; n < N; ++n) a[n] -= b[n];
  return a;
}

template <class Real, int N, class Factor>
HWY_INLINE Vec<Real, N> operator*(Vec<Real, N> a, Factor factor) {
  for (int n = 0; n < N; ++n) a[n] *= factor;
  return a;
}

template <class Real, int N>
HWY_INLINE Real dot(const Vec<Real, N>& a, const Vec<Real, N>& b) {
  Real sum = a[0] * b[0];
  for (int n = 1; n < N; ++n) sum += a[n] * b[n];
  return sum;
}

template <class Real>
HWY_INLINE Vec<Real, 3> cross(const Vec<Real, 3>& a, const Vec<Real, 3>& b) {
  return {{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]}};
}

template <class Condition, class Real, int N>
HWY_INLINE Vec<Real, N> select(Condition condition, Vec<Real, N> yes, const Vec<Real, N>& no) {
  for (int n = 0; n < N; ++n) yes[n] = select(condition, yes[n], no[n]);
  return yes;
}

template <class Real, int N>
HWY_INLINE Real smallest(const Vec<Real, N>& a) {
  Real result = a[0];
  for (int n = 1; n < N; ++n) result = min(result, a[n]);
  return result;
}

template <class Real, int N>
HWY_INLINE Real largest(const Vec<Real, N>& a) {
  Real result = a[0];
  for (int n = 1; n < N; ++n) result = max(result, a[n]);
  return result;
}

/// Keeps the lower triangle, row by row: 00, 10, 11, 20, 21, 22.
template <class Real, int N>
struct Symmetric {
  static constexpr int kEntries = N * (N + 1) / 2;
  Vec<Real, kEntries> lower;

  static constexpr int place(int i, int j) {
    return i < j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j;
  }
  HWY_INLINE Real& operator()(int i, int j) { return lower[place(i, j)]; }
  HWY_INLINE const Real& operator()(int i, int j) const { return lower[place(i, j)]; }

  static HWY_INLINE Symmetric diagonal(const Vec<Real, N>& entries) {
    Symmetric result{Vec<Real, kEntries>::all(0.0)};
    for (int n = 0; n < N; ++n) result(n, n) = entries[n];
    return result;
  }

  /// Adds weight * v v'.
  HWY_INLINE void add_square(const Vec<Real, N>& v, Real weight) {
    for (int i = 0; i < N; ++i) {
      for (int j = 0; j <= i; ++j) (*this)(i, j) += weight * v[i] * v[j];
    }
  }

  HWY_INLINE Vec<Real, N> times(const Vec<Real, N>& v) const {
    Vec<Real, N> result;
    for (int i = 0; i < N; ++i) {
      result[i] = (*this)(i, 0) * v[0];
      for (int j = 1; j < N; ++j) result[i] += (*this)(i, j) * v[j];
    }
    return result;
  }

  HWY_INLINE Symmetric adjugate() const {
    const Symmetric& m = *this;
    if constexpr (N == 1) {
      return {{{1.0}}};
    } else if constexpr (N == 2) {
      return {{{m(1, 1), -m(0, 1), m(0, 0)}}};
    } else {
      return {{{m(1, 1) * m(2, 2) - m(1, 2) * m(1, 2), m(0, 2) * m(1, 2) - m(0, 1) * m(2, 2),
                m(0, 0) * m(2, 2) - m(0, 2) * m(0, 2), m(0, 1) * m(1, 2) - m(0, 2) * m(1, 1),
                m(0, 1) * m(0, 2) - m(0, 0) * m(1, 2), m(0, 0) * m(1, 1) - m(0, 1) * m(0, 1)}}};
    }
  }

  HWY_INLINE Real determinant() const {
    const Symmetric minors = adjugate();
    Real sum = lower[0] * minors(0, 0);
    for (int n = 1; n < N; ++n) sum += (*this)(0, n) * minors(0, n);
    return sum;
  }

  HWY_INLINE Real trace() const {
    Real sum = lower[0];
    for (int n = 1; n < N; ++n) sum += (*this)(n, n);
    return sum;
  }

  HWY_INLINE Symmetric inverse() const { return {adjugate().lower * (1.0 / determinant())}; }
};

/// Keeps a division finite where a vector is zero. Far below any real square in float32.
constexpr double kTiny = 1e-30;

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

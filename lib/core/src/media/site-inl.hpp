// Reads the prepared tables: with Floats for a vector of nodes, and with double for one.
#if defined(NGSPM_SITE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_SITE_INL
#undef NGSPM_SITE_INL
#else
#define NGSPM_SITE_INL
#endif

#include "media/medium.hpp"
#include "simd/algebra-inl.hpp"
#include "simd/records-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <class Real>
using At = std::conditional_t<std::is_same_v<Real, double>, int, Places>;

/// From a table whose records hold N floats.
template <int N>
HWY_INLINE Vec<double, N> read(const Table& table, int node) {
  Vec<double, N> result;
  for (int n = 0; n < N; ++n) result[n] = table[node][n];
  return result;
}

template <int N>
HWY_INLINE Vec<Floats, N> read(const Table& table, const Places& at) {
  Vec<Floats, N> result;
  for (int start = 0; start < N; start += 4) {
    const std::array<Floats, 4> record = load_records<N>(table.floats.data() + start, at);
    for (int n = start; n < N && n < start + 4; ++n) result[n] = record[n - start];
  }
  return result;
}

/// The same from a table that may hold one record for all nodes.
template <class Real, int N>
HWY_INLINE Vec<Real, N> read_any(const Table& table, const At<Real>& at) {
  if (table.stride != 0) return read<N>(table, at);
  Vec<Real, N> result;
  for (int n = 0; n < N; ++n) result[n] = table.floats[n];
  return result;
}

/// A node with its record of the table of steps, which every use of it needs.
template <class Real, int D>
struct Site {
  At<Real> at;
  Vec<Real, D> steps;  ///< seconds per step along each axis
  Real slowness;       ///< the reference of its coefficients

  Site() = default;
  HWY_INLINE Site(const At<Real>& at, const Vec<Real, D>& steps, Real slowness)
      : at(at), steps(steps), slowness(slowness) {}
  HWY_INLINE Site(const Medium& medium, const At<Real>& at) : at(at) {
    if (medium.compact()) {
      slowness = read<1>(medium.steps, at)[0];
      for (int a = 0; a < D; ++a) steps[a] = slowness * medium.step_factors[a];
    } else {
      const Vec<Real, 4> record = read<4>(medium.steps, at);
      slowness = record[3];
      for (int a = 0; a < D; ++a) steps[a] = record[a];
    }
  }
};

/// The Jacobian from index steps to local lengths.
template <class Real, int D>
class Frame {
 public:
  HWY_INLINE Frame(const Medium& medium, const At<Real>& at)
      : j_(read_any<Real, 4>(medium.frames, at)), down_(medium.vertical_step) {}

  HWY_INLINE Vec<Real, D> path_to_local(const Vec<Real, D>& d) const {
    return apply(j_[0], j_[1], j_[2], j_[3], down_, d);
  }
  HWY_INLINE Vec<Real, D> slowness_to_index(const Vec<Real, D>& p) const {
    return apply(j_[0], j_[2], j_[1], j_[3], down_, p);
  }

  HWY_INLINE Frame inverse() const {
    Frame result = *this;
    result.j_ =
        Vec<Real, 4>{{j_[3], -j_[1], -j_[2], j_[0]}} * (1.0 / (j_[0] * j_[3] - j_[1] * j_[2]));
    result.down_ = 1.0 / down_;
    return result;
  }

  HWY_INLINE Symmetric<Real, D> metric_to_index(const Symmetric<Real, D>& m) const {
    const Real first = m(0, 0) * j_[0] + m(0, 1) * j_[2],
               second = m(0, 1) * j_[0] + m(1, 1) * j_[2];
    Symmetric<Real, D> result;
    result(0, 0) = first * j_[0] + second * j_[2];
    result(0, 1) = first * j_[1] + second * j_[3];
    result(1, 1) = (m(0, 0) * j_[1] + 2.0 * m(0, 1) * j_[3]) * j_[1] + m(1, 1) * j_[3] * j_[3];
    if constexpr (D == 3) {
      result(0, 2) = (m(0, 2) * j_[0] + m(1, 2) * j_[2]) * down_;
      result(1, 2) = (m(0, 2) * j_[1] + m(1, 2) * j_[3]) * down_;
      result(2, 2) = m(2, 2) * down_ * down_;
    }
    return result;
  }

 private:
  static HWY_INLINE Vec<Real, D> apply(Real a, Real b, Real c, Real d, Real last,
                                       const Vec<Real, D>& v) {
    Vec<Real, D> result;
    result[0] = a * v[0] + b * v[1];
    result[1] = c * v[0] + d * v[1];
    if constexpr (D == 3) result[2] = last * v[2];
    return result;
  }

  Vec<Real, 4> j_;
  Real down_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

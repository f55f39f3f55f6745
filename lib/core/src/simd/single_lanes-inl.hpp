// Vectors in memory, where single lanes can be reached.
#if defined(NGSPM_SINGLE_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_SINGLE_LANES_INL
#undef NGSPM_SINGLE_LANES_INL
#else
#define NGSPM_SINGLE_LANES_INL
#endif

#include <Eigen/Core>

#include "simd/algebra-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

HWY_INLINE std::array<float, kLanes> lanes_of(Floats values) {
  std::array<float, kLanes> lanes;
  store(values, lanes.data());
  return lanes;
}

/// The same for a Vec. It starts as zeros.
template <int N>
class Lanes {
 public:
  Lanes() = default;
  HWY_INLINE explicit Lanes(const Vec<Floats, N>& v) {
    for (int n = 0; n < N; ++n) store(v[n], values_[n].data());
  }

  HWY_INLINE Vec<Floats, N> all() const {
    Vec<Floats, N> result;
    for (int n = 0; n < N; ++n) result[n] = load(values_[n].data());
    return result;
  }

  /// In 2D its third part is zero.
  HWY_INLINE Eigen::Vector3d operator[](int lane) const {
    return {values_[0][lane], values_[1][lane], N == 3 ? values_[N - 1][lane] : 0};
  }

  template <class Numbers>
  HWY_INLINE void set(int lane, const Numbers& numbers) {
    for (int n = 0; n < N; ++n) values_[n][lane] = static_cast<float>(numbers[n]);
  }

 private:
  std::array<std::array<float, kLanes>, N> values_{};
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

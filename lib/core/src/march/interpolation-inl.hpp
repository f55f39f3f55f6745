// What the march and Traveltimes::at() add to the Hermite interpolation of the squared time: the
// correction near a point source, and a floor. The march uses them on a face of a cell, for a
// vector of nodes; at() uses them in a whole cell, for one point.
#if defined(NGSPM_INTERPOLATION_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_INTERPOLATION_INL
#undef NGSPM_INTERPOLATION_INL
#else
#define NGSPM_INTERPOLATION_INL
#endif

#include "grid/hermite-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// Times and their slopes along a cell's edges, in the uniform medium of a point source.
template <class Real, int N>
struct SourcePattern {
  CornerData<Real, N> corners;
  Real time;           ///< at the place that is interpolated
  Vec<Real, N> slope;  ///< there too
};

/// Near a point source in a medium that is not elliptic, the squared time is no polynomial. Takes
/// from `square` the error that the interpolation makes in the source's own uniform medium.
/// `times` are the true ones at the corners.
template <class Real, int N>
HWY_INLINE Patch<Real, N> without_source_error(Patch<Real, N> square,
                                               const Vec<Real, 1 << N>& times,
                                               const SourcePattern<Real, N>& uniform,
                                               const Vec<Real, N>& at) {
  CornerData<Real, N> squares;  // less the exact one
  for (int c = 0; c < 1 << N; ++c) {
    const Real time = uniform.corners.value[c];
    squares.value[c] = (time - uniform.time) * (time + uniform.time);
    squares.slope[c] = uniform.corners.slope[c] * (2.0 * time);
  }
  const Patch<Real, N> error = hermite(squares, at);
  // Where the medium has since become faster, the pattern shrinks with the times.
  const Real share =
      min(dot(times, times) / (dot(uniform.corners.value, uniform.corners.value) + kTiny), 1.0);
  square.value -= share * error.value;
  square.slope = square.slope + (uniform.slope * (2.0 * uniform.time) - error.slope) * share;
  return square;
}

/// At sharp contrasts, the steep gradients of slow corners can draw the interpolant into a hollow
/// that is not there. No front is earlier than this in a cell that holds no source: even an
/// isotropic cone from a corner keeps 1 / sqrt(N) of the linear value, and nothing precedes the
/// corners by more than `step`, the time along the cell's longest edge.
template <class Real, int N>
HWY_INLINE Real earliest_possible(const Vec<Real, 1 << N>& times, const Vec<Real, N>& at,
                                  Real step) {
  constexpr double kCone = N < 3 ? 0.7 : 0.57;
  return max(kCone * multilinear(times, at).value, smallest(times) - step);
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

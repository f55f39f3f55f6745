// An arc's shape, and its time to second order in a change of that shape.
#if defined(NGSPM_BOWL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_BOWL_INL
#undef NGSPM_BOWL_INL
#else
#define NGSPM_BOWL_INL
#endif

#include "march/walk-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// A parabola from a node back to the next plane along the dominant axis. At the share u of the
/// way, it lies `end` u + (`run` - `end`) u^2 steps to the side.
template <int D>
struct Shape {
  Side<D> run;  ///< sideways steps to the foot
  Side<D> end;  ///< its slope at the node

  HWY_INLINE Shape operator+(const Shape& other) const {
    return {run + other.run, end + other.end};
  }
  HWY_INLINE Shape operator*(Floats factor) const { return {run * factor, end * factor}; }
};

template <int D>
HWY_INLINE Shape<D> select(Mask first, const Shape<D>& one, const Shape<D>& other) {
  return {select(first, one.run, other.run), select(first, one.end, other.end)};
}

/// Limits on a change of shape.
template <int D>
struct Bounds {
  Shape<D> low, high;
};

template <int D>
class Bowl {
 public:
  /// `slope` holds the time's first derivatives, and `stiffness` the second by the end alone. The
  /// best end falls by `coupling` for each step of the foot; `total` is the curvature along that
  /// way.
  HWY_INLINE Bowl(const Shape<D>& slope, const SideMatrix<D>& total, const SideMatrix<D>& stiffness,
                  Floats coupling)
      : slope_(slope),
        by_runs_{total.lower + stiffness.lower * (coupling * coupling)},
        mixed_{stiffness.lower * coupling},
        by_ends_(stiffness) {
    bottom_.run = total.inverse().times(slope.end * coupling - slope.run);
    bottom_.end = stiffness.inverse().times(slope.end) * -1.0 - bottom_.run * coupling;
  }

  /// The time that a change saves.
  HWY_INLINE Floats gain(const Shape<D>& change) const {
    const Shape<D> sum = slope_ + slope_after(change);
    return -0.5 * (dot(sum.run, change.run) + dot(sum.end, change.end));
  }

  /// The best change within the bounds, found one number at a time from the best without them.
  HWY_INLINE Shape<D> lowest(const Bounds<D>& bounds) const {
    const auto& [low, high] = bounds;
    Shape<D> change;
    for (int s = 0; s < D - 1; ++s) {
      change.run[s] = clamp(bottom_.run[s], low.run[s], high.run[s]);
      change.end[s] = clamp(bottom_.end[s], low.end[s], high.end[s]);
    }
    for (int sweep = 0; sweep < 3; ++sweep) {
      for (int s = 0; s < D - 1; ++s) {
        change.end[s] = clamp(change.end[s] - slope_after(change).end[s] / by_ends_(s, s),
                              low.end[s], high.end[s]);
        change.run[s] = clamp(change.run[s] - slope_after(change).run[s] / by_runs_(s, s),
                              low.run[s], high.run[s]);
      }
    }
    return change;
  }

 private:
  HWY_INLINE Shape<D> slope_after(const Shape<D>& change) const {
    return slope_ + Shape<D>{by_runs_.times(change.run) + mixed_.times(change.end),
                             mixed_.times(change.run) + by_ends_.times(change.end)};
  }

  Shape<D> slope_, bottom_;
  SideMatrix<D> by_runs_, mixed_, by_ends_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

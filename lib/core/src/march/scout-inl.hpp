// Looks round a rough node for the ways by which a wave may come.
//
// The stencil sees only along the axes. Where fast blocks touch at a corner, or along a thin
// dipping bed, the first arrival comes from a diagonal neighbour while all of the stencil waits.
#if defined(NGSPM_SCOUT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_SCOUT_INL
#undef NGSPM_SCOUT_INL
#else
#define NGSPM_SCOUT_INL
#endif

#include <bit>

#include "march/between-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// Holds the time of a straight ray from each accepted node of the box round its own.
template <int D>
class Scout {
 public:
  using V = Vec<Floats, D>;
  static constexpr int kBox = D == 2 ? 9 : 27, kMiddle = kBox / 2;

  HWY_INLINE Scout(const Setting& setting, const Local<Floats, D>& medium,
                   const Targets<D>& targets)
      : tie_(targets.tie()) {
    const Between<D> between(setting.medium, medium, targets);
    Vec<Floats, kBox> slowness;
    for (int n = 0; n < kBox; ++n) {
      const Places at(between.node_at(place_of(n)));
      const NodeLanes<D> other(setting.nodes, at);
      const Site<Floats, D> site(setting.medium, at);
      slowness[n] =
          setting.medium.one_way() ? site.steps[1] : site.slowness;  // a function has none
      time_[n] = select(other.accepted(), other.after(targets.base), kInfinity);
    }
    time_[kMiddle] = kInfinity;
    HWY_UNROLL(27)
    for (int n = 0; n < kBox; ++n) {
      if (n == kMiddle || !any(time_[n] < kInfinity)) continue;
      const Floats own = medium.straight_ray(targets.site, place_of(n) * -1.0, V::all(0.0)).time;
      time_[n] += own * mean_towards(n, slowness) / slowness[kMiddle];
    }
  }

  struct Lead {
    Floats time;  ///< after the base; infinite if there is none
    V direction;
  };

  /// The earliest that has not been taken.
  HWY_INLINE Lead take() {
    Lead lead{kInfinity, V::all(0.0)};
    for (int n = 0; n < kBox; ++n) {
      const Mask earlier = time_[n] + tie_ < lead.time;
      lead = {select(earlier, time_[n], lead.time),
              select(earlier, place_of(n) * -1.0, lead.direction)};
    }
    for (int n = 0; n < kBox; ++n) {
      const V apart = place_of(n) + lead.direction;
      time_[n] = select(dot(apart, apart) < 0.5, kInfinity, time_[n]);
    }
    return lead;
  }

 private:
  static constexpr std::array<int, 3> kStride{1, 3, 9};
  static constexpr int step_of(int n, int axis) { return n / kStride[axis] % 3 - 1; }

  static HWY_INLINE V place_of(int n) {
    V place;
    for (int a = 0; a < D; ++a) place[a] = step_of(n, a);
    return place;
  }

  /// Along the line to node n. A corner of the cell that is k steps away has the weight
  /// k! (D - k)! / (D + 1)!.
  static HWY_INLINE Floats mean_towards(int n, const Vec<Floats, kBox>& slowness) {
    constexpr std::array kWeight{1.0 / (D + 1), 1.0 / (D * (D + 1)), D == 2 ? 1.0 / 3 : 1.0 / 12,
                                 0.25};
    Floats sum = 0.0;
    HWY_UNROLL(8)
    for (unsigned c = 0; c < 1U << D; ++c) {
      int corner = kMiddle;
      for (int a = 0; a < D; ++a) corner += c >> a & 1 ? step_of(n, a) * kStride[a] : 0;
      sum += slowness[corner] * kWeight[std::popcount(c)];
    }
    return sum;
  }

  Floats tie_;
  Vec<Floats, kBox> time_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

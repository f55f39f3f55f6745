// Serves a vector of nodes from a medium that can only answer for one: a caller's function.
#if defined(NGSPM_LANE_BY_LANE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_LANE_BY_LANE_INL
#undef NGSPM_LANE_BY_LANE_INL
#else
#define NGSPM_LANE_BY_LANE_INL
#endif

#include "media/local-inl.hpp"
#include "simd/single_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <int D>
struct LaneByLane {
  using V = Vec<Floats, D>;
  static constexpr bool kBlends = false;
  const Medium& medium;

  V group_velocity(const Site<Floats, D>& site, const V& p) const {
    const Lanes<D> in(p);
    Lanes<D> out;
    for (int lane = 0; lane < kLanes; ++lane) {
      if (usable(site.at.node[lane], in[lane]))
        out.set(lane, medium.probe->group_velocity(site.at.node[lane], in[lane]));
    }
    return out.all();
  }

  StraightRay<Floats, D> straight_ray(const Site<Floats, D>& site, const V& d,
                                      const V& hint) const {
    constexpr int kEntries = Symmetric<Floats, D>::kEntries;
    const Lanes<D> in(d);
    Lanes<1> time(Vec<Floats, 1>::all(kNaN));
    Lanes<D> slowness(V::all(kNaN));
    Lanes<kEntries> metric(Vec<Floats, kEntries>::all(kNaN));
    for (int lane = 0; lane < kLanes; ++lane) {
      if (!usable(site.at.node[lane], in[lane])) continue;
      Matrix m;
      const Arrival end = medium.probe->straight_ray(site.at.node[lane], in[lane], m);
      time.set(lane, std::array{end.time});
      slowness.set(lane, end.gradient);
      metric.set(lane, std::array{m(0, 0), m(1, 0), m(1, 1), m(2, 0), m(2, 1), m(2, 2)});
    }
    return {time.all()[0], slowness.all(), {metric.all()}, hint};
  }

 private:
  bool usable(int node, const Vector& v) const {
    return medium.open(node) && v.allFinite() && v.squaredNorm() > 0;
  }
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

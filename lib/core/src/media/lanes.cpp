// Compiles the Hamiltonians for vectors of nodes, once per instruction set, and uses them to find a
// medium's step times.
#include "media/medium.hpp"
#include "support/threads.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "media/lanes.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>
// clang-format on

#include "media/lane_by_lane-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <int D>
std::unique_ptr<Local<Floats, D>> make_lanes(const Medium& medium) {
  if (medium.hamiltonian == Hamiltonian::function)
    return std::make_unique<LocalOf<Floats, D, LaneByLane<D>>>(medium);
  return make_local<Floats, D>(medium);
}

template std::unique_ptr<Local<Floats, 2>> make_lanes<2>(const Medium&);
template std::unique_ptr<Local<Floats, 3>> make_lanes<3>(const Medium&);

/// A bound on the index steps per second of any ray along any axis, from the slownesses of the rays
/// along the axes. The slowness surface is convex, so it holds the diamond that these span.
template <int D>
HWY_INLINE Floats top_speed(const std::array<Vec<Floats, D>, D>& p) {
  if constexpr (D == 2) {
    return max(abs(p[0][0]) + abs(p[1][0]), abs(p[0][1]) + abs(p[1][1])) /
           abs(p[0][0] * p[1][1] - p[0][1] * p[1][0]);
  } else {
    const Vec<Floats, 3> a = cross(p[1], p[2]), b = cross(p[2], p[0]), c = cross(p[0], p[1]);
    Floats most = 0.0;
    for (int n = 0; n < 3; ++n) most = max(most, abs(a[n]) + abs(b[n]) + abs(c[n]));
    return most / abs(dot(a, p[0]));
  }
}

template <int D>
float fill_run(const Medium& medium, int first, int end) {
  const std::unique_ptr<Local<Floats, D>> local = make_lanes<D>(medium);
  Floats fastest = 0.0;
  std::array<Vec<Floats, D>, D> hints;
  hints.fill(Vec<Floats, D>::all(0.0));
  for (int node = first; node < end; node += kLanes) {
    const Site<Floats, D> site(medium, numbers_from(node, end));
    std::array<Vec<Floats, D>, D> slownesses{};
    for (int way = 0; way < (medium.one_way() ? 2 : 1); ++way) {
      const Table& table = way == 0 ? medium.steps : medium.back_steps;
      Record record{0.0, 0.0, 0.0, site.slowness};
      for (int a = 0; a < D; ++a) {
        Vec<Floats, D> step = Vec<Floats, D>::all(0.0);
        step[a] = way == 0 ? 1.0 : -1.0;
        const StraightRay<Floats, D> ray = local->straight_ray(site, step, hints[a]);
        hints[a] = ray.hint;
        slownesses[a] = ray.slowness;
        record[a] = ray.time;
      }
      std::array<float, 4 * kLanes> last;
      const bool whole = end - node >= kLanes;
      hn::StoreInterleaved4(record[0].raw, record[1].raw, record[2].raw, record[3].raw, FloatTag(),
                            whole ? table[node] : last.data());
      if (!whole) std::copy_n(last.begin(), 4 * (end - node), table[node]);
    }
    const Floats speed = top_speed<D>(slownesses);
    fastest = select(speed > fastest, speed, fastest);  // barriers give NaN
  }
  return -least(-fastest);
}

float fill_run_of_steps(const Medium& medium, int first, int end) {
  return medium.lattice.dimensions == 2 ? fill_run<2>(medium, first, end)
                                        : fill_run<3>(medium, first, end);
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ngspm::detail {

HWY_EXPORT(fill_run_of_steps);

float fill_steps(const Medium& medium, int threads) {
  std::vector<float> fastest(medium.runs());
  parallel_for(medium.runs(), threads, [&](int run) {
    const auto [first, end] = medium.run(run);
    fastest[run] = HWY_DYNAMIC_DISPATCH(fill_run_of_steps)(medium, first, end);
  });
  return std::ranges::max(fastest);
}

}  // namespace ngspm::detail
#endif

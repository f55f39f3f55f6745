// Compiles the vector code once per instruction set, and picks among them at run time.
#include "march/kernel.hpp"

#include <utility>

#include "march/shortcuts.hpp"
#include "threads.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "march/kernel.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>
// clang-format on

#include "march/update-inl.hpp"
#include "media/lane_by_lane-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <int D>
std::unique_ptr<Local<Floats, D>> make_lanes(const Medium& medium) {
  if (medium.law == Law::function)
    return std::make_unique<LocalOf<Floats, D, LaneByLane<D>>>(medium);
  return make_local<Floats, D>(medium);
}

template <int D>
class VectorKernel final : public Kernel {
 public:
  explicit VectorKernel(const Setting& setting)
      : setting_(setting), local_(make_lanes<D>(setting.medium)), updater_(setting, *local_) {}

  void update(std::span<const int> band, float least_key, Results& results,
              Offers& offers) override {
    for (std::size_t start = 0; start < band.size(); start += Updater<D>::kChunk) {
      updater_.update(
          band.subspan(start, std::min<std::size_t>(Updater<D>::kChunk, band.size() - start)),
          least_key, results, offers);
    }
  }

  float take_due(Entries& from, float time, Entries& due) const override {
    const int count = std::exchange(from.size, 0);
    due.make_room(count);
    Floats least_left = kInfinity;
    for (int n = 0; n < count; n += kLanes) {
      const Ints node = load(&from.node[n]);
      const Vec<Floats, 2> entry{{load(&from.columns[0][n]), load(&from.columns[1][n])}};
      const Mask lanes = first_lanes(count - n), ready = !(entry[Entries::kDue] > time);
      pack(lanes & ready, node, entry, due);
      pack(lanes & !ready, node, entry, from);
      least_left = select(lanes & !ready, min(least_left, entry[Entries::kKey]), least_left);
    }
    return least(least_left);
  }

  float admit(Entries& from, int first, const WindowIndex& window, Entries& inside,
              Waiting& waiting) const override {
    const int count = std::exchange(from.size, first);
    inside.make_room(count - first);
    Floats least_key = kInfinity, least_y = kInfinity, least_z = kInfinity;
    for (int n = first; n < count; n += kLanes) {
      const Ints node = load(&from.node[n]);
      const Vec<Floats, 2> entry{{load(&from.columns[0][n]), load(&from.columns[1][n])}};
      const Vec<Floats, D> cell = cells_of<D>(setting_.medium.lattice, node);
      const Floats drift = entry[Entries::kKey] * setting_.windows.per_second;
      const Floats y = floor(cell[1] * setting_.windows.per_index + drift),
                   z = D == 2 ? 0.0 : floor(cell[D - 1] * setting_.windows.per_index + drift);
      const Mask lanes = first_lanes(count - n) & (entry[Entries::kDue] < kInfinity);
      const Mask in_row = lanes & (z <= window.z), enters = in_row & (y <= window.y);
      pack(enters, node, entry, inside);
      pack(lanes & !enters, node, entry, from);
      least_key = select(enters, min(least_key, entry[Entries::kKey]), least_key);
      least_y = select(in_row & !enters, min(least_y, y), least_y);
      least_z = select(lanes & !enters, min(least_z, z), least_z);
    }
    waiting.add({least(least_y), least(least_z)});
    return least(least_key);
  }

 private:
  const Setting& setting_;
  std::unique_ptr<Local<Floats, D>> local_;
  Updater<D> updater_;
};

std::unique_ptr<Kernel> make_target_kernel(const Setting& setting) {
  if (setting.medium.lattice.dimensions == 2) return std::make_unique<VectorKernel<2>>(setting);
  return std::make_unique<VectorKernel<3>>(setting);
}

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
float fill_row(const Medium& medium, int row) {
  const std::unique_ptr<Local<Floats, D>> local = make_lanes<D>(medium);
  const int first = medium.lattice.node(medium.lattice.row_start(row)),
            end = first + medium.lattice.size[0];
  Floats fastest = 0.0;
  std::array<Vec<Floats, D>, D> hints;
  hints.fill(Vec<Floats, D>::all(0.0));
  for (int node = first; node < end; node += kLanes) {
    const Site<Floats, D> site(medium, Places(select(first_lanes(end - node),
                                                     Ints(hn::Iota(IntTag(), node)), Ints(node))));
    std::array<Vec<Floats, D>, D> slownesses;
    for (int n = 0; n < (medium.one_way() ? 2 * D : D); ++n) {
      Vec<Floats, D> step = Vec<Floats, D>::all(0.0);
      step[n % D] = n < D ? 1.0 : -1.0;
      const Chord<Floats, D> chord = local->chord(site, step, hints[n % D]);
      hints[n % D] = chord.hint;
      slownesses[n % D] = chord.slowness;
      std::array<float, kLanes> times;
      store(chord.time, times.data());
      const Table& table = n < D ? medium.steps : medium.back_steps;
      for (int lane = 0; lane < std::min(kLanes, end - node); ++lane)
        table[node + lane][n % D] = times[lane];
    }
    const Floats speed = top_speed<D>(slownesses);
    fastest = select(speed > fastest, speed, fastest);  // barriers give NaN
  }
  return -least(-fastest);
}

float fill_row_of_steps(const Medium& medium, int row) {
  return medium.lattice.dimensions == 2 ? fill_row<2>(medium, row) : fill_row<3>(medium, row);
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ngspm::detail {

HWY_EXPORT(make_target_kernel);
HWY_EXPORT(fill_row_of_steps);
HWY_EXPORT(target_name);

std::unique_ptr<Kernel> make_kernel(const Setting& setting) {
  return HWY_DYNAMIC_DISPATCH(make_target_kernel)(setting);
}

const char* vector_target() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

float fill_steps(const Medium& medium, int threads) {
  std::vector<float> fastest(medium.lattice.rows());
  parallel_for(medium.lattice.rows(), threads, [&](int row) {
    fastest[row] = HWY_DYNAMIC_DISPATCH(fill_row_of_steps)(medium, row);
  });
  return std::ranges::max(fastest);
}

}  // namespace ngspm::detail
#endif

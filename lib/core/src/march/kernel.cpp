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
      : medium_(make_lanes<D>(setting.medium)), updater_(setting, *medium_) {}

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

 private:
  std::unique_ptr<Local<Floats, D>> medium_;
  Updater<D> updater_;
};

std::unique_ptr<Kernel> make_target_kernel(const Setting& setting) {
  if (setting.medium.lattice.dimensions == 2) return std::make_unique<VectorKernel<2>>(setting);
  return std::make_unique<VectorKernel<3>>(setting);
}

template <int D>
void fill_row(const Medium& medium, int row) {
  const std::unique_ptr<Local<Floats, D>> local = make_lanes<D>(medium);
  const int first = medium.lattice.node(medium.lattice.row_start(row)),
            end = first + medium.lattice.size[0];
  for (int node = first; node < end; node += kLanes) {
    const Places at(select(first_lanes(end - node), Ints(hn::Iota(IntTag(), node)), Ints(node)));
    for (int n = 0; n < (medium.one_way() ? 2 * D : D); ++n) {
      Vec<Floats, D> step = Vec<Floats, D>::all(0.0);
      step[n % D] = n < D ? 1.0 : -1.0;
      std::array<float, kLanes> times;
      store(local->chord(at, step, Vec<Floats, D>::all(0.0)).time, times.data());
      const Table& table = n < D ? medium.steps : medium.back_steps;
      for (int lane = 0; lane < std::min(kLanes, end - node); ++lane)
        table[node + lane][n % D] = times[lane];
    }
  }
}

void fill_row_of_steps(const Medium& medium, int row) {
  medium.lattice.dimensions == 2 ? fill_row<2>(medium, row) : fill_row<3>(medium, row);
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

void fill_steps(const Medium& medium, int threads) {
  parallel_for(medium.lattice.rows(), threads, [&](int row) {
    HWY_DYNAMIC_DISPATCH(fill_row_of_steps)(medium, row);
  });
}

}  // namespace ngspm::detail
#endif

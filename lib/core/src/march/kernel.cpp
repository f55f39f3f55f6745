// Compiles the vector code once per instruction set, and picks among them at run time.
#include "march/kernel.hpp"

#include <utility>

#include "march/shortcuts.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "march/kernel.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>
// clang-format on

#include "march/update-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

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

  const Traveltimes::Counts& counts() const override { return updater_.counts(); }

 private:
  const Setting& setting_;
  std::unique_ptr<Local<Floats, D>> local_;
  Updater<D> updater_;
};

std::unique_ptr<Kernel> make_target_kernel(const Setting& setting) {
  if (setting.medium.lattice.dimensions == 2) return std::make_unique<VectorKernel<2>>(setting);
  return std::make_unique<VectorKernel<3>>(setting);
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ngspm::detail {

HWY_EXPORT(make_target_kernel);
HWY_EXPORT(target_name);

std::unique_ptr<Kernel> make_kernel(const Setting& setting) {
  return HWY_DYNAMIC_DISPATCH(make_target_kernel)(setting);
}

const char* vector_target() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

}  // namespace ngspm::detail
#endif

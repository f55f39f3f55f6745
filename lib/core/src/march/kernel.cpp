// Compiles the vector code once per instruction set, and picks among them at run time.
#include "march/kernel.hpp"

#include <utility>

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
  VectorKernel(const Setting& setting, InterfaceUpdater* interfaces)
      : setting_(setting),
        local_(make_lanes<D>(setting.medium)),
        updater_(setting, *local_, interfaces) {}

  void update(std::span<const int> band, float clock, Results& results, Offers& offers) override {
    for (std::size_t start = 0; start < band.size(); start += Updater<D>::kChunk) {
      updater_.update(
          band.subspan(start, std::min<std::size_t>(Updater<D>::kChunk, band.size() - start)),
          clock, results, offers);
    }
  }

  void admit(Entries& from, int first, const WindowIndex& window, Entries& inside,
             Waiting& waiting) const override {
    const int count = std::exchange(from.size, first);
    inside.make_room(count - first);
    Floats least_y = kInfinity, least_z = kInfinity;
    for (int n = first; n < count; n += kLanes) {
      const Ints node = load(&from.node[n]);
      const Vec<Floats, 2> entry{{load(&from.columns[0][n]), load(&from.columns[1][n])}};
      const Vec<Floats, D> cell =
          cells_of<D>(setting_.medium.lattice, homes_of(node, first_lanes(count - n)));
      const Floats drift = entry[Entries::kKey] * setting_.windows.per_second;
      const Floats y = floor(cell[1] * setting_.windows.per_index + drift),
                   z = D == 2 ? 0.0 : floor(cell[D - 1] * setting_.windows.per_index + drift);
      const Mask lanes = first_lanes(count - n);
      const Mask in_row = lanes & (z <= window.z), enters = in_row & (y <= window.y);
      pack(enters, node, entry, inside);
      pack(lanes & !enters, node, entry, from);
      least_y = select(in_row & !enters, min(least_y, y), least_y);
      least_z = select(lanes & !enters, min(least_z, z), least_z);
    }
    waiting.add({least(least_y), least(least_z)});
  }

  const Traveltimes::Counts& counts() const override { return updater_.counts(); }

 private:
  /// An interface node lies in the window of the nearest node of the lattice.
  HWY_INLINE Ints homes_of(Ints node, Mask lanes) const {
    const Medium& medium = setting_.medium;
    if (!medium.strata) return node;
    const Ints number = node - medium.lattice.count;
    const Mask on_surface = lanes & !has_bits(number, std::numeric_limits<int>::min());
    if (!any(on_surface)) return node;
    return select(on_surface,
                  Ints(hn::GatherIndex(IntTag(), medium.strata->homes().data(),
                                       select(on_surface, number, Ints(0)).raw)),
                  node);
  }

  const Setting& setting_;
  std::unique_ptr<Local<Floats, D>> local_;
  Updater<D> updater_;
};

std::unique_ptr<Kernel> make_target_kernel(const Setting& setting, InterfaceUpdater* interfaces) {
  if (setting.medium.lattice.dimensions == 2)
    return std::make_unique<VectorKernel<2>>(setting, interfaces);
  return std::make_unique<VectorKernel<3>>(setting, interfaces);
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ngspm::detail {

HWY_EXPORT(make_target_kernel);
HWY_EXPORT(target_name);

std::unique_ptr<Kernel> make_kernel(const Setting& setting, InterfaceUpdater* interfaces) {
  return HWY_DYNAMIC_DISPATCH(make_target_kernel)(setting, interfaces);
}

const char* vector_target() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

}  // namespace ngspm::detail
#endif

// The cells that hold a vector of places.
#if defined(NGSPM_CELLS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_CELLS_INL
#undef NGSPM_CELLS_INL
#else
#define NGSPM_CELLS_INL
#endif

#include <span>

#include "grid/hermite-inl.hpp"
#include "grid/lattice.hpp"
#include "simd/single_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// A place is kept as its cell and a fraction, since float32 would round a large index.
template <int D>
struct Cells {
  using V = Vec<Floats, D>;

  Mask inside;  ///< between the outer nodes, and not on the seam of a global grid
  V low, fraction;

  /// A lane for each of the first items. The other lanes, and those not inside, get the first cell.
  template <class Item>
  HWY_INLINE Cells(const Lattice& lattice, std::span<const Item> items, Vector Item::*member) {
    std::array<std::array<float, kLanes>, 2 * D + 1> columns{};
    for (int lane = 0; lane < std::min<int>(kLanes, std::ssize(items)); ++lane) {
      Vector place = items[lane].*member;
      if (lattice.wraps) place[0] -= lattice.size[0] * std::floor(place[0] / lattice.size[0]);
      bool holds = true;
      for (int a = 0; a < D; ++a) holds = holds && place[a] >= 0 && place[a] <= lattice.size[a] - 1;
      for (int a = 0; a < D && holds; ++a) {
        const int cell = std::min(static_cast<int>(place[a]), last_cell(lattice, a));
        columns[a][lane] = static_cast<float>(cell);
        columns[D + a][lane] = static_cast<float>(place[a] - cell);
      }
      columns[2 * D][lane] = holds && lattice.size.maxCoeff() < kLongestAxis;
    }
    inside = load(columns[2 * D].data()) > 0.0;
    for (int a = 0; a < D; ++a) {
      low[a] = load(columns[a].data());
      fraction[a] = load(columns[D + a].data());
    }
  }

  static int last_cell(const Lattice& lattice, int axis) {
    return std::max(lattice.size[axis] - 2, 0);
  }

  /// As Corners::node has it.
  static HWY_INLINE Ints corner(const Lattice& lattice, const V& low, int c) {
    Ints node = lattice.first;
    for (int a = 0; a < D; ++a) {
      const int side = lattice.size[a] > 1 ? c >> a & 1 : 0;
      node = node + (rounded(low[a]) + side) * lattice.stride[a];
    }
    return node;
  }

 private:
  static constexpr int kLongestAxis = 1 << 24;  // float32 counts no further
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

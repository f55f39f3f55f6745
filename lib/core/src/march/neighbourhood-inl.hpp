// Loads a vector of nodes with their neighbours along the axes.
#if defined(NGSPM_NEIGHBOURHOOD_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_NEIGHBOURHOOD_INL
#undef NGSPM_NEIGHBOURHOOD_INL
#else
#define NGSPM_NEIGHBOURHOOD_INL
#endif

#include "march/walk-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// Neighbour 2a lies before the node on axis a, and 2a + 1 after. The node itself comes last.
template <int D>
class Neighbourhood {
 public:
  static constexpr int kOwn = 2 * D;

  HWY_INLINE Neighbourhood(const Setting& setting, Ints node) : medium_(setting.medium) {
    const Lattice& lattice = medium_.lattice;
    std::array<const float*, kOwn + 1> nodes, steps;
    HWY_UNROLL(7)
    for (int n = 0; n <= kOwn; ++n) {
      const int offset = n == kOwn ? 0 : (n % 2 ? 1 : -1) * lattice.stride[n / 2 % D];
      numbers_[n] = node + offset;
      nodes[n] = &setting.nodes[lattice.first + offset].time;
      steps[n] = medium_.steps[lattice.first + offset];
    }
    const Places at(node - lattice.first);
    nodes_ = load_records<4>(nodes, at);
    if (medium_.compact()) {
      const std::array<Record, kOwn + 1> records = load_records<1>(steps, at);
      HWY_UNROLL(7)
      for (int n = 0; n <= kOwn; ++n) steps_[n] = from_slowness(records[n][0]);
    } else {
      steps_ = load_records<4>(steps, at);
    }
    if (lattice.wraps) join_ends(setting.nodes);
  }

  HWY_INLINE Ints number(int n) const { return numbers_[n]; }
  HWY_INLINE NodeLanes<D> node(int n) const { return NodeLanes<D>(nodes_[n]); }
  HWY_INLINE Floats slowness(int n) const { return steps_[n][3]; }
  HWY_INLINE Vec<Floats, D> steps(int n) const {
    Vec<Floats, D> result;
    for (int a = 0; a < D; ++a) result[a] = steps_[n][a];
    return result;
  }

 private:
  HWY_INLINE Record from_slowness(Floats slowness) const {
    Record record{0.0, 0.0, 0.0, slowness};
    for (int a = 0; a < D; ++a) record[a] = slowness * medium_.step_factors[a];
    return record;
  }

  /// Of a grid that goes round the Earth.
  HWY_INLINE void join_ends(const Node* nodes) {
    const Floats column = cells_of<D>(medium_.lattice, numbers_[kOwn])[0];
    for (int n = 0; n < 2; ++n) {
      numbers_[n] = numbers_[n] + wrap(medium_.lattice, column + (2 * n - 1));
      const Places at(numbers_[n]);
      nodes_[n] = load_records<4>(&nodes->time, at);
      steps_[n] = medium_.compact() ? from_slowness(read<1>(medium_.steps, at)[0])
                                    : load_records<4>(medium_.steps[0], at);
    }
  }

  const Medium& medium_;
  std::array<Ints, kOwn + 1> numbers_;
  std::array<Record, kOwn + 1> nodes_, steps_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

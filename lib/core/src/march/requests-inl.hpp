// A list of rays that are still to be tried, packed so that they fill whole vectors.
#if defined(NGSPM_REQUESTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_REQUESTS_INL
#undef NGSPM_REQUESTS_INL
#else
#define NGSPM_REQUESTS_INL
#endif

#include "march/offers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

template <int D>
class Requests {
 public:
  using V = Vec<Floats, D>;

  struct Batch {
    Floats slot;  ///< each node's place in its chunk
    Targets<D> targets;
    V direction;
  };

  explicit Requests(int most) { list_.make_room(most); }

  int size() const { return list_.size; }
  void clear() { list_.size = 0; }

  HWY_INLINE void add(Mask chosen, Floats slot, const Targets<D>& targets, const V& direction) {
    if (!any(chosen)) return;
    Vec<Floats, kDirection + D> values{
        {slot, to_floats(targets.marks), targets.base, targets.slowest, targets.best}};
    for (int a = 0; a < D; ++a) values[kDirection + a] = direction[a];
    pack(chosen, targets.node, values, list_);
  }

  /// The vector that starts at this place in the list.
  HWY_INLINE Batch batch(const Medium& medium, int n) const {
    const auto& columns = list_.columns;
    const Mask lanes = first_lanes(list_.size - n);
    const Ints node = select(lanes, load(&list_.node[n]), Ints(list_.node[n]));
    Batch batch{select(lanes, load(&columns[kSlot][n]), 0.0),
                {lanes,
                 node,
                 {medium, node},
                 rounded(load(&columns[kMarks][n])),
                 load(&columns[kBase][n]),
                 load(&columns[kSlowest][n]),
                 load(&columns[kBest][n])},
                {}};
    for (int a = 0; a < D; ++a) batch.direction[a] = load(&columns[kDirection + a][n]);
    return batch;
  }

 private:
  // The first two are whole numbers, small enough for floats.
  enum { kSlot, kMarks, kBase, kSlowest, kBest, kDirection };
  List<kDirection + D> list_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

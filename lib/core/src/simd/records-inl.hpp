// Loads a record of four floats for each lane. Whole loads and a transpose are several times faster
// than four gather instructions.
#if defined(NGSPM_RECORDS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_RECORDS_INL
#undef NGSPM_RECORDS_INL
#else
#define NGSPM_RECORDS_INL
#endif

#include "simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

using Record = std::array<Floats, 4>;

/// A node number per lane, in memory, where the loads below need it.
struct Places {
  alignas(64) std::array<int, kLanes> node;
  Places() = default;
  HWY_INLINE Places(Ints nodes) { store(nodes, node.data()); }

  /// Reading the number anew is quicker than the compiler's way of keeping it in a register.
  HWY_INLINE std::ptrdiff_t operator[](int lane) const {
    return static_cast<const volatile int&>(node[lane]);
  }
};

#if HWY_TARGET != HWY_SCALAR
/// Joins the records that start at these places in the table into one vector.
template <class Tag>
HWY_INLINE hn::Vec<Tag> join_records(Tag tag, const float* table, const std::ptrdiff_t* starts) {
  if constexpr (hn::MaxLanes(Tag()) == 4) {
    return hn::LoadU(tag, table + *starts);
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, join_records(half, table, starts + hn::MaxLanes(Tag()) / 8),
                       join_records(half, table, starts));
  }
}

/// Part n holds the records of every fourth lane, from lane n on.
HWY_INLINE void transpose(Record& parts) {
  const FloatTag tag;
  const auto a = parts[0].raw, b = parts[1].raw, c = parts[2].raw, d = parts[3].raw;
  const auto ac_low = hn::InterleaveLower(tag, a, c), ac_high = hn::InterleaveUpper(tag, a, c);
  const auto bd_low = hn::InterleaveLower(tag, b, d), bd_high = hn::InterleaveUpper(tag, b, d);
  parts = {hn::InterleaveLower(tag, ac_low, bd_low), hn::InterleaveUpper(tag, ac_low, bd_low),
           hn::InterleaveLower(tag, ac_high, bd_high), hn::InterleaveUpper(tag, ac_high, bd_high)};
}
#endif

/// From table[kStride * node] on, in each of these tables. They share the work on the addresses.
template <int kStride, std::size_t N>
HWY_INLINE std::array<Record, N> load_records(const std::array<const float*, N>& tables,
                                              const Places& at) {
  std::array<Record, N> records;
  HWY_UNROLL(4)
  for (int part = 0; part < 4; ++part) {
#if HWY_TARGET == HWY_SCALAR
    for (std::size_t n = 0; n < N; ++n)
      records[n][part] = tables[n][kStride * std::ptrdiff_t{at.node[0]} + part];
#else
    std::array<std::ptrdiff_t, kLanes / 4> starts;
    for (int k = 0; k < kLanes / 4; ++k) starts[k] = kStride * at[4 * k + part];
    HWY_UNROLL(7)
    for (std::size_t n = 0; n < N; ++n)
      records[n][part] = join_records(FloatTag(), tables[n], starts.data());
#endif
  }
#if HWY_TARGET != HWY_SCALAR
  HWY_UNROLL(7)
  for (std::size_t n = 0; n < N; ++n) transpose(records[n]);
#endif
  return records;
}

template <int kStride>
HWY_INLINE Record load_records(const float* table, const Places& at) {
  return load_records<kStride>(std::array{table}, at)[0];
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

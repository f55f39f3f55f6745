// Highway's vectors with the look of plain numbers, so that a formula is written once and serves
// both a vector of nodes (Floats) and one node in full precision (double).
//
// Files named *-inl.hpp are compiled once per instruction set; their guard is Highway's toggle.
#if defined(NGSPM_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_LANES_INL
#undef NGSPM_LANES_INL
#else
#define NGSPM_LANES_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <cmath>
#include <concepts>

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using FloatTag = hn::CappedTag<float, 16>;
using IntTag = hn::RebindToSigned<FloatTag>;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(FloatTag()));

struct Mask {
  hn::Mask<FloatTag> raw;
};

struct Floats {
  hn::Vec<FloatTag> raw;
  Floats() = default;
  HWY_INLINE Floats(hn::Vec<FloatTag> lanes) : raw(lanes) {}
  HWY_INLINE Floats(double value) : raw(hn::Set(FloatTag(), static_cast<float>(value))) {}
};

struct Ints {
  hn::Vec<IntTag> raw;
  Ints() = default;
  HWY_INLINE Ints(hn::Vec<IntTag> lanes) : raw(lanes) {}
  template <std::same_as<int> Int>  // and no other number, which must become Floats
  HWY_INLINE Ints(Int value) : raw(hn::Set(IntTag(), value)) {}
};

HWY_INLINE Mask operator&(Mask a, Mask b) { return {hn::And(a.raw, b.raw)}; }
HWY_INLINE Mask operator|(Mask a, Mask b) { return {hn::Or(a.raw, b.raw)}; }
HWY_INLINE Mask operator!(Mask a) { return {hn::Not(a.raw)}; }
HWY_INLINE bool any(Mask a) { return !hn::AllFalse(FloatTag(), a.raw); }
HWY_INLINE std::size_t count_of(Mask a) { return hn::CountTrue(FloatTag(), a.raw); }
HWY_INLINE Mask first_lanes(int count) {
  return {hn::FirstN(FloatTag(), static_cast<std::size_t>(count))};
}

HWY_INLINE Floats operator+(Floats a, Floats b) { return hn::Add(a.raw, b.raw); }
HWY_INLINE Floats operator-(Floats a, Floats b) { return hn::Sub(a.raw, b.raw); }
HWY_INLINE Floats operator*(Floats a, Floats b) { return hn::Mul(a.raw, b.raw); }
HWY_INLINE Floats operator/(Floats a, Floats b) { return hn::Div(a.raw, b.raw); }
HWY_INLINE Floats operator-(Floats a) { return hn::Neg(a.raw); }
HWY_INLINE void operator+=(Floats& a, Floats b) { a = a + b; }
HWY_INLINE void operator-=(Floats& a, Floats b) { a = a - b; }
HWY_INLINE void operator*=(Floats& a, Floats b) { a = a * b; }
HWY_INLINE Mask operator<(Floats a, Floats b) { return {hn::Lt(a.raw, b.raw)}; }
HWY_INLINE Mask operator>(Floats a, Floats b) { return {hn::Gt(a.raw, b.raw)}; }
HWY_INLINE Mask operator<=(Floats a, Floats b) { return {hn::Le(a.raw, b.raw)}; }
HWY_INLINE Mask operator>=(Floats a, Floats b) { return {hn::Ge(a.raw, b.raw)}; }
HWY_INLINE Mask equal(Floats a, Floats b) { return {hn::Eq(a.raw, b.raw)}; }
HWY_INLINE Mask is_nan(Floats a) { return {hn::IsNaN(a.raw)}; }
HWY_INLINE Floats select(Mask m, Floats yes, Floats no) {
  return hn::IfThenElse(m.raw, yes.raw, no.raw);
}
HWY_INLINE Floats min(Floats a, Floats b) { return hn::Min(a.raw, b.raw); }
HWY_INLINE Floats max(Floats a, Floats b) { return hn::Max(a.raw, b.raw); }
HWY_INLINE Floats abs(Floats a) { return hn::Abs(a.raw); }
HWY_INLINE Floats floor(Floats a) { return hn::Floor(a.raw); }
HWY_INLINE Floats with_sign(Floats size, Floats sign) { return hn::CopySign(size.raw, sign.raw); }
HWY_INLINE float least(Floats a) { return hn::GetLane(hn::MinOfLanes(FloatTag(), a.raw)); }

HWY_INLINE Floats sqrt(Floats a) { return hn::Sqrt(a.raw); }

HWY_INLINE Ints operator+(Ints a, Ints b) { return hn::Add(a.raw, b.raw); }
HWY_INLINE Ints operator-(Ints a, Ints b) { return hn::Sub(a.raw, b.raw); }
HWY_INLINE Ints operator*(Ints a, Ints b) { return hn::Mul(a.raw, b.raw); }
HWY_INLINE Ints rounded(Floats a) { return hn::NearestInt(a.raw); }
HWY_INLINE Floats to_floats(Ints a) { return hn::ConvertTo(FloatTag(), a.raw); }
HWY_INLINE Ints select(Mask m, Ints yes, Ints no) {
  return hn::IfThenElse(hn::RebindMask(IntTag(), m.raw), yes.raw, no.raw);
}
HWY_INLINE Mask has_bits(Ints a, Ints bits) {
  return !Mask{hn::RebindMask(FloatTag(), hn::Eq(hn::And(a.raw, bits.raw), hn::Zero(IntTag())))};
}

// The same words for one double.
using std::abs;
using std::sqrt;
HWY_INLINE bool any(bool a) { return a; }
HWY_INLINE double select(bool m, double yes, double no) { return m ? yes : no; }
HWY_INLINE double min(double a, double b) { return a < b ? a : b; }
HWY_INLINE double max(double a, double b) { return a > b ? a : b; }
HWY_INLINE double with_sign(double size, double sign) { return std::copysign(size, sign); }
HWY_INLINE bool both(bool a, bool b) { return a && b; }
HWY_INLINE Mask both(Mask a, Mask b) { return a & b; }

template <class Real, class Low, class High>
HWY_INLINE Real clamp(Real value, Low low, High high) {
  return min(max(value, Real(low)), Real(high));
}

HWY_INLINE Floats load(const float* from) { return hn::LoadU(FloatTag(), from); }
HWY_INLINE Ints load(const int* from) { return hn::LoadU(IntTag(), from); }
HWY_INLINE void store(Floats a, float* to) { hn::StoreU(a.raw, FloatTag(), to); }
HWY_INLINE void store(Ints a, int* to) { hn::StoreU(a.raw, IntTag(), to); }

/// Stores the chosen lanes side by side and counts them. It may write a whole vector.
HWY_INLINE int pack(Mask chosen, Floats a, float* to) {
  store(Floats(hn::Compress(a.raw, chosen.raw)), to);
  return static_cast<int>(hn::CountTrue(FloatTag(), chosen.raw));
}
HWY_INLINE int pack(Mask chosen, Ints a, int* to) {
  store(Ints(hn::Compress(a.raw, hn::RebindMask(IntTag(), chosen.raw))), to);
  return static_cast<int>(hn::CountTrue(FloatTag(), chosen.raw));
}

/// A node number per lane, in memory, where the loads below need it.
struct Places {
  alignas(64) std::array<int, kLanes> node;
  Places() = default;
  HWY_INLINE Places(Ints nodes) { store(nodes, node.data()); }

  template <int kStride>
  HWY_INLINE const float* record(const float* table, int lane) const {
    // Reading the number anew is quicker than the compiler's way of keeping it in a register.
    return table + std::ptrdiff_t{kStride} * static_cast<const volatile int&>(node[lane]);
  }
};

#if HWY_TARGET != HWY_SCALAR
/// Joins the four-float records of every fourth lane, from this one on, into one vector.
template <int kStride, class Tag>
HWY_INLINE hn::Vec<Tag> join_records(Tag tag, const float* table, const Places& at, int lane) {
  if constexpr (hn::MaxLanes(Tag()) == 4) {
    return hn::LoadU(tag, at.record<kStride>(table, lane));
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, join_records<kStride>(half, table, at, lane + hn::MaxLanes(Tag()) / 2),
                       join_records<kStride>(half, table, at, lane));
  }
}
#endif

/// The four floats from table[kStride * node] on, for each lane. Whole loads and a transpose are
/// several times faster than four gather instructions.
template <int kStride>
HWY_INLINE std::array<Floats, 4> load_records(const float* table, const Places& at) {
#if HWY_TARGET == HWY_SCALAR
  const float* record = at.record<kStride>(table, 0);
  return {record[0], record[1], record[2], record[3]};
#else
  const FloatTag tag;
  const auto a = join_records<kStride>(tag, table, at, 0),
             b = join_records<kStride>(tag, table, at, 1);
  const auto c = join_records<kStride>(tag, table, at, 2),
             d = join_records<kStride>(tag, table, at, 3);
  const auto ac_low = hn::InterleaveLower(tag, a, c), ac_high = hn::InterleaveUpper(tag, a, c);
  const auto bd_low = hn::InterleaveLower(tag, b, d), bd_high = hn::InterleaveUpper(tag, b, d);
  return {hn::InterleaveLower(tag, ac_low, bd_low), hn::InterleaveUpper(tag, ac_low, bd_low),
          hn::InterleaveLower(tag, ac_high, bd_high), hn::InterleaveUpper(tag, ac_high, bd_high)};
#endif
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

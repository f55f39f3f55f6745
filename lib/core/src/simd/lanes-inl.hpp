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
#include <cstdint>

#include "support/memory.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using FloatTag = hn::CappedTag<float, kWidestVector>;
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
HWY_INLINE Floats ceil(Floats a) { return hn::Ceil(a.raw); }
HWY_INLINE Floats power_of_two_below(Floats a) {
  return hn::And(a.raw, hn::BitCast(FloatTag(), hn::Set(IntTag(), 0x7F800000)));  // its exponent
}
HWY_INLINE Floats with_sign(Floats size, Floats sign) { return hn::CopySign(size.raw, sign.raw); }
HWY_INLINE float least(Floats a) { return hn::GetLane(hn::MinOfLanes(FloatTag(), a.raw)); }

HWY_INLINE Floats sqrt(Floats a) { return hn::Sqrt(a.raw); }

/// One over a, to 4e-4 or better. It takes a fraction of a division's time, and serves for guesses.
HWY_INLINE Floats rough_inverse(Floats a) {
  return HWY_ARCH_X86 && kLanes > 1 ? Floats(hn::ApproximateReciprocal(a.raw)) : 1.0 / a;
}

HWY_INLINE Ints operator+(Ints a, Ints b) { return hn::Add(a.raw, b.raw); }
HWY_INLINE Ints operator-(Ints a, Ints b) { return hn::Sub(a.raw, b.raw); }
HWY_INLINE Ints operator*(Ints a, Ints b) { return hn::Mul(a.raw, b.raw); }
HWY_INLINE Ints operator|(Ints a, Ints b) { return hn::Or(a.raw, b.raw); }
HWY_INLINE Ints rounded(Floats a) { return hn::NearestInt(a.raw); }
HWY_INLINE Floats to_floats(Ints a) { return hn::ConvertTo(FloatTag(), a.raw); }
HWY_INLINE Ints select(Mask m, Ints yes, Ints no) {
  return hn::IfThenElse(hn::RebindMask(IntTag(), m.raw), yes.raw, no.raw);
}
/// Counts from `first`. The lanes that would reach `end` repeat the first.
HWY_INLINE Ints numbers_from(int first, int end) {
  return select(first_lanes(end - first), Ints(hn::Iota(IntTag(), first)), Ints(first));
}
HWY_INLINE Mask has_bits(Ints a, Ints bits) {
  return !Mask{hn::RebindMask(FloatTag(), hn::Eq(hn::And(a.raw, bits.raw), hn::Zero(IntTag())))};
}

/// A float whose last bits hold a small signed number, and the two parts again.
template <int kBits>
HWY_INLINE Floats with_last_bits(Floats a, Ints number) {
  const auto mask = hn::Set(IntTag(), (1 << kBits) - 1);
  const auto nearest = hn::Add(hn::BitCast(IntTag(), a.raw), hn::Set(IntTag(), 1 << (kBits - 1)));
  return hn::BitCast(FloatTag(), hn::Or(hn::AndNot(mask, nearest), hn::And(mask, number.raw)));
}
template <int kBits>
HWY_INLINE Floats without_last_bits(Floats a) {
  return hn::And(a.raw, hn::BitCast(FloatTag(), hn::Set(IntTag(), -(1 << kBits))));
}
template <int kBits>
HWY_INLINE Floats last_bits(Floats a) {
  const auto high = hn::ShiftLeft<32 - kBits>(hn::BitCast(IntTag(), a.raw));
  return to_floats(hn::ShiftRight<32 - kBits>(high));
}

// The same words for one double.
using std::abs;
using std::sqrt;
HWY_INLINE bool any(bool a) { return a; }
HWY_INLINE double rough_inverse(double a) { return 1 / a; }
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
HWY_INLINE Floats gather(const float* table, Ints at) {
  return hn::GatherIndex(FloatTag(), table, at.raw);
}
HWY_INLINE void store(Floats a, float* to) { hn::StoreU(a.raw, FloatTag(), to); }
HWY_INLINE void store(Ints a, int* to) { hn::StoreU(a.raw, IntTag(), to); }

#if HWY_TARGET == HWY_AVX2
/// For each mask, the numbers of its lanes in order, at four bits each.
constexpr std::array<int, 256> kChosenLanes = [] {
  std::array<int, 256> table{};
  for (int mask = 0; mask < 256; ++mask) {
    for (int lane = 7; lane >= 0; --lane)
      table[mask] = mask >> lane & 1 ? table[mask] << 4 | lane : table[mask];
  }
  return table;
}();

/// Highway 1.0 has such a table too, but GCC copies all of it at each call, which halves the speed
/// of the march.
HWY_INLINE Floats compressed(Mask chosen, Floats a) {
  std::array<std::uint8_t, 8> mask;
  hn::StoreMaskBits(FloatTag(), chosen.raw, mask.data());
  const auto lanes =
      hn::Set(IntTag(), kChosenLanes[mask[0]]) >> hn::ShiftLeft<2>(hn::Iota(IntTag(), 0));
  return hn::TableLookupLanes(a.raw,
                              hn::IndicesFromVec(FloatTag(), hn::And(lanes, hn::Set(IntTag(), 7))));
}
#else
HWY_INLINE Floats compressed(Mask chosen, Floats a) { return hn::Compress(a.raw, chosen.raw); }
#endif

/// Stores the chosen lanes side by side and counts them. It may write a whole vector.
HWY_INLINE int pack(Mask chosen, Floats a, float* to) {
  store(compressed(chosen, a), to);
  return static_cast<int>(count_of(chosen));
}
HWY_INLINE int pack(Mask chosen, Ints a, int* to) {
  store(Ints(hn::BitCast(IntTag(), compressed(chosen, hn::BitCast(FloatTag(), a.raw)).raw)), to);
  return static_cast<int>(count_of(chosen));
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

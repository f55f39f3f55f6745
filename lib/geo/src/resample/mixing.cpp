#include "resample/mixing.hpp"

#include <algorithm>
#include <cmath>

namespace ngspm::detail {
namespace {

/// `first[tap.index * stride]` is a tap's sample.
float mix(std::span<const Tap> taps, const float* first, std::size_t stride, Blend blend) {
  if (taps.empty()) return static_cast<float>(kNaN);
  const auto is_barrier = [&](float value) {
    return std::isnan(value) || (blend == Blend::speed && value == 0);
  };
  const float nearest = first[taps[0].index * stride];
  if (taps.size() == 1 || blend == Blend::nearest || is_barrier(nearest)) return nearest;
  const double period = blend == Blend::half_turn ? 180 : blend == Blend::full_turn ? 360 : 0;
  double sum = 0, weight = 0;
  for (const Tap& tap : taps) {
    const float value = first[tap.index * stride];
    const bool invalid =
        (blend == Blend::speed || blend == Blend::slowness) && (value < 0 || std::isinf(value));
    if (invalid || (tap.vetoes && is_barrier(value))) return value;
    if (is_barrier(value)) continue;
    sum += tap.weight * (blend == Blend::speed ? 1.0 / value
                         : period > 0          ? wrapped_near(value, nearest, period)
                                               : value);
    weight += tap.weight;
  }
  return static_cast<float>(blend == Blend::speed ? weight / sum : sum / weight);
}

}  // namespace

std::vector<float> mix_along(const Stack& from, const Weights& weights, Blend blend) {
  const std::size_t inner = from.inner;
  std::vector<float> result = Window{{}, {inner, weights.size(), from.outer()}}.allocate();
  for (std::size_t row = 0; row < from.outer() * weights.size(); ++row) {
    const float* first = &from.samples[row / weights.size() * from.length * inner];
    const std::span<const Tap> taps = weights[row % weights.size()];
    for (std::size_t n = 0; n < inner; ++n)
      result[row * inner + n] = mix(taps, first + n, inner, blend);
  }
  return result;
}

double speed_lost(const Stack& from, const Weights& weights, std::span<const float> mixed,
                  Blend blend) {
  const auto speed = [&](float value) { return blend == Blend::slowness ? 1 / value : value; };
  const std::size_t inner = from.inner, nodes = weights.size();
  float largest = 1;
  for (std::size_t row = 0; row < from.outer() * nodes && nodes > 1; ++row) {
    const std::size_t node = row % nodes;
    for (std::size_t n = 0; n < inner && weights[node].size() > 1; ++n) {
      const float* samples = &from.samples[row / nodes * from.length * inner + n];
      const auto at = [&](std::size_t k) { return speed(mixed[(row - node + k) * inner + n]); };
      float fastest = 0, kept = at(node);
      for (const Tap& tap : weights[node])
        fastest = std::max(fastest, speed(samples[tap.index * inner]));
      if (!(kept > 0) || fastest <= kept * largest) continue;
      // The far side of a jump is whole again two nodes on, and a gradient goes on past the ends.
      for (std::size_t k = std::max<std::size_t>(node, 2) - 2; k < std::min(node + 3, nodes); ++k)
        kept = std::max(kept, at(k));
      if (nodes > 2 && node < 2) kept = std::max(kept, at(0) + at(1) - at(2));
      if (nodes > 2 && node + 2 >= nodes)
        kept = std::max(kept, at(nodes - 1) + at(nodes - 2) - at(nodes - 3));
      largest = std::max(largest, fastest / kept);
    }
  }
  return largest;
}

}  // namespace ngspm::detail

// Mixes samples by their weights along one axis of an array.
#pragma once

#include "resample/resample.hpp"
#include "resample/weights.hpp"

namespace ngspm::detail {

/// An array of shape (outer, length, inner), whose middle axis is to be resampled.
struct Stack {
  std::span<const float> samples;
  std::size_t length, inner;

  std::size_t outer() const { return samples.size() / (length * inner); }
};

std::vector<float> mix_along(const Stack& from, const Weights& weights, const Resampling& how);

/// The largest factor by which a sample was faster than all the `mixed` nodes round it. A mean
/// keeps the time across a thin fast layer, but not the head wave along it.
double speed_lost(const Stack& from, const Weights& weights, std::span<const float> mixed,
                  Blend blend);

}  // namespace ngspm::detail

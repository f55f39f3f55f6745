#include "march/front.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace ngspm::detail {
namespace {

constexpr int kWorthSorting = 8192;  // a smaller band stays in the cache in any order

}  // namespace

void Front::add_standing(const Offers& offers) {
  const int first = outside_.size;
  kernel_.keep_standing(offers, outside_);
  least_near_ = std::min(least_near_, kernel_.admit(outside_, first, window_, near_, waiting_));
}

void Front::open(const WindowIndex& window) {
  window_ = window;
  waiting_ = {};
  horizon_ = kNever;
  least_near_ = kernel_.admit(outside_, 0, window_, near_, waiting_);
}

std::span<const int> Front::take(float time) {
  if (time > horizon_ || wasted_ > 4L * (near_.size + far_.size) + 4096) move_horizon(time);
  sifted_.size = due_.size = 0;
  least_near_ = kernel_.take_due(near_, time, sifted_);
  wasted_ = std::max(0L, wasted_ + near_.size - 32L * sifted_.size - 128);

  kernel_.keep_standing(sifted_, due_);  // a node that got a better key has left an older entry
  const int count = due_.size;
  if (count < kWorthSorting) return {due_.node.data(), static_cast<std::size_t>(count)};
  sort_band(count);
  return band_;
}

/// Pools the two piles, and keeps the earliest eighth near.
void Front::move_horizon(float time) {
  kernel_.take_due(near_, kNever, far_);
  std::array<float, 64> sample{};
  for (std::size_t n = 0; n < sample.size() && far_.size > 0; ++n) {
    sample[n] = far_.columns[Entries::kDue][n * far_.size / sample.size()];
  }
  std::nth_element(sample.begin(), sample.begin() + 8, sample.end());
  horizon_ = wasted_ == 0 && far_.size < 256 ? kNever : std::max(time, sample[8]);
  least_far_ = kernel_.take_due(far_, horizon_, near_);
  wasted_ = 0;
}

/// One pass of a counting sort: neighbours in space then share their cache lines in time.
void Front::sort_band(int count) {
  const auto nodes = std::span(due_.node).first(count);
  const auto [low, high] = std::ranges::minmax(nodes);
  const int shift = static_cast<int>(std::bit_width(static_cast<unsigned>((high - low) / count)));
  bins_.assign(((high - low) >> shift) + 2, 0);
  for (const int node : nodes) ++bins_[((node - low) >> shift) + 1];
  std::partial_sum(bins_.begin(), bins_.end(), bins_.begin());
  band_.resize(count);
  for (const int node : nodes) band_[bins_[(node - low) >> shift]++] = node;
}

}  // namespace ngspm::detail

#include "march/front.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace ngspm::detail {
namespace {

// Lists are sifted in two passes: plain code makes the unwanted entries never due, and the vector
// scan drops them. One pass would have each store's address wait for a load from far memory.
constexpr std::array kPenalty{std::numeric_limits<float>::infinity(), 0.0F};
constexpr float kAlways = std::numeric_limits<float>::max();

}  // namespace

void Front::add_standing(const Offers& offers, const Node* nodes) {
  sifted_.size = 0;
  sifted_.make_room(offers.size);
  float least = least_near_;
  for (int n = 0; n < offers.size; ++n) {
    const float key = offers.columns[Offers::kKey][n];
    const bool stands = key == std::abs(nodes[offers.node[n]].time);
    sifted_.node[n] = offers.node[n];
    sifted_.columns[Entries::kKey][n] = key;
    sifted_.columns[Entries::kDue][n] = key - offers.columns[Offers::kLead][n] + kPenalty[stands];
    least = std::min(least, key + kPenalty[stands]);
  }
  least_near_ = least;
  sifted_.size = offers.size;
  kernel_.take_due(sifted_, kAlways, near_);
}

std::span<const int> Front::take(float time, const Node* nodes) {
  if (time > horizon_ || wasted_ > 4L * (near_.size + far_.size) + 4096) move_horizon(time);
  sifted_.size = due_.size = 0;
  least_near_ = kernel_.take_due(near_, time, sifted_);
  wasted_ = std::max(0L, wasted_ + near_.size - 32L * sifted_.size - 128);

  // A node that was offered a better key has left an older entry behind.
  for (int n = 0; n < sifted_.size; ++n) {
    prefetch(nodes, sifted_, n);
    sifted_.columns[Entries::kDue][n] =
        kPenalty[std::abs(nodes[sifted_.node[n]].time) == sifted_.columns[Entries::kKey][n]];
  }
  kernel_.take_due(sifted_, kAlways, due_);
  const int count = due_.size;
  if (count < 64) return {due_.node.data(), static_cast<std::size_t>(count)};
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

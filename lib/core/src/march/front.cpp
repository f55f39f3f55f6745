#include "march/front.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace ngspm::detail {
namespace {

constexpr int kWorthSorting = 8192;  // a smaller band stays in the cache in any order

bool holds(const Node& node, float key) { return std::abs(node.time) == key; }

}  // namespace

// The loops that sift write every entry and count only those that stay, since a branch would often
// be guessed wrong.
void Front::add_standing(const Offers& offers) {
  outside_.make_room(offers.size);
  const Node* nodes = setting_.nodes;
  const int first = outside_.size;
  int end = first;
  for (int n = 0, count = offers.size; n < count; ++n) {
    const int node = outside_.node[end] = offers.node[n];
    const float key = outside_.columns[Entries::kKey][end] = offers.columns[Offers::kKey][n];
    outside_.columns[Entries::kDue][end] = offers.columns[Offers::kDue][n];
    end += holds(nodes[node], key);
  }
  outside_.size = end;
  admit(first);
}

void Front::open(const WindowIndex& window) {
  window_ = window;
  waiting_ = {};
  admit(0);
}

/// Piles up the entries of `outside_`, from this one on, that lie in the open window.
void Front::admit(int first) {
  if (setting_.windows.per_index == 0) return pile_up(outside_);
  kernel_.admit(outside_, first, window_, admitted_, waiting_);
  pile_up(admitted_);
}

void Front::pile_up(Entries& entries) {
  const int* nodes = entries.node.data();
  const float *keys = entries.columns[Entries::kKey].data(),
              *dues = entries.columns[Entries::kDue].data();
  for (int n = 0, count = std::exchange(entries.size, 0); n < count; ++n) {
    Shortcut& known = shortcut(dues[n]);
    if (known.due != dues[n]) known = {dues[n], &pile_for(dues[n])};
    known.pile->push_back({nodes[n], keys[n]});
  }
}

/// By Fibonacci hashing.
Front::Shortcut& Front::shortcut(float due) {
  return shortcuts_[std::bit_cast<std::uint32_t>(due) * 2654435769U >> (32 - kShortcutBits)];
}

Front::Pile& Front::pile_for(float due) {
  if (spares_.empty() || piles_.contains(due)) return piles_[due];
  Piles::node_type spare = std::move(spares_.back());
  spares_.pop_back();
  spare.key() = due;
  return piles_.insert(std::move(spare)).position->second;
}

std::span<const int> Front::take(float time) {
  band_.size = 0;
  while (!piles_.empty() && first_due() <= time) {
    shortcut(first_due()) = {};
    Pile& pile = spares_.emplace_back(piles_.extract(piles_.begin())).mapped();
    keep_standing(pile);
    pile.clear();
  }
  if (band_.size < kWorthSorting) return std::span(band_.node).first(band_.size);
  sort_band();
  return sorted_;
}

/// A node that got a better key has left an older entry.
void Front::keep_standing(const Pile& pile) {
  band_.make_room(static_cast<int>(pile.size()));
  const Node* nodes = setting_.nodes;
  int end = band_.size;
  for (const auto& [node, key] : pile) {
    band_.node[end] = node;
    end += holds(nodes[node], key);
  }
  band_.size = end;
}

/// One pass of a counting sort: neighbours in space then share their cache lines in time.
void Front::sort_band() {
  const int count = band_.size;
  const auto nodes = std::span(band_.node).first(count);
  const auto [low, high] = std::ranges::minmax(nodes);
  const int shift = static_cast<int>(std::bit_width(static_cast<unsigned>((high - low) / count)));
  bins_.assign(((high - low) >> shift) + 2, 0);
  for (const int node : nodes) ++bins_[((node - low) >> shift) + 1];
  std::partial_sum(bins_.begin(), bins_.end(), bins_.begin());
  sorted_.resize(count);
  for (const int node : nodes) sorted_[bins_[(node - low) >> shift]++] = node;
}

}  // namespace ngspm::detail

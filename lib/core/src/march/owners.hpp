// How threads share a march: each owns some of the rows, and posts its offers to the others'.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "march/state.hpp"
#include "march/windows.hpp"

namespace ngspm::detail {

/// Deals out tiles of rows, small enough that the front in any window crosses every thread's share.
class Owners {
 public:
  Owners(const Medium& medium, const Windows& windows, int threads)
      : owner_(threads == 1 ? 0 : ((medium.nodes() - 1) >> kShift) + 1) {
    const Lattice& lattice = medium.lattice;
    const int tile = tile_for(lattice, windows, threads);
    for (std::size_t n = 0; n < owner_.size(); ++n) {
      auto node = static_cast<int>(n << kShift);
      if (node >= lattice.count) node = medium.strata->homes()[node - lattice.count];
      const int row = node % lattice.stride[2] / lattice.stride[1],
                level = node / lattice.stride[2];
      owner_[n] =
          static_cast<unsigned char>((row / tile + level / tile * (threads / 3 | 1)) % threads);
    }
  }

  int of(int node) const { return owner_.empty() ? 0 : owner_[node >> kShift]; }

 private:
  static int tile_for(const Lattice& lattice, const Windows& windows, int threads) {
    const float per_index = windows.per_index;
    const int extent = std::max(lattice.size[1], lattice.size[2]);
    const int period = per_index > 0 ? static_cast<int>(std::lround(1 / per_index)) : extent / 2;
    return std::clamp(period / threads, 4, 48);
  }

  static constexpr int kShift = 6;
  std::vector<unsigned char> owner_;
};

/// Offers from one thread to another. Every cache line of it has to cross between their cores, so
/// it shares none, and keeps each offer in one piece.
class alignas(64) Mailbox {
 public:
  void clear() { letters_.clear(); }
  void post(const Offers& offers, int place) {
    letters_.push_back({offers.node[place], offers.values(place)});
  }

  void deliver(Offers& offers) const {
    for (const Letter& letter : letters_) offers.add(letter.node, letter.values);
  }

 private:
  struct Letter {
    int node;
    std::array<float, 3> values;
  };
  std::vector<Letter> letters_;
};

}  // namespace ngspm::detail

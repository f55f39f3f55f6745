#pragma once

#include <map>
#include <vector>

#include "march/kernel.hpp"

namespace ngspm::detail {

/// The queue of waiting nodes. Bands end on a lattice of times, so many nodes are due at once, and
/// those lie in one pile in any order. Nodes in later windows wait in a list until theirs opens.
class Front {
 public:
  Front(const Setting& setting, const Kernel& kernel) : setting_(setting), kernel_(kernel) {}

  /// Queues the offers whose keys their nodes hold. The others were outbid within the same band,
  /// and queueing them would let the order of the offers show.
  void add_standing(const Offers& offers);

  /// Moves on to a later window, once nothing waits in this one.
  void open(const WindowIndex& window);
  const WindowIndex& window() const { return window_; }
  const Waiting& waiting() const { return waiting_; }

  /// Infinite when nothing waits in the open window.
  float first_due() const {
    return piles_.empty() ? std::numeric_limits<float>::infinity() : piles_.begin()->first;
  }

  /// Removes the nodes that are due at this time, and returns those whose keys still stand.
  std::span<const int> take(float time);

 private:
  struct Entry {
    int node;
    float key;
  };
  using Pile = std::vector<Entry>;
  using Piles = std::map<float, Pile>;  ///< by when they are due

  /// Spares most entries the search of the map. A NaN is no entry's time.
  struct Shortcut {
    float due = std::numeric_limits<float>::quiet_NaN();
    Pile* pile = nullptr;
  };
  static constexpr int kShortcutBits = 10;
  Shortcut& shortcut(float due);

  void admit(int first);
  void pile_up(Entries& entries);
  Pile& pile_for(float due);
  void keep_standing(const Pile& pile);
  void sort_band();

  const Setting& setting_;
  const Kernel& kernel_;
  Piles piles_;
  std::vector<Piles::node_type> spares_;  ///< emptied, and kept for their memory
  std::array<Shortcut, 1 << kShortcutBits> shortcuts_;
  Entries outside_, admitted_;
  WindowIndex window_{0, 0};
  Waiting waiting_;
  List<0> band_;
  std::vector<int> sorted_, bins_;
};

}  // namespace ngspm::detail

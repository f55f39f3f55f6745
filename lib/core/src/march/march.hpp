#pragma once

#include "march/state.hpp"
#include "march/windows.hpp"
#include "sources/seeds.hpp"

namespace ngspm::detail {

/// Every node waiting without a key, or a barrier.
Buffer<Node> fresh_nodes(const Medium& medium, int threads);

/// Calls the progress callback about a hundred times in a solve, and throws Cancelled if it says
/// so.
class Progress {
 public:
  Progress(const Options& options, const Medium& medium)
      : callback_(options.progress), total_(medium.open_nodes) {}

  void report(double nodes_done) {
    if (!callback_ || nodes_done < next_) return;
    next_ = nodes_done + total_ / 100;
    if (!callback_(std::min(nodes_done / total_, 1.0))) throw Cancelled();
  }

 private:
  const std::function<bool(double)>& callback_;
  double total_, next_ = 0;
};

/// The default method. Fills in fresh nodes, with times after the start's origin time.
Traveltimes::Counts march(const Medium& medium, const Windows& windows, const Start& start,
                          const Options& options, Node* nodes);

}  // namespace ngspm::detail

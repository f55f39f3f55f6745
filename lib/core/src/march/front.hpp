#pragma once

#include <vector>

#include "march/kernel.hpp"

namespace ngspm::detail {

/// The queue of waiting nodes. It needs no order: a vector scan picks out each band.
///
/// A wave that races through fast rock leaves many slow nodes waiting. Those due after a horizon
/// rest in a second pile, which is scanned only when the march gets there. Those that lie in
/// later windows rest in a third.
class Front {
 public:
  explicit Front(const Kernel& kernel) : kernel_(kernel) {}

  /// Queues the offers whose keys their nodes hold. The others were outbid within the same band,
  /// and queueing them would let the order of the offers show.
  void add_standing(const Offers& offers);

  /// Moves on to a later window, once nothing waits in this one.
  void open(const WindowIndex& window);
  const WindowIndex& window() const { return window_; }
  const Waiting& waiting() const { return waiting_; }

  /// Infinite when nothing waits in the open window.
  float first_due() const { return std::min(least_near_, least_far_); }

  /// Removes the nodes that are due at this time, and returns those whose keys still stand.
  std::span<const int> take(float time);

 private:
  void move_horizon(float time);
  void sort_band(int count);

  static constexpr float kNever = std::numeric_limits<float>::infinity();
  const Kernel& kernel_;
  Entries near_, far_, outside_, sifted_, due_;
  WindowIndex window_{0, 0};
  Waiting waiting_;
  float least_near_ = kNever, least_far_ = kNever, horizon_ = kNever;
  long wasted_ = 0;  ///< entries scanned in vain since the horizon moved
  std::vector<int> band_, bins_;
};

}  // namespace ngspm::detail

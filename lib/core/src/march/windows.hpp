// A large front outgrows the cache, so the march takes it a window at a time.
//
// A window is some whole rows along x. As time goes on it drifts towards lower y and z, faster than
// any wave. Nothing can then overtake it from the windows that follow, and each can be marched to
// its end before the next begins.
#pragma once

#include <algorithm>
#include <limits>

namespace ngspm::detail {

class Medium;

/// A window's number along y and along z.
struct WindowIndex {
  float y, z;
};

/// What is known of the windows in which entries wait.
struct Waiting {
  static constexpr float kNone = std::numeric_limits<float>::infinity();
  float y = kNone;  ///< the least among those that lie no further on in z than the open one
  float z = kNone;  ///< the least of all

  void add(const Waiting& other) { *this = {std::min(y, other.y), std::min(z, other.z)}; }
  bool any() const { return z != kNone; }

  /// A new row of windows starts with an empty one, in which its first is found.
  WindowIndex next_after(const WindowIndex& open) const {
    return y != kNone ? WindowIndex{y, open.z} : WindowIndex{-1, z};
  }
};

/// At time t, index i along y or z lies in window floor(i * per_index + t * per_second). The
/// default is a single window.
struct Windows {
  float per_index = 0, per_second = 0;

  /// They depend on the medium alone, so that the threads do not change the result.
  static Windows for_medium(const Medium& medium, int threads);
};

}  // namespace ngspm::detail

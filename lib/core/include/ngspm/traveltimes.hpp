#pragma once

#include <ngspm/export.h>

#include <cstddef>
#include <memory>
#include <ngspm/grid.hpp>
#include <vector>

namespace ngspm {

namespace detail {
struct Solution;
}

/// The path of a first arrival.
struct Ray {
  enum class Status {
    ok,         ///< the path runs from the source to the receiver
    outside,    ///< the receiver is not in the grid
    unreached,  ///< no wave arrives at the receiver, or it stands on a barrier
    lost        ///< the time is good, but no path led back to the source
  };

  Status status = Status::ok;
  double time = 0;          ///< seconds, as Traveltimes::at() gives it
  double path_time = 0;     ///< the source's time plus the integral along the path: a check
  std::vector<Point> path;  ///< source first; empty unless the status is ok
  Direction takeoff{};      ///< unit direction of travel at the source; NaN if there is none
  Direction arrival{};      ///< unit direction of travel at the receiver
  Direction slowness{};     ///< the time's gradient at the receiver, seconds per unit length
};

/// First-arrival times from one source. Copies are cheap, and any thread may use them.
class NGSPM_API Traveltimes {
 public:
  const Grid& grid() const;

  /// Seconds at each node, x fastest; NaN where nothing arrives.
  const std::vector<float>& values() const;

  /// How many nodes that are no barrier have no time.
  std::size_t unreached() const;

  /// Seconds at any point, as accurate as at the nodes; NaN where nothing arrives.
  /// Throws Error outside the grid.
  double at(const Point& point) const;

  /// The time's gradient at any point, in seconds per unit length. Throws as at() does.
  Direction slowness_at(const Point& point) const;

  /// Follows the group direction from a receiver back to the source.
  Ray ray_to(const Point& receiver) const;

 private:
  friend struct detail::Solution;
  explicit Traveltimes(std::shared_ptr<const detail::Solution> solution);
  std::shared_ptr<const detail::Solution> solution_;
};

}  // namespace ngspm

// A triangle or an edge of known nodes, and the foot on it from which a ray comes soonest.
#pragma once

#include <span>

#include "grid/grid_data.hpp"

namespace ngspm::detail {

/// A node whose time is known, as seen from the place that is being updated.
struct Known {
  int node;
  Vector offset;  ///< from that place, in index steps
  double time;
  Vector gradient;
};

/// How the squared time sags below its chord between two nodes, by equation (6) of docs/theory.md
/// and its limit. With their weights v and w, the sag is v w (mean + (w - v) tilt).
struct EdgeSag {
  double mean = 0, tilt = 0;

  EdgeSag() = default;
  EdgeSag(const Known& from, const Known& to);
};

class Facet {
 public:
  struct Corner {
    Known known;
    Vector local;   ///< its offset in seconds, in a frame where the medium is isotropic
    double slower;  ///< the share by which a ray from it takes longer than that frame says
  };

  struct Foot {
    Vector weights;  ///< of the corners
    double start;    ///< the time there
    double time;     ///< at the ray's end
    Vector wanted;   ///< the weights that it would have if the facet had no bounds
    double lost;     ///< the share of the ray's time that those would save
  };

  /// Without `sags`, the time is never earlier than the linear one.
  Facet(std::span<const Corner> corners, bool sags);

  /// By Newton's method from these weights.
  Foot best_foot(const Vector& weights) const;

 private:
  using Pair = Eigen::Vector2d;  ///< the weights of the second and the third corner

  struct Trial {
    double start, time, length;
    Pair slope;
    Eigen::Matrix2d curvature;
  };

  Trial at(const Pair& place) const;
  Pair free_step(const Trial& trial) const;
  Pair bounded_step(const Pair& place, const Trial& trial) const;

  int count_;
  double first_time_, least_time_;
  Vector squares_, slower_;  ///< the former less the first corner's
  Matrix local_;             ///< a column for each corner
  std::array<EdgeSag, 3> sags_;
};

}  // namespace ngspm::detail

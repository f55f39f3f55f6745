// The speed that rises evenly with depth and best explains some times.
#pragma once

#include <vector>

namespace ngspm::detail {

/// A first arrival, in metres and seconds. Depths count from the ground.
struct Crossing {
  double offset;    ///< along the ground
  double distance;  ///< straight from end to end
  double source_depth, receiver_depth;
  double time;
};

struct SpeedProfile {
  double top = 0;   ///< m/s
  double rise = 0;  ///< the gradient over the top's speed, per metre
  double most = 0;  ///< m/s; the picks show no more, and the speed hardly rises from there on

  /// By the least absolute misfit of the times' logarithms, so that bad picks do not count. Only
  /// with `rising` may there be a gradient. There must be a crossing.
  static SpeedProfile fitted_to(const std::vector<Crossing>& crossings, bool rising);

  /// The same shape, with the speeds that fit other crossings.
  SpeedProfile scaled_to(const std::vector<Crossing>& crossings) const;

  double at(double depth) const;

  /// The greatest depth of a crossing's ray.
  double depth_of(const Crossing& crossing) const;
};

}  // namespace ngspm::detail

// Brings a variable onto the grid that is solved on, reading only the window that it needs.
#pragma once

#include <ngspm/model.hpp>

#include "dataset/dataset.hpp"

namespace ngspm::detail {

/// How samples are mixed. A node is nodata if its nearest sample is, or one that vetoes; see Tap.
enum class Blend {
  linear,
  slowness,   ///< the same, but a negative sample survives, to be reported
  speed,      ///< as slowness, unless the speed is interpolated; zero is a barrier
  half_turn,  ///< degrees that repeat every 180
  full_turn,
  nearest
};

struct Resampling {
  Blend blend;
  bool extend_up = false;  ///< the top samples also hold for all that lies above
  Note lost{};             ///< told of fast rock that the new grid does not keep
  Model::Interpolation interpolation = Model::Interpolation::slowness;
};

/// `source` is the variable's layout with its units settled. The result has x fastest, and NaN
/// beyond the source.
std::vector<float> resample(const Variable& variable, const Layout& source, const Layout& target,
                            const Resampling& how);

}  // namespace ngspm::detail

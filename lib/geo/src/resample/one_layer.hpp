// Resampling must not mix the samples of two layers, so each layer is resampled by itself.
#pragma once

#include "dataset/dataset.hpp"

namespace ngspm::detail {

/// Where a layer lies in a variable: on its vertical axis, for each of its columns or for all. An
/// empty bound is none.
struct LayerBounds {
  std::vector<float> top, bottom;
  bool under_air = false;  ///< the top is the ground, above which the samples may be nodata
};

/// The variable with each sample outside the layer replaced by the trend of those inside, as Carry
/// does it on the grid that is solved on. `variable` must outlive the result.
Variable carried_beyond(const Variable& variable, const LayerBounds& bounds);

/// Whether a variable's samples stand on the target's nodes, so that none are mixed.
bool keeps_samples(const Layout& source, const Layout& target);

}  // namespace ngspm::detail

// Fills a Medium's tables.
#pragma once

#include "media/medium.hpp"

namespace ngspm::detail {

/// From a model. Throws Error for the first node that describes no real medium.
void prepare(Medium& medium, const Model& model, const Parameterization& given, int threads);

/// From the same medium on a coarser grid.
void prepare(Medium& medium, const Medium& coarse, const Refinement& refinement, int threads);

}  // namespace ngspm::detail

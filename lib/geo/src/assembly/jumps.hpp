// The jumps that a model's file declares: repeated depths, and the edges of cells.
#pragma once

#include "dataset/dataset.hpp"

namespace ngspm::detail {

/// Those of the speed that are worth a horizon on the target's rows, and are not at or beside one
/// of the `named` depths. Each is called by its depth, as in d410.
std::vector<NamedSurface> jumps_in(const Variable& speed, const Layout& target,
                                   std::vector<double> named);

}  // namespace ngspm::detail

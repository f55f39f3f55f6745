#pragma once

#include "march/march.hpp"

namespace ngspm::detail {

/// The paper's first-order methods, Method::classic and Method::oum, on a 2D grid. Fills in fresh
/// nodes.
Traveltimes::Counts march_as_published(const Medium& medium, const Start& start,
                                       const Options& options, Node* nodes);

}  // namespace ngspm::detail

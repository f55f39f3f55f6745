// Which source samples make up each column of a grid in another CRS, or of another bearing.
#pragma once

#include "crs/crs.hpp"
#include "resample/weights.hpp"

namespace ngspm::detail {

/// One list of taps per column of the target, with indices into the source's whole plane. With
/// `means`, a column that is wider than the source's samples takes the mean of those that it
/// covers, and any barrier among them.
Weights warp_weights(const Layout& source, const Layout& target, const Transformer& to_source,
                     bool smooth, bool means);

}  // namespace ngspm::detail

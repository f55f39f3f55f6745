// The layers of a job's tables.
#pragma once

#include "job.hpp"
#include "map_sampler.hpp"

namespace ngspm::detail {

/// The sampler's for each phase in turn. With `combined`, the winner's number follows each time.
/// With several phases, the names end in their codes.
std::vector<Layer> table_layers(const Job& job, const MapSampler& sampler, bool combined);

}  // namespace ngspm::detail

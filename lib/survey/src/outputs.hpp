// What every job does to keep its inputs safe and to put its outputs in place.
#pragma once

#include <ngspm/geo.hpp>

#include "output/staging.hpp"

namespace ngspm::detail {

/// No output replaces the model's files, or any file of the lists of points or picks.
Protection protection_of(const WriteOptions& files, const std::vector<std::string>& model_paths,
                         const std::vector<std::string>& list_paths);

/// Puts complete outputs in place, unless the caller cancels.
void commit(const std::vector<Staging*>& outputs, const WriteOptions& files);

}  // namespace ngspm::detail

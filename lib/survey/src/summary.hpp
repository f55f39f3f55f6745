// Telling a user what a set of maps came to.
#pragma once

#include "job.hpp"

namespace ngspm::detail {

/// The JSON that docs/commands.md describes.
std::string summary_json(const Job& job, const SurveySummary& summary, const TableFiles& files);

/// Notes an origin time so late that float32 rounds the maps.
void note_rounding(const Job& job);

/// Notes nodes that are open and have no time. `several` maps were made.
void note_unreached(const Job& job, std::size_t nodes, bool several);

}  // namespace ngspm::detail

// In flat cells, a wave crosses many rows before it leaves its source's column, and may be
// refracted on the way. No single ray gives those times, so a finer grid is marched first.
#pragma once

#include <optional>

#include "grid/node.hpp"
#include "sources/seeds.hpp"

namespace ngspm::detail {

/// A box round a point source, with its long cells cut in three. Nothing if they are not long.
std::optional<Refinement> refinement_round(const Medium& medium, const Vector& source, int home);

/// The arrivals that the box's march found at the coarse nodes within the start's reach.
std::vector<Seed> seeds_from(const Medium& coarse, const Start& start, const Medium& fine,
                             const Node* fine_nodes);

}  // namespace ngspm::detail

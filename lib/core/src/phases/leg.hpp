// Marches one leg of a phase, and copies its times out.
#pragma once

#include "march/windows.hpp"
#include "rays/solution.hpp"

namespace ngspm::detail {

/// Fills in the nodes of a solution that has its medium and its start.
void march_leg(Solution& solution, const Windows& windows, const Options& options);

/// The seeds that the leg before gives it on its surface, by Snell's law.
std::vector<Seed> seeds_at_event(const Solution& solution);

/// Fills in its values, in the grid's own layout.
void collect(Solution& solution, int threads);

}  // namespace ngspm::detail

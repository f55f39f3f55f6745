// Times between the nodes, in a cell that a surface cuts.
#pragma once

#include "interfaces/facet.hpp"
#include "rays/solution.hpp"

namespace ngspm::detail {

/// From the nodes of one layer; nothing where no wave arrives.
std::optional<Arrival> in_cut_cell(const Solution& solution, const Vector& index, int layer);

/// The nodes that this interpolates between, and their weights. There are none at a cliff or beside
/// a barrier.
std::vector<std::pair<int, double>> cut_cell_weights(const Solution& solution, const Vector& index,
                                                     int layer);

/// Between two fronts the time has a ridge, which no cubic reaches. If these nodes have one between
/// them, this is the earliest of their fronts; otherwise it is the `smooth` arrival.
Arrival beyond_ridge(const Solution& solution, std::span<const Known> nodes, const Arrival& smooth);

/// The front of one node, carried on as if from a point source as far behind as the node's time.
Arrival carried_on(const Solution& solution, int node, const Vector& step);

}  // namespace ngspm::detail

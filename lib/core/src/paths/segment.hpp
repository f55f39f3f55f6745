// Straight paths through the model, in index space.
#pragma once

#include <optional>
#include <vector>

#include "media/medium.hpp"

namespace ngspm::detail {

/// One node's part in the time along a path: weight * (the path's whole time at that node).
struct Share {
  int node;
  double weight;
  Vector lever;  ///< how the weight changes as the path's end moves
};

/// False if the path crosses a barrier's pixel, or slips diagonally between two.
bool clear_path(const Medium& medium, const Vector& from, const Vector& path);

/// The shares that integrate the linearly interpolated medium. A node may appear more than once.
std::vector<Share> shares_along(const Medium& medium, const Vector& from, const Vector& path);

/// At the end of a straight path through the model. Nothing if a barrier is in the way.
std::optional<Arrival> straight_arrival(const Medium& medium, const Vector& from,
                                        const Vector& path);

/// A short ray from a source: the straight path, bent as far as the medium rewards it.
std::optional<Arrival> short_ray(const Medium& medium, const Vector& from, const Vector& path);

}  // namespace ngspm::detail

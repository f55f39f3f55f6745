// Straight paths through the model, in index space. Each lies in one layer.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "media/medium.hpp"

namespace ngspm::detail {

/// One node's part in the time along a path: `weight` times the time along `path` at that node.
struct Share {
  int node;  ///< its record
  Cell cell;
  double weight;
  Vector path;  ///< in that node's own steps, which near a pole are not the path's
};

/// False if the path leaves its layer, crosses a barrier's pixel, or slips diagonally between two.
bool clear_path(const Medium& medium, const Vector& from, const Vector& path,
                int layer = kAnyLayer);

/// The shares that integrate the interpolated medium. A node may appear more than once.
std::vector<Share> shares_along(const Medium& medium, const Vector& from, const Vector& path,
                                int layer = kAnyLayer);

/// At the end of a straight path through the model. Nothing if a barrier is in the way.
std::optional<Arrival> straight_arrival(const Medium& medium, const Vector& from,
                                        const Vector& path, int layer = kAnyLayer);

/// The time of that arrival, or infinity.
double time_along(const Medium& medium, const Vector& from, const Vector& to,
                  int layer = kAnyLayer);

/// The same along a broken line.
double time_along(const Medium& medium, std::span<const Vector> line, int layer = kAnyLayer);

/// A short ray from a source: the straight path, bent as far as the medium rewards it.
std::optional<Arrival> short_ray(const Medium& medium, const Vector& from, const Vector& path,
                                 int layer = kAnyLayer);

}  // namespace ngspm::detail

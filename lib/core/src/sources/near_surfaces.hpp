// How a wave starts on a surface or beside one.
#pragma once

#include "sources/seeds.hpp"

namespace ngspm::detail {

/// Seeds the nodes round a point, or round the segment `span` from it: those of its own layer by
/// direct rays, and those of the next layers by refracted ones. Returns false, and seeds nothing,
/// if no surface is near.
bool seed_near_surfaces(const Medium& medium, const Vector& from, const Vector& span, Start& start);

/// Where the quickest path from a place in layer `own` to one in the next layer crosses their
/// surface, if each is uniform.
Vector crossing_between(const Medium& medium, const Vector& from, int own, const Vector& to,
                        int other);

/// The ray through that crossing. Nothing if it ends there, or is blocked.
std::optional<Arrival> refracted_ray(const Medium& medium, const Vector& from, int own,
                                     const Vector& to, int other);

/// The cells that a ray crosses in the time of the start, along each axis.
Vector start_reach(const Medium& medium, int record);

}  // namespace ngspm::detail

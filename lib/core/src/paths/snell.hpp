#pragma once

#include "media/medium.hpp"

namespace ngspm::detail {

/// A slowness vector that has the same part along a surface as another.
struct Refraction {
  /// Past the critical angle there is none, and this is that of a ray along the surface, but
  /// longer.
  Vector gradient;
  double sine;  ///< of the angle from the normal, in an isotropic medium; over 1 past the critical
};

/// Snell's law at a node. `normal` is the gradient of a function that is zero on the surface, and
/// the ray leaves towards where that grows.
Refraction refracted(const Medium& medium, int node, const Vector& gradient, const Vector& normal);

/// The gradient, scaled onto a node's slowness surface.
Vector on_slowness_surface(const Medium& medium, int node, const Vector& gradient);

}  // namespace ngspm::detail

#include "paths/snell.hpp"

namespace ngspm::detail {

/// Along p + k n, H^2 is convex in k, and its slope is 2 n . v. In an elliptic medium it is a
/// parabola. In the others, Newton's method goes on from that parabola's root.
Refraction refracted(const Medium& medium, int node, const Vector& gradient, const Vector& normal) {
  const Probe& probe = *medium.probe;
  const double curvature = normal.dot(probe.group_velocity(node, normal));
  const bool elliptic = medium.elliptic();
  Vector grazing = gradient, velocity = probe.group_velocity(node, gradient);
  for (int round = 0; round < (elliptic ? 1 : 6); ++round) {
    grazing -= normal * (normal.dot(velocity) / curvature);
    velocity = probe.group_velocity(node, grazing);
  }
  const double least = std::max(grazing.dot(velocity), 0.0);
  if (least >= 1) return {grazing, std::sqrt(least)};
  Vector result = grazing + normal * std::sqrt((1 - least) / curvature);
  for (int round = 0; round < (elliptic ? 0 : 12); ++round) {
    velocity = probe.group_velocity(node, result);
    const double excess = result.dot(velocity) - 1, slope = 2 * normal.dot(velocity);
    if (std::abs(excess) < 1e-7 || slope <= 0) break;
    result -= normal * (excess / slope);
  }
  return {result, std::sqrt(least)};
}

Vector on_slowness_surface(const Medium& medium, int node, const Vector& gradient) {
  const double square = gradient.dot(medium.probe->group_velocity(node, gradient));
  return square > 0 ? Vector(gradient / std::sqrt(square)) : Vector::Zero();
}

}  // namespace ngspm::detail

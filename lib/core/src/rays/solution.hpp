#pragma once

#include <memory>
#include <ngspm/traveltimes.hpp>

#include "grid/node.hpp"
#include "paths/segment.hpp"
#include "sources/seeds.hpp"

namespace ngspm::detail {

/// What lies behind Traveltimes. Positions are in index space; times count from the origin time.
struct Solution {
  std::shared_ptr<const Medium> medium;
  Method method = Method::ngspm;
  Start start;
  Buffer<Node> nodes;
  double max_time = kInfinity;
  std::vector<float> values;
  std::size_t unreached = 0;
  Traveltimes::Counts counts;

  static const Solution& of(const Traveltimes& times) { return *times.solution_; }
  static Traveltimes wrap(std::shared_ptr<const Solution> solution) {
    return Traveltimes(std::move(solution));
  }

  /// Bytes that a solve takes, its result included.
  static double bytes_needed(const Lattice& lattice) {
    return (sizeof(Node) + sizeof(float)) * static_cast<double>(lattice.count);
  }

  /// The time and its gradient anywhere; nothing where no wave arrives.
  std::optional<Arrival> sample(const Vector& index) const;

  /// A gradient per index step, as seconds per unit length towards east, north and down.
  Direction slowness(const Vector& index, const Vector& gradient) const;

  /// Along the group velocity that goes with a gradient, in index steps and of any length.
  Vector ray_direction(const Vector& index, const Vector& gradient) const;
};

Ray trace_ray(const Solution& solution, const Point& receiver);

}  // namespace ngspm::detail

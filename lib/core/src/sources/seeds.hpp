// How a wave starts: straight rays from the source to the nodes round it.
#pragma once

#include <ngspm/source.hpp>
#include <optional>
#include <vector>

#include "media/medium.hpp"

namespace ngspm::detail {

/// The start reaches as far as this many steps last in the slowest direction. That region is long
/// in the fast direction, where the march would find no accepted cell behind a node.
constexpr double kStartSteps = 2.5;

/// An arrival known without marching. It is an upper bound: the march may find a quicker way.
struct Seed {
  int node = 0;
  double time = kInfinity;
  Vector gradient = Vector::Zero();
  Vector from = Vector::Zero();  ///< where on the source its ray starts
};

/// A point source, where the time is singular.
struct PointSource {
  Vector index;
  int node;     ///< the record of the nearest
  float reach;  ///< seconds within which the singularity is felt
  int layer;
};

/// The part of the model to which one leg of a phase keeps.
struct Domain {
  int top = 0, bottom = std::numeric_limits<int>::max();  ///< its first and its last layer
  double floor = kInfinity;                               ///< its deepest level
  double last_column = kInfinity;                         ///< along x

  bool holds(int layer) const { return layer >= top && layer <= bottom; }
  bool operator==(const Domain&) const = default;
};

struct Start {
  Domain domain;
  double origin_time = 0;
  std::vector<Seed> seeds;  ///< in the order of their nodes, with times after the origin time
  std::optional<PointSource> point_source;
  bool enters = false;  ///< the seeds on the grid's faces are those of a wave from outside

  /// Where the cells round a point source are flat: the finer grid whose march gives the seeds.
  std::optional<Refinement> refinement;

  /// Null if this node has none.
  const Seed* seed_at(int node) const;

  /// Whether a seed's node is itself a part of the source, and so has a time of its own.
  bool fires_itself(const Medium& medium, const Seed& seed) const {
    return !point_source &&
           medium.lattice.offset(seed.from, medium.place_of(seed.node)).norm() < 1e-9;
  }

  /// Puts these in order among its own, and keeps each node's earliest.
  void add_seeds(const std::vector<Seed>& more = {});
};

/// The share of the way along a segment from which a point is reached soonest, at one node's
/// properties.
double soonest_along(const Probe& probe, int node, const Vector& to_point, const Vector& span);

/// The first of a domain's layers that holds a place, or has it on its boundary, and is no barrier
/// there.
std::optional<int> open_layer_at(const Medium& medium, const Domain& domain, const Vector& place);

class Seeder {
 public:
  /// Throws Error if the source is outside the grid, in the air or on a barrier.
  /// If the result has a refinement, its seeds only stand in for those of the finer grid.
  static Start start(const Medium& medium, const Source& source, Method method,
                     const Domain& domain = {});

  /// From a point in an open node's pixel.
  static Start start_at(const Medium& medium, const Vector& index, const Domain& domain);

  /// A source's point, if it is one, and its delay.
  static std::optional<Point> point_of(const Source& source);
  static double delay_of(const Source& source) { return source.delay_; }

 private:
  Seeder(const Medium& medium, const Domain& domain) : medium_(medium), lattice_(medium.lattice) {
    start_.domain = domain;
  }

  Vector index_of(const Point& point) const;
  void add_point(const Vector& index, bool may_refine);

  bool add_near_pole(const Vector& from);
  void add_line(const std::vector<Point>& line, bool closed);
  void add_inside(const std::vector<std::vector<Point>>& rings);
  void add_times(const Field& times);
  void add_sites(const std::function<double(const Cell&)>& time_at);
  void add_near(const Vector& from, const Vector& span);
  void add_ray(const Vector& from, const Cell& to);
  std::vector<Vector> indices_of(const std::vector<Point>& line) const;

  const Medium& medium_;
  const Lattice& lattice_;
  Start start_;
};

}  // namespace ngspm::detail

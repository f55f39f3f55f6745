// How a wave starts: straight rays from the source to the nodes round it.
#pragma once

#include <ngspm/source.hpp>
#include <optional>
#include <vector>

#include "media/medium.hpp"

namespace ngspm::detail {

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
  int node;     ///< the nearest
  float reach;  ///< seconds within which the singularity is felt
};

struct Start {
  double origin_time = 0;
  std::vector<Seed> seeds;  ///< in the order of their nodes, with times after the origin time
  std::optional<PointSource> point_source;

  /// Null if this node has none.
  const Seed* seed_at(int node) const;
};

class Seeder {
 public:
  /// Throws Error if the source is outside the grid or on a barrier.
  static Start start(const Medium& medium, const Source& source);

 private:
  explicit Seeder(const Medium& medium) : medium_(medium), lattice_(medium.lattice) {}

  void add_point(const Point& point);
  bool add_near_pole(const Vector& from);
  void add_line(const std::vector<Point>& line, bool closed);
  void add_inside(const std::vector<std::vector<Point>>& rings);
  void add_times(const Field& times);
  void add_near(const Vector& from, const Vector& span);
  void add_ray(const Vector& from, const Cell& to);
  std::vector<Vector> indices_of(const std::vector<Point>& line) const;

  const Medium& medium_;
  const Lattice& lattice_;
  Start start_;
};

}  // namespace ngspm::detail

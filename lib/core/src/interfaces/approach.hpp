// Finds the time at a node beside a surface or on one, from the known nodes of its layer.
//
// It is the march's own update, on scattered nodes and for one node at a time: a neighbour's
// gradient suggests the ray, the ray picks a facet, and Fermat's principle moves its foot there.
#pragma once

#include <vector>

#include "grid/node.hpp"
#include "interfaces/enclosure.hpp"
#include "interfaces/facet.hpp"
#include "sources/seeds.hpp"

namespace ngspm::detail {

/// The time along a straight line between two near nodes. It ignores a tilt of the anisotropy.
inline double edge_time(const Medium& medium, int from, int to, const Vector& offset) {
  double square = 0;
  for (int a = 0; a < 3; ++a) {
    if (offset[a] != 0)
      square += std::pow(offset[a] * (medium.step(from, a) + medium.step(to, a)), 2);
  }
  return std::sqrt(square) / 2;
}

/// When a front reaches the end of an edge, by equation (5) of docs/theory.md.
inline double predicted(double time, double rise, double edge) {
  return std::sqrt(
      std::max(time * time + 2 * time * std::clamp(rise, -edge, edge) + edge * edge, 0.0));
}

/// Whether the fronts at two nodes run into each other between them, at over a few degrees.
inline bool fronts_collide(const Medium& medium, const Known& one, const Known& other) {
  const Vector edge = other.offset - one.offset;
  const double closing = (one.gradient - other.gradient).dot(edge);
  return closing > 0 && closing > 0.08 * edge_time(medium, one.node, other.node, edge);
}

/// In rows: how far above or below a place its neighbours on a surface may lie.
inline double reach_at(const Strata& strata, const Lattice& lattice, const Vector& place) {
  return 1.6 * strata.aspect(strata.column_of(lattice.nearest(place))) + 0.6;
}

class Approach {
 public:
  /// The arguments must outlive this.
  Approach(const Medium& medium, const Node* nodes, const Start& start)
      : medium_(medium), strata_(*medium.strata), nodes_(nodes), start_(start) {}

  /// Gathers the known nodes round this one. The other functions then answer for it.
  void look_round(int node, const Vector& place, int layer);

  /// The earliest time that a neighbour predicts; infinite if none is known.
  double estimate() const { return favourite_ < 0 ? kInfinity : estimates_[favourite_]; }

  /// In rows: how far that neighbour's ray, followed back a little, lies outside the layer.
  double outwardness() const;

  struct Result {
    double time = kInfinity;
    Vector gradient = Vector::Zero();
    bool complete = true;  ///< false if nodes that still wait may give an earlier time

    Vector path = Vector::Zero();  ///< from the foot
    double start = 0, rise = 0;    ///< the time at the foot, and its slope times the path
    bool on_surface = false;       ///< the foot lies among interface nodes only
    std::array<int, 3> corners{};  ///< the nodes round the foot
    Vector weights = Vector::Zero();
  };

  Result solve();

 private:
  /// Coordinates in seconds: back along a ray, and across it.
  struct RayFrame {
    Vector unit;  ///< the ray's index steps in a second
    Matrix metric, to_local;
  };

  struct Foot {
    std::array<Facet::Corner, 3> corners;
    std::array<int, 3> places;  ///< in `known_`
    int count = 0;
    Facet::Foot found;
    Matrix metric;
    bool complete = true;

    Vector offset(const Vector& weights) const;
  };

  void add(int node, const Vector& offset);
  Vector ray_of(int neighbour) const;
  int rival_of(const Vector& gradient) const;
  Result follow(const Vector& direction);
  Foot find_foot(Vector direction);
  RayFrame frame_along(const Vector& direction) const;
  Enclosure enclose_in(const RayFrame& frame);
  Foot foot_on(const Enclosure& enclosure, const RayFrame& frame) const;
  void keep_one_front(const RayFrame& frame, Foot& foot) const;
  bool leads_out(const Vector& direction) const;
  bool look_further(const Vector& unit, int stage);
  std::optional<Result> arrive_from(const Foot& foot) const;
  void bend(const Matrix& metric, Result& result) const;
  void forget_blocked(const Foot& foot);

  const Medium& medium_;
  const Strata& strata_;
  const Node* nodes_;
  const Start& start_;
  int node_ = 0, layer_ = 0, favourite_ = -1;
  Vector place_, guess_;
  double reach_ = 0, latest_ = kInfinity;
  std::vector<Known> known_;
  std::vector<double> estimates_, edges_;
  std::vector<Vector> local_;
};

}  // namespace ngspm::detail

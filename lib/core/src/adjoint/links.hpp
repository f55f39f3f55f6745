// Where a time comes from, for the nodes that have no plain foot and for places between the nodes.
#pragma once

#include "interfaces/approach.hpp"
#include "rays/solution.hpp"

namespace ngspm::detail {

/// Time that a wave spends in one record's medium.
struct Exposure {
  int leg, layer, record;
  Cell cell;
  double seconds;
  Vector slowness;  ///< with which it travels there
};

/// A time, as a mean of other times plus a path.
struct Link {
  /// Whose times those are.
  enum class Owner { own, leg_before, finer_grid };

  Owner owner = Owner::own;
  std::vector<std::pair<int, double>> nodes;  ///< with weights that sum to one
  std::vector<Exposure> path;

  Vector place = Vector::Zero();  ///< on the finer grid, where it has no nodes
  int layer = 0;

  Vector by_source = Vector::Zero();  ///< if the path starts at a point source
};

class Linker {
 public:
  /// The solution must outlive this.
  explicit Linker(const Solution& solution);

  /// For an accepted node. If it leans on others of its own leg, one of them is earlier.
  Link of_node(int node);

  Link of_place(const Vector& place, const Solution::Found& arrival) const;

 private:
  const Seed* standing_seed(int node) const;
  std::pair<int, int> nodes_at(int node) const;
  Solution::Found arrival_at(int node) const;
  std::optional<Link> from_start(int node) const;
  std::optional<Link> from_leg_before(int node) const;
  std::optional<Link> from_finer_grid(const Vector& place, int layer) const;
  std::optional<Link> by_ray(const Vector& place, const Solution::Found& arrival) const;
  std::optional<Link> from_next_plane(int node) const;
  std::optional<Link> from_facet(int node);
  std::optional<Link> from_best_node(int node) const;
  std::vector<std::pair<int, double>> nodes_round(const Vector& place, int layer) const;
  Link step(std::vector<std::pair<int, double>> nodes, const Vector& end, const Vector& path,
            const Solution::Found& arrival) const;
  double time_of(int node) const { return solution_.nodes[node].precise_time(lattice_.dimensions); }

  const Solution& solution_;
  const Medium& medium_;
  const Lattice& lattice_;
  const Strata* strata_;
  std::optional<Approach> approach_;
};

}  // namespace ngspm::detail

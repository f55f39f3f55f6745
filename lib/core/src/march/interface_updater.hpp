// The march at the surfaces: it updates the sites on them, and revises the nodes beside them.
//
// All the nodes of a site have one time, so they are updated together. The first that is no barrier
// is the site's *lead*, and stands for it in the queue.
#pragma once

#include "interfaces/approach.hpp"
#include "march/kernel.hpp"

namespace ngspm::detail {

/// The node that stands for this one in the queue.
int lead_of(const Medium& medium, const Node* nodes, int node);

/// When a node's band ends, as set_dues() finds it.
float due_for(const Setting& setting, int node, float key);

/// One thread's working space. Like the kernel, it reads nodes and writes none.
class InterfaceUpdater {
 public:
  explicit InterfaceUpdater(const Setting& setting);

  void update_site(int lead, float clock, Results& results, Offers& offers);

  struct Revision {
    Arrival arrival;
    float wait;  ///< the time until which the node should wait for more neighbours
  };

  /// What the surfaces make of the arrival that the kernel found for a node of the lattice, whose
  /// time is infinite if it found none. Nothing if that stands.
  std::optional<Revision> revise(int node, const Arrival& found, float clock);

  /// Tells the sites beside a node of the lattice that it has been accepted.
  void tell_sites(int node, const Node& accepted, float clock, Offers& offers) const;

  const Traveltimes::Counts& counts() const { return counts_; }

 private:
  /// One layer's node of a site.
  struct Side {
    int node, layer;
    const Seed* seed;
    double outwardness;
    Approach* approach;
    Approach::Result own;

    /// By its own layer, or by its seed.
    Arrival earliest(double preference) const;
  };

  void gather_sides(const Strata::Site& site);
  bool may_be_first(const Side& side, const Vector& place, const Side* first) const;
  static bool start_head_wave(Approach::Result& result, const Arrival& incident);
  const Side* solve_sides(const Vector& place);
  Vector normal_into(const Side& side, const Side& from, const Vector& place) const;
  float wait_for(int node, double time, float clock) const;
  bool is_hindered(const Cell& cell, int node, const Vector& gradient) const;
  double preference(const Side& side) const;
  void offer(int from, const Arrival& front, int to, const Vector& offset, float clock,
             Offers& offers) const;

  const Setting& setting_;
  const Medium& medium_;
  const Strata& strata_;
  std::vector<Approach> approaches_;  ///< one for each layer
  std::vector<Side> sides_;
  Traveltimes::Counts counts_;
};

}  // namespace ngspm::detail

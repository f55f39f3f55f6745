#pragma once

#include <vector>

#include "march/constants.hpp"
#include "paths/polar_cap.hpp"
#include "sources/seeds.hpp"

namespace ngspm::detail {

/// Arrivals that the walk over the grid does not find: the seeds, and chords through a polar cap.
class Shortcuts {
 public:
  Shortcuts(const Medium& medium, const Start& start)
      : medium_(medium), lattice_(medium.lattice), start_(start), caps_(PolarCap::of(medium)) {}

  /// Marks the fresh nodes that may have one.
  void mark(Node* nodes) const;

  /// The time is infinite if there is none.
  Arrival best_for(int node, const Node* nodes) const;

  /// Seconds by which a trial ray must beat the shortcut. Where they all but agree, the shortcut is
  /// right: near a source or a pole, trial rays err a little either way.
  double preference(int node) const;

 private:
  const Medium& medium_;
  const Lattice& lattice_;
  const Start& start_;
  std::vector<PolarCap> caps_;
};

}  // namespace ngspm::detail

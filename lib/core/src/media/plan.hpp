#pragma once

#include "media/medium.hpp"

namespace ngspm::detail {

/// Which tables a model needs, and how long their records are.
struct Plan {
  Plan(const std::vector<Model>& layers, const Parameterization& given);
  explicit Plan(const Medium& like);

  double bytes_per_node() const;

  Hamiltonian hamiltonian;
  int count;  ///< of coefficients in a record
  bool varying_anisotropy, varying_frame, compact;
};

}  // namespace ngspm::detail

// What an inversion keeps small: the quadratic form x' R x, which sums the squared steps between
// neighbouring unknowns and, with damping, the squared unknowns themselves.
#pragma once

#include "unknowns.hpp"

namespace ngspm::detail {

class Roughness {
 public:
  /// The unknowns must outlive this. Throws Error for a weight that is negative or not finite.
  Roughness(const Unknowns& unknowns, const InversionOptions& options);

  /// R x
  Eigen::VectorXd times(const Eigen::VectorXd& x) const;
  double of(const Eigen::VectorXd& x) const { return x.dot(times(x)); }
  Eigen::VectorXd diagonal() const;

  /// The rms step from one node of the grid to the next.
  double typical_step(const Eigen::VectorXd& x) const;

 private:
  const Unknowns& unknowns_;
  std::vector<Vector> along_;  ///< by parameter and axis
  double damping_;
};

}  // namespace ngspm::detail

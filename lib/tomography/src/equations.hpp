// The linear problem of one iteration: the x that makes (J x - d)' W (J x - d) + weight x' R x
// least.
#pragma once

#include "jacobian.hpp"
#include "roughness.hpp"

namespace ngspm::detail {

class Equations {
 public:
  /// The first two must outlive this. `weights` is the diagonal of W.
  Equations(const Jacobian& jacobian, const Roughness& roughness, Eigen::VectorXd weights);

  const Jacobian& jacobian() const { return jacobian_; }
  const Roughness& roughness() const { return roughness_; }
  const Eigen::VectorXd& weights() const { return weights_; }

  /// The weight at which the picks and the roughness hold a typical covered unknown equally.
  double balance() const;

  /// By conjugate gradients on the normal equations, from `guess` on. If `free` is not empty, the
  /// unknowns for which it has a zero stay zero. With a `restraint`, the roughness of the way from
  /// the guess counts too, that many times as much.
  Eigen::VectorXd solve(const Eigen::VectorXd& data, double weight, const Eigen::VectorXd& guess,
                        const Eigen::VectorXd& free = {}, double restraint = 0) const;

  /// (J x - d)' W (J x - d)
  double misfit(const Eigen::VectorXd& data, const Eigen::VectorXd& x) const {
    return weights_.dot((jacobian_.times(x) - data).cwiseAbs2());
  }

 private:
  const Jacobian& jacobian_;
  const Roughness& roughness_;
  Eigen::VectorXd weights_;
  Eigen::VectorXd held_by_picks_, held_by_roughness_;  ///< the two diagonals
};

}  // namespace ngspm::detail

// How well some times fit the picks.
#pragma once

#include "gathers.hpp"

namespace ngspm::detail {

/// Each vector has an entry for every pick, and zero for one that is not used or has no time.
struct Residuals {
  /// With `robust`, those far beyond the median's size lose most of their weight.
  Residuals(const Gathers& gathers, const std::vector<double>& predicted,
            const std::vector<double>& errors, bool robust);

  Eigen::VectorXd seconds;  ///< observed less predicted
  Eigen::VectorXd weights;  ///< one over the squared error, times the share
  Eigen::VectorXd shares;   ///< from 0 to 1

  double misfit() const { return weights.dot(seconds.cwiseAbs2()); }
  double chi_of(double misfit) const { return std::sqrt(misfit / shares.sum()); }
  double chi() const { return chi_of(misfit()); }
  double rms() const { return std::sqrt(shares.dot(seconds.cwiseAbs2()) / shares.sum()); }

  /// The misfit of other times with these weights. One that has vanished counts as it does here.
  double misfit_of(const Residuals& other) const {
    return weights.dot((other.shares.array() > 0).select(other.seconds, seconds).cwiseAbs2());
  }
};

}  // namespace ngspm::detail

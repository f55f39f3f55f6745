#include "residuals.hpp"

#include "median.hpp"

namespace ngspm::detail {

Residuals::Residuals(const Gathers& gathers, const std::vector<double>& predicted,
                     const std::vector<double>& errors, bool robust)
    : seconds(Eigen::VectorXd::Zero(std::ssize(predicted))), weights(seconds), shares(seconds) {
  constexpr double kDeviationsPerMedian = 1.4826, kOutlierFrom = 2.5;  // standard deviations
  std::vector<double> sizes;
  for (Eigen::Index n = 0; n < seconds.size(); ++n) {
    if (!gathers.uses(n) || std::isnan(predicted[n])) continue;
    seconds[n] = gathers.picks()[n].time - predicted[n];
    shares[n] = 1;
    sizes.push_back(std::abs(seconds[n]) / errors[n]);
  }
  const double limit = robust && !sizes.empty()
                           ? kOutlierFrom * std::max(kDeviationsPerMedian * median(sizes), 1.0)
                           : kInfinity;
  for (Eigen::Index n = 0; n < seconds.size(); ++n) {
    if (shares[n] == 0) continue;
    shares[n] = std::pow(std::min(limit * errors[n] / std::abs(seconds[n]), 1.0), 4);
    weights[n] = shares[n] / errors[n] / errors[n];
  }
}

}  // namespace ngspm::detail

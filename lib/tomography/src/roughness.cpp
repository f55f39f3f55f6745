#include "roughness.hpp"

#include "support/text.hpp"

namespace ngspm::detail {
namespace {

/// Anisotropy is the less well constrained, and soaks up what belongs to the speeds.
constexpr double kAnisotropySmoothing = 3;

/// Keeps the equations regular where there is no smoothing, or where no ray depends on a parameter.
constexpr double kLeastDamping = 1e-4;

double squared(double weight, const char* option) {
  if (!(weight >= 0 && weight < kInfinity))
    fail("`", option, "` is ", weight, "; give a number of 0 or more");
  return weight * weight;
}

}  // namespace

Roughness::Roughness(const Unknowns& unknowns, const InversionOptions& options)
    : unknowns_(unknowns),
      damping_(squared(options.damping, "damping") + kLeastDamping * kLeastDamping) {
  for (const Parameter parameter : unknowns.parameters()) {
    const double own = options.smoothing.contains(parameter) ? options.smoothing.at(parameter)
                       : is_positive(parameter)              ? 1
                                                             : kAnisotropySmoothing;
    Vector& along = along_.emplace_back();
    for (int a = 0; a < 3; ++a) {
      along[a] = squared(own, "smoothing") *
                 squared(options.smoothing_along[a] / unknowns.mesh().spacing()[a], "smoothing");
    }
  }
}

Eigen::VectorXd Roughness::times(const Eigen::VectorXd& x) const {
  Eigen::VectorXd result = damping_ * x;
  for (std::size_t n = 0; n < along_.size(); ++n) {
    const auto own = unknowns_.part(x, n);
    auto sums = unknowns_.part(result, n);
    for (int a = 0; a < 3; ++a) {
      unknowns_.mesh().each_pair(a, [&](Eigen::Index first, Eigen::Index second) {
        const double pull = along_[n][a] * (own[first] - own[second]);
        sums[first] += pull;
        sums[second] -= pull;
      });
    }
  }
  return result;
}

Eigen::VectorXd Roughness::diagonal() const {
  Eigen::VectorXd result = Eigen::VectorXd::Constant(unknowns_.size(), damping_);
  for (std::size_t n = 0; n < along_.size(); ++n) {
    auto sums = unknowns_.part(result, n);
    for (int a = 0; a < 3; ++a) {
      unknowns_.mesh().each_pair(a, [&](Eigen::Index first, Eigen::Index second) {
        sums[first] += along_[n][a];
        sums[second] += along_[n][a];
      });
    }
  }
  return result;
}

double Roughness::typical_step(const Eigen::VectorXd& x) const {
  return std::sqrt(of(x) / static_cast<double>(unknowns_.mesh().size()));
}

}  // namespace ngspm::detail

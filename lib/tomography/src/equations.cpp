#include "equations.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <utility>

namespace ngspm::detail {
struct Operator;
}  // namespace ngspm::detail

template <>
struct Eigen::internal::traits<ngspm::detail::Operator> : traits<SparseMatrix<double>> {};

namespace ngspm::detail {

/// A symmetric matrix that is known only by its product, in the form that Eigen's solvers take.
struct Operator : Eigen::EigenBase<Operator> {
  using Scalar = double;
  using RealScalar = double;
  using StorageIndex = int;
  enum {
    ColsAtCompileTime = Eigen::Dynamic,
    MaxColsAtCompileTime = Eigen::Dynamic,
    IsRowMajor = 0
  };

  Eigen::Index size = 0;
  std::function<Eigen::VectorXd(const Eigen::VectorXd&)> apply;

  Eigen::Index rows() const { return size; }
  Eigen::Index cols() const { return size; }

  template <class Values>
  Eigen::VectorXd operator*(const Eigen::MatrixBase<Values>& x) const {
    return apply(x);
  }
};

namespace {

/// A preconditioner in Eigen's form: some steps of Chebyshev's iteration on a matrix whose
/// eigenvalues lie between 0 and 2. A fixed count of them is a linear and positive operator, as
/// conjugate gradients need.
struct Sweeps : Eigen::IdentityPreconditioner {
  std::function<Eigen::VectorXd(const Eigen::VectorXd&)> apply;
  int count = 1;

  Eigen::VectorXd solve(Eigen::VectorXd left) const {
    const double least = 1.0 / (count * count), middle = 1 + least / 2, reach = 1 - least / 2;
    Eigen::VectorXd step = left / middle, sum = step;
    double ratio = reach / middle;
    for (int n = 1; n < count; ++n) {
      left -= apply(step);
      const double last = std::exchange(ratio, 1 / (2 * middle / reach - ratio));
      step = ratio * (last * step + 2 / reach * left);
      sum += step;
    }
    return sum;
  }
};

}  // namespace

Equations::Equations(const Jacobian& jacobian, const Roughness& roughness, Eigen::VectorXd weights)
    : jacobian_(jacobian),
      roughness_(roughness),
      weights_(std::move(weights)),
      held_by_picks_(jacobian.normal_diagonal(weights_)),
      held_by_roughness_(roughness.diagonal()) {}

double Equations::balance() const {
  return held_by_picks_.sum() / (held_by_picks_.array() > 0).select(held_by_roughness_, 0).sum();
}

/// The unknowns are scaled so that the matrix has ones on its diagonal. Smoothing spreads by one
/// node in each product, and many rays make a product dear. So the preconditioner sweeps with the
/// roughness and the rays' diagonal alone, for about as long as one product takes.
Eigen::VectorXd Equations::solve(const Eigen::VectorXd& data, double weight,
                                 const Eigen::VectorXd& guess, const Eigen::VectorXd& free,
                                 double restraint) const {
  constexpr double kTolerance = 3e-3, kRaysPerSweep = 4, kMostSweeps = 60;
  constexpr int kMostSteps = 400;
  Eigen::VectorXd scale =
      (held_by_picks_ + (1 + restraint) * weight * held_by_roughness_).cwiseSqrt().cwiseInverse();
  if (free.size() > 0) scale.array() *= free.array();
  Operator matrix;
  matrix.size = scale.size();
  const auto with_roughness = [&](auto by_picks) {
    return [&, by_picks](const Eigen::VectorXd& scaled) -> Eigen::VectorXd {
      const Eigen::VectorXd x = scale.cwiseProduct(scaled);
      return scale.cwiseProduct(by_picks(x) + (1 + restraint) * weight * roughness_.times(x));
    };
  };
  matrix.apply =
      with_roughness([&](const Eigen::VectorXd& x) { return jacobian_.normal_times(weights_, x); });
  const Eigen::VectorXd descent =
      jacobian_.transposed_times(weights_.cwiseProduct(data - jacobian_.times(guess))) -
      weight * roughness_.times(guess);
  Eigen::ConjugateGradient<Operator, Eigen::Lower | Eigen::Upper, Sweeps> solver(matrix);
  solver.preconditioner().count =
      static_cast<int>(std::clamp(jacobian_.rays_per_unknown() / kRaysPerSweep, 1.0, kMostSweeps));
  solver.preconditioner().apply =
      with_roughness([&](const Eigen::VectorXd& x) { return held_by_picks_.cwiseProduct(x); });
  solver.setTolerance(kTolerance).setMaxIterations(kMostSteps);
  const Eigen::VectorXd scaled = scale.cwiseProduct(descent), step = solver.solve(scaled);
  return guess + scale.cwiseProduct(step);
}

}  // namespace ngspm::detail

/// @file
/// Derivatives of weighted sums of times, by the adjoint method.
#pragma once

#include <ngspm/export.h>

#include <memory>
#include <ngspm/solver.hpp>
#include <vector>

namespace ngspm {

namespace detail {
class Exposures;
}

/// The derivatives of a weighted sum of times by the values at a model's nodes. With the residuals
/// over the squared errors as the weights, it is the gradient of the misfit.
///
/// Each add() costs one sweep of the grid, however many times it weighs. The sums of several
/// sources add up. Use one object from one thread at a time.
class NGSPM_API Gradient {
 public:
  /// Starts from zero. `solver` was made from `model`, whose values stay as they are while this is
  /// in use. `threads` is as in Options, and the result does not depend on it. Throws Error for a
  /// speed function, which has no parameters.
  Gradient(const Model& model, const Solver& solver, int threads = 0);

  Gradient(Gradient&& other) noexcept;             ///< Takes the other's sums over.
  Gradient& operator=(Gradient&& other) noexcept;  ///< The same.
  ~Gradient();

  /// Adds the times at these points, each times its weight. `times` comes from the same solver. A
  /// point where nothing arrives adds nothing, and one outside the grid is an Error.
  ///
  /// Returns the derivative of this source's sum by its position, per unit length towards east,
  /// north and down. That is NaN unless the source is a point in the grid.
  Direction add(const Traveltimes& times, const std::vector<Point>& points,
                const std::vector<double>& weights);

  /// The same for the times at all the nodes.
  Direction add(const Traveltimes& times, const Field& weights);

  /// The derivatives by one parameter's value at each node, x fastest. The parameter is one that
  /// the model has and the wave depends on, with the others held; or Parameter::slowness, which
  /// scales all speeds together.
  std::vector<double> by(Parameter parameter) const;

 private:
  std::unique_ptr<detail::Exposures> exposures_;
};

}  // namespace ngspm

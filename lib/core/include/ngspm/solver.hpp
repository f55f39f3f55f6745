/// @file
/// Solving the eikonal equation.
#pragma once

#include <ngspm/export.h>

#include <functional>
#include <limits>
#include <memory>
#include <ngspm/error.hpp>
#include <ngspm/model.hpp>
#include <ngspm/phase.hpp>
#include <ngspm/source.hpp>
#include <ngspm/traveltimes.hpp>

namespace ngspm {

namespace detail {
struct Route;
}  // namespace detail

/// How to solve; see docs/theory.md.
enum class Method {
  ngspm,    ///< second order; 2D and 3D
  classic,  ///< the paper's first-order algorithm; 2D
  oum       ///< the ordered upwind method, the paper's baseline; 2D
};

/// The choices for one solve.
struct Options {
  /// Keep the default unless you are comparing methods.
  Method method = Method::ngspm;

  /// Threads for one solve; 0 means all cores. The result does not depend on it.
  int threads = 0;

  /// Seconds. Nodes that the wave reaches later get no time, and cost none.
  double max_time = std::numeric_limits<double>::infinity();

  /// Called on the calling thread with the fraction done. Return false to cancel.
  std::function<bool(double)> progress;
};

/// A model prepared for one arrival. Several threads may solve on it at once.
class NGSPM_API Solver {
 public:
  /// Checks every node, and throws Error for the first that describes no real medium.
  /// Keeps nothing of the model's memory. `threads` is as in Options.
  explicit Solver(const Model& model, Wave wave = Wave::automatic, int threads = 0);

  /// The same for a later arrival. It also throws if the model lacks a horizon that the phase
  /// names.
  Solver(const Model& model, const Phase& phase, int threads = 0);

  /// The model's grid.
  const Grid& grid() const;

  /// Throws the Error that solve() would throw for this source: outside the grid, in the air or on
  /// a barrier.
  void check(const Source& source) const;

  /// The arrival at every node. Throws Error, OutOfMemory or Cancelled.
  Traveltimes solve(const Source& source, const Options& options = {}) const;

 private:
  friend struct detail::Route;
  std::shared_ptr<const detail::Route> route_;
};

/// Prepares the model and solves once.
NGSPM_API Traveltimes solve(const Model& model, const Source& source, const Options& options = {});

/// The library's version, such as "1.2.3".
NGSPM_API const char* version();

}  // namespace ngspm

/// @file
/// Picks, their misfit, and the models that fit them. docs/tomography.md describes the method.
#pragma once

#include <ngspm/export.h>

#include <array>
#include <functional>
#include <limits>
#include <map>
#include <ngspm/cluster.hpp>
#include <ngspm/ngspm.hpp>
#include <optional>
#include <string>
#include <vector>

namespace ngspm {

/// An arrival that was observed, in a grid's coordinates.
struct Pick {
  Point source{};    ///< Where the wave starts.
  Point receiver{};  ///< Where it was recorded.
  double time = 0;   ///< Seconds, on the clock of `origin_time`.

  /// The time's standard deviation in seconds; NaN if it is not known.
  double error = std::numeric_limits<double>::quiet_NaN();

  std::string phase{};          ///< An arrival's code; empty for the first arrival.
  double origin_time = 0;       ///< When the source fires.
  std::string source_name{};    ///< What outputs call the source.
  std::string receiver_name{};  ///< What outputs call the receiver.
  std::string origin{};         ///< Its file and line, for messages.
  std::string problem{};        ///< Why it is not to be used; empty if it is.
};

/// How to predict picks. Here `threads` serve all the sources together. `progress` is the fraction
/// of one pass over them; any of the threads may call it, but only one at a time.
struct PickOptions : Options {
  Wave wave = Wave::automatic;    ///< That of the picks which name no phase.
  std::optional<double> error{};  ///< Seconds, in the place of every pick's own [-error].

  /// Told what had to be chosen.
  std::function<void(const std::string&)> note{};

  /// Told of the picks that are not used, and of a result that is not to be trusted.
  std::function<void(const std::string&)> warning{};
};

/// What a model makes of some picks. Both lists have an entry for each.
struct Prediction {
  std::vector<double> times;          ///< With the origin times; NaN where there is none.
  std::vector<std::string> problems;  ///< Why the pick is not used; empty if it is.
};

/// Predicts the picks. Throws Error if none of them lies in the model.
NGSPM_API Prediction predict(const Model& model, const std::vector<Pick>& picks,
                             const PickOptions& options = {});

/// A misfit and its gradient.
struct Misfit {
  double value = 0;       ///< Half the sum of ((predicted - observed) / error)^2.
  Prediction prediction;  ///< What it was summed from.

  /// By each parameter's value at each node, x fastest, as Gradient::by() gives them.
  std::map<Parameter, std::vector<double>> derivatives;
};

/// Differentiates the misfit by the adjoint method. With no parameters, it takes the speeds of the
/// picks' waves. An error that is not known counts as 1 s. The processes of a cluster share the
/// sources; each makes the same call, and gets the whole result.
NGSPM_API Misfit misfit_gradient(const Model& model, const std::vector<Pick>& picks,
                                 std::vector<Parameter> parameters = {},
                                 const PickOptions& options = {}, const Cluster& cluster = {});

/// One model of an inversion.
struct Iteration {
  int number = 0;        ///< 0 for the start.
  double rms = 0;        ///< Of the residuals, in seconds.
  double chi = 0;        ///< The rms of the residuals over their errors; 1 is a fit.
  double roughness = 0;  ///< Of its change from the start: the rms step from node to node.
  double weight = 0;     ///< That of the roughness against the misfit; 0 for the start.

  /// What InversionOptions::resume needs. Its meaning may change from one version to the next.
  std::vector<double> state{};
};

/// The choices for an inversion. Those by axis are in the order of the grid's axes.
struct InversionOptions : PickOptions {
  /// What to solve for; by default the speeds of the picks' waves. An anisotropy that the start
  /// lacks begins at zero [-for].
  std::vector<Parameter> parameters{};

  /// How much each parameter's roughness counts. By default that is 1 for a speed, and 3 for the
  /// others [-smoothing].
  std::map<Parameter, double> smoothing{};

  /// How much the roughness counts along each axis [-smoothing].
  std::array<double, 3> smoothing_along{1, 1, 1};

  /// How much a change from the start counts, beside the step from one node to the next [-damping].
  double damping = 0;

  /// The least and the most value of a parameter. Either may be infinite [-bounds].
  std::map<Parameter, std::array<double, 2>> bounds{};

  bool robust = false;                     ///< Gives little weight to outliers [-robust].
  std::array<int, 3> coarsening{1, 1, 1};  ///< Cells from one unknown to the next [-coarsen].
  int iterations = 30;                     ///< The most that are made [-iterations].

  /// The sides of a checkerboard's squares in the grid's coordinates: one for all axes, or one for
  /// each. With none, there is no test [-checkerboard].
  std::vector<double> checkerboard{};

  /// Told of the start, and of each model after it.
  std::function<void(const Iteration&)> report{};

  /// What `report` was last told by a call with the same start, picks and choices. The inversion
  /// goes on from there, to the same result.
  std::optional<Iteration> resume{};
};

/// What an inversion found.
struct Inversion {
  Model model;                  ///< It owns the values of the parameters that were solved for.
  Iteration last;               ///< Its misfit.
  bool fits = false;            ///< Whether that is about as small as the errors.
  Prediction prediction;        ///< Its times.
  std::vector<float> coverage;  ///< The length of the rays round each node, x fastest.

  /// The pattern of the checkerboard test, between -1 and 1; empty if there was no test.
  std::vector<float> checkerboard;

  /// What the picks recover of that pattern, if it is in each parameter in turn.
  std::map<Parameter, std::vector<float>> recovered;
};

/// Finds the model whose change from the start is the smoothest that fits the picks to their
/// errors. An error that is not known counts as 2% of the median time. Every model on the way is a
/// possible rock. Throws Error, OutOfMemory or Cancelled.
NGSPM_API Inversion invert(const Model& start, const std::vector<Pick>& picks,
                           const InversionOptions& options = {});

}  // namespace ngspm

// The picks' times, their misfit and its gradient.
#include "gathers.hpp"
#include "phases/exposures.hpp"

namespace ngspm {
namespace detail {
namespace {

/// The residual over the squared error, for each pick of a gather.
std::vector<double> weights_of(const Gathers& gathers, const Gather& gather,
                               const std::vector<double>& predicted,
                               const std::vector<double>& errors) {
  std::vector<double> weights;
  for (const std::size_t n : gather.picks) {
    const double weight = (predicted[n] - gathers.picks()[n].time) / errors[n] / errors[n];
    weights.push_back(gathers.uses(n) && !std::isnan(weight) ? weight : 0);
  }
  return weights;
}

/// Each process has the times of its own gathers, and NaN for the others.
void share_times(const Cluster& cluster, std::vector<double>& times) {
  std::vector<double> known(times.size());
  for (std::size_t n = 0; n < times.size(); ++n) {
    known[n] = !std::isnan(times[n]);
    if (known[n] == 0) times[n] = 0;
  }
  cluster.sum(times);
  cluster.sum(known);
  for (std::size_t n = 0; n < times.size(); ++n) times[n] /= known[n];
}

}  // namespace
}  // namespace detail

using namespace detail;

Prediction predict(const Model& model, const std::vector<Pick>& picks, const PickOptions& options) {
  Gathers gathers(model, picks, options);
  return gathers.conclude(gathers.predict(gathers.take_first()));
}

Misfit misfit_gradient(const Model& model, const std::vector<Pick>& picks,
                       std::vector<Parameter> parameters, const PickOptions& options,
                       const Cluster& cluster) {
  Gathers gathers(model, picks, options);
  const Prepared prepared = gathers.take_first();
  if (parameters.empty()) parameters = prepared.speeds();
  prepared.require(parameters);
  std::deque<Exposures> sums;
  for (const Solver& solver : prepared.solvers) sums.emplace_back(model, solver, options.threads);
  const std::vector<double> errors = gathers.errors(1);
  std::vector<double> times(picks.size(), kNaN);
  const auto sweep = [&](std::size_t n, const Traveltimes& map, int threads) -> Gathers::Finish {
    const Gather& gather = gathers.all()[n];
    gathers.sample(gather, map, times);
    std::vector<Point> ends;
    for (const std::size_t pick : gather.picks) ends.push_back(gathers.far_end(gather, pick));
    Exposures& sum = sums[gather.phase];
    const auto footprint = std::make_shared<Footprint>(
        sweep_back(sum.solution_of(map), ends, weights_of(gathers, gather, times, errors), threads,
                   Wanted::medium_only));
    return [&sum, footprint, threads, kept = map] { sum.add(*footprint, threads); };
  };
  gathers.solve(prepared, sweep, cluster);
  if (cluster.size > 1) share_times(cluster, times);
  gathers.require_some(times);

  Misfit misfit{0, gathers.conclude(std::move(times)), {}};
  for (std::size_t n = 0; n < picks.size(); ++n) {
    if (misfit.prediction.problems[n].empty())
      misfit.value += std::pow((misfit.prediction.times[n] - picks[n].time) / errors[n], 2) / 2;
  }
  for (const Parameter parameter : parameters) {
    std::vector<double>& derivatives = misfit.derivatives[parameter];
    derivatives.resize(model.grid().size());
    for (const Exposures& sum : sums) sum.add_to(derivatives, parameter);
    if (cluster.size > 1) cluster.sum(derivatives);
  }
  return misfit;
}

}  // namespace ngspm

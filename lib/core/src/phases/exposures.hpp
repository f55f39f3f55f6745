// What lies behind Gradient. A path's time is the reference slowness times a function of the
// coefficients, so its change is the sum over the records of
//
//   seconds * (change of ln slowness - sum of d ln H / d coefficient * change of coefficient).
//
// The sources' footprints are summed in that form, and the chain rule is applied once.
#pragma once

#include "adjoint/sweep.hpp"
#include "phases/chains.hpp"

namespace ngspm::detail {

class Exposures {
 public:
  Exposures(const Model& model, const Solver& solver, int threads);

  const Chains& chains() const { return chains_; }
  int threads() const { return threads_; }

  /// Throws Error unless the times come from this solver.
  const Solution& solution_of(const Traveltimes& times) const;

  /// Returns its derivative by the source.
  Direction add(const Footprint& footprint, int threads);

  /// Adds the derivatives by a parameter, if the phase depends on it.
  void add_to(std::vector<double>& derivatives, Parameter parameter) const;

 private:
  /// The first leg that has the same medium as this one keeps the sums of both.
  int keeper_of(int leg) const;
  void add_leg(int leg, Parameter parameter, std::vector<double>& derivatives) const;

  Chains chains_;
  int threads_;

  /// For each leg: the seconds at all records, and then a table for each coefficient.
  std::vector<std::vector<double>> sums_;
};

}  // namespace ngspm::detail

// What lies behind Solver: a model that is prepared for each leg of a phase.
#pragma once

#include <mutex>

#include "march/windows.hpp"
#include "phases/itinerary.hpp"
#include "rays/solution.hpp"

namespace ngspm::detail {

struct Route {
  Route(const Model& model, Itinerary itinerary, int threads);

  static const Route& of(const Solver& solver) { return *solver.route_; }

  struct Leg {
    std::shared_ptr<const Medium> medium;
    Windows windows;
    int surface = -1;  ///< at which it begins, if the model has that
  };

  const Itinerary itinerary;
  std::vector<Leg> legs;

  /// That of the first leg.
  const Medium& medium() const { return *legs[0].medium; }

  /// For a solve, its result included.
  double bytes_needed() const;

  void check(const Source& source) const;

  /// Whether to solve from the receivers instead: they are fewer, and the phase takes the same time
  /// both ways. The sources must be points in the grid.
  bool is_better_reversed(Method method, std::size_t sources, std::size_t receivers) const;

  /// The last leg, which holds the earlier ones. It has no values yet.
  std::shared_ptr<Solution> solve(const Source& source, const Options& options) const;

 private:
  /// How one source's wave goes: a start for each leg, of which only the first has seeds.
  struct Plan {
    std::vector<Start> starts;
    std::vector<Itinerary::Sides> sides;
  };

  void prepare_legs(const Model& model, int threads);
  void find_surfaces(const Model& model);
  void prepare_outside(const Model& model, int threads);
  bool is_distant(const Source& source) const;
  Plan plan_for(const Source& source, Method method) const;
  std::vector<Itinerary::Sides> sides_from(bool below) const;
  std::vector<Start> starts_for(const std::vector<Itinerary::Sides>& sides) const;
  std::shared_ptr<Solution> solve_distant(const Source& source, const Options& options) const;
  std::shared_ptr<Solution> march(std::vector<Start> starts, const Options& options,
                                  double first_share) const;
  std::shared_ptr<const Medium> staircase(int threads) const;

  int above_ = -1;       ///< the surface of Itinerary::above
  std::string missing_;  ///< why only a distant source can be solved, if that is so
  std::unique_ptr<const Route> outside_;

  /// The paper's methods know no surfaces. Their medium is made when one is first asked for.
  mutable std::once_flag staircase_made_;
  mutable std::shared_ptr<const Medium> staircase_;
};

/// The same as for waves, over all the legs of these solvers.
void require_own_speeds(const Model& model, const std::vector<Solver>& solvers);

/// How many sources to solve at once, each on one thread; or 1, for all the threads on each in
/// turn.
int side_by_side(const std::vector<Solver>& solvers, int sources, int threads);

}  // namespace ngspm::detail

#include <ngspm/solver.hpp>

#include "phases/leg.hpp"
#include "phases/route.hpp"
#include "support/threads.hpp"

namespace ngspm {

using namespace detail;

Solver::Solver(const Model& model, Wave wave, int threads)
    : route_(std::make_shared<const Route>(model, Itinerary{"", {{wave}}}, threads)) {}

Solver::Solver(const Model& model, const Phase& phase, int threads)
    : route_(std::make_shared<const Route>(model, Itinerary::of(phase), threads)) {}

const Grid& Solver::grid() const { return route_->medium().grid; }

void Solver::check(const Source& source) const { route_->check(source); }

Traveltimes Solver::solve(const Source& source, const Options& options) const {
  if (std::isnan(options.max_time))
    fail("max_time is NaN; it must be a number of seconds, or infinite");
  const std::shared_ptr<Solution> solution = route_->solve(source, options);
  solution->phase = route_->itinerary.code;
  collect(*solution, thread_count(options.threads, solution->medium->lattice.count));
  if (options.progress && !options.progress(1)) throw Cancelled();
  return Solution::wrap(solution);
}

Traveltimes solve(const Model& model, const Source& source, const Options& options) {
  return Solver(model, Wave::automatic, options.threads).solve(source, options);
}

const char* version() { return NGSPM_VERSION; }

}  // namespace ngspm

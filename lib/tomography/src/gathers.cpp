#include "gathers.hpp"

#include <set>
#include <utility>

#include "media/layering.hpp"
#include "median.hpp"
#include "rays/rays.hpp"
#include "support/cluster.hpp"
#include "support/threads.hpp"

namespace ngspm::detail {
namespace {

constexpr const char* kNoArrival = "nothing arrives at its receiver";

bool is_finite(const Point& point) { return std::isfinite(point[0] + point[1] + point[2]); }

/// Why a time cannot be read at this end of a pick; empty if it can.
std::string problem_at(const Medium& medium, const Point& point, const char* end) {
  if (!medium.grid.contains(point))
    return text("its ", end, " at ", medium.geometry.describe(point), " is outside the model");
  if (medium.strata && !medium.strata->footing(medium.geometry.index(point)))
    return text("its ", end, " at ", medium.geometry.describe(point), " is in the air");
  return "";
}

/// The first of the picks that have problems, by name, and then how many more there are.
std::string name_unused(const std::vector<Pick>& picks, const std::vector<std::string>& problems) {
  constexpr std::size_t kMostNamed = 20;
  std::string list;
  std::size_t count = 0;
  for (std::size_t n = 0; n < picks.size(); ++n) {
    if (problems[n].empty() || ++count > kMostNamed) continue;
    list += text("\n  ", picks[n].origin.empty() ? text("pick ", n + 1) : picks[n].origin, ": ",
                 problems[n]);
  }
  if (count > kMostNamed)
    list += text("\n  and ", count - kMostNamed, " more, which a table of residuals lists");
  return count == 0 ? "" : text(count, " of the ", picks.size(), " picks cannot be used:", list);
}

}  // namespace

std::deque<Chains> Prepared::chains() const {
  std::deque<Chains> all;
  for (const Solver& solver : solvers) all.emplace_back(model, solver);
  return all;
}

std::vector<Parameter> Prepared::speeds() const {
  std::set<Parameter> found;
  for (const Chains& phase : chains()) {
    for (int leg = 0; leg < std::ssize(phase.route().legs); ++leg)
      found.insert(phase.of(leg, 0).parameters().front());
  }
  return {found.begin(), found.end()};
}

void Prepared::require(const std::vector<Parameter>& parameters) const {
  std::vector<Parameter> choices;
  for (const Chains& phase : chains())
    std::ranges::copy(phase.parameters(), std::back_inserter(choices));
  for (const Parameter parameter : parameters) {
    if (parameter != Parameter::slowness && std::ranges::count(choices, parameter) == 0)
      refuse_parameter(parameter, choices);
    if (std::ranges::count(parameters, parameter) > 1)
      fail(name_of(parameter), " is asked for twice; name it once");
  }
}

Gathers::Gathers(const Model& model, const std::vector<Pick>& picks, const PickOptions& options)
    : picks_(picks),
      options_(options),
      threads_(thread_count(options.threads, std::numeric_limits<int>::max())),
      first_{model, {}},
      problems_(picks.size()) {
  if (picks.empty()) fail("no pick is given; give one or more");
  check_observations();
  std::map<std::string, std::vector<std::size_t>> by_phase;
  for (std::size_t n = 0; n < picks.size(); ++n) {
    if (is_finite(picks[n].source) && is_finite(picks[n].receiver)) {
      by_phase[picks[n].phase].push_back(n);
    } else {
      reject(n, "it has a coordinate that is not finite");
    }
  }
  for (const auto& [code, own] : by_phase) add_phase(code, own);
  require_own_speeds(model, first_.solvers);
  if (gathers_.empty()) require_some(std::vector(picks.size(), kNaN));
}

void Gathers::reject(std::size_t pick, const std::string& problem) {
  if (uses(pick)) problems_[pick] = problem;
}

void Gathers::check_observations() {
  if (options_.error && !(*options_.error > 0 && *options_.error < kInfinity))
    fail("`error` is ", *options_.error, "; give a positive number of seconds");
  for (std::size_t n = 0; n < picks_.size(); ++n) {
    const Pick& pick = picks_[n];
    problems_[n] = pick.problem;
    const double time = pick.time - pick.origin_time;
    if (!(time > 0 && time < kInfinity)) reject(n, text("its traveltime is ", time));
    if (!options_.error && (pick.error <= 0 || std::isinf(pick.error)))
      reject(n, text("its error is ", pick.error));
  }
}

Solver Gathers::solver_for(const Model& model, const std::string& code) const {
  return code.empty() ? Solver(model, options_.wave, options_.threads)
                      : Solver(model, Phase(code), options_.threads);
}

/// Earthquakes far outnumber the stations that record them.
bool Gathers::is_better_reversed(const Solver& solver,
                                 const std::vector<std::size_t>& picks) const {
  std::set<Point> sources, receivers;
  for (const std::size_t n : picks) {
    if (Layering::of(first_.model).outside && !solver.grid().contains(picks_[n].source))
      return false;
    sources.insert(picks_[n].source);
    receivers.insert(picks_[n].receiver);
  }
  return Route::of(solver).is_better_reversed(options_.method, sources.size(), receivers.size());
}

void Gathers::add_phase(const std::string& code, const std::vector<std::size_t>& picks) {
  try {
    first_.solvers.push_back(solver_for(first_.model, code));
  } catch (const OutOfMemory&) {
    throw;
  } catch (const Error& error) {
    if (code.empty()) throw;
    for (const std::size_t n : picks) reject(n, error.what());
    return;
  }
  const Solver& solver = first_.solvers.back();
  const Medium& medium = Route::of(solver).medium();
  const bool reversed = is_better_reversed(solver, picks);
  std::map<Point, std::vector<std::size_t>> by_shot;
  for (const std::size_t n : picks) {
    const Pick& pick = picks_[n];
    std::string problem = problem_at(medium, pick.receiver, "receiver");
    if (problem.empty() && reversed) problem = problem_at(medium, pick.source, "source");
    problem.empty() ? by_shot[reversed ? pick.receiver : pick.source].push_back(n)
                    : reject(n, problem);
  }
  for (auto& [shot, own] : by_shot) {
    try {
      solver.check(Source(shot));
      gathers_.push_back({shot, codes_.size(), std::move(own)});
    } catch (const Error& error) {
      for (const std::size_t n : own) reject(n, reversed ? kNoArrival : error.what());
    }
  }
  codes_.push_back(code);
  reversed_.push_back(reversed);
}

Prepared Gathers::prepare(Model model) const {
  Prepared prepared{std::move(model), {}};
  for (const std::string& code : codes_)
    prepared.solvers.push_back(solver_for(prepared.model, code));
  return prepared;
}

/// A pick without an error is as good as the typical one that has.
std::vector<double> Gathers::errors(double otherwise) const {
  std::vector<double> errors(picks_.size()), known;
  for (std::size_t n = 0; n < picks_.size(); ++n) {
    if (uses(n) && !std::isnan(picks_[n].error)) known.push_back(picks_[n].error);
  }
  if (!known.empty()) otherwise = median(std::move(known));
  std::size_t unknown = 0;
  for (std::size_t n = 0; n < errors.size(); ++n) {
    errors[n] = options_.error.value_or(picks_[n].error);
    if (!std::isnan(errors[n])) continue;
    errors[n] = otherwise;
    unknown += uses(n);
  }
  if (unknown > 0 && options_.note) {
    options_.note(text(unknown, " picks have no error, and are given ", brief(otherwise),
                       " s; `error` sets that of all"));
  }
  return errors;
}

void Gathers::advance(double share) const {
  if (!options_.progress) return;
  const std::lock_guard lock(mutex_);
  done_ = std::min(done_ + share, 1.0);
  if (!options_.progress(done_)) throw Cancelled();
}

void Gathers::solve(const Prepared& prepared, const Work& work, const Cluster& cluster) const {
  require_sound(cluster);
  const int count =
                static_cast<int>(gathers_.size() + cluster.size - 1 - cluster.rank) / cluster.size,
            team = side_by_side(prepared.solvers, count, threads_),
            threads = team > 1 ? 1 : threads_;
  const auto begin = [&](std::size_t gather) {
    double done = 0;
    const auto progress = [&](double fraction) {
      advance((fraction - std::exchange(done, fraction)) / count);
      return true;
    };
    const Solver& solver = prepared.solvers[gathers_[gather].phase];
    return work(gather,
                solver.solve(Source(gathers_[gather].shot),
                             {options_.method, threads, options_.max_time, progress}),
                threads);
  };
  done_ = 0;
  FirstError error;
#pragma omp parallel for num_threads(team) schedule(dynamic) ordered if (team > 1)
  for (int n = 0; n < count; ++n) {
    Finish finish;
    error.guard(n,
                [&] { finish = begin(static_cast<std::size_t>(n) * cluster.size + cluster.rank); });
    if (!finish) continue;
#pragma omp ordered
    error.guard(n, finish);
  }
  error.rethrow();
}

void Gathers::sample(const Gather& gather, const Traveltimes& times,
                     std::vector<double>& predicted) const {
  for (const std::size_t n : gather.picks)
    predicted[n] = picks_[n].origin_time + times.at(far_end(gather, n));
}

std::vector<Ray> Gathers::rays(const Gather& gather, std::span<const std::size_t> picks,
                               const Traveltimes& times) const {
  std::vector<Point> ends;
  ends.reserve(picks.size());
  for (const std::size_t n : picks) ends.push_back(far_end(gather, n));
  return rays_of(Solution::of(times), ends,
                 reversed_[gather.phase] ? Way::to_source : Way::from_source, [&] { advance(); });
}

std::vector<double> Gathers::predict(const Prepared& prepared) const {
  std::vector<double> predicted(picks_.size(), kNaN);
  solve(prepared, [&](std::size_t gather, const Traveltimes& times, int /*threads*/) {
    sample(gathers_[gather], times, predicted);
    return Finish();
  });
  return predicted;
}

std::vector<std::string> Gathers::problems_with(const std::vector<double>& predicted) const {
  std::vector<std::string> problems = problems_;
  for (std::size_t n = 0; n < problems.size(); ++n) {
    if (uses(n) && std::isnan(predicted[n])) problems[n] = kNoArrival;
  }
  return problems;
}

void Gathers::require_some(const std::vector<double>& predicted) const {
  const std::vector<std::string> problems = problems_with(predicted);
  if (std::ranges::count(problems, "") == 0)
    fail(name_unused(picks_, problems),
         "\nCheck the picks' units and coordinates against the model's");
}

Prediction Gathers::conclude(std::vector<double> predicted) const {
  std::vector<std::string> problems = problems_with(predicted);
  const std::string unused = name_unused(picks_, problems);
  if (options_.warning && !unused.empty()) options_.warning(unused);
  return {std::move(predicted), std::move(problems)};
}

}  // namespace ngspm::detail

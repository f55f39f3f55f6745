#include "job.hpp"

#include <numeric>
#include <utility>

#include "assembly/assembly.hpp"
#include "base/gdal_support.hpp"
#include "march/kernel.hpp"
#include "outputs.hpp"
#include "rays/solution.hpp"
#include "support/threads.hpp"

namespace ngspm {
namespace detail {

std::vector<std::size_t> numbers(std::size_t first, std::size_t count) {
  std::vector<std::size_t> all(count);
  std::iota(all.begin(), all.end(), first);
  return all;
}

Job::Job(Model model, const std::vector<Site>& sources, const SurveyOptions& options,
         OriginTime origin)
    : options_(options), origin_(origin), model_(std::move(model)) {
  if (sources.empty()) fail("no source is given; give one or more");
  if (!options.phases.empty() && options.wave != Wave::automatic)
    fail("`phases` names its own waves; leave out `wave`");
  Names codes;
  for (const Phase& phase : options.phases) {
    if (!codes.take(phase.code())) fail("`phases` has ", phase.code(), " twice; give it once");
  }
  std::ranges::transform(sources, std::back_inserter(sources_), Place::of);
  const ModelFiles files = ModelFiles::of(*model_);
  model_name_ = files.paths.empty() ? "" : without_secrets(files.paths[0]);
  model_paths_ = files.kept;
  surfaces_ = surfaces_of(*model_);
  const double start = omp_get_wtime();
  in_file(files.name, [&] {
    if (options.phases.empty()) solvers_.emplace_back(*model_, options.wave, options.threads);
    for (const Phase& phase : options.phases)
      solvers_.emplace_back(*model_, phase, options.threads);
    require_own_speeds(*model_, solvers_);
  });
  summary_.solve_seconds = omp_get_wtime() - start;
  summary_.medium = medium().description;
  summary_.vector_target = vector_target();
  summary_.sources = sources.size();
  summary_.threads = options.threads > 0 ? options.threads : omp_get_max_threads();
  if (medium().wave == Wave::automatic && medium().shear)
    note("the model has no P speed, so the times are those of S");
  check_sources();
}

std::vector<std::string> Job::codes() const {
  std::vector<std::string> codes;
  codes.reserve(solvers_.size());
  for (const Solver& solver : solvers_) codes.push_back(Route::of(solver).itinerary.code);
  return codes;
}

void Job::check_sources() const {
  Names names;
  for (const Place& source : sources_) {
    if (!names.take(source.name))
      fail("two sources are called '", source.name, "'; rename one of them");
    try {
      for (const Solver& solver : solvers_)
        solver.check(source.source().delayed(-left_out(source)));
    } catch (const Error& error) {
      fail(source.origin, source.from_file ? " (" + source.name + ")" : "", ": ",
           model_name_.empty() ? "" : text("in ", model_name_, ", "), error.what(), ".",
           source.hint);
    }
  }
  if (std::ranges::all_of(sources_, [&](const Place& source) {
        return !source.times && source.delay > options_.max_time;
      }))
    fail("`max_time` ", options_.max_time, " is before every source fires; raise it");
}

Protection Job::protection(const WriteOptions& files, const std::vector<Site>& receivers) const {
  std::set<const std::vector<std::string>*> lists;
  for (const Place& source : sources_) lists.insert(source.files.get());
  for (const Site& receiver : receivers) lists.insert(Place::of(receiver).files.get());
  lists.erase(nullptr);
  std::vector<std::string> paths;
  for (const std::vector<std::string>* list : lists)
    std::ranges::copy(*list, std::back_inserter(paths));
  return protection_of(files, model_paths_, paths);
}

Metadata Job::metadata(const WriteOptions& files) const {
  Metadata metadata = describe_run(files.command);
  metadata.merge(describe_solve(medium(), options_.method, codes()));
  return metadata;
}

void Job::advance(double share) {
  if (!options_.progress) return;
  const std::lock_guard lock(mutex_);
  done_ = std::min(done_ + share, 1.0);
  if (!options_.progress(done_)) throw Cancelled();
}

void Job::commit(const std::vector<Staging*>& outputs, const WriteOptions& files) {
  advance(1);
  detail::commit(outputs, files);
}

void Job::solve(const std::vector<std::size_t>& which, double share, const Use& use) {
  solve(sources_, which, share, use);
}

void Job::solve(const std::vector<Place>& places, const std::vector<std::size_t>& which,
                double share, const Use& use) {
  const int count = static_cast<int>(which.size()),
            team = side_by_side(solvers_, count, summary_.threads);
  std::vector<double> seconds(team);
  const auto solve_one = [&](int n, int thread) {
    use(which[n], [&](std::size_t phase) {
      const Place& source = places[which[n]];
      const Options options{options_.method, team > 1 ? 1 : options_.threads,
                            options_.max_time - left_out(source),
                            [&, done = 0.0](double fraction) mutable {
                              advance(share * (fraction - std::exchange(done, fraction)) /
                                      static_cast<double>(solvers_.size()));
                              return true;
                            }};
      const double start = omp_get_wtime();
      Traveltimes times =
          solvers_[phase].solve(source.source().delayed(-left_out(source)), options);
      seconds[thread] += omp_get_wtime() - start;
      const std::lock_guard lock(mutex_);
      summary_.counts += times.counts();
      summary_.unreached_nodes = std::max(summary_.unreached_nodes, times.unreached());
      if (Solution::of(times).start.seeds.empty()) note_absence(source, phase);
      return times;
    });
  };
  if (team == 1) {
    for (int n = 0; n < count; ++n) solve_one(n, 0);
  } else {
    FirstError error;
#pragma omp parallel for num_threads(team) schedule(dynamic)
    for (int n = 0; n < count; ++n) error.guard(n, [&] { solve_one(n, omp_get_thread_num()); });
    error.rethrow();
  }
  summary_.solve_seconds += std::ranges::max(seconds);
}

/// A catalogue may have thousands of events below a reflector.
void Job::note_absence(const Place& source, std::size_t phase) {
  constexpr int kMostNamed = 3;
  if (++absences_[phase] > kMostNamed) return;
  note(text(source.name, " has no arrival ", codes()[phase],
            " in this model, so all its times are nodata; it may lie beyond the reflector",
            absences_[phase] == kMostNamed ? ". Further such sources are not named" : ""));
}

void Job::solve_all(const Use& use) {
  solve(numbers(0, sources_.size()), 1 / static_cast<double>(sources_.size()), use);
}

}  // namespace detail

SurveySummary solve_each(Model model, const std::vector<Site>& sources,
                         const std::function<void(std::size_t, const Traveltimes&)>& use,
                         const SurveyOptions& options) {
  detail::Job job(std::move(model), sources, options, detail::Job::OriginTime::included);
  job.drop_model();
  job.solve_all([&](std::size_t source, const detail::Job::Solve& solve) {
    for (std::size_t phase = 0; phase < job.solvers().size(); ++phase) use(source, solve(phase));
  });
  job.advance(1);
  return job.summary();
}

}  // namespace ngspm

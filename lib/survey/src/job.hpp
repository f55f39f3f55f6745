#pragma once

#include <map>
#include <mutex>
#include <ngspm/survey.hpp>

#include "dataset/recorded_surfaces.hpp"
#include "output/staging.hpp"
#include "phases/route.hpp"
#include "points/places.hpp"

namespace ngspm::detail {

/// So many, from `first` on.
std::vector<std::size_t> numbers(std::size_t first, std::size_t count);

/// A model, prepared once, and its sources, each checked before any is solved.
class Job {
 public:
  /// Maps hold each source's origin time in float32. Rays add it afterwards, and lose nothing.
  enum class OriginTime { included, left_out };

  /// `options` must outlive the job.
  Job(Model model, const std::vector<Site>& sources, const SurveyOptions& options,
      OriginTime origin);

  /// Frees the model's samples, which solving does not need.
  void drop_model() { model_.reset(); }

  const Model& model() const { return model_.value(); }
  /// There is one for each phase, or one for the first arrival.
  const std::vector<Solver>& solvers() const { return solvers_; }
  const Medium& medium() const { return Route::of(solvers_[0]).medium(); }

  /// Each solver's code; it is empty for a first arrival.
  std::vector<std::string> codes() const;
  const std::vector<NamedSurface>& surfaces() const { return surfaces_; }
  const Grid& grid() const { return solvers_[0].grid(); }
  const std::vector<Place>& sources() const { return sources_; }
  const SurveyOptions& options() const { return options_; }

  /// Solves these sources, several at once if the cores and the memory allow. `use` is called on
  /// the solving thread, in no fixed order, and solves each phase once. Each source advances the
  /// progress by `share`.
  using Solve = std::function<Traveltimes(std::size_t phase)>;
  using Use = std::function<void(std::size_t source, const Solve&)>;
  void solve(const std::vector<std::size_t>& which, double share, const Use& use);
  void solve_all(const Use& use);

  /// The same from other places than the sources, which the solvers must accept.
  void solve(const std::vector<Place>& places, const std::vector<std::size_t>& which, double share,
             const Use& use);

  /// Reports the progress, and throws Cancelled if the caller says so. Any thread may call it.
  void advance(double share = 0);
  void note(const std::string& message) const {
    if (options_.note) options_.note(message);
  }

  /// Of the solves so far.
  SurveySummary summary() const { return summary_; }

  /// What outputs must not replace, with the files that these receivers came from.
  Protection protection(const WriteOptions& files, const std::vector<Site>& receivers = {}) const;

  /// What outputs record of the run and the solve.
  Metadata metadata(const WriteOptions& files) const;

  /// Puts complete outputs in place, unless the job is cancelled.
  void commit(const std::vector<Staging*>& outputs, const WriteOptions& files);

 private:
  double left_out(const Place& source) const {
    return origin_ == OriginTime::left_out ? source.delay : 0;
  }
  void check_sources() const;
  void note_absence(const Place& source, std::size_t phase);

  const SurveyOptions& options_;
  OriginTime origin_;
  std::optional<Model> model_;
  std::string model_name_;
  std::vector<std::string> model_paths_;
  std::map<std::size_t, int> absences_;  ///< by phase: the sources that have no such arrival
  std::vector<Place> sources_;
  std::vector<NamedSurface> surfaces_;
  std::vector<Solver> solvers_;
  std::mutex mutex_;  ///< guards the two below
  SurveySummary summary_;
  double done_ = 0;
};

}  // namespace ngspm::detail

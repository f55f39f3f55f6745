#pragma once

#include <functional>

#include "common_options.hpp"
#include "console.hpp"

namespace ngspm::program {

/// A model, prepared once, and its sources, each checked before any is solved.
class Survey {
 public:
  /// Maps hold each source's origin time in float32. Other users add it themselves, and lose
  /// nothing.
  enum class Origin { included, left_out };

  Survey(const Arguments& arguments, Origin origin);

  /// Frees the model's samples, which solving does not need.
  void drop_model() { model_.reset(); }

  const Model& model() const { return model_.value(); }
  const Solver& solver() const { return solver_.value(); }
  const Grid& grid() const { return solver().grid(); }
  const std::vector<Place>& sources() const { return sources_; }
  std::vector<Place> read_receivers();
  std::string hint_for(const Place& place) const { return places_.hint_for(place); }

  /// What outputs must not replace.
  Protection protection() const;

  /// Solves these sources, several at once if the cores and the memory allow. `use` is called on
  /// the solving thread, in no fixed order. Each solve advances `progress` by `share`.
  using Use = std::function<void(std::size_t source, const Traveltimes&)>;
  void solve(const std::vector<std::size_t>& which, ProgressLine& progress, double share,
             const Use& use);

  /// Differs if any time would. Needs the model.
  std::size_t fingerprint() const;

  /// From samples in memory to times in memory.
  double solve_seconds() const { return seconds_; }
  int threads() const;

  /// What outputs record of the run and the solve.
  Metadata metadata() const;

 private:
  void read_sources();
  double left_out(const Place& source) const {
    return origin_ == Origin::left_out ? source.delay : 0;
  }
  void check_source(const Place& source) const;
  void add_raster_source(const std::string& argument, bool mask);

  const Arguments& arguments_;
  Origin origin_;
  Options options_;
  Wave wave_;
  Assembly assembly_;
  std::optional<Model> model_;
  PlaceReader places_;
  std::vector<Place> sources_;
  std::optional<Solver> solver_;
  double seconds_ = 0;
};

}  // namespace ngspm::program

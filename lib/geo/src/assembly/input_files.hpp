// Opens the files that belong to one model, and brings their variables onto its grid.
#pragma once

#include <map>
#include <ngspm/geo.hpp>

#include "assembly/inputs.hpp"
#include "assembly/unit_choices.hpp"
#include "readings/world.hpp"
#include "resample/resample.hpp"

namespace ngspm::detail {

/// The same variable, which keeps in `sizes` those of the samples that are read. Both must outlive
/// it.
Variable measured(const Variable& variable, Sizes& sizes);

class InputFiles {
 public:
  /// `path` is the model's own file, `own` that file's layout and `target` the one to solve on. The
  /// layouts may be filled in later, and must outlive this.
  InputFiles(std::string path, const ReadOptions& options, const Layout& own, const Layout& target);
  InputFiles(const InputFiles&) = delete;
  InputFiles& operator=(const InputFiles&) = delete;

  const OpenOptions& options() const { return open_options_; }
  const UnitChoices& units() const { return units_; }

  /// Every file that was opened.
  const std::vector<std::string>& paths() const { return paths_; }

  const Dataset& open(const std::string& path);

  /// Whether this program wrote a file that is open.
  bool is_ours(const std::string& path) const { return datasets_.at(path).is_ours(); }

  /// Throws Error if the samples of an open file hold what may be a mark for nodata.
  void check_fill(const std::string& name, const Input& input, const Sizes& sizes,
                  double factor = 0) const;

  /// A surface or firing times, on a grid.
  std::vector<float> read_checked(const Input& input, const Layout& target, Blend blend) const;

  /// Adds a file that another reader opens to those that were read.
  const std::string& note_path(const std::string& path) { return paths_.emplace_back(path); }

  /// FILE[@VARIABLE]; with no FILE, the model's own.
  Input find(const std::string& argument);

  std::vector<float> read_onto(const Variable& variable, const std::string& path,
                               const Layout& target, const Resampling& how) const;

  /// Seconds on the model's grid, from FILE[@VARIABLE]; NaN where nothing fires. The nonzero
  /// samples of a `mask` fire at once.
  std::vector<float> read_firing_times(const std::string& argument, bool mask);

  /// A variable's layout with its units settled. Where it says nothing, it is taken to be like the
  /// model.
  Layout layout_for(const Variable& variable, const std::string& path) const;

 private:
  void take_crs_and_units(Layout& layout, bool own_file) const;

  std::string path_;
  bool crs_given_;
  UnitChoices units_;
  OpenOptions open_options_;
  const Layout &own_, &target_;
  std::map<std::string, Dataset> datasets_;
  std::vector<std::string> paths_;
};

}  // namespace ngspm::detail

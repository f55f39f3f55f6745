// Gathers a model's parameters from files and constants onto one grid, in SI units.
#pragma once

#include <map>
#include <ngspm/geo.hpp>

#include "dataset.hpp"
#include "inputs.hpp"
#include "resample.hpp"
#include "target_grid.hpp"
#include "terrain.hpp"
#include "unit_choices.hpp"

namespace ngspm::detail {

class Assembly {
 public:
  /// Opens the files and finds the parameters in them, but reads no samples.
  Assembly(const std::string& path, const ReadOptions& options, Bearing bearing = Bearing::kept);
  Assembly(const Assembly&) = delete;
  Assembly& operator=(const Assembly&) = delete;

  /// Reads the model. With `for_solving`, first checks that a solve too will fit in memory.
  Model read(bool for_solving);

  /// The rest serve once the model is read.
  const Layout& layout() const { return target_; }
  const std::optional<Terrain>& terrain() const { return terrain_; }

  /// Seconds on the model's grid, from FILE[@VARIABLE]; NaN where nothing fires. The nonzero
  /// samples of a `mask` fire at once.
  std::vector<float> read_firing_times(const std::string& argument, bool mask);

  /// Every file that was read.
  const std::vector<std::string>& files() const { return files_; }

  const Inputs& inputs() const { return inputs_; }

 private:
  const Dataset& open(const std::string& path);
  Input find(const std::string& argument);
  void choose_own_layout(const Variable& variable);
  Layout layout_for(const Variable& variable, const std::string& path) const;
  void take_crs_and_units(Layout& layout, bool own_file) const;
  std::vector<float> read_onto(const Variable& variable, const std::string& path,
                               const Layout& target, const Resampling& how) const;
  std::vector<float> read_in_si(Parameter parameter);
  std::string infer_unit(Parameter parameter, const std::vector<float>& samples) const;
  void settle_axes();
  void read_terrain();
  void require_room(bool for_solving) const;

  std::string path_;
  ReadOptions options_;
  OpenOptions open_options_;
  UnitChoices units_;
  std::map<std::string, Dataset> datasets_;
  std::vector<std::string> files_;
  Inputs inputs_;
  Layout own_, target_;
  std::optional<Terrain> terrain_;
};

}  // namespace ngspm::detail

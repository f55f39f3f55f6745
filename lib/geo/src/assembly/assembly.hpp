// Gathers a model's parameters from files and constants onto one grid, in SI units.
#pragma once

#include <map>
#include <ngspm/geo.hpp>

#include "assembly/parameter_reader.hpp"
#include "assembly/relations.hpp"

namespace ngspm::detail {

/// What a Model keeps of where it came from.
struct ModelFiles {
  struct Origin {
    std::string from;  ///< a file and its variable, or "a constant"
    std::string unit;  ///< the one that it was read in
  };

  std::string name = "the model";  ///< for messages: the files that its parameters come from
  std::vector<std::string> paths;  ///< every file that was read, its own first
  std::vector<std::string> kept;   ///< the same from the root, for outputs to keep clear of
  std::map<Parameter, Origin> origins;
  ReadOptions options;  ///< without their callbacks
  Layout own;           ///< of its own file

  /// Plain ones for a model that came from no file.
  static ModelFiles of(const Model& model);
};

class Assembly {
 public:
  /// Opens the files and finds the parameters in them, but reads no samples.
  Assembly(const std::string& path, const ReadOptions& options);

  Model read();

 private:
  /// A parameter that is set from a horizon down to the next.
  struct LayerInput {
    std::string horizon;
    Parameter parameter;
    Input input;
  };

  Inputs read_assignments(const std::vector<std::string>& arguments, bool in_si);
  void find_references();
  void check_scales() const;
  void choose_own_layout(const Variable& variable);
  void settle_axes(std::span<const float> speeds);
  void settle_datum();
  Model fill_model(std::vector<float> speeds);
  void read_surfaces();
  void add_layers(Model& model);
  void apply_ratios(Model& model);
  void require_room() const;
  ModelFiles record();

  std::string path_;
  SurfaceOptions surface_options_;
  const ReadOptions& options_;
  Layout own_, target_;
  InputFiles files_;
  Inputs inputs_;
  std::vector<LayerInput> layer_inputs_;
  std::vector<double> ground_;
  std::vector<Horizon> horizons_;
  Ratios ratios_;
  std::map<Parameter, std::string> derived_;  ///< the ratio that gave each
  ParameterReader reader_;
};

}  // namespace ngspm::detail

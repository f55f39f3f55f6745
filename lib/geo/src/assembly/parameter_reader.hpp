// Brings one input onto the grid and into SI units.
#pragma once

#include "assembly/surfaces.hpp"
#include "readings/world.hpp"

namespace ngspm::detail {

class ParameterReader {
 public:
  /// The arguments must outlive this, which sees them as they are filled in.
  ParameterReader(const SurfaceOptions& options, const InputFiles& files, const Inputs& inputs,
                  const Layout& target, const std::vector<double>& ground,
                  const std::vector<Horizon>& horizons)
      : options_(options),
        files_(files),
        inputs_(inputs),
        target_(target),
        ground_(ground),
        horizons_(horizons) {}

  /// Settles the input's unit. With `below`, the samples are those of that horizon's layer, carried
  /// over the whole grid. Otherwise each node has its own layer's.
  std::vector<float> read_in_si(Parameter parameter, Input& input,
                                const std::string& below = "") const;

  /// Those of vpvs or xi.
  std::vector<float> read_ratio(const std::string& name, Input& input) const;

 private:
  /// On the grid, with the sizes that the file's own samples had.
  struct Samples {
    std::vector<float> values;
    Sizes sizes;
  };

  Samples read(const Input& input, Blend blend, double scale, const std::string& below,
               bool continuous = false) const;
  std::vector<float> onto_grid(const Input& input, const Resampling& how, const std::string& below,
                               bool continuous) const;
  std::vector<float> read_perturbed(Parameter parameter, Input& input,
                                    const std::string& below) const;
  std::string infer_unit(Parameter parameter, const Input& input, const Sizes& sizes) const;
  void check_speeds(const std::string& name, const Input& input, const Sizes& sizes) const;

  const SurfaceOptions& options_;
  const InputFiles& files_;
  const Inputs& inputs_;
  const Layout& target_;
  const std::vector<double>& ground_;
  const std::vector<Horizon>& horizons_;
};

}  // namespace ngspm::detail

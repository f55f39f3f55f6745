// From an inversion's unknowns to a model. They are the changes from the start: one parameter's on
// the whole mesh, and then the next one's.
#pragma once

#include "gathers.hpp"
#include "mesh.hpp"
#include "scale.hpp"

namespace ngspm::detail {

class Unknowns {
 public:
  /// Throws Error for a parameter that the start lacks or the picks do not depend on.
  Unknowns(const Prepared& start, const InversionOptions& options);

  const std::vector<Parameter>& parameters() const { return parameters_; }
  const Mesh& mesh() const { return mesh_; }
  Eigen::Index size() const { return mesh_.size() * std::ssize(parameters_); }

  /// One parameter's part of a vector of unknowns.
  template <class Values>
  auto part(Values& values, std::size_t parameter) const {
    return values.segment(static_cast<Eigen::Index>(parameter) * mesh_.size(), mesh_.size());
  }

  /// A model, and for each of the samples that were changed their slopes by the change.
  struct Rocks {
    Model model;
    std::vector<std::vector<float>> slopes;
  };

  /// Where a node's change would make a rock impossible, it gets only a part of that.
  Rocks rocks_for(const Eigen::VectorXd& unknowns) const;

  /// The place in Rocks::slopes of a parameter's samples in a layer; negative if it has none.
  int samples_of(std::size_t parameter, int layer) const { return by_layer_[layer][parameter]; }

 private:
  /// A parameter's values in the whole model, or below one horizon.
  struct Samples {
    std::size_t parameter;
    std::string horizon;
    std::vector<float> start;
  };

  using Changes = std::vector<std::vector<float>>;  ///< by parameter and node

  void find_samples();
  void keep_possible(int layer, Wave wave, Changes& changes) const;

  Model start_;
  std::vector<Parameter> parameters_;
  Mesh mesh_;
  int threads_;
  std::vector<Wave> waves_;
  std::vector<Scale> scales_;
  std::vector<Samples> samples_;
  std::vector<std::vector<int>> by_layer_;
};

}  // namespace ngspm::detail

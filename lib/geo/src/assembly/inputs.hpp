// Where each of a model's parameters comes from.
#pragma once

#include <map>
#include <memory>
#include <ngspm/model.hpp>

#include "dataset/dataset.hpp"

namespace ngspm::detail {

struct Input {
  std::string path;
  const Variable* variable = nullptr;  ///< null for a constant
  double constant = 0;
  std::string unit;  ///< the one it was read in

  /// If the input is a perturbation: its name, such as "dvs", and the speed that it is about.
  std::string perturbation{};
  std::shared_ptr<Input> reference{};

  /// The input that has the parameter's own unit.
  const Input& absolute() const { return reference ? *reference : *this; }

  std::string origin() const {
    const std::string own =
        variable ? text(without_secrets(path), " (", variable->path(), ")") : "a constant";
    return reference ? text(own, " about ", reference->origin()) : own;
  }
};

using Inputs = std::map<Parameter, Input>;
using Ratios = std::map<std::string, Input>;  ///< vpvs and xi

struct Found {
  Inputs inputs;
  const Variable* grid;  ///< the variable whose grid is the model's
};

/// What a model's own file holds, by name. `part` narrows it to one variable or group, or is empty.
/// `assigned` and `ratios` already hold what options set, which wins.
Found find_inputs(const std::string& path, const Dataset& dataset, const std::string& part,
                  Inputs assigned, Ratios& ratios, const OpenOptions& options);

/// Adds a file's perturbations to what options set: those named as one, and speeds in per cent.
void add_perturbations(const std::string& path, const Dataset& dataset, const std::string& part,
                       Inputs& assigned);

/// The speed in a reference model that a perturbation of this parameter is about.
Input reference_for(Parameter parameter, const std::string& path, const Dataset& dataset,
                    const std::string& part);

/// The wave that the file gives for `velocity` or `slowness`.
DeclaredWave declared_wave(const Inputs& inputs);

/// The parameter that carries the medium's speed, and so its length unit.
Parameter leading_parameter(const Inputs& inputs);
Parameter leading_parameter(const Model& model);
std::optional<Parameter> leading_among(const std::function<bool(Parameter)>& has);

}  // namespace ngspm::detail

// Where each of a model's parameters comes from.
#pragma once

#include <map>
#include <ngspm/model.hpp>

#include "dataset/dataset.hpp"

namespace ngspm::detail {

struct Input {
  std::string path;
  const Variable* variable = nullptr;  ///< null for a constant
  double constant = 0;
  std::string unit;  ///< the one it was read in

  std::string origin() const {
    return variable ? text(path, " (", variable->path(), ")") : "a constant";
  }
};

using Inputs = std::map<Parameter, Input>;

struct Found {
  Inputs inputs;
  const Variable* grid;  ///< the variable whose grid is the model's
};

/// What a model's own file holds, by name. `part` narrows it to one variable or group, or is empty.
/// `assigned` already holds what options set, and wins.
Found find_inputs(const std::string& path, const Dataset& dataset, const std::string& part,
                  Inputs assigned, const OpenOptions& options);

/// The wave that the file gives for `velocity` or `slowness`.
DeclaredWave declared_wave(const Inputs& inputs);

/// The parameter that carries the medium's speed, and so its length unit.
Parameter leading_parameter(const Inputs& inputs);
Parameter leading_parameter(const Model& model);
std::optional<Parameter> leading_among(const std::function<bool(Parameter)>& has);

}  // namespace ngspm::detail

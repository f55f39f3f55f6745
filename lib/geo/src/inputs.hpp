// Where each of a model's parameters comes from.
#pragma once

#include <map>
#include <ngspm/model.hpp>

#include "dataset.hpp"

namespace ngspm::detail {

struct Input {
  std::string path;
  const Variable* variable = nullptr;  ///< null for a constant
  double constant = 0;
  std::string unit;  ///< the one it was read in

  std::string origin() const {
    return variable ? text(path, " (", variable->name, ")") : "a constant";
  }
};

using Inputs = std::map<Parameter, Input>;

/// What a model's own file holds, by name. `chosen` narrows it to one variable, or is null.
/// `assigned` already holds what options set, and wins.
Inputs find_inputs(const std::string& path, const Dataset& dataset, const Variable* chosen,
                   Inputs assigned, const OpenOptions& options);

/// The parameter that carries the medium's speed, and so its length unit.
Parameter leading_parameter(const Inputs& inputs);

}  // namespace ngspm::detail

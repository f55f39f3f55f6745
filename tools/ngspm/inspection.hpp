// What the verbs say of a model without solving on it.
#pragma once

#include "arguments.hpp"
#include "assembly.hpp"

namespace ngspm::program {

/// The files that a model's parameters come from, for messages.
std::string origin_of(const Assembly& assembly);

struct Inspection {
  std::string medium;
  std::size_t barriers = 0;
};

/// Checks every node as a Solver would, without its memory.
Inspection inspect(const Model& model, Wave wave);

}  // namespace ngspm::program

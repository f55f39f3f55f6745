// Says what is likely to have gone wrong with a model's input.
#pragma once

#include <span>

#include "assembly/inputs.hpp"
#include "dataset/dataset.hpp"

namespace ngspm::detail {

/// Rows of a new step that end short of the model's bottom.
void note_if_cut_short(const Layout& own, const Layout& target, const OpenOptions& options);

/// A model on the Earth whose top lies below the surface.
void note_if_buried(const Layout& target, const OpenOptions& options);

/// Throws Error for nodes that have a perturbation and no reference speed. `change` may hold one
/// value for all.
void require_covered(const Input& input, std::span<const float> speeds,
                     std::span<const float> change);

/// Rows that are too far apart for the layers between a reference's repeated depths. `rows` are the
/// target's on that axis, and `unit_ratio` leads back to the target's unit.
void note_if_layers_lost(const Input& reference, std::span<const double> rows, double unit_ratio,
                         const OpenOptions& options);

/// Throws Error if a variable that nothing reads looks like a parameter that would change the
/// times.
void require_no_look_alike(const std::string& path, const Variable& unused, const Inputs& inputs);

/// Throws the Error for a perturbation that has no reference.
[[noreturn]] void refuse_perturbation(const std::string& name);

/// Throws the Error for a unit that is not the parameter's.
[[noreturn]] void refuse_unit(Parameter parameter, const Input& input,
                              std::span<const float> samples);

}  // namespace ngspm::detail

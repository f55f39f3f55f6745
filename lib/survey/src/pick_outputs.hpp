// What the outputs of picks share.
#pragma once

#include <ngspm/picks.hpp>

#include "output/vector_writer.hpp"
#include "outputs.hpp"

namespace ngspm::detail {

/// No output replaces the model's files or the picks'.
Protection protection_of(const Survey& survey, const WriteOptions& files);

/// The columns observed, residual and problem. The residual is the observed less the predicted.
VectorWriter::Fields residual_fields(const Pick& pick, double predicted,
                                     const std::string& problem);

}  // namespace ngspm::detail

// Writing a model, and maps that go with it.
#pragma once

#include "output/map_writer.hpp"

namespace ngspm::detail {

/// Throws Error, naming the path, unless its format can hold the model.
void require_model_format(const std::string& path, const Model& model, const WriteOptions& options);

struct ExtraMap {
  Layer layer;
  const std::vector<float>* values;
};

/// Writes straight to the file, whose format has been checked.
void write_model(const std::string& file, const Model& model, const WriteOptions& options,
                 const std::vector<ExtraMap>& extras = {}, const Metadata& metadata = {});

}  // namespace ngspm::detail

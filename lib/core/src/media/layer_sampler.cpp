#include "media/layer_sampler.hpp"

namespace ngspm::detail {

std::vector<Model> layers_of(const Model& model) {
  std::vector<Model> layers;
  layers.reserve(Layering::of(model).layers());
  for (int layer = 0; layer < Layering::of(model).layers(); ++layer)
    layers.push_back(Layering::layer_of(model, layer));
  return layers;
}

double LayerSampler::visit(const Cell& cell) {
  Carry carry = carry_to(cell);
  const Sampler::Read read = [&](Parameter parameter, const FieldReader& field) {
    return carried_value(carry, field, cell, layering_.sets(layer_, parameter));
  };
  try {
    return sampler_.visit(cell, read);
  } catch (const Error&) {  // the trend may lead out of what is physical
    carry = carry.flattened();
    return sampler_.visit(cell, read);
  }
}

}  // namespace ngspm::detail

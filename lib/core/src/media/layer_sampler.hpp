#pragma once

#include "media/carry.hpp"
#include "media/layering.hpp"
#include "media/sampler.hpp"

namespace ngspm::detail {

/// A model for each layer, or the model itself if it has no horizons.
std::vector<Model> layers_of(const Model& model);

/// A Sampler for one layer of a model, whose medium it carries beyond the layer's surfaces.
class LayerSampler {
 public:
  /// `own` is the layer's model. All the arguments must outlive this.
  LayerSampler(const Model& whole, const Model& own, int layer, const Parameterization& given,
               const Strata& strata, const Lattice& lattice)
      : sampler_(own, given),
        layering_(Layering::of(whole)),
        strata_(strata),
        lattice_(lattice),
        layer_(layer) {}

  /// As Sampler::visit(), at any cell that has a record of this layer.
  double visit(const Cell& cell);

  /// The same, quickly, for an open node that is not near a surface.
  double visit_inner(const Cell& cell) { return sampler_.visit(cell); }

  Carry carry_to(const Cell& cell) const {
    return {strata_, lattice_, layer_, cell, sampler_.speed()};
  }

  const Sampler& last() const { return sampler_; }

 private:
  Sampler sampler_;
  const Layering& layering_;
  const Strata& strata_;
  const Lattice& lattice_;
  int layer_;
};

}  // namespace ngspm::detail

// What a Model keeps of its ground, its horizons and the Earth outside it.
#pragma once

#include <ngspm/model.hpp>
#include <optional>

#include "grid/strata.hpp"

namespace ngspm::detail {

struct Layering {
  using Fields = std::map<Parameter, Field>;

  struct Horizon {
    std::string name;
    std::vector<double> z;
    Fields fields;  ///< of the layer below it
  };

  std::vector<double> ground;  ///< empty if there is none
  std::vector<Horizon> horizons;
  std::optional<Model> outside;

  static const Layering& of(const Model& model);

  /// A copy of the model's own, which it takes in the place of that.
  static Layering& edit(Model& model);

  /// The fields that hold in every layer that has none of its own.
  static const Fields& shared_fields(const Model& model) { return model.fields_; }

  /// A model without surfaces that is everywhere as this layer is. A parameter that only other
  /// layers have is zero in it. Throws Error for one that cannot be.
  static Model layer_of(const Model& model, int layer);

  bool has_surfaces() const { return !ground.empty() || !horizons.empty(); }
  int layers() const { return 1 + static_cast<int>(horizons.size()); }
  bool sets(int layer, Parameter parameter) const {
    return layer > 0 && horizons[layer - 1].fields.contains(parameter);
  }

  /// 0 for the ground, and from 1 on for the horizons. Throws Error for an unknown name.
  int surface_named(const std::string& name) const;

  /// What Strata is made from. With `grounded`, the grid's top is a surface where no ground is.
  std::vector<std::vector<double>> levels(const GridData& grid, bool grounded = false) const;
};

}  // namespace ngspm::detail

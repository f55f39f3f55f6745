#include "inspection.hpp"

#include "sampler.hpp"

namespace ngspm::program {

std::string origin_of(const Assembly& assembly) {
  std::vector<std::string> paths{assembly.files().front()};
  for (const auto& [parameter, input] : assembly.inputs()) {
    if (input.variable && std::ranges::count(paths, input.path) == 0) paths.push_back(input.path);
  }
  return joined(paths, " with ");
}

Inspection inspect(const Model& model, Wave wave) {
  const Recipe recipe = choose_recipe(model, wave);
  const Lattice lattice(GridData::of(model.grid()));
  Sampler sampler(model, recipe);
  Inspection inspection{recipe.description};
  for (int row = 0; row < lattice.rows(); ++row) {
    for (Cell cell = lattice.row_start(row); cell[0] < lattice.size[0]; ++cell[0])
      inspection.barriers += std::isnan(sampler.visit(cell));
  }
  return inspection;
}

}  // namespace ngspm::program

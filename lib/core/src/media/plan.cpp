#include "media/plan.hpp"

#include "media/sampler.hpp"

namespace ngspm::detail {
namespace {

/// Whether the grid's axes meet at right angles on the ground, as in all conformal projections.
bool orthogonal(const GridData& grid) {
  constexpr int kSamples = 8;
  for (int i = 0; i <= kSamples; ++i) {
    for (int j = 0; j <= kSamples; ++j) {
      const Vector share(i, j, 0), size = grid.index_of_node(grid.size() - 1);
      const Matrix jacobian = grid.jacobian(share.cwiseProduct(size) / kSamples);
      if (std::abs(jacobian.col(0).normalized().dot(jacobian.col(1).normalized())) > 2e-6)
        return false;
    }
  }
  return true;
}

/// Whether all the layers have one anisotropy, so that only the slowness needs an array.
bool uniform_anisotropy(const std::vector<Model>& layers, const Parameterization& given) {
  const auto first_value = [](const Model& model, Parameter p) {
    return FieldReader(model, p)(0, 0, 0);
  };
  return std::ranges::all_of(layers, [&](const Model& layer) {
    const auto same = [&](Parameter p) {
      return first_value(layer, p) == first_value(layers[0], p);
    };
    return Sampler(layer, given).uniform_anisotropy() &&
           (&layer == layers.data() ||
            (same(given.speed) && std::ranges::all_of(given.others, same)));
  });
}

}  // namespace

Plan::Plan(const std::vector<Model>& layers, const Parameterization& given)
    : hamiltonian(given.hamiltonian) {
  const GridData& grid = GridData::of(layers[0].grid());
  if (hamiltonian == Hamiltonian::isotropic && !orthogonal(grid))
    hamiltonian = Hamiltonian::elliptic;
  const bool anisotropic =
      given.hamiltonian != Hamiltonian::isotropic && hamiltonian != Hamiltonian::function;
  count = coefficient_count(hamiltonian, grid.dimensions());
  varying_anisotropy = anisotropic && !uniform_anisotropy(layers, given);
  varying_frame = grid.surface && hamiltonian != Hamiltonian::isotropic;
  compact = !grid.surface && !varying_anisotropy && hamiltonian != Hamiltonian::function;
}

Plan::Plan(const Medium& like)
    : hamiltonian(like.hamiltonian),
      count(coefficient_count(hamiltonian, like.lattice.dimensions)),
      varying_anisotropy(like.coefficients.stride != 0),
      varying_frame(like.frames.stride != 0),
      compact(like.compact()) {}

double Plan::bytes_per_node() const {
  return (compact ? 4 : 16) + (varying_anisotropy ? 4 * count : 0) + (varying_frame ? 16 : 0) +
         (hamiltonian == Hamiltonian::function ? 16 : 0);
}

}  // namespace ngspm::detail

#include "phases/ray_rows.hpp"

#include <ngspm/sensitivity.hpp>

namespace ngspm {
namespace detail {

void RowSum::add(std::size_t column, double value) { entries_[column] += value; }

std::vector<std::pair<std::size_t, double>> RowSum::take() {
  std::vector<std::pair<std::size_t, double>> row(entries_.begin(), entries_.end());
  std::ranges::sort(row);
  entries_.clear();
  return row;
}

RayRows::RayRows(const Chains& chains, std::vector<Parameter> parameters)
    : chains_(chains), parameters_(std::move(parameters)), places_(chains.route().legs.size()) {}

bool RayRows::differentiate(const Ray& ray, const Add& add) {
  const Route& route = chains_.route();
  const Medium& medium = route.medium();
  const GridData& grid = medium.geometry;
  for (std::size_t n = 1; n < ray.path.size(); ++n) {
    const Vector from = grid.index(ray.path[n - 1]), to = grid.index(ray.path[n]);
    const Vector path = medium.lattice.offset(from, to);
    const auto [leg, layer] = n <= ray.pieces.size()
                                  ? ray.pieces[n - 1]
                                  : Ray::Piece{0, medium.layer_for(kAnyLayer, from + path / 2)};
    if (!grid.holds(from) || !grid.holds(to) || leg < 0 || leg >= std::ssize(route.legs) ||
        layer < 0 || layer >= chains_.layers())
      return false;
    for (const Share& share : shares_along(*route.legs[leg].medium, from, path, layer))
      add_share(leg, layer, share, add);
  }
  return true;
}

std::span<const RayRows::Known> RayRows::known_at(int leg, int layer, const Share& share) {
  const auto [place, is_new] = places_[leg].try_emplace(share.node, known_.size());
  const Chain& chain = chains_.of(leg, layer);
  for (std::size_t n = 0; is_new && n < parameters_.size(); ++n) {
    const Chain::Rates rates = chain.depends_on(parameters_[n])
                                   ? chain.at(share.node, share.cell, parameters_[n])
                                   : Chain::Rates();
    known_.push_back({rates.slowness, rates.taps, coefficients_.size()});
    coefficients_.insert(
        coefficients_.end(), rates.coefficients.begin(),
        rates.coefficients.begin() + chains_.route().legs[leg].medium->coefficient_count());
  }
  return std::span(known_).subspan(place->second, parameters_.size());
}

void RayRows::add_share(int leg, int layer, const Share& share, const Add& add) {
  const Medium& medium = *chains_.route().legs[leg].medium;
  const int count = medium.coefficient_count();
  const Arrival ray = medium.probe->straight_ray(share.node, share.path);
  const Coefficients rates = medium.probe->by_coefficients(share.node, ray.gradient);
  const std::span<const Known> known = known_at(leg, layer, share);
  for (std::size_t n = 0; n < known.size(); ++n) {
    double rate = known[n].slowness;
    for (int k = 0; k < count; ++k) rate -= rates[k] * coefficients_[known[n].coefficients + k];
    for (const auto& [node, weight] : known[n].taps) {
      if (weight != 0) add(n, layer, node, weight * share.weight * ray.time * rate);
    }
  }
}

SparseRows rows_of(const Chains& chains, const std::vector<Ray>& rays, Parameter parameter) {
  SparseRows matrix(std::ssize(rays),
                    static_cast<Eigen::Index>(chains.route().medium().grid.size()));
  if (!chains.depends_on(parameter)) return matrix;
  RayRows rows(chains, {parameter});
  RowSum sum;
  for (Eigen::Index row = 0; row < matrix.rows(); ++row) {
    if (!rows.differentiate(rays[row], [&](std::size_t /*parameter*/, int /*layer*/,
                                           std::size_t node, double part) { sum.add(node, part); }))
      fail("ray ", row, " leaves the model; pass rays from this solver");
    sum.move_to(matrix, row);
  }
  matrix.finalize();
  return matrix;
}

}  // namespace detail

Eigen::SparseMatrix<double, Eigen::RowMajor> sensitivity(const Model& model, const Solver& solver,
                                                         const std::vector<Ray>& rays,
                                                         Parameter parameter) {
  const detail::Chains chains(model, solver);
  chains.require(parameter);
  return detail::rows_of(chains, rays, parameter);
}

}  // namespace ngspm

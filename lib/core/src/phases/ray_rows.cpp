#include "phases/ray_rows.hpp"

#include <ngspm/sensitivity.hpp>
#include <utility>

namespace ngspm {
namespace detail {

std::vector<std::pair<std::size_t, double>> RowSum::take() {
  for (const auto& entry : entries_) places_[entry.first] = 0;
  std::ranges::sort(entries_, {}, &std::pair<std::size_t, double>::first);
  return std::exchange(entries_, {});
}

RayRows::RayRows(const Chains& chains, std::vector<Parameter> parameters)
    : chains_(chains), parameters_(std::move(parameters)) {
  for (const Route::Leg& leg : chains.route().legs) places_.emplace_back(leg.medium->records());
}

bool RayRows::differentiate(const Ray& ray, const Add& add) {
  const Medium& medium = chains_.route().medium();
  const GridData& grid = medium.geometry;
  segments_.clear();
  if (ray.path.size() < 2) return true;
  Ray::Piece last;
  Vector from = grid.index(ray.path[0]);
  for (std::size_t n = 1; n < ray.path.size(); ++n) {
    const Vector to = grid.index(ray.path[n]), path = medium.lattice.offset(from, to);
    if ((n == 1 && !grid.holds(from)) || !grid.holds(to)) return false;
    const Ray::Piece piece = n <= ray.pieces.size()
                                 ? ray.pieces[n - 1]
                                 : Ray::Piece{0, medium.layer_for(kAnyLayer, from + path / 2)};
    if (piece.leg < 0 || piece.leg >= std::ssize(places_) || piece.layer < 0 ||
        piece.layer >= chains_.layers())
      return false;
    if (piece.leg != last.leg || piece.layer != last.layer) add_stretch(last, add);
    segments_.push_back({from, from + path, piece.layer});
    last = piece;
    from = to;
  }
  add_stretch(last, add);
  return true;
}

/// Sums the time at each record first, since many segments pass each.
void RayRows::add_stretch(const Ray::Piece& piece, const Add& add) {
  const Medium& medium = *chains_.route().legs[piece.leg].medium;
  dwells_.clear();
  for (const int n : dwells_along(medium, segments_, dwells_)) {
    const auto& [from, to, layer] = segments_[n];
    for (const Share& share : shares_along(medium, from, to - from, layer)) {
      const Arrival ray = medium.probe->straight_ray(share.node, share.path);
      dwell(medium, visit(piece, share.node, share.cell), share.node, share.weight * ray.time,
            ray.gradient);
    }
  }
  for (const Dwell& part : dwells_) {
    dwell(medium, visit(piece, part.node, std::nullopt), part.node, part.seconds,
          part.slowness.cast<double>());
  }
  for (const std::size_t place : passed_) {
    const Visited& visited = visited_[place];
    for (std::size_t n = 0; n < parameters_.size(); ++n) {
      const Known& known = known_[place * parameters_.size() + n];
      double part = visited.seconds * known.slowness;
      for (int k = 0; visited.shapes && k < medium.coefficient_count(); ++k)
        part -= rates_[visited.rates + k] * coefficients_[known.coefficients + k];
      for (const auto& [node, weight] : known.taps) {
        if (weight != 0) add(n, piece.layer, node, weight * part);
      }
    }
    visited_[place].passed = false;
  }
  segments_.clear();
  passed_.clear();
  rates_.clear();
}

/// A node of the lattice needs no `cell`.
std::size_t RayRows::visit(const Ray::Piece& piece, int record, const std::optional<Cell>& cell) {
  int& place = places_[piece.leg][record];
  if (place > 0) return place - 1;
  const Medium& medium = *chains_.route().legs[piece.leg].medium;
  const Chain& chain = chains_.of(piece.leg, piece.layer);
  Visited& visited = visited_.emplace_back();
  for (const Parameter parameter : parameters_) {
    const Chain::Rates rates =
        chain.depends_on(parameter)
            ? chain.at(record, cell.value_or(medium.lattice.cell(record)), parameter)
            : Chain::Rates();
    known_.push_back({rates.slowness, rates.taps, coefficients_.size()});
    for (const double rate : std::span(rates.coefficients).first(medium.coefficient_count())) {
      coefficients_.push_back(static_cast<float>(rate));
      visited.shapes = visited.shapes || rate != 0;
    }
  }
  place = static_cast<int>(visited_.size());
  return place - 1;
}

void RayRows::dwell(const Medium& medium, std::size_t place, int record, double seconds,
                    const Vector& slowness) {
  Visited& visited = visited_[place];
  if (!visited.passed) {
    visited = {0, rates_.size(), visited.shapes, true};
    passed_.push_back(place);
    if (visited.shapes) rates_.resize(rates_.size() + medium.coefficient_count());
  }
  visited.seconds += seconds;
  if (!visited.shapes) return;
  const Coefficients rates = medium.probe->by_coefficients(record, slowness);
  for (int k = 0, count = medium.coefficient_count(); k < count; ++k)
    rates_[visited.rates + k] += seconds * rates[k];
}

SparseRows rows_of(const Chains& chains, const std::vector<Ray>& rays, Parameter parameter) {
  SparseRows matrix(std::ssize(rays),
                    static_cast<Eigen::Index>(chains.route().medium().grid.size()));
  if (!chains.depends_on(parameter)) return matrix;
  RayRows rows(chains, {parameter});
  RowSum sum(matrix.cols());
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

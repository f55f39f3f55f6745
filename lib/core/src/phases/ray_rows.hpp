// By Fermat's principle the path does not move to first order, so a time's derivative is the
// integral along the ray of the derivative of the time per unit length.
#pragma once

#include <Eigen/SparseCore>
#include <unordered_map>

#include "phases/chains.hpp"
#include "support/text.hpp"

namespace ngspm::detail {

/// Sums a sparse row, whose entries come in any order.
class RowSum {
 public:
  void add(std::size_t column, double value);

  /// In the order of the columns. The sum is then empty again.
  std::vector<std::pair<std::size_t, double>> take();

  /// Takes it as the next row of one of Eigen's sparse matrices.
  template <class Matrix>
  void move_to(Matrix& matrix, Eigen::Index row) {
    const std::vector<std::pair<std::size_t, double>> entries = take();
    if (matrix.data().size() + std::ssize(entries) > std::numeric_limits<int>::max())
      fail("the matrix would have over 2^31 entries; pass fewer rays at a time");
    matrix.startVec(row);
    for (const auto& [column, value] : entries) {
      matrix.insertBack(row, static_cast<Eigen::Index>(column)) =
          static_cast<typename Matrix::Scalar>(value);
    }
  }

 private:
  std::unordered_map<std::size_t, double> entries_;
};

/// Differentiates rays by several parameters at once. Each thread needs its own.
class RayRows {
 public:
  /// The chains must outlive this.
  RayRows(const Chains& chains, std::vector<Parameter> parameters);

  /// Calls add(the parameter's place in the list, the layer, a node of the grid, a part of the
  /// derivative by that). Returns false if the ray does not belong to this model.
  using Add = std::function<void(std::size_t, int, std::size_t, double)>;
  bool differentiate(const Ray& ray, const Add& add);

 private:
  /// What a record does for one parameter. Its rates by the coefficients are in `coefficients_`.
  struct Known {
    double slowness;
    std::array<Chain::Rates::Tap, 3> taps;
    std::size_t coefficients;
  };

  std::span<const Known> known_at(int leg, int layer, const Share& share);
  void add_share(int leg, int layer, const Share& share, const Add& add);

  const Chains& chains_;
  std::vector<Parameter> parameters_;
  std::vector<std::unordered_map<int, std::size_t>> places_;  ///< in `known_`, by leg and record
  std::vector<Known> known_;
  std::vector<float> coefficients_;
};

using SparseRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// A row for each ray, as sensitivity() gives them. They are empty if the phase does not depend on
/// the parameter.
SparseRows rows_of(const Chains& chains, const std::vector<Ray>& rays, Parameter parameter);

}  // namespace ngspm::detail

// The derivatives of the picks' times by the unknowns, from rays.
#pragma once

#include <Eigen/SparseCore>

#include "unknowns.hpp"

namespace ngspm::detail {

/// Vectors on the picks' side have an entry for every pick. One that is not used, or that has no
/// ray, has an empty row.
class Jacobian {
 public:
  /// Traces the rays. The gathers must outlive this. Throws OutOfMemory as soon as it is clear that
  /// the rows will not fit.
  Jacobian(const Gathers& gathers, const Prepared& prepared, const Unknowns& unknowns,
           const Unknowns::Rocks& rocks);

  /// J x
  Eigen::VectorXd times(const Eigen::VectorXd& x) const;

  /// J' y
  Eigen::VectorXd transposed_times(const Eigen::VectorXd& y) const;

  /// J' W J x, and the diagonal of J' W J
  Eigen::VectorXd normal_times(const Eigen::VectorXd& weights, const Eigen::VectorXd& x) const;
  Eigen::VectorXd normal_diagonal(const Eigen::VectorXd& weights) const;

  /// The mean count of entries in a column.
  double rays_per_unknown() const {
    return static_cast<double>(entries_) / static_cast<double>(columns_);
  }

  /// The length of the rays round each node of the grid.
  std::vector<float> coverage() const { return {coverage_.begin(), coverage_.end()}; }

 private:
  using Rows = Eigen::SparseMatrix<float, Eigen::RowMajor>;

  void require_room(double share_done) const;

  /// Sums what add(pick, the pick's row, sums) adds for each pick.
  template <class Add>
  Eigen::VectorXd sum_rows(const Add& add) const;

  const Gathers& gathers_;
  Eigen::Index columns_, entries_ = 0;
  std::vector<Rows> blocks_;  ///< by gather
  std::vector<double> coverage_;
};

}  // namespace ngspm::detail

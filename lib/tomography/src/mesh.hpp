// Where an inversion's unknowns stand: at the grid's nodes, or evenly among them.
#pragma once

#include "grid/lattice.hpp"

namespace ngspm::detail {

class Mesh {
 public:
  /// The unknowns are at most `coarsening` cells apart, and the outer ones stand on the outer
  /// nodes.
  Mesh(const Grid& grid, const std::array<int, 3>& coarsening);

  Eigen::Index size() const { return size_.cast<Eigen::Index>().prod(); }

  /// Calls visit(unknown, weight) for those that a node of the grid is interpolated from.
  template <class Visit>
  void round(std::size_t node, const Visit& visit) const {
    if (is_the_grid_) return visit(static_cast<Eigen::Index>(node), 1.0);
    const std::size_t row = node / taps_[0].size();
    for (const Tap& z : taps_[2][row / taps_[1].size()]) {
      for (const Tap& y : taps_[1][row % taps_[1].size()]) {
        for (const Tap& x : taps_[0][node % taps_[0].size()]) {
          const double weight = x.weight * y.weight * z.weight;
          if (weight > 0) visit(x.place + size_[0] * (y.place + size_[1] * z.place), weight);
        }
      }
    }
  }

  /// The unknowns' values at each node of the grid.
  std::vector<float> spread(const Eigen::Ref<const Eigen::VectorXd>& unknowns) const;

  /// In the grid's index space.
  Vector place_of(Eigen::Index unknown) const;

  /// Cells of the grid from one unknown to the next.
  const Vector& spacing() const { return spacing_; }

  /// Calls visit(unknown, the next one) for each pair of neighbours along an axis.
  template <class Visit>
  void each_pair(int axis, const Visit& visit) const {
    const Eigen::Index stride = size_.head(axis).cast<Eigen::Index>().prod(),
                       span = stride * size_[axis];
    for (Eigen::Index first = 0; first < size(); first += span) {
      for (Eigen::Index n = first; n < first + span - stride; ++n) visit(n, n + stride);
      if (axis == 0 && wraps_) visit(first + span - 1, first);
    }
  }

 private:
  struct Tap {
    Eigen::Index place;
    double weight;
  };

  Cell size_;
  Vector spacing_;
  bool wraps_, is_the_grid_ = true;
  std::array<std::vector<std::array<Tap, 2>>, 3> taps_;  ///< by axis and node
};

}  // namespace ngspm::detail

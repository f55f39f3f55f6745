// A box of a grid, whose long cells are cut into shorter ones.
#pragma once

#include "grid/lattice.hpp"

namespace ngspm::detail {

/// The fine grid has all the coarse one's nodes within the box.
struct Refinement {
  Cell factor;  ///< fine cells in a coarse one; odd, so that each fine node lies in one pixel
  Cell first;   ///< the first fine node, in fine steps from the coarse grid's first
  Cell size;

  Vector to_fine(const Vector& coarse) const {
    return coarse.cwiseProduct(factor.cast<double>()) - first.cast<double>();
  }
  Vector to_coarse(const Vector& fine) const {
    return (fine + first.cast<double>()).cwiseQuotient(factor.cast<double>());
  }

  Grid grid_in(const GridData& coarse) const {
    GridData fine = coarse;
    const Point origin = coarse.point(to_coarse(Vector::Zero()));
    for (int a = 0; a < coarse.dimensions(); ++a)
      fine.axes[a] = {static_cast<std::size_t>(size[a]), origin[a],
                      coarse.axes[a].step / factor[a]};
    fine.x_per_row /= factor[1];
    fine.y_per_column /= factor[0];
    return fine.finish();
  }
};

}  // namespace ngspm::detail

#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "grid/grid_data.hpp"

namespace ngspm::detail {

using Cell = Eigen::Vector3i;  ///< a node's indices along the axes

/// How the solver numbers nodes. A border of barriers surrounds the grid, so that no loop checks
/// bounds. A grid that goes round the Earth keeps each meridian once.
struct Lattice {
  int dimensions;
  bool wraps;
  Cell size;
  Cell stride;
  int first;  ///< the number of node (0, 0, 0)
  int count;  ///< border included

  explicit Lattice(const GridData& grid)
      : dimensions(grid.dimensions()), wraps(grid.period() != 0) {
    for (int a = 0; a < 3; ++a) size[a] = static_cast<int>(grid.axes[a].size);
    if (wraps) size[0] = static_cast<int>(grid.period());
    stride = {1, size[0] + 2, (size[0] + 2) * (size[1] + 2)};
    first = stride.head(dimensions).sum();
    count = stride[2] * (dimensions == 3 ? size[2] + 2 : 1);
  }

  int rows() const { return size[1] * size[2]; }
  Cell row_start(int row) const { return {0, row % size[1], row / size[1]}; }

  /// Indices may lie one step outside the grid, and any distance along a wrapping axis.
  int node(Cell cell) const {
    if (wraps) cell[0] = (cell[0] % size[0] + size[0]) % size[0];
    return first + cell.dot(stride);
  }

  Cell cell(int node) const {
    const int n = node - first;
    return {n % stride[1], n % stride[2] / stride[1], n / stride[2]};
  }

  bool holds(const Cell& cell) const {
    for (int a = wraps ? 1 : 0; a < 3; ++a) {
      if (cell[a] < 0 || cell[a] >= size[a]) return false;
    }
    return true;
  }

  /// The nearest position between the outer nodes.
  Vector clamped(Vector index) const {
    for (int a = wraps ? 1 : 0; a < 3; ++a) index[a] = std::clamp(index[a], 0.0, size[a] - 1.0);
    return index;
  }

  /// The node whose pixel holds this position.
  Cell nearest(const Vector& index) const {
    return (clamped(index).array() + 0.5).floor().cast<int>();
  }

  /// `to - from`, the short way round.
  Vector offset(const Vector& from, const Vector& to) const {
    Vector result = to - from;
    if (wraps) result[0] = wrapped_near(result[0], 0, size[0]);
    return result;
  }
};

/// The nodes round a position, and their weights in linear interpolation.
struct Corners {
  int count;
  Cell low;
  Vector fraction;
  std::array<int, 8>
      node{};  ///< bit a of the place in this array is set for the upper side of axis a

  Corners(const Lattice& lattice, const Vector& index) : count(1 << lattice.dimensions) {
    const Vector inside = lattice.clamped(index);
    low = inside.array().floor().cast<int>();
    for (int a = lattice.wraps ? 1 : 0; a < 3; ++a)
      low[a] = std::max(0, std::min(low[a], lattice.size[a] - 2));
    fraction = inside - low.cast<double>();
    for (int c = 0; c < count; ++c) {
      Cell corner = cell(c);
      for (int a = lattice.wraps ? 1 : 0; a < 3; ++a)
        corner[a] = std::min(corner[a], lattice.size[a] - 1);
      node[c] = lattice.node(corner);
    }
  }

  Cell cell(int c) const { return low + Cell(c & 1, c >> 1 & 1, c >> 2); }

  /// With `skipped`, the product over the other axes only.
  double weight(int c, int skipped = -1) const {
    double result = 1;
    for (int a = 0; a < 3; ++a) {
      if (a != skipped) result *= c >> a & 1 ? fraction[a] : 1 - fraction[a];
    }
    return result;
  }
};

}  // namespace ngspm::detail

#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "grid/grid_data.hpp"

namespace ngspm::detail {

using Cell = Eigen::Vector3i;  ///< a node's indices along the axes

/// A pole that waves cross. The row beyond the grid's edge holds images of the nodes on the far
/// side, so that the cell over the pole is like any other.
struct Pole {
  int edge_row;
  int inward;  ///< 1 or -1, along y
  double gap;  ///< rows from the edge row to the pole: 0 to 0.5

  /// Whether the edge row lies on the pole itself.
  bool has_row() const { return gap < 0.01; }

  double row() const { return edge_row - inward * gap; }
  int image_row() const { return edge_row - inward; }

  /// The row whose nodes lie nearest to their images' places, and how far these lie from it.
  int mirrored_row() const { return gap < 0.25 ? edge_row + inward : edge_row; }
  double shift() const { return 2 * row() - image_row() - mirrored_row(); }
};

/// How the solver numbers nodes. A border of barriers surrounds the grid, so that no loop checks
/// bounds. A grid that goes round the Earth keeps each meridian once.
struct Lattice {
  int dimensions;
  bool wraps;
  Cell size;
  Cell stride;
  int first;  ///< the number of node (0, 0, 0)
  int count;  ///< border included
  std::vector<Pole> poles;

  explicit Lattice(const GridData& grid)
      : dimensions(grid.dimensions()), wraps(grid.period() != 0) {
    for (int a = 0; a < 3; ++a) size[a] = static_cast<int>(grid.axes[a].size);
    if (wraps) size[0] = static_cast<int>(grid.period());
    for (const auto& [row, inward] : {std::pair(0, 1), std::pair(size[1] - 1, -1)}) {
      if (const auto gap = grid.gap_to_pole(row)) poles.push_back({row, inward, *gap});
    }
    const int border = poles.empty() ? 1 : 2;  // along y
    stride = {1, size[0] + 2, (size[0] + 2) * (size[1] + 2 * border)};
    first = 1 + border * stride[1] + (dimensions == 3 ? stride[2] : 0);
    count = stride[2] * (dimensions == 3 ? size[2] + 2 : 1);
  }

  int rows() const { return size[1] * size[2]; }
  Cell row_start(int row) const { return {0, row % size[1], row / size[1]}; }

  /// The same cell within the first turn round the Earth.
  Cell wrapped(Cell cell) const {
    if (wraps) cell[0] = (cell[0] % size[0] + size[0]) % size[0];
    return cell;
  }

  /// Indices may lie one step outside the grid, and any distance along a wrapping axis.
  int node(const Cell& cell) const { return first + wrapped(cell).dot(stride); }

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

  Cell image_of(const Cell& cell, const Pole& pole) const {
    return {cell[0] + size[0] / 2, pole.image_row(), cell[2]};
  }

  /// The node that this one is an image of, or else itself.
  Cell original(const Cell& cell) const {
    for (const Pole& pole : poles) {
      if (cell[1] == pole.image_row()) return {cell[0] - size[0] / 2, pole.mirrored_row(), cell[2]};
    }
    return cell;
  }

  /// The nearest position between the outer nodes, or between them and a pole.
  Vector clamped(const Vector& index) const {
    Vector result = index;
    for (int a = wraps ? 1 : 0; a < 3; ++a) result[a] = std::clamp(index[a], 0.0, size[a] - 1.0);
    for (const Pole& pole : poles) {
      const double beyond = (pole.edge_row - index[1]) * pole.inward;
      if (beyond > 0) result[1] = beyond < pole.gap ? index[1] : pole.row();
    }
    return result;
  }

  /// The node whose pixel holds this position.
  Cell nearest(const Vector& index) const {
    Cell cell = (clamped(index).array() + 0.5).floor().cast<int>();
    cell[1] = std::clamp(cell[1], 0, size[1] - 1);
    return cell;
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
    Cell next;  // zero along an axis that has one node
    for (int a = 0; a < 3; ++a) {
      next[a] = lattice.size[a] > 1 ? lattice.stride[a] : 0;
      const bool on_last = inside[a] == lattice.size[a] - 1 && lattice.size[a] > 1;
      if (on_last && !(a == 0 && lattice.wraps)) --low[a];
    }
    fraction = inside - low.cast<double>();
    node[0] = lattice.node(low);
    if (lattice.wraps) next[0] = lattice.node(cell(1)) - node[0];
    for (int c = 1; c < count; ++c) node[c] = node[0] + (cell(c) - low).dot(next);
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

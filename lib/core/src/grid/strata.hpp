// The ground and the horizons, as they cut the lattice. docs/theory.md describes the design.
//
// Surface s is the top of layer s and the bottom of layer s - 1. Surface 0 is the ground, and the
// last is the grid's bottom. Each is given at the columns and is bilinear in the prisms between
// them. Its *level* is its row, with the sign that makes it grow downward.
//
// The lattice's nodes next to a surface are closed, so that no open cell holds two layers. In their
// place stand *sites* on the surface, each with an *interface node* for every layer that touches
// it. Those nodes are numbered on from the lattice's. After them come the *ghosts*, which hold a
// layer's medium at those corners of its cut cells that are not its open nodes.
#pragma once

#include <span>

#include "grid/refinement.hpp"

namespace ngspm::detail {

/// In a call that takes a layer: the one that holds the place, or the middle of the path.
constexpr int kAnyLayer = -1;

class Strata {
 public:
  /// The levels of the ground and of each horizon, a value for each of the lattice's columns. NaN
  /// is where one is absent, and the grid's top is then the ground.
  Strata(const GridData& grid, const Lattice& lattice,
         const std::vector<std::vector<double>>& levels);

  /// The same surfaces, at the columns of a finer grid.
  std::vector<std::vector<double>> levels_in(const Refinement& box, const Lattice& fine) const;

  /// 1 if the grid's rows run downward, and otherwise -1.
  static int downward(const GridData& grid);

  /// One layer in one column.
  struct Span {
    int first = 0, last = -1;              ///< the levels of its open nodes
    int top = -1, bottom = -1;             ///< its interface nodes, if it has them
    int ghost_first = 0, ghost_last = -1;  ///< the levels that have its medium
    int ghosts = 0;                        ///< the number of its first ghost

    bool opens(int level) const { return level >= first && level <= last; }
  };

  struct Site {
    Vector place;
    int first, count;  ///< its nodes, from the top down
  };

  const int vertical;  ///< the axis
  const int down;      ///< as downward() gives it
  const int layers, columns;

  int nodes() const { return lattice_.count + static_cast<int>(owners_.size()); }
  int records() const { return records_; }  ///< the nodes and the ghosts
  const std::vector<Site>& sites() const { return sites_; }

  bool is_interface(int node) const { return node >= lattice_.count; }
  const Site& site_of(int node) const { return sites_[owners_[node - lattice_.count].site]; }
  /// Of an interface node, or of an open node of the lattice.
  int layer_of(int node) const {
    return is_interface(node) ? owners_[node - lattice_.count].layer
                              : opener_of(lattice_.cell(node)).value_or(0);
  }

  /// For each interface node, the nearest node of the lattice.
  const std::vector<int>& homes() const { return homes_; }

  /// Whether a ray to this open node of the lattice may meet a closed one within a cell.
  bool is_near(int node) const { return near_[node]; }

  double level_of(const Vector& place) const { return down * place[vertical]; }
  int level_of(const Cell& cell) const { return down * cell[vertical]; }
  Cell cell_at(int column, int level) const;
  int node_at(int column, int level) const { return bases_[column] + level * level_stride_; }

  int bottom_level() const { return bottom_level_; }

  /// The longest side of a column's cells, in rows. It is at least 1.
  double aspect(int column) const { return aspects_[column]; }

  /// A cell beyond a pole gives the column that it is an image of.
  int column_of(const Cell& cell) const;

  const Span& span(int layer, int column) const { return spans_[column * layers + layer]; }
  double level(int surface, int column) const { return levels_[column * (layers + 1) + surface]; }

  /// The layer of which a cell is an open node, if it is one.
  std::optional<int> opener_of(const Cell& cell) const {
    const int column = column_of(cell);
    for (int layer = 0; layer < layers; ++layer) {
      if (span(layer, column).opens(level_of(cell))) return layer;
    }
    return std::nullopt;
  }

  /// The columns round a place, and their weights.
  struct Prism {
    int count;
    Cell low;
    std::array<int, 4> column;
    std::array<double, 4> weight;
  };
  Prism prism_at(const Vector& place) const;
  double level(int surface, const Prism& prism) const;

  /// The layer that holds a place, or -1 in the air. On a surface, it is the lower one.
  int layer_at(const Vector& place) const;

  /// Whether a place lies in a layer or on its boundary.
  bool touches(int layer, const Vector& place) const;

  /// Whether a place lies on a surface, where that is neither nodata nor cut off by another.
  bool lies_on(int surface, const Vector& place) const;

  /// Whether a straight path stays in a layer.
  bool holds(int layer, const Vector& from, const Vector& path) const;

  /// The place, moved up or down into a layer.
  Vector clamped(int layer, Vector place) const;

  /// The place, moved within the grid and then up or down onto a surface.
  Vector onto(int surface, const Vector& place) const;

  /// Where a move ends that may not leave a layer. From inside, it stops on the surface. From the
  /// surface, it slides along that as far as the side of the prism.
  Vector advanced(int layer, const Vector& place, const Vector& move) const;

  /// The ground reaches half a row into the air. This lowers a place from there onto it, and gives
  /// nothing for a higher one.
  std::optional<Vector> footing(const Vector& place) const;

  /// The gradient of the level below a surface, which is its normal. At a column it is the mean of
  /// the two sides.
  Vector normal(int surface, const Vector& place) const;

  /// The open node or the ghost that holds a layer's medium at a cell. It is node 0, which is a
  /// barrier, if the layer is nowhere near.
  int record(int layer, const Cell& cell) const;

  /// Calls visit(node, its offset from the place) for a layer's nodes beside a place. Those on its
  /// surfaces may lie `reach` rows above or below.
  template <class Visit>
  void visit_near(int layer, const Vector& place, double reach, const Visit& visit) const;

  /// The same in a box, which reaches this far each way from the place.
  template <class Visit>
  void visit_box(int layer, const Vector& place, const Vector& reach, const Visit& visit) const;

  /// Calls visit(record, layer, cell) for each ghost of a column.
  template <class Visit>
  void visit_ghosts(int column, const Visit& visit) const;

 private:
  friend class StrataBuilder;
  struct Owner {
    int site, layer;
  };

  template <class Visit>
  void visit_columns(int layer, const Vector& place, const Cell& low, const Cell& high, double rows,
                     double reach, const Visit& visit) const;
  template <class Visit>
  void visit_rungs(int layer, const Vector& place, const Cell& start, const Cell& end, double reach,
                   const Visit& visit) const;

  const Lattice& lattice_;
  int level_stride_, top_level_, bottom_level_, records_ = 0;
  std::vector<double> levels_;
  std::vector<bool> present_, near_;
  std::vector<Span> spans_;
  std::vector<Site> sites_;
  std::vector<Owner> owners_;
  std::vector<int> rungs_;  ///< the sites on steep edges, by the column at which each edge starts
  std::vector<int> bases_, homes_, first_rung_;
  std::vector<float> aspects_;
};

/// In rows. A place that is this close to a surface lies on it.
constexpr double kOnSurface = 1e-6;

/// In cells. Nodes this near are neighbours: one cell, and the half in which a surface closes
/// nodes.
constexpr double kBeside = 1.55;

inline int Strata::column_of(const Cell& cell) const {
  const Cell own = lattice_.poles.empty() ? cell : lattice_.original(cell);
  const int size = lattice_.size[0], i = lattice_.wraps ? (own[0] % size + size) % size : own[0];
  return vertical == 2 ? own[1] * size + i : i;
}

inline int Strata::record(int layer, const Cell& cell) const {
  const int column = column_of(cell);
  const Span& own = span(layer, column);
  if (own.ghost_last < own.ghost_first) return 0;
  const int level = std::clamp(level_of(cell), own.ghost_first, own.ghost_last);
  if (own.opens(level)) return node_at(column, level);
  return own.ghosts + level - own.ghost_first - (level > own.last ? own.last + 1 - own.first : 0);
}

template <class Visit>
void Strata::visit_ghosts(int column, const Visit& visit) const {
  for (int layer = 0; layer < layers; ++layer) {
    const Span& own = span(layer, column);
    for (int level = own.ghost_first, record = own.ghosts; level <= own.ghost_last; ++level) {
      if (own.opens(level)) {
        level = own.last;
      } else {
        visit(record++, layer, cell_at(column, level));
      }
    }
  }
}

template <class Visit>
void Strata::visit_near(int layer, const Vector& place, double reach, const Visit& visit) const {
  const Cell low = (place.array() - kBeside).ceil().cast<int>(),
             high = (place.array() + kBeside).floor().cast<int>();
  visit_columns(layer, place, low, high, kBeside, reach, visit);
}

template <class Visit>
void Strata::visit_box(int layer, const Vector& place, const Vector& reach,
                       const Visit& visit) const {
  const Cell low = (place - reach).array().floor().cast<int>(),
             high = (place + reach).array().ceil().cast<int>();
  visit_columns(layer, place, low, high, reach[vertical], reach[vertical], visit);
}

template <class Visit>
void Strata::visit_columns(int layer, const Vector& place, const Cell& low, const Cell& high,
                           double rows, double reach, const Visit& visit) const {
  const double own = level_of(place);
  const int first = static_cast<int>(std::ceil(own - rows)),
            last = static_cast<int>(std::floor(own + rows));
  Cell start(low[0], 0, 0), end(high[0], 0, 0);
  for (int a = lattice_.wraps ? 1 : 0; a < vertical; ++a) {
    start[a] = std::max(low[a], 0);
    end[a] = std::min(high[a], lattice_.size[a] - 1);
  }
  for (Cell cell = start; cell[1] <= end[1]; ++cell[1]) {
    for (cell[0] = start[0]; cell[0] <= end[0]; ++cell[0]) {
      const int column = column_of(cell);
      const Span& in = span(layer, column);
      Vector offset = cell.cast<double>() - place;
      const auto add = [&](int node, double level) {
        offset[vertical] = down * (level - own);
        if (std::abs(level - own) <= reach) visit(node, offset);
      };
      if (in.top >= 0) add(in.top, level(layer, column));
      // Beside a slope, the nearest open node may lie further off.
      for (int k = std::max(std::min(first, in.last), in.first);
           k <= std::min(std::max(last, in.first), in.last); ++k)
        add(node_at(column, k), k);
      if (in.bottom >= 0 && in.bottom != in.top) add(in.bottom, level(layer + 1, column));
    }
  }
  if (!rungs_.empty()) visit_rungs(layer, place, start, end, reach, visit);
}

/// Those within about half a cell of a box of columns.
template <class Visit>
void Strata::visit_rungs(int layer, const Vector& place, const Cell& start, const Cell& end,
                         double reach, const Visit& visit) const {
  const Cell before(start[0] > 0 || lattice_.wraps, start[1] > 0, 0);
  for (Cell cell = start - before; cell[1] <= end[1]; ++cell[1]) {
    for (cell[0] = start[0] - before[0]; cell[0] <= end[0]; ++cell[0]) {
      const int column = column_of(cell);
      for (int n = first_rung_[column]; n < first_rung_[column + 1]; ++n) {
        const Site& site = sites_[rungs_[n]];
        Vector at = site.place;
        at[0] += cell[0] - std::floor(at[0]);  // round the Earth
        const Vector outside = (start.cast<double>() - at).cwiseMax(at - end.cast<double>());
        if (std::abs(at[vertical] - place[vertical]) > reach ||
            outside.head(vertical).maxCoeff() > kBeside - 1)
          continue;
        for (int node = site.first; node < site.first + site.count; ++node) {
          if (layer_of(node) == layer) visit(node, at - place);
        }
      }
    }
  }
}

}  // namespace ngspm::detail

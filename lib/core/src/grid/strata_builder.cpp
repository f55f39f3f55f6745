// Cuts a lattice by its surfaces: which nodes stay open, and where the sites and the ghosts stand.
#include "grid/strata.hpp"
#include "support/text.hpp"

namespace ngspm::detail {

class StrataBuilder {
 public:
  StrataBuilder(Strata& strata, const GridData& grid)
      : s_(strata), grid_(grid), lattice_(strata.lattice_) {}

  void build(const std::vector<std::vector<double>>& levels) {
    s_.levels_.resize(static_cast<std::size_t>(s_.columns) * (s_.layers + 1));
    s_.present_.resize(s_.levels_.size());
    s_.spans_.resize(static_cast<std::size_t>(s_.columns) * s_.layers);
    for (int column = 0; column < s_.columns; ++column) stack(column, levels);
    for (int column = 0; column < s_.columns; ++column) {
      const Block block = block_round(column);
      for (int layer = 0; layer < s_.layers; ++layer) cut(layer, column, block);
      s_.first_rung_.push_back(static_cast<int>(s_.rungs_.size()));
      for (int axis = 0; axis < s_.vertical; ++axis) add_rungs(column, axis);
    }
    s_.first_rung_.push_back(static_cast<int>(s_.rungs_.size()));
    number_ghosts();
    s_.near_.resize(lattice_.count);
    for (int column = 0; column < s_.columns; ++column) mark_near(column, block_round(column));
  }

 private:
  using Span = Strata::Span;

  /// A node this near the ground, in rows, gives way to its site.
  static constexpr double kGroundMargin = 0.1;

  /// A column and those that touch it. The first `sides` of them lie along the axes.
  struct Block {
    std::array<int, 9> column{};
    int sides = 0, size = 0;

    std::span<const int> all() const { return std::span(column).first(size); }
  };

  Block block_round(int column) const {
    Block block;
    const Cell centre = s_.cell_at(column, 0);
    const int rows = s_.vertical - 1;
    for (const bool diagonal : {false, true}) {
      for (Cell move(0, -rows, 0); move[1] <= rows; ++move[1]) {
        for (move[0] = -1; move[0] <= 1; ++move[0]) {
          if ((move[0] * move[1] != 0) == diagonal &&
              lattice_.holds(lattice_.original(centre + move)))
            block.column[block.size++] = s_.column_of(centre + move);
        }
      }
      if (!diagonal) block.sides = block.size;
    }
    return block;
  }

  /// Puts the surfaces in order. Where they cross, the earlier one wins. Where one is absent, the
  /// layer above it goes on down to the next.
  void stack(int column, const std::vector<std::vector<double>>& given) {
    const std::size_t first = static_cast<std::size_t>(column) * (s_.layers + 1);
    double* levels = &s_.levels_[first];
    const double bottom = s_.bottom_level_;
    s_.present_[first] = given[0][column] >= s_.top_level_ - 0.5 - kOnSurface;
    double above = levels[0] = s_.present_[first] ? std::min(given[0][column], bottom)
                                                  : static_cast<double>(s_.top_level_);
    for (int s = 1; s < s_.layers; ++s) {
      const double own = levels[s] = given[s][column];
      s_.present_[first + s] = own >= above - kOnSurface && own <= bottom + kOnSurface;
      if (std::isnan(own)) continue;
      levels[s] = above = own > bottom - kOnSurface  ? bottom
                          : own < above + kOnSurface ? above
                                                     : own;
    }
    levels[s_.layers] = bottom;
    for (int s = s_.layers - 1; s > 0; --s) {
      if (std::isnan(levels[s])) levels[s] = levels[s + 1];
    }
    const Cell cell = s_.cell_at(column, 0);
    s_.bases_.push_back(lattice_.node(cell));
    const Vector lengths = lengths_at(cell.cast<double>());
    s_.aspects_.push_back(
        static_cast<float>(lengths.head(s_.vertical + 1).maxCoeff() / lengths[s_.vertical]));
  }

  /// Of a cell's sides. Any will do where the grid lies off the Earth, which must be nodata.
  Vector lengths_at(const Vector& place) const {
    const Vector lengths = grid_.jacobian(place).colwise().norm();
    return lengths.allFinite() ? lengths : Vector::Ones();
  }

  /// Of each edge that a horizon crosses, the nearer end is closed.
  void cut(int layer, int column, const Block& block) {
    const auto top_at = [&](int c) { return s_.level(layer, c); };
    const auto bottom_at = [&](int c) { return s_.level(layer + 1, c); };
    const auto anywhere = [&](const auto& test) { return std::ranges::any_of(block.all(), test); };
    if (!anywhere([&](int c) { return bottom_at(c) > top_at(c); })) return;
    const bool covered = anywhere([&](int c) { return top_at(c) > s_.level(0, c); }),
               floored = anywhere([&](int c) { return bottom_at(c) < s_.bottom_level_; }),
               grounded = s_.present_[static_cast<std::size_t>(column) * (s_.layers + 1)];
    const double top = top_at(column), bottom = bottom_at(column);
    double from = top + (covered ? 0.5 : grounded ? kGroundMargin : 0);
    double to = floored ? bottom - 0.5 : bottom + 1;  // which is not itself open
    for (const int other : block.all().first(block.sides)) {
      if (covered) from = std::max(from, (top + top_at(other)) / 2);
      if (floored) to = std::min(to, (bottom + bottom_at(other)) / 2);
    }
    Span& span = s_.spans_[column * s_.layers + layer];
    span.ghost_first = s_.bottom_level_;
    span.ghost_last = s_.top_level_;
    for (const int other : block.all()) {
      span.ghost_first = std::min(span.ghost_first, static_cast<int>(std::floor(top_at(other))));
      span.ghost_last = std::max(span.ghost_last, static_cast<int>(std::ceil(bottom_at(other))));
    }
    span.ghost_first = std::max(span.ghost_first, s_.top_level_);
    span.first = static_cast<int>(std::ceil(from - kOnSurface));
    span.last = static_cast<int>(std::ceil(to - kOnSurface)) - 1;
    const bool empty = span.first > span.last;
    if (empty) span.last = (span.first = span.ghost_last + 1) - 1;
    if (covered || grounded || empty) span.top = add_node(place_at(column, top), layer);
    if (floored || empty)
      span.bottom = bottom == top ? span.top : add_node(place_at(column, bottom), layer);
  }

  Vector place_at(int column, double level) const {
    Vector place = s_.cell_at(column, 0).cast<double>();
    place[s_.vertical] = s_.down * level;
    return place;
  }

  /// A node at the place of the last one joins its site.
  int add_node(const Vector& place, int layer) {
    const int node = s_.nodes();
    if (node == std::numeric_limits<int>::max()) refuse_size();
    if (s_.sites_.empty() || s_.sites_.back().place != place) s_.sites_.push_back({place, node, 0});
    ++s_.sites_.back().count;
    s_.owners_.push_back({static_cast<int>(s_.sites_.size()) - 1, layer});
    s_.homes_.push_back(lattice_.node(lattice_.nearest(place)));
    return node;
  }

  /// A surface that drops by more than a cell's size along an edge gets sites at that spacing.
  void add_rungs(int column, int axis) {
    const Cell next = s_.cell_at(column, 0) + Cell::Unit(axis);
    if (!lattice_.holds(next)) return;
    const int other = s_.column_of(next);
    for (int upper = 0, lower = 0; upper < s_.layers; upper = ++lower) {
      const double start = s_.level(upper, column), drop = s_.level(upper, other) - start;
      while (lower + 1 < s_.layers && s_.level(lower + 1, column) == start &&
             s_.level(lower + 1, other) == s_.level(upper, other))
        ++lower;
      if (std::abs(drop) < 1.5) continue;
      const Vector lengths = lengths_at(place_at(column, start));
      const double pieces =
          std::round(std::abs(drop) * std::min(lengths[s_.vertical] / lengths[axis], 1.0));
      for (int n = 1; n < pieces; ++n) {
        const Vector place =
            place_at(column, start + drop * n / pieces) + Vector::Unit(axis) * n / pieces;
        const std::size_t sites = s_.sites_.size();
        if (upper > 0) add_node(place, upper - 1);
        add_node(place, lower);
        if (s_.sites_.size() > sites) s_.rungs_.push_back(static_cast<int>(sites));
      }
    }
  }

  void number_ghosts() {
    long next = s_.nodes();
    for (Span& span : s_.spans_) {
      span.ghosts = static_cast<int>(next);
      next += (span.ghost_last - span.ghost_first) - (span.last - span.first);
      if (next > std::numeric_limits<int>::max()) refuse_size();
    }
    s_.records_ = static_cast<int>(next);
  }

  [[noreturn]] static void refuse_size() {
    fail(
        "with the nodes on its surfaces, the grid is past the limit of 2^31 nodes; use a smaller "
        "or coarser grid");
  }

  /// In flat cells, a ray that grazes the rows crosses several of them within one cell.
  void mark_near(int column, const Block& block) {
    const int rows = 1 + static_cast<int>(std::min(0.3F * s_.aspects_[column], 16.0F));
    for (int layer = 0; layer < s_.layers; ++layer) {
      const Span& own = s_.span(layer, column);
      int first_clear = own.first, last_clear = own.last;
      for (const int other : block.all()) {
        const Span& span = s_.span(layer, other);
        if (span.top >= 0) first_clear = std::max(first_clear, span.first + rows);
        if (span.bottom >= 0) last_clear = std::min(last_clear, span.last - rows);
      }
      for (int level = own.first; level <= own.last; ++level) {
        if (level < first_clear || level > last_clear) {
          s_.near_[s_.node_at(column, level)] = true;
        } else {
          level = last_clear;
        }
      }
    }
  }

  Strata& s_;
  const GridData& grid_;
  const Lattice& lattice_;
};

Strata::Strata(const GridData& grid, const Lattice& lattice,
               const std::vector<std::vector<double>>& levels)
    : vertical(lattice.dimensions - 1),
      down(downward(grid)),
      layers(static_cast<int>(levels.size())),
      columns(static_cast<int>(levels[0].size())),
      lattice_(lattice),
      level_stride_(down * lattice.stride[vertical]),
      top_level_(std::min(0, down * (lattice.size[vertical] - 1))),
      bottom_level_(top_level_ + lattice.size[vertical] - 1) {
  StrataBuilder(*this, grid).build(levels);
}

}  // namespace ngspm::detail

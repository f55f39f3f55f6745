// What Strata says of a place. strata_builder.cpp makes it.
#include "grid/strata.hpp"

namespace ngspm::detail {
namespace {

/// The next side of a prism along one axis, for a move in this direction.
double next_wall(double at, double move) {
  return move > 0 ? std::floor(at + 1e-9) + 1 : std::ceil(at - 1e-9) - 1;
}

}  // namespace

int Strata::downward(const GridData& grid) {
  const int axis = grid.dimensions() - 1;
  return grid.axes[axis].step * grid.unit[axis] > 0 ? 1 : -1;
}

Cell Strata::cell_at(int column, int level) const {
  Cell cell(column % lattice_.size[0], column / lattice_.size[0], 0);
  cell[vertical] = down * level;
  return cell;
}

Strata::Prism Strata::prism_at(const Vector& place) const {
  Prism prism{1, Cell::Zero(), {0, 0, 0, 0}, {1, 0, 0, 0}};
  for (int a = 0, stride = 1; a < vertical; stride = lattice_.size[a++]) {
    const int size = lattice_.size[a];
    const bool wraps = a == 0 && lattice_.wraps;
    const double at = wraps ? place[a] : std::clamp(place[a], 0.0, size - 1.0);
    int low = static_cast<int>(std::floor(at));
    if (!wraps) low = std::max(std::min(low, size - 2), 0);
    const double share = at - low;
    prism.low[a] = low;
    if (wraps) low = (low % size + size) % size;
    const int high = low + 1 < size ? low + 1 : 0;
    for (int c = 0; c < prism.count; ++c) {
      prism.column[c + prism.count] = prism.column[c] + high * stride;
      prism.weight[c + prism.count] = prism.weight[c] * share;
      prism.column[c] += low * stride;
      prism.weight[c] *= 1 - share;
    }
    prism.count *= 2;
  }
  return prism;
}

double Strata::level(int surface, const Prism& prism) const {
  double sum = 0;
  for (int c = 0; c < prism.count; ++c) sum += prism.weight[c] * level(surface, prism.column[c]);
  return sum;
}

int Strata::layer_at(const Vector& place) const {
  const Prism prism = prism_at(place);
  const double own = std::min<double>(level_of(place), bottom_level_);
  double top = level(0, prism);
  // The grid itself reaches half a row beyond its top.
  if (std::max<double>(own, top_level_) < top - kOnSurface) return -1;
  int found = -1;
  for (int layer = 0; layer < layers && (found < 0 || own >= top - kOnSurface); ++layer) {
    const double bottom = level(layer + 1, prism);
    if (bottom > top) found = layer;
    top = bottom;
  }
  return found;
}

bool Strata::touches(int layer, const Vector& place) const {
  const Prism prism = prism_at(place);
  const double own = std::clamp<double>(level_of(place), top_level_, bottom_level_);
  if (own < level(layer, prism) - kOnSurface ||
      std::min(own, level_of(place)) > level(layer + 1, prism) + kOnSurface)
    return false;
  for (int c = 0; c < prism.count; ++c) {
    const Span& in = span(layer, prism.column[c]);
    if (prism.weight[c] > kOnSurface && in.ghost_last < in.ghost_first) return false;
  }
  return true;
}

bool Strata::lies_on(int surface, const Vector& place) const {
  const Prism prism = prism_at(place);
  for (int c = 0; c < prism.count && surface > 0; ++c) {
    if (prism.weight[c] > kOnSurface && !present_[prism.column[c] * (layers + 1) + surface])
      return false;
  }
  return std::abs(level_of(place) - level(surface, prism)) <= kOnSurface;
}

/// The layer's part of a prism is all but convex, so a path is checked where it leaves each. In
/// between, it may stray by half a cell, which is more than a surface twists unless it is a cliff.
bool Strata::holds(int layer, const Vector& from, const Vector& path) const {
  const auto inside = [&](double along, bool between) {
    const Vector place = from + along * path;
    const Prism prism = prism_at(place);
    const double top = level(layer, prism), bottom = level(layer + 1, prism), own = level_of(place),
                 slack = between ? 0.5 * aspects_[prism.column[0]] : kOnSurface;
    return std::max<double>(own, top_level_) >= top - slack &&
           std::min<double>(own, bottom_level_) <= bottom + slack && (!between || bottom > top);
  };
  if (!inside(0, false)) return false;
  for (double start = 0; start < 1;) {
    double end = 1;
    for (int a = 0; a < vertical; ++a) {
      const double wall = next_wall(from[a] + start * path[a], path[a]);
      if (path[a] != 0) end = std::min(end, (wall - from[a]) / path[a]);
    }
    if (end > 1 - 1e-9) end = 1;
    if (!inside((start + end) / 2, true) || !inside(end, false)) return false;
    start = end;
  }
  return true;
}

Vector Strata::clamped(int layer, Vector place) const {
  const Prism prism = prism_at(place);
  const double top = level(layer, prism);
  place[vertical] = down * std::clamp(level_of(place), top, std::max(level(layer + 1, prism), top));
  return place;
}

Vector Strata::onto(int surface, const Vector& place) const {
  Vector result = lattice_.clamped(place);
  result[vertical] = down * level(surface, prism_at(result));
  return result;
}

Vector Strata::advanced(int layer, const Vector& place, const Vector& move) const {
  const auto within = [&](double share) {
    return holds(layer, place, share * move) &&
           clamped(layer, place + share * move) == place + share * move;
  };
  if (within(1)) return place + move;
  double low = 0, high = 1;
  for (int n = 0; n < 26; ++n) (within((low + high) / 2) ? low : high) = (low + high) / 2;
  const bool on_surface =
      (clamped(layer, place + Vector::Unit(vertical) * 2 * kOnSurface) - place).norm() <
          1.5 * kOnSurface ||
      (clamped(layer, place - Vector::Unit(vertical) * 2 * kOnSurface) - place).norm() <
          1.5 * kOnSurface;
  if (!on_surface || low > 0.05) return clamped(layer, place + high * move);
  double share = 1;
  for (int a = 0; a < vertical; ++a) {
    const double wall = next_wall(place[a], move[a]);
    if (move[a] != 0) share = std::min(share, (wall - place[a]) / move[a]);
  }
  // Down a cliff, it goes no further than it would have gone.
  const Vector end = clamped(layer, place + share * move);
  const double most = aspects_[prism_at(place).column[0]] * move.norm();
  const double drop = std::abs(end[vertical] - place[vertical]);
  return drop > most ? clamped(layer, place + (end - place) * (most / drop)) : end;
}

std::optional<Vector> Strata::footing(const Vector& place) const {
  const Prism prism = prism_at(place);
  const double ground = level(0, prism);
  if (level_of(place) >= ground || ground == top_level_) return place;
  // Beside a cliff, the pixel of a node in the rock stands further out.
  const Cell pixel = lattice_.nearest(place);
  if (level_of(place) < ground - 0.5 - kOnSurface && level_of(pixel) < level(0, column_of(pixel)))
    return std::nullopt;
  Vector lowered = place;
  lowered[vertical] = down * ground;
  if (level_of(place) >= ground - aspects_[prism.column[0]]) return lowered;
  Vector inside = pixel.cast<double>(), outside = place;
  for (int n = 0; n < 30; ++n) {
    const Vector middle = (inside + outside) / 2;
    (level_of(middle) >= level(0, prism_at(middle)) ? inside : outside) = middle;
  }
  return inside;
}

Vector Strata::normal(int surface, const Vector& place) const {
  Vector result = Vector::Unit(vertical) * down;
  for (int a = 0; a < vertical; ++a) {
    Vector before = place, after = place;
    before[a] = std::ceil(place[a] - kOnSurface) - 1;
    after[a] = std::floor(place[a] + kOnSurface) + 1;
    if (a > 0 || !lattice_.wraps) {
      before[a] = std::clamp(before[a], 0.0, std::max(lattice_.size[a] - 2.0, 0.0));
      after[a] = std::max(std::min(after[a], lattice_.size[a] - 1.0), 1.0);
    }
    result[a] = (level(surface, prism_at(before)) - level(surface, prism_at(after))) /
                (after[a] - before[a]);
  }
  return result;
}

std::vector<std::vector<double>> Strata::levels_in(const Refinement& box,
                                                   const Lattice& fine) const {
  std::vector<std::vector<double>> result(layers);
  for (Cell cell = Cell::Zero(); cell[1] < (vertical == 2 ? fine.size[1] : 1); ++cell[1]) {
    for (cell[0] = 0; cell[0] < fine.size[0]; ++cell[0]) {
      const Prism prism = prism_at(box.to_coarse(cell.cast<double>()));
      for (int s = 0; s < layers; ++s) {
        const double own = level(s, prism);
        result[s].push_back(s == 0 && own == top_level_
                                ? kNaN
                                : own * box.factor[vertical] - down * box.first[vertical]);
      }
    }
  }
  return result;
}

}  // namespace ngspm::detail

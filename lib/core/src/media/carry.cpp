#include "media/carry.hpp"

namespace ngspm::detail {
namespace {

/// In rows. A sample this near a horizon could be meant for either side.
constexpr double kAmbiguous = 2e-3;

/// A model's own nodata for air may reach this many rows below the ground.
constexpr int kBuriedAir = 2;

double read(const FieldReader& field, const Cell& cell) { return field(cell[0], cell[1], cell[2]); }

/// The first and the last level of a layer's own samples in a column.
std::pair<int, int> own_levels(const Strata& strata, int layer, int column,
                               const FieldReader& speed) {
  const double top = strata.level(layer, column), bottom = strata.level(layer + 1, column);
  if (top == bottom) return {0, -1};
  const bool covered = top > strata.level(0, column);
  const int first = static_cast<int>(std::ceil(top + (covered ? kAmbiguous : -kAmbiguous))),
            last = bottom < strata.bottom_level()
                       ? static_cast<int>(std::floor(bottom - kAmbiguous))
                       : strata.bottom_level();
  if (covered || strata.span(layer, column).top < 0) return {first, last};
  for (int level = first; level <= std::min(first + kBuriedAir, last); ++level) {
    if (!std::isnan(read(speed, strata.cell_at(column, level)))) return {level, last};
  }
  return {first, last};
}

}  // namespace

Carry::Carry(const Strata& strata, const Lattice& lattice, int layer, const Cell& cell,
             const FieldReader& speed)
    : nearest_(cell) {
  const int column = strata.column_of(cell), level = strata.level_of(cell);
  const auto [first, last] = own_levels(strata, layer, column, speed);
  double least = kInfinity;  // rows to the nearest sample
  if (first <= last) {
    least = distance_ = std::max({first - level, level - last, 0});
    nearest_ = strata.cell_at(column, std::clamp(level, first, last));
    inward_[strata.vertical] = level < first ? strata.down : -strata.down;
    samples_ = std::min(last + 1 - first, 3);
    if (distance_ <= 1.5 * strata.aspect(column) + kBuriedAir) return;
  }
  // Beside a cliff, or where the layer is thinner than a row, the next columns serve.
  samples_ = 1;
  for (Cell move(0, 1 - strata.vertical, 0); move[1] < strata.vertical; ++move[1]) {
    for (move[0] = -1; move[0] <= 1; ++move[0]) {
      if (!lattice.holds(cell + move)) continue;
      const int other = strata.column_of(cell + move);
      const auto [from, to] = own_levels(strata, layer, other, speed);
      const double rows = std::max({from - level, level - to, 0}) +
                          strata.aspect(column) * move.cast<double>().norm();
      if (from > to || rows >= least) continue;
      least = rows;
      nearest_ = strata.cell_at(other, std::clamp(level, from, to));
    }
  }
}

std::array<Carry::Tap, 3> Carry::taps(const FieldReader& field) const {
  std::array<Tap, 3> taps{{{nearest_, 1}, {nearest_, 0}, {nearest_, 0}}};
  if (samples_ < 2 || distance_ == 0) return taps;
  Eigen::Vector3d values;
  for (int n = 0; n < 3; ++n) {
    taps[n].cell += std::min(n, samples_ - 1) * inward_;
    values[n] = read(field, taps[n].cell);
  }
  const double near = values[0] - values[1], far = samples_ < 3 ? near : values[1] - values[2];
  if (!(near * far > 0)) return taps;
  const int from = std::abs(far) < std::abs(near) ? 1 : 0;
  const double change = distance_ * (from == 1 ? far : near);
  if (std::abs(change) > 0.5 * std::abs(values[0])) {
    taps[0].weight += std::copysign(0.5, change * values[0]);
  } else {
    taps[from].weight += distance_;
    taps[from + 1].weight -= distance_;
  }
  return taps;
}

double Carry::value(const FieldReader& field) const {
  double sum = 0;
  for (const Tap& tap : taps(field)) {
    if (tap.weight != 0) sum += tap.weight * read(field, tap.cell);
  }
  return sum;
}

Carry Carry::flattened() const {
  Carry result = *this;
  result.samples_ = 1;
  return result;
}

}  // namespace ngspm::detail

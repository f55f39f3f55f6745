#include "assembly/jumps.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ngspm::detail {
namespace {

/// Each horizon costs time, and a smaller jump than this share of the speed errs little without
/// one.
constexpr double kLeastJump = 0.005;
constexpr std::size_t kMostJumps = 16;

/// A thinner layer has too few rows to be carried to its surfaces, and keeps to the rows' means.
constexpr double kLeastRows = 2;

struct Jump {
  double z, size;
};

/// The mean relative change from each sample to the next, along the middle row of columns.
std::vector<double> changes_in(const Variable& speed) {
  Window window = Window::whole(speed.layout);
  if (speed.layout.kind == Grid::Kind::volume)
    window.start[1] = std::exchange(window.count[1], 1) / 2;
  const std::vector<float> samples = speed.read(window);
  const std::size_t columns = window.count[0];
  std::vector<double> changes(samples.size() / columns - 1);
  for (std::size_t n = 0; n + columns < samples.size(); ++n) {
    const double change = std::abs(samples[n + columns] - samples[n]) /
                          std::max(std::abs(samples[n + columns]), std::abs(samples[n]));
    if (std::isfinite(change)) changes[n / columns] += change / static_cast<double>(columns);
  }
  return changes;
}

std::vector<Jump> declared(const Variable& speed, double row) {
  const Coordinate& axis = speed.layout.depth();
  if (axis.edges.empty() && std::ranges::adjacent_find(axis.values) == axis.values.end()) return {};
  std::vector<double> changes = changes_in(speed);
  if (!axis.edges.empty()) changes.resize(axis.edges.size() - 2);  // a last sample may be unused
  std::vector<Jump> jumps;
  for (std::size_t n = 0; n < changes.size(); ++n) {
    if (axis.edges.empty()) {
      if (axis.values[n] == axis.values[n + 1]) jumps.push_back({axis.values[n], changes[n]});
      continue;
    }
    // Thin cells that change from each to the next stand for a gradient.
    const auto stands_out = [&](std::size_t cell, std::size_t next) {
      return std::abs(axis.edges[cell + 1] - axis.edges[cell]) >= kLeastRows * row ||
             next >= changes.size() || changes[n] > 3 * changes[next];
    };
    if (stands_out(n, n - 1) && stands_out(n + 1, n + 1))
      jumps.push_back({axis.edges[n + 1], changes[n]});
  }
  return jumps;
}

}  // namespace

std::vector<NamedSurface> jumps_in(const Variable& speed, const Layout& target,
                                   std::vector<double> named) {
  const std::vector<double>& rows = target.depth().values;
  if (!speed.layout.has_depth() || rows.size() < 2) return {};
  const double row = std::abs(rows[1] - rows[0]) * (1 - 1e-6);
  std::vector<Jump> jumps = declared(speed, row);
  std::ranges::stable_sort(jumps, std::greater(), &Jump::size);
  const auto [low, high] = std::minmax(rows.front(), rows.back());
  std::vector<NamedSurface> result;
  for (const auto& [z, size] : jumps) {
    const auto beside = [&, own = z](double other) {
      return std::abs(own - other) < kLeastRows * row;
    };
    if (size < kLeastJump || z < low + row || z > high - row ||
        std::ranges::any_of(named, beside) || result.size() == kMostJumps)
      continue;
    named.push_back(z);
    result.push_back({as_surface_name(text('d', brief(z))), {z}});
  }
  return result;
}

}  // namespace ngspm::detail

#include "march/shortcuts.hpp"

namespace ngspm::detail {

void Shortcuts::mark(Node* nodes) const {
  for (const Seed& seed : start_.seeds) nodes[seed.node].waiting.has_shortcut = 1;
  for (const PolarCap& cap : caps_) {
    for (int row = 0; row < lattice_.rows(); ++row) {
      const Cell first = lattice_.row_start(row);
      for (int i = 0; i < lattice_.size[0] && cap.holds(first[1]); ++i)
        nodes[lattice_.node(first) + i].waiting.has_shortcut = 1;
    }
  }
}

double Shortcuts::preference(int node) const {
  const bool polar = std::ranges::any_of(
      caps_, [&](const PolarCap& cap) { return cap.holds(lattice_.cell(node)[1]); });
  return (polar ? kPolarPreference : kSeedPreference) * medium_.slowest_step(node);
}

Arrival Shortcuts::best_for(int node, const Node* nodes) const {
  const Seed* seed = start_.seed_at(node);
  Arrival best = seed ? Arrival{seed->time, seed->gradient} : Arrival{kInfinity, Vector::Zero()};
  const Cell cell = lattice_.cell(node);
  for (const PolarCap& cap : caps_) {
    const std::optional<Cell> entry =
        cap.holds(cell[1]) ? cap.entry_for(cell.cast<double>(), nodes) : std::nullopt;
    std::optional<Arrival> ray =
        entry ? cap.straight_ray(entry->cast<double>(), cell) : std::nullopt;
    if (!ray) continue;
    ray->time += nodes[lattice_.node(*entry)].precise_time(lattice_.dimensions);
    if (ray->time < best.time) best = *ray;
  }
  return best;
}

}  // namespace ngspm::detail

#include "sources/near_surfaces.hpp"

#include "paths/segment.hpp"
#include "paths/snell.hpp"

namespace ngspm::detail {

Vector crossing_between(const Medium& medium, const Vector& from, int own, const Vector& to,
                        int other) {
  const Strata& strata = *medium.strata;
  const int surface = std::max(own, other), first = medium.record_near(from, own),
            second = medium.record_near(to, other);
  const auto time_through = [&](const Vector& place) {
    return medium.probe->time(first, place - from) + medium.probe->time(second, to - place);
  };
  Vector best = strata.onto(surface, (from + to) / 2);
  double least = time_through(best);
  for (double step = 0.5; step > 5e-4;) {
    const Vector centre = best;
    for (int n = 0; n < 2 * strata.vertical; ++n) {
      const Vector place =
          strata.onto(surface, best + Vector::Unit(n / 2) * (n % 2 ? step : -step));
      const double time = time_through(place);
      if (!(time < least * (1 - 1e-9))) continue;
      least = time;
      best = place;
    }
    if (best == centre) step /= 2;
  }
  return best;
}

std::optional<Arrival> refracted_ray(const Medium& medium, const Vector& from, int own,
                                     const Vector& to, int other) {
  const Vector crossing = crossing_between(medium, from, own, to, other);
  if ((to - crossing).norm() < 0.02) return std::nullopt;  // the site's other node brings the wave
  const std::optional<Arrival> first = short_ray(medium, from, crossing - from, own);
  std::optional<Arrival> second = first ? short_ray(medium, crossing, to - crossing, other) : first;
  if (first && second) second->time += first->time;
  return second;
}

Vector start_reach(const Medium& medium, int record) {
  Vector reach = Vector::Zero();
  for (int a = 0; a < medium.lattice.dimensions; ++a) {
    const double plane_speed = std::sqrt(medium.probe->group_velocity(record, Vector::Unit(a))[a]);
    reach[a] = kStartSteps * medium.slowest_step(record) * plane_speed;
  }
  return reach;
}

bool seed_near_surfaces(const Medium& medium, const Vector& given, const Vector& span,
                        Start& start) {
  const Strata& strata = *medium.strata;
  const std::optional<Vector> footing = strata.footing(given + span / 2);
  const std::optional<int> own =
      footing ? open_layer_at(medium, start.domain, *footing) : std::nullopt;
  if (!footing || !own) return true;
  const Vector &middle = *footing, from = middle - span / 2;
  const int home = medium.record_near(middle, *own);
  // A finer grid's seeds will replace these. Beside a pole, no box may go round it.
  Vector reach = start.refinement ? Vector::Constant(1.0) : start_reach(medium, home);
  if (start.refinement)
    reach[strata.vertical] = 2 * strata.aspect(strata.column_of(medium.lattice.nearest(middle)));
  if (medium.lattice.wraps) reach[0] = std::min(reach[0], medium.lattice.size[0] / 4.0);
  bool near = false;
  strata.visit_box(*own, middle, reach, [&](int node, const Vector& /*offset*/) {
    near = near || strata.is_interface(node);
  });
  if (!near) return false;

  for (int layer = std::max(start.domain.top, 0);
       layer < strata.layers && layer <= start.domain.bottom; ++layer) {
    const bool direct = strata.touches(layer, middle);
    if (!direct && (std::abs(layer - *own) != 1 || start.refinement)) continue;
    strata.visit_box(layer, middle, reach, [&](int node, const Vector& offset) {
      const Vector to = middle + offset;
      const Vector origin = strata.clamped(
          direct ? layer : *own, from + span * soonest_along(*medium.probe, home, to - from, span));
      const Vector exact = span.isZero() ? from : origin;
      if (!medium.open(node) ||
          medium.probe->time(home, to - exact) > kStartSteps * medium.slowest_step(home))
        return;
      const std::optional<Arrival> ray = direct ? short_ray(medium, exact, to - exact, layer)
                                                : refracted_ray(medium, exact, *own, to, layer);
      if (ray)
        start.seeds.push_back(
            {node, ray->time, on_slowness_surface(medium, node, ray->gradient), exact});
    });
  }
  return true;
}

}  // namespace ngspm::detail

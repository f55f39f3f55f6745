#include "rays/event.hpp"

#include "paths/segment.hpp"

namespace ngspm::detail {
namespace {

/// Straight above or below `guess`.
std::optional<Event> event_at(const Solution& leg, const Vector& guess, const Vector& end,
                              int layer) {
  const Medium& medium = *leg.medium;
  const Strata& strata = *medium.strata;
  const Vector place = strata.onto(leg.surface, guess);
  if (!strata.lies_on(leg.surface, place) || !strata.touches(layer, place)) return std::nullopt;
  const std::optional<Solution::Found> incident = leg.before->find(place);
  const double chord = incident ? time_along(medium, place, end, layer) : kInfinity;
  if (!incident || chord == kInfinity) return std::nullopt;
  return Event{place, *incident, incident->time + chord};
}

}  // namespace

/// A compass search along the surface, since the time has kinks where the facets meet.
std::optional<Event> quickest_event(const Solution& leg, const Vector& guess, const Vector& end,
                                    int layer) {
  std::optional<Event> best = event_at(leg, guess, end, layer);
  double stride = 0.5;  // in cells
  for (int round = 0; round < 40 && stride > 2e-3; ++round) {
    const Vector centre = best ? best->place : guess;
    bool moved = false;
    for (int axis = 0; axis < leg.medium->strata->vertical; ++axis) {
      for (const double side : {-stride, stride}) {
        const std::optional<Event> next =
            event_at(leg, centre + side * Vector::Unit(axis), end, layer);
        if (!next || (best && next->time >= best->time)) continue;
        best = next;
        moved = true;
      }
    }
    if (!moved) stride /= 2;
  }
  return best;
}

}  // namespace ngspm::detail

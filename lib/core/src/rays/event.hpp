// Where a ray reflects or converts, by Fermat's principle.
#pragma once

#include "rays/solution.hpp"

namespace ngspm::detail {

struct Event {
  Vector place;              ///< on the surface from which the leg starts
  Solution::Found incident;  ///< the leg before, at that place
  double time;               ///< at the chord's far end
};

/// The place near `guess` from which a chord through `layer` reaches `end` first.
std::optional<Event> quickest_event(const Solution& leg, const Vector& guess, const Vector& end,
                                    int layer);

}  // namespace ngspm::detail

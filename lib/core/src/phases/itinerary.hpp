// What lies behind Phase: its legs, and the event with which each begins.
#pragma once

#include <algorithm>
#include <ngspm/phase.hpp>
#include <optional>
#include <vector>

#include "sources/seeds.hpp"

namespace ngspm::detail {

struct Itinerary {
  struct Leg {
    Wave wave = Wave::automatic;
    std::string horizon{};  ///< at which it begins; empty for the first
    bool reflects = false;  ///< there; otherwise it crosses
  };

  std::string code;  ///< empty for a first arrival that was asked for by its wave
  std::vector<Leg> legs;
  std::string
      above{};  ///< a horizon that the source must lie above, and that the first leg keeps above
  bool dives = false;  ///< Pn or Sn: the last leg comes back through its horizon

  static const Itinerary& of(const Phase& phase) { return *phase.itinerary_; }

  std::vector<Wave> waves() const {
    std::vector<Wave> all(legs.size());
    std::ranges::transform(legs, all.begin(), &Leg::wave);
    return all;
  }

  /// Whether each leg lies below the surface at which it begins, and below that at which it ends.
  struct Sides {
    bool below_start = false, below_end = false;
  };

  /// `surfaces` has the number of each leg's surface, from the top down. There are no sides if no
  /// path can follow the legs from that side of the first.
  std::vector<Sides> sides(const std::vector<int>& surfaces, bool starts_below) const;
};

}  // namespace ngspm::detail

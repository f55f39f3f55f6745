#pragma once

#include <ngspm/cluster.hpp>

#include "support/text.hpp"

namespace ngspm::detail {

inline void require_sound(const Cluster& cluster) {
  if (cluster.rank < 0 || cluster.rank >= cluster.size || (cluster.size > 1 && !cluster.sum))
    fail("`cluster` has the rank ", cluster.rank, " of ", cluster.size,
         "; count ranks from 0, and give its sum()");
}

}  // namespace ngspm::detail

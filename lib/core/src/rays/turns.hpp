// The places near its source at which a ray crosses a surface or is reflected.
#pragma once

#include "rays/tracer.hpp"

namespace ngspm::detail {

/// Slides those turns along their surfaces until the ray's time is least. A map places the start of
/// a head wave only to within a column, which would turn the take-off by several degrees. The
/// stretches, and their places, run from the source on.
void mend_first_turns(std::span<Stretch> stretches);

}  // namespace ngspm::detail

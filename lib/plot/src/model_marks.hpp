// What the picture of a model shows beside its colours: where rays went, and the fast axes.
#pragma once

#include <functional>

#include "figure.hpp"

namespace ngspm::detail {

/// Fades the samples that no ray comes near.
void fade_uncovered(std::vector<float> coverage, Figure& figure);

/// How the figure's axes lie, as unit vectors towards east, north and down.
struct Plane {
  Vector across, up;
  bool section =
      false;  ///< of a model that has no y, where an axis without an azimuth tilts along x
};

/// `samples` gives a variable on the figure's nodes, and nothing if the file lacks it.
using Samples = std::function<std::vector<float>(const char* name)>;
void add_fast_axes(const Samples& samples, const char* speed, const Plane& plane, Figure& figure);

}  // namespace ngspm::detail

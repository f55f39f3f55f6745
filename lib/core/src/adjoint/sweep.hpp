// The adjoint of a march. Weights on times flow back along the rays, from each node to those round
// its foot, and leave behind how long the weighted arrivals spend in each node's medium.
#pragma once

#include <span>

#include "adjoint/links.hpp"
#include "adjoint/planes.hpp"

namespace ngspm::detail {

class FieldReader;

/// The weighted time that one source's arrivals spend in each medium.
struct Footprint {
  std::vector<std::pair<const Solution*, Steps>> legs;
  std::vector<Exposure> others;  ///< all that is no plain step
  double scale = 1;              ///< multiplies both

  Direction by_source{};  ///< as Gradient::add() gives it
};

/// An accurate derivative by the source takes some work of its own.
enum class Wanted { medium_only, source_too };

/// The solution must outlive the result. The weights are as for Gradient::add().
Footprint sweep_back(const Solution& solution, std::span<const Point> points,
                     std::span<const double> weights, int threads,
                     Wanted wanted = Wanted::source_too);
Footprint sweep_back(const Solution& solution, const FieldReader& weights, int threads);

}  // namespace ngspm::detail

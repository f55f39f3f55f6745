#include "speed_profile.hpp"

#include <cmath>

#include "median.hpp"

namespace ngspm::detail {
namespace {

/// The logarithm of the top's speed that each crossing asks for. In a constant gradient g, rays are
/// arcs, and the time over a distance r is acosh(1 + g^2 r^2 / (2 v1 v2)) / g.
std::vector<double> tops_for(const std::vector<Crossing>& crossings, double rise) {
  std::vector<double> tops;
  const std::size_t step = 1 + crossings.size() / 20000;
  for (std::size_t n = 0; n < crossings.size(); n += step) {
    const Crossing& one = crossings[n];
    const double half = rise * one.distance / 2 /
                        std::sqrt((1 + rise * one.source_depth) * (1 + rise * one.receiver_depth));
    tops.push_back(std::log((rise > 0 ? 2 * std::asinh(half) / rise : one.distance) / one.time));
  }
  return tops;
}

}  // namespace

SpeedProfile SpeedProfile::fitted_to(const std::vector<Crossing>& crossings, bool rising) {
  constexpr double kMostRise = 60;  // over the longest distance
  const double longest = std::ranges::max(crossings, {}, &Crossing::distance).distance;
  SpeedProfile best;
  double least = HUGE_VAL;
  for (double rise = 0; rise * longest <= (rising ? kMostRise : 0);
       rise = std::max(1.2 * rise, 0.05 / longest)) {
    const std::vector<double> tops = tops_for(crossings, rise);
    const double top = median(tops);
    double misfit = 0;
    for (const double own : tops) misfit += std::abs(own - top);
    if (misfit >= least) continue;
    least = misfit;
    best = {std::exp(top), rise};
  }
  std::vector<double> means = tops_for(crossings, 0);
  std::ranges::sort(means);
  best.most = 1.5 * std::exp(means[means.size() * 19 / 20]);
  return best;
}

SpeedProfile SpeedProfile::scaled_to(const std::vector<Crossing>& crossings) const {
  const double own = std::exp(median(tops_for(crossings, rise)));
  return {own, rise, most * own / top};
}

double SpeedProfile::at(double depth) const {
  const double even = top * (1 + rise * std::max(depth, 0.0));
  return even < most ? even : most * (1 + 0.1 * std::log(even / most));
}

/// The arc's centre lies where the speed would be zero.
double SpeedProfile::depth_of(const Crossing& crossing) const {
  const double deeper = std::max(crossing.source_depth, crossing.receiver_depth);
  if (rise == 0 || crossing.offset == 0) return deeper;
  const double first = crossing.source_depth + 1 / rise,
               second = crossing.receiver_depth + 1 / rise,
               centre = (crossing.offset + (second * second - first * first) / crossing.offset) / 2;
  return centre > 0 && centre < crossing.offset ? std::hypot(centre, first) - 1 / rise : deeper;
}

}  // namespace ngspm::detail

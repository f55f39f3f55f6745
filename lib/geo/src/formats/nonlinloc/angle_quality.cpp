#include "formats/nonlinloc/angle_quality.hpp"

#include <algorithm>
#include <cmath>

#include "grid/grid_data.hpp"
#include "support/memory.hpp"

namespace ngspm::detail {
namespace {

constexpr auto kRadians = static_cast<float>(kDegree);

std::vector<Eigen::Vector3f> directions_of(std::span<const float> dips,
                                           std::span<const float> azimuths) {
  require_memory(13.0 * static_cast<double>(dips.size()), "the angles' quality");
  std::vector<Eigen::Vector3f> directions(dips.size());
  for (std::size_t n = 0; n < dips.size(); ++n) {
    const float dip = dips[n] * kRadians, azimuth = azimuths[n] * kRadians;
    directions[n] = {std::sin(dip) * std::sin(azimuth), std::sin(dip) * std::cos(azimuth),
                     std::cos(dip)};
  }
  return directions;
}

}  // namespace

std::vector<std::uint8_t> angle_quality(const Grid& grid, std::span<const float> dips,
                                        std::span<const float> azimuths) {
  constexpr float kPerPoint = 4 * kRadians;
  const std::vector<Eigen::Vector3f> rays = directions_of(dips, azimuths);
  std::vector<std::uint8_t> quality(rays.size(), 10);
  std::size_t stride = 1;
  for (int a = 0; a < grid.dimensions(); stride *= grid.axis(a++).size) {
    const std::size_t size = grid.axis(a).size;
    for (std::size_t n = 0; n < rays.size() && size > 2; ++n) {
      // The second difference of unit vectors is about the jump, in radians, on both its sides. An
      // outer node shares its neighbour's.
      const std::size_t place = n / stride % size, middle = place == 0          ? n + stride
                                                            : place + 1 == size ? n - stride
                                                                                : n;
      const float jump = (rays[middle - stride] - 2 * rays[middle] + rays[middle + stride]).norm();
      if (jump < kPerPoint || std::isnan(jump)) continue;
      const auto own =
          static_cast<std::uint8_t>(10 - std::min(std::floor(jump / kPerPoint), 10.0F));
      quality[n] = std::min(quality[n], own);
    }
  }
  return quality;
}

}  // namespace ngspm::detail

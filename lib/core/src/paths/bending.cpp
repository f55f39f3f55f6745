#include "paths/bending.hpp"

#include "paths/segment.hpp"

namespace ngspm::detail {
namespace {

/// In cells. A head wave runs on a plane of nodes, so no move passes one.
Vector moved(const Medium& medium, Vector place, int axis, double distance) {
  const double plane = distance > 0 ? std::floor(place[axis]) + 1 : std::ceil(place[axis]) - 1;
  place[axis] = std::abs(plane - place[axis]) < std::abs(distance) ? plane : place[axis] + distance;
  return medium.lattice.clamped(place);
}

/// Tries a move each way along each axis. The medium has kinks, so it takes no derivatives.
void relax(const Medium& medium, int layer, const Vector& before, Vector& corner,
           const Vector& after, double distance) {
  const auto time_through = [&](const Vector& place) {
    return time_along(medium, before, place, layer) + time_along(medium, place, after, layer);
  };
  double least = time_through(corner);
  for (int a = 0; a < medium.lattice.dimensions; ++a) {
    for (const double way : {distance, -distance}) {
      const Vector place = moved(medium, corner, a, way);
      const double time = place == corner ? least : time_through(place);
      if (!(time < least * (1 - 1e-6))) continue;
      least = time;
      corner = place;
      break;
    }
  }
}

/// Leaves out each corner that saves no time.
std::vector<Vector> straightened(const Medium& medium, std::span<const Vector> line, int layer) {
  std::vector<Vector> result{line.front()};
  for (std::size_t n = 1; n + 1 < line.size(); ++n) {
    const double through = time_along(medium, result.back(), line[n], layer) +
                           time_along(medium, line[n], line[n + 1], layer);
    if (!(time_along(medium, result.back(), line[n + 1], layer) <= through * (1 + 1e-6)))
      result.push_back(line[n]);
  }
  result.push_back(line.back());
  return result;
}

/// With a new corner in the middle of each piece.
std::vector<Vector> halved(const Medium& medium, const std::vector<Vector>& line, int layer) {
  std::vector<Vector> result{line.front()};
  for (std::size_t n = 1; n < line.size(); ++n) {
    const Vector middle = (line[n] + line[n - 1]) / 2;  // which may just miss a twisted surface
    if ((line[n] - line[n - 1]).lpNorm<Eigen::Infinity>() > 0.5 &&
        (!medium.strata || medium.strata->touches(layer, middle)))
      result.push_back(middle);
    result.push_back(line[n]);
  }
  return result;
}

}  // namespace

std::vector<Vector> bent(const Medium& medium, std::span<const Vector> given, int layer) {
  std::vector<Vector> line = straightened(medium, given, layer);
  for (const double longest : {0.5, 0.25}) {
    line = halved(medium, line, layer);
    for (double distance = longest; distance > longest / 10; distance /= 2) {
      for (std::size_t n = 1; n + 1 < line.size(); ++n)
        relax(medium, layer, line[n - 1], line[n], line[n + 1], distance);
    }
  }
  const bool blocked = medium.strata && time_along(medium, line, layer) == kInfinity;
  return blocked ? std::vector<Vector>(given.begin(), given.end()) : line;
}

}  // namespace ngspm::detail

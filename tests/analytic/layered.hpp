// Surfaces, and Fermat's principle across one.
#pragma once

#include "support.hpp"

namespace ngspm::test {

/// A formula's value above each column.
inline std::vector<double> surface_on(const Grid& grid, const Formula& z) {
  std::vector<double> values(grid.size() / grid.axis(grid.dimensions() - 1).size);
  for (std::size_t n = 0; n < values.size(); ++n) values[n] = z(grid.node(n));
  return values;
}

inline Grid section(double dx, double dz, double width = 3000, double depth = 1200) {
  return Grid::section({static_cast<std::size_t>(width / dx) + 1, 0, dx},
                       {static_cast<std::size_t>(depth / dz) + 1, 0, dz});
}

using Leg = std::function<double(const Vec&)>;
inline Leg uniform(double speed) {
  return [speed](const Vec& path) { return path.norm() / speed; };
}

/// The least time by way of a point of a curve in a section.
inline double fermat(const Formula& z, const Vec& from, const Vec& to, const Leg& first,
                     const Leg& second) {
  const auto through = [&](double x) {
    const Vec crossing(x, z({x, 0, 0}), 0);
    return first(crossing - from) + second(to - crossing);
  };
  double best = 0;
  for (const double step : {10.0, 0.1, 0.001}) {
    const double centre = step == 10 ? 1500 : best;
    for (int n = -150; n <= 150; ++n)
      best = through(centre + n * step) < through(best) ? centre + n * step : best;
  }
  return through(best);
}

/// It has a path, whose own time is the map's to within this share.
inline Ray checked_ray(const Traveltimes& times, const Vec& receiver, double share) {
  Ray ray = times.ray_to(point(receiver));
  BOOST_REQUIRE(ray.status == Ray::Status::ok);
  BOOST_CHECK_CLOSE(ray.path_time, ray.time, 100 * share);
  BOOST_TEST(ray.pieces.size() + 1 == ray.path.size());
  return ray;
}

}  // namespace ngspm::test

// The cases that the march's constants are there for. docs/theory.md says which needs which.
#include "support.hpp"

namespace ngspm::test {
namespace {

Vec source_in(int dimensions) {
  return dimensions == 2 ? Vec(5031, 3017, 0) : Vec(5031, 4873, 3017);
}

Grid grid_of(int dimensions) { return box(dimensions, dimensions == 2 ? 101 : 31); }

/// An elliptic medium whose speed along the axis is 2000 m/s + z / 2 s.
Traveltimes in_gradient(int dimensions, double ratio) {
  const Grid grid = grid_of(dimensions);
  const auto speeds = sampled(grid, [&](const Point& p) { return 2000 + p[dimensions - 1] / 2; });
  return solve(elliptic(grid, speeds, ratio, 30), Source(point(source_in(dimensions))));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(constants)

BOOST_AUTO_TEST_CASE(a_smooth_medium_takes_one_update_a_node) {
  for (const int dimensions : {2, 3}) {
    const Traveltimes times = in_gradient(dimensions, 1);
    BOOST_TEST(times.counts().updates < 1.05 * times.values().size());
    BOOST_TEST(times.counts().retries < (dimensions == 2 ? 0.05 : 0.3) * times.values().size());
  }
}

BOOST_AUTO_TEST_CASE(strong_anisotropy_is_exact_in_a_single_pass) {
  for (const int dimensions : {2, 3}) {
    for (const double ratio : {3, 10}) {
      const Vec source = source_in(dimensions);
      const Traveltimes times =
          solve(elliptic(grid_of(dimensions), 2000, ratio, 30), Source(point(source)));
      BOOST_TEST(times.counts().reopened < 1e-3 * times.values().size());
      BOOST_TEST(largest_error(times, [&](const Point& p) {
                   return elliptic_time(vec(p) - source, 2000, ratio, axis_of(dimensions, 30));
                 }) < 1e-5);
    }
  }
}

/// The slowness falls linearly from s1 to s2 over the row below 1000 m, and the wave runs under it.
BOOST_AUTO_TEST_CASE(a_head_wave_is_close_and_gains_nothing_on_its_way) {
  for (const double fast : {4e3, 2e4, 2e5}) {
    const double s1 = 1 / 2000.0, s2 = 1 / fast, q = std::sqrt(s1 * s1 - s2 * s2);
    const double ramp = 50 * (s1 * q - s2 * s2 * std::log((s1 + q) / s2)) / (s1 - s2);
    const Traveltimes times = solve(
        isotropic(grid_of(2), [&](const Point& p) { return p[1] < 1050 ? 2000 : fast; }), {0, 0});
    BOOST_CHECK_SMALL(times.at({5000, 0}) - (5000 * s2 + 2000 * q + 2 * ramp), 4e-4);
    BOOST_CHECK_SMALL(times.at({10000, 0}) - times.at({5000, 0}) - 5000 * s2, 5e-5);
  }
}

BOOST_AUTO_TEST_CASE(waves_leave_and_cross_a_pole) {
  const auto unit = [](const Point& p) {
    const double lon = p[0] * kDegree, lat = p[1] * kDegree;
    return Vec(std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat));
  };
  for (const Axis rows : {Axis{31, 30, 2}, Axis{30, 31, 2}}) {
    const Solver solver(Model(Grid::map({180, 0, 2}, rows).on_earth({6371, 0})).set(vp, 4));
    for (const double latitude : {90.0, 88.7, 85.0, 60.0}) {
      const Point source{21, latitude, 0};
      const double error = largest_error(solver.solve(Source(source)), [&](const Point& p) {
        return p[1] < 50 ? NAN : 6371 * 2 * std::asin((unit(p) - unit(source)).norm() / 2) / 4;
      });
      BOOST_TEST(error < 1);  // a row takes 56 s
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

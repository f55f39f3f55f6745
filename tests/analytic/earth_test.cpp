// Grids in degrees, made without any file, against distances on a sphere and an ellipsoid.
#include <Eigen/Geometry>

#include "support.hpp"

namespace ngspm::test {
namespace {

constexpr Grid::Ellipsoid kSphere{6371, 0};

Vec from_centre(const Point& p) {
  const double lon = p[0] * kDegree, lat = p[1] * kDegree;
  return (kSphere.radius - p[2]) *
         Vec(std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(earth)

BOOST_AUTO_TEST_CASE(a_global_map_follows_great_circles_over_the_date_line_and_the_poles) {
  const Grid grid = Grid::map({360, -180, 1}, {181, -90, 1}).on_earth(kSphere);
  const Point source{170, 60, 0};
  const Traveltimes times = solve(Model(grid).set(velocity, 4), Source(source));
  BOOST_TEST(largest_error(times, [&](const Point& p) {
               const Vec a = from_centre(source), b = from_centre(p);
               const double angle = std::atan2(a.cross(b).norm(), a.dot(b));
               return angle < 150 * kDegree ? kSphere.radius * angle / 4 : NAN;
             }) < 1);  // of up to 4170 s, with 28 s to a cell
}

BOOST_AUTO_TEST_CASE(rays_in_a_uniform_earth_are_chords) {
  const Point source{10, 45, 20};
  const Grid volume = Grid::volume({41, 8, 0.1}, {41, 43, 0.1}, {31, 0, 5}).on_earth(kSphere);
  BOOST_TEST(largest_error(solve(Model(volume).set(vp, 6), Source(source)), [&](const Point& p) {
               return p[2] < 100 ? (from_centre(p) - from_centre(source)).norm() / 6 : NAN;
             }) < 5e-3);
  const Grid section = Grid::section({201, 0, 0.1}, {61, 0, 5}).on_earth(kSphere);
  BOOST_CHECK_CLOSE(solve(Model(section).set(vp, 6), {0, 0}).at({20, 0}),
                    2 * kSphere.radius * std::sin(10 * kDegree) / 6, 1e-3);
}

/// On nodes and on the centres of cells, and with an odd number of meridians.
BOOST_AUTO_TEST_CASE(waves_and_rays_cross_the_pole_of_a_coarse_volume) {
  const Axis depths{25, 0, 50};
  for (const Grid& plain : {Grid::volume({90, 0, 4}, {13, 42, 4}, depths),
                            Grid::volume({72, 2.5, 5}, {10, 87.5, -5}, depths),
                            Grid::volume({75, -180, 4.8}, {13, 42, 4}, depths)}) {
    const Solver solver(Model(plain.on_earth(kSphere)).set(vp, 8));
    for (const Point& source :
         {Point{21, 70, 0}, Point{21, 77, 30}, Point{100, 86.3, 130}, Point{0, 90, 0}}) {
      BOOST_TEST_INFO_SCOPE(plain.axis(0).size << " meridians, from latitude " << source[1]);
      const auto chord = [&](const Point& p) {
        return (from_centre(p) - from_centre(source)).norm() / 8;
      };
      const Traveltimes times = solver.solve(Source(source));
      BOOST_TEST(largest_error(times, [&](const Point& p) {
                   return p[1] > 60 && p[2] < 600 ? chord(p) : NAN;
                 }) < plain.axis(1).step * plain.axis(1).step / 10);  // a degree takes 14 s
      for (int lon = 1; lon < 360; lon += 40) {
        const Point receiver{static_cast<double>(lon), 71.5, 0};
        const Ray ray = times.ray_to(receiver);
        BOOST_REQUIRE(ray.status == Ray::Status::ok);
        BOOST_CHECK_SMALL(ray.path_time - chord(receiver), 1.0);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_source_beside_a_pole_reaches_it_from_every_longitude) {
  for (const Axis& rows : {Axis{30, 60.5, 1}, Axis{31, 60, 1}}) {
    const Solver solver(Model(Grid::map({360, 0.5, 1}, rows).on_earth(kSphere)).set(velocity, 4));
    for (const Point& source : {Point{0, 90, 0}, Point{33, 89.7, 0}}) {
      const Traveltimes times = solver.solve(Source(source));
      for (const Point& receiver : {Point{10, 90, 0}, Point{213, 90, 0}, Point{120, 89.8, 0}}) {
        const Ray ray = times.ray_to(receiver);
        BOOST_TEST((ray.status == Ray::Status::ok));
        BOOST_CHECK_SMALL(ray.time - (from_centre(receiver) - from_centre(source)).norm() / 4,
                          0.02);
      }
    }
  }
}

/// WGS 84's meridian is 10001.965729 km long from the equator to a pole.
BOOST_AUTO_TEST_CASE(the_default_ellipsoid_is_wgs84_in_metres) {
  const Grid grid = Grid::map({5, -1, 0.5}, {181, 0, 0.5}).on_earth({});
  BOOST_CHECK_CLOSE(solve(Model(grid).set(velocity, 1000), {0, 0}).at({0, 90}), 10001.965729, 1e-3);
}

BOOST_AUTO_TEST_CASE(impossible_earths_are_refused) {
  BOOST_TEST(refuses(
      [] {
        Grid::map({3, 0, 1}, {3, 100, 1}).on_earth(kSphere);
      },
      {"latitude 100", "pole"}));
  BOOST_TEST(refuses([] { Grid::map({3}, {3}).on_earth({6378, 298}); }, {"flattening"}));
  BOOST_TEST(refuses(
      [] {
        Grid::section({3}, {3, 0, 1e4}).on_earth(kSphere);
      },
      {"depth 20000", "one unit"}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

// Head waves, diffraction, sources beyond points, and the paper's methods, against closed forms.
#include <utility>

#include "support.hpp"

namespace ngspm::test {
namespace {

constexpr double kSkip = std::numeric_limits<double>::quiet_NaN();

double distance_to_segment(const Vec& p, const Vec& a, const Vec& b) {
  return (p - a - (b - a) * std::clamp((p - a).dot(b - a) / (b - a).squaredNorm(), 0.0, 1.0))
      .norm();
}

}  // namespace

BOOST_AUTO_TEST_SUITE(fronts)

BOOST_AUTO_TEST_CASE(head_waves_run_along_an_interface) {
  constexpr double kSlow = 1 / 2000.0, kFast = 1 / 5000.0, kTop = 290, kStep = 10;
  // The delay of the row over which the slowness falls linearly: the integral of sqrt(s^2 - p^2).
  const double q = std::sqrt(kSlow * kSlow - kFast * kFast);
  const double ramp =
      kStep / (kSlow - kFast) * (kSlow * q - kFast * kFast * std::log((kSlow + q) / kFast)) / 2;
  const Axis across{161, 0, kStep}, down{41, 0, kStep};
  for (const Grid& grid :
       {Grid::section(across, down), Grid::volume(across, {41, 0, kStep}, down)}) {
    const int z = grid.dimensions() - 1;
    Point source{20, 20, 0};
    source[z] = 200;
    const Traveltimes times =
        solve(isotropic(grid, [&](const Point& p) { return 1 / (p[z] > kTop ? kFast : kSlow); }),
              Source(source));
    BOOST_TEST(largest_error(times, [&](const Point& p) {
                 const double offset = (vec(p) - vec(source)).head(z).norm();
                 return p[z] > kTop || offset < 1000
                            ? kSkip
                            : offset * kFast + (2 * kTop - p[z] - 200) * q + 2 * ramp;
               }) < 0.1 * kStep * kSlow);
  }
}

BOOST_AUTO_TEST_CASE(a_wave_diffracts_round_the_tip_of_a_wall) {
  const Vec source(2000, 1000, 0), axis = axis_of(2, 30);
  double coarser = HUGE_VAL;
  for (const std::size_t nodes : {101, 201, 401}) {
    const Grid grid = box(2, nodes);
    const Vec tip(5000, 7000 + grid.axis(1).step, 0);
    const auto speed = [](const Point& p) {
      return p[0] == 5000 && p[1] <= 7000 ? kBarrier : 2000;
    };
    const Traveltimes times =
        solve(elliptic(grid, sampled(grid, speed), 1.3, 30), Source(point(source)));
    const double error = largest_error(times, [&](const Point& p) {
      return p[0] > 5200 && p[1] < 6800 ? elliptic_time(tip - source, 2000, 1.3, axis) +
                                              elliptic_time(vec(p) - tip, 2000, 1.3, axis)
                                        : kSkip;
    });
    BOOST_TEST(error < 2 * grid.axis(0).step / 2000);  // the wall is two cells wide
    BOOST_TEST(error < 0.6 * std::exchange(coarser, error));
  }
}

BOOST_AUTO_TEST_CASE(a_line_sends_out_the_distance_from_it) {
  for (const int dimensions : {2, 3}) {
    const Vec a(2130, 3050, dimensions == 3 ? 1500 : 0), b(7020, 5510, dimensions == 3 ? 6100 : 0);
    const Grid grid = box(dimensions, dimensions == 2 ? 101 : 31);
    const Traveltimes times =
        solve(Model(grid).set(vp, 2000), Source::lines({{point(a), point(b)}}).delayed(5));
    BOOST_TEST(largest_error(times, [&](const Point& p) {
                 return 5 + distance_to_segment(vec(p), a, b) / 2000;
               }) < 0.05 * grid.axis(0).step / 2000);
  }
}

BOOST_AUTO_TEST_CASE(a_line_in_an_elliptic_medium_sends_out_a_plane_wave) {
  const Traveltimes times =
      solve(elliptic(box(2, 101), 2000, 1.5, 30), Source::lines({{{-500, 3030}, {10500, 3030}}}));
  const double phase_speed = 2000 * std::sqrt(2.25 - 1.25 * std::pow(std::cos(30 * kDegree), 2));
  BOOST_TEST(largest_error(times, [&](const Point& p) {
               return std::abs(p[0] - 5000) < 1000 && p[1] < 6000
                          ? std::abs(p[1] - 3030) / phase_speed
                          : kSkip;
             }) < 1e-5);
}

BOOST_AUTO_TEST_CASE(a_polygon_fires_inside_and_leaves_its_hole) {
  const auto square = [](double half) {
    return std::vector<Point>{{5000 - half, 5000 - half},
                              {5000 + half, 5000 - half},
                              {5000 + half, 5000 + half},
                              {5000 - half, 5000 + half}};
  };
  const Traveltimes times =
      solve(Model(box(2, 101)).set(vp, 2000), Source::polygon({square(3030), square(1520)}));
  BOOST_TEST(largest_error(times, [](const Point& p) {
               const Eigen::Array2d from_centre = (vec(p).head<2>().array() - 5000).abs();
               return std::max((from_centre - 3030).max(0).matrix().norm(),
                               1520 - from_centre.maxCoeff()) /
                      2000;
             }) < 0.05 * 100 / 2000);
}

BOOST_AUTO_TEST_CASE(initial_times_launch_a_slanted_plane_wave) {
  const Grid grid = box(2, 101);
  const auto plane = [](const Point& p) { return -3 + (0.6 * p[0] + 0.8 * p[1]) / 2000; };
  // One node is set to fire long after the wave has passed it.
  const auto given = [&](const Point& p) {
    return p[0] == 0 || p[1] == 0 ? plane(p) : p[0] == 5000 && p[1] == 5000 ? 99 : kSkip;
  };
  const Traveltimes times =
      solve(Model(grid).set(vp, 2000), Source::initial_times(sampled(grid, given)));
  BOOST_TEST(largest_error(times, plane) < 0.05 * 100 / 2000);
}

BOOST_AUTO_TEST_CASE(a_time_limit_only_drops_later_nodes) {
  const Grid grid = box(2, 101);
  const Solver solver(elliptic(grid, noise(grid, 1, 1800, 2200), 1.4, 20));
  const Source source = Source(3000, 4000).delayed(1);
  for (const Method method : {Method::ngspm, Method::classic, Method::oum}) {
    const Traveltimes all = solver.solve(source, {.method = method}),
                      early = solver.solve(source, {.method = method, .max_time = 2.5});
    std::size_t late = 0;
    for (std::size_t n = 0; n < grid.size(); ++n) {
      late += all.values()[n] > 2.5;
      BOOST_REQUIRE(all.values()[n] > 2.5 ? std::isnan(early.values()[n])
                                          : early.values()[n] == all.values()[n]);
    }
    BOOST_TEST(late > 1000U);
    BOOST_TEST(early.unreached() == late);
  }
}

// The limits are the paper's own largest errors for HJB-1, from its table 5.1.
BOOST_AUTO_TEST_CASE(the_papers_methods_solve_its_first_problem) {
  for (const auto& [nodes, published] : {std::pair{101U, 0.026509}, {201U, 0.017757}}) {
    const Axis axis{nodes, -0.5, 1.0 / (nodes - 1)};
    const Solver solver(Model(Grid::map(axis, axis)).set(m_xx, 26).set(m_xy, -50).set(m_yy, 101));
    const auto exact = [](const Point& p) { return std::hypot(p[0], p[1], 5 * p[0] - 10 * p[1]); };
    BOOST_TEST(largest_error(solver.solve({0, 0}, {.method = Method::classic}), exact) < published);
    BOOST_TEST(largest_error(solver.solve({0, 0}, {.method = Method::oum}), exact) < published);
    BOOST_TEST(largest_error(solver.solve({0, 0}), exact) < 1e-5);
  }
  BOOST_TEST(refuses(
      [] {
        solve(Model(box(3, 5)).set(vp, 1), {0, 0, 0}, {.method = Method::oum});
      },
      {"volume"}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

// Flat cells, and what lies between the samples, against rays that are circles.
#include <ngspm/sensitivity.hpp>

#include "media.hpp"

namespace ngspm::test {
namespace {

using Interpolation = Model::Interpolation;

/// A speed of 2000 m/s + z / s, where z is the last coordinate.
struct SpeedGradient {
  int down;
  Vec source;

  double speed(const Point& p) const { return 2000 + p[down]; }
  Model on(const Grid& grid) const {
    return isotropic(grid, [this](const Point& p) { return speed(p); });
  }
  double time(const Point& p) const {
    return std::acosh(1 + (vec(p) - source).squaredNorm() / (2 * speed(p) * speed(point(source))));
  }

  /// Above 1500 m, where no ray comes from below the grid.
  double error_in(const Model& model) const {
    return largest_error(solve(model, Source(point(source))),
                         [this](const Point& p) { return p[down] > 1500 ? NAN : time(p); });
  }
};

Grid flat_volume(double height) {
  return Grid::volume({17, 0, 500}, {15, 0, 500},
                      {static_cast<std::size_t>(3000 / height) + 1, 0, height});
}

}  // namespace

BOOST_AUTO_TEST_SUITE(cells)

/// A column takes 250 ms. The limits rise with the error of the straight lines between rows.
BOOST_AUTO_TEST_CASE(finer_rows_never_make_times_worse) {
  for (const Vec& source : {Vec(4000, 3500, 0), Vec(4130, 3270, 0), Vec(4021, 3400, 0),
                            Vec(4206, 3553, 0), Vec(4068, 3385, 33), Vec(3777, 3611, 415)}) {
    for (const auto& [height, limit] :
         {std::pair(250.0, 1.5e-2), {125.0, 3e-3}, {50.0, 1e-3}, {12.5, 1e-3}, {5.0, 2.5e-3}}) {
      BOOST_TEST_INFO(source.transpose() << " in rows of " << height);
      const SpeedGradient gradient{2, source};
      BOOST_TEST(gradient.error_in(gradient.on(flat_volume(height))) < limit);
    }
  }
}

BOOST_AUTO_TEST_CASE(rays_leave_flat_cells_at_their_true_angles) {
  for (const Vec& source : {Vec(4000, 3500, 0), Vec(4130, 3270, 0)}) {
    const Traveltimes times =
        solve(SpeedGradient{2, source}.on(flat_volume(12.5)), Source(point(source)));
    for (int n = 0; n < 24; ++n) {
      const double offset = 700 + 100 * n;
      const Vec bearing(std::sin(n), std::cos(n), 0);
      const Ray ray = times.ray_to(point(source + offset * bearing));
      BOOST_REQUIRE(ray.status == Ray::Status::ok);
      const Vec exact = (2000 * bearing + Vec(0, 0, offset / 2)).normalized();
      BOOST_TEST((vec(ray.takeoff) - exact).norm() < 1.5 * kDegree);
      BOOST_CHECK_CLOSE(ray.path_time, ray.time, 0.1);
    }
  }
}

/// The wave crosses 30 rows and is refracted before it leaves the source's column.
BOOST_AUTO_TEST_CASE(a_head_wave_starts_within_the_sources_own_cell) {
  const double s1 = 1 / 1000.0, s2 = 1 / 4000.0, q = std::sqrt(s1 * s1 - s2 * s2);
  const double ramp = (s1 * q - s2 * s2 * std::log((s1 + q) / s2)) / (s1 - s2);
  const Grid grid = Grid::section({12, 0, 300}, {60, 0, 2});
  const Traveltimes times =
      solve(isotropic(grid, [](const Point& p) { return p[1] < 61 ? 1000 : 4000; }), {410, 0});
  for (const double x : {600, 900, 1500, 3000})
    BOOST_CHECK_SMALL(times.at({x, 0}) - ((x - 410) * s2 + 120 * q + 2 * ramp), 1e-3);
}

BOOST_AUTO_TEST_CASE(a_smooth_interpolation_is_several_times_closer) {
  for (const int dimensions : {2, 3}) {
    const SpeedGradient gradient{dimensions - 1,
                                 dimensions == 2 ? Vec(2510, 330, 0) : Vec(2510, 2470, 330)};
    Model model = gradient.on(box(dimensions, dimensions == 2 ? 101 : 51, 5000));
    const double linear = gradient.error_in(model);
    for (const Interpolation smooth : {Interpolation::speed, Interpolation::cubic})
      BOOST_TEST(gradient.error_in(model.set_interpolation(smooth)) < linear / 4);
  }
}

BOOST_AUTO_TEST_CASE(a_cubic_follows_the_anisotropy_too) {
  // The rock does not change with depth, so a level ray is straight.
  const Grid grid = box(2, 41, 4000);
  const auto ratio = [](double x) { return 1.5 + x * x / 2e7; };
  const auto thomsen =
      sampled(grid, [&](const Point& p) { return (std::pow(ratio(p[0]), 2) - 1) / 2; });
  Model model = Model(grid).set(vp, 1000).set(epsilon, thomsen).set(delta, thomsen);
  const double exact = std::atan(2000 / std::sqrt(3e7)) * 2e7 / std::sqrt(3e7) / 1000;
  const double linear = solve(model, {0, 2000}).at({2000, 2000}) - exact;
  const double cubic =
      solve(model.set_interpolation(Interpolation::cubic), {0, 2000}).at({2000, 2000}) - exact;
  BOOST_TEST(std::abs(cubic) < std::abs(linear) / 10);
}

BOOST_AUTO_TEST_CASE(across_a_jump_a_cubic_is_a_line_and_a_speed_gives_a_logarithm) {
  Model model = isotropic(box(2, 21, 200), [](const Point& p) { return p[1] < 95 ? 1000 : 4000; });
  const auto ramp_with = [&](Interpolation interpolation) {
    return solve(model.set_interpolation(interpolation), {100, 0}).at({100, 200}) - 90 / 1000.0 -
           100 / 4000.0;
  };
  BOOST_CHECK_CLOSE(ramp_with(Interpolation::cubic), 5 / 1000.0 + 5 / 4000.0, 0.01);
  BOOST_CHECK_CLOSE(ramp_with(Interpolation::speed), 10 * std::log(4.0) / 3000, 0.1);
}

/// One node's change shows its weights, which differ between the interpolations.
BOOST_AUTO_TEST_CASE(derivatives_follow_the_interpolation) {
  const Grid grid = Grid::section({5, 0, 100}, {9, 0, 100});
  for (const Interpolation interpolation : {Interpolation::speed, Interpolation::cubic}) {
    const auto model_with = [&](double change) {
      return isotropic(grid,
                       [&](const Point& p) { return 1000 + 2 * p[1] + (p[1] == 100 ? change : 0); })
          .set_interpolation(interpolation);
    };
    const auto ray_in = [](const Model& model) {
      return solve(model, {200, 0}).ray_to({200, 150});
    };
    const Model model = model_with(0);
    const Eigen::RowVectorXd row = sensitivity(model, Solver(model), {ray_in(model)}, velocity);
    BOOST_CHECK_CLOSE(row.segment(5, 5).sum(),
                      (ray_in(model_with(1)).path_time - ray_in(model_with(-1)).path_time) / 2,
                      0.05);
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

// First arrivals under a ground and through horizons.
#include <bit>
#include <ngspm/sensitivity.hpp>

#include "layered.hpp"

namespace ngspm::test {
namespace {

double folds(const Point& p) { return 600 + 100 * std::sin(p[0] / 400); }

/// 1500 m/s over 4000 m/s, parted by a plane.
struct Refractor {
  int vertical;
  Vec normal;
  double top = 303;

  Refractor(int dimensions, double along_x, double along_y)
      : vertical(dimensions - 1),
        normal(-along_x, dimensions == 2 ? 1 : -along_y, dimensions - 2) {}

  double height(const Vec& p) const { return (top - normal.dot(p)) / normal.norm(); }
  Model on(const Grid& grid) const {
    const auto z = [this](const Point& p) {
      return top - normal.head(vertical).dot(vec(p).head(vertical));
    };
    return Model(grid).set(vp, 1500).add_horizon("base", surface_on(grid, z)).set("base", vp, 4000);
  }

  /// In the upper layer.
  double time(const Vec& from, const Vec& to) const {
    const double heights = height(from) + height(to);
    const double run =
        std::sqrt((to - from).squaredNorm() - std::pow(height(from) - height(to), 2));
    const double delay = std::sqrt(std::pow(1500, -2) - std::pow(4000, -2));
    const bool beyond_critical = run * 4000 * delay > heights;
    return std::min((to - from).norm() / 1500,
                    beyond_critical ? run / 4000 + heights * delay : HUGE_VAL);
  }
};

}  // namespace

BOOST_AUTO_TEST_SUITE(surfaces)

/// A cell takes 13 ms. The error is largest at the few nodes where the head wave meets the direct
/// one.
BOOST_AUTO_TEST_CASE(a_head_wave_runs_on_a_dipping_plane) {
  for (const auto& [slope, dz] :
       {std::pair(0.11, 20.0), {-0.05, 20}, {0.25, 20}, {0, 3}, {0.11, 2}}) {
    const Refractor refractor(2, slope, 0);
    for (const Vec& source :
         {Vec(500, 0, 0), Vec(1017, 233, 0), Vec(1511, 303 + 1511 * slope, 0)}) {
      BOOST_TEST_INFO("slope " << slope << ", rows of " << dz << ", source " << source.transpose());
      const Traveltimes times = solve(refractor.on(section(20, dz)), Source(point(source)));
      BOOST_TEST(largest_error(times, [&](const Point& p) {
                   return p[1] < 30 ? refractor.time(source, vec(p)) : NAN;
                 }) < 1e-3);
      BOOST_TEST(std::abs(times.at({3000, 0}) - refractor.time(source, {3000, 0, 0})) < 2e-5);
      BOOST_TEST(times.unreached() == 0);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_head_wave_spreads_over_a_plane_in_a_volume) {
  const Refractor refractor(3, 0.11, -0.04);
  const Grid grid = Grid::volume({81, 0, 40}, {31, 0, 40}, {21, 0, 40});
  const Vec source(500, 400, 0);
  const Traveltimes times = solve(refractor.on(grid), Source(point(source)));
  for (int n = 0; n < 8; ++n) {
    const Vec receiver(2000 + 130 * n, 300 + 90 * n, 0);
    const Ray ray = checked_ray(times, receiver, 3e-3);
    BOOST_TEST(std::abs(ray.time - refractor.time(source, receiver)) < 4e-4);
    BOOST_TEST(std::abs(vec(ray.arrival).dot(refractor.normal.normalized()) +
                        std::sqrt(1 - 0.375 * 0.375)) < 0.01);
  }
}

/// It leaves at the critical angle, wherever that meets the plane between two columns.
BOOST_AUTO_TEST_CASE(a_head_wave_takes_off_by_snells_law) {
  for (const Grid& grid :
       {section(100, 20), section(50, 50), Grid::volume({31, 0, 100}, {13, 0, 100}, {21, 0, 40})}) {
    const int dimensions = grid.dimensions();
    const Refractor refractor(dimensions, 0.11, -0.04);
    const Vec down = refractor.normal.normalized();
    const Solver solver(refractor.on(grid));
    for (const double depth : {0, 130, 250, 310}) {
      BOOST_TEST_INFO_SCOPE("columns of " << grid.axis(0).step << ", source at " << depth);
      const Vec source = dimensions == 2 ? Vec(437, depth, 0) : Vec(437, 410, depth);
      const Vec receiver(2900, dimensions == 2 ? 0 : 830, 0), offset = receiver - source;
      const Vec along = (offset - down * down.dot(offset)).normalized();
      const Ray ray = checked_ray(solver.solve(Source(point(source))), receiver, 3e-3);
      const Vec takeoff =
          dimensions == 2 ? Vec(ray.takeoff[0], ray.takeoff[2], 0) : vec(ray.takeoff);
      BOOST_TEST((takeoff - 0.375 * along - std::sqrt(1 - 0.375 * 0.375) * down).norm() <
                 0.3 * kDegree);
    }
  }
}

/// Under a valley it creeps along the horizon, and its start makes the time to any point there
/// least.
BOOST_AUTO_TEST_CASE(a_head_wave_takes_off_towards_a_folded_horizon) {
  const Grid grid = section(50, 20);
  const Solver solver(
      Model(grid).set(vp, 1500).add_horizon("base", surface_on(grid, folds)).set("base", vp, 4000));
  for (const double x : {310, 420, 530}) {
    const Vec source(x, 450, 0);
    const Ray ray = checked_ray(solver.solve(Source(point(source))), {2950, 0, 0}, 3e-3);
    const auto turn = std::ranges::find(ray.pieces, 1, &Ray::Piece::layer) - ray.pieces.begin();
    const double start = ray.path[turn][0], dip = std::atan(std::cos(start / 400) / 4);
    // A facet's dip is up to 0.9 degrees from the curve's.
    BOOST_TEST(std::abs(std::atan2(ray.takeoff[0], ray.takeoff[2]) + dip - std::asin(0.375)) <
               kDegree);
  }
}

/// From a slow layer into a tilted elliptic one.
BOOST_AUTO_TEST_CASE(times_through_a_folded_horizon_converge_at_second_order) {
  const Vec source(700, 10, 0);
  const Leg shale = [](const Vec& path) { return elliptic_time(path, 2200, 1.2, axis_of(2, 30)); };
  std::vector<double> errors;
  for (const double step : {40, 10}) {
    const Grid grid = section(step, step);
    Model model = Model(grid).set(vp, 1800).add_horizon("top", surface_on(grid, folds));
    model.set("top", vp, 2200)
        .set("top", epsilon, 0.22)
        .set("top", delta, 0.22)
        .set("top", tilt, 30);
    const Traveltimes times = solve(model, Source(point(source)));
    double sum = 0;
    for (int n = 0; n < 20; ++n) {
      const Vec receiver(200 + 50 * n, 1200, 0);
      sum += std::abs(checked_ray(times, receiver, 1e-3).time -
                      fermat(folds, source, receiver, uniform(1800), shale));
    }
    errors.push_back(sum / 20);
  }
  BOOST_TEST(errors[1] < 3e-6);
  BOOST_TEST(errors[0] > 10 * errors[1]);
}

/// The valley is an arc of a circle, round which the wave creeps.
BOOST_AUTO_TEST_CASE(a_wave_creeps_under_a_valley_at_second_order) {
  constexpr double kRadius = 2500;
  const auto ground = [](const Point& p) {
    return std::sqrt(kRadius * kRadius - std::pow(p[0] - 1500, 2)) - 1900;
  };
  std::vector<double> errors;
  for (const double step : {40, 10}) {
    const Grid grid = section(step, step);
    const Traveltimes times =
        solve(Model(grid).set(vp, 2000).set_ground(surface_on(grid, ground)), {200, ground({200})});
    const Ray ray = checked_ray(times, {2800, ground({2800}), 0}, 1e-4);
    errors.push_back(std::abs(ray.time - 2 * kRadius * std::asin(1300 / kRadius) / 2000));
    for (const Point& p : ray.path) BOOST_TEST(std::abs(p[1] - ground(p)) < 1);
    BOOST_TEST(std::isnan(times.at({1500, 500})));
  }
  BOOST_TEST(errors[1] < 3e-6);
  BOOST_TEST(errors[0] > 10 * errors[1]);
}

/// The speed rises with the depth below a tilted ground, so the rays are circles. The samples in
/// the air are that of sound.
BOOST_AUTO_TEST_CASE(stations_stand_on_a_slope_in_cubes_and_in_flat_cells) {
  const auto ground = [](const Point& p) { return 50 + 0.2 * p[0] + 0.07 * p[1]; };
  const auto speed = [&](const Point& p) {
    return p[2] < ground(p) ? 340 : 2000 + p[2] - ground(p);
  };
  const double rise = Vec(0.2, 0.07, 1).norm();
  for (const auto& [dx, dz] : {std::pair(100.0, 100.0), {200, 10}}) {
    const Axis across{static_cast<std::size_t>(3000 / dx) + 1, 0, dx};
    const Grid grid =
        Grid::volume(across, across, {static_cast<std::size_t>(1800 / dz) + 1, 0, dz});
    Model model = isotropic(grid, speed).set_ground(surface_on(grid, ground));
    const Vec source(1234, 1456, ground({1234, 1456}));
    const Traveltimes times =
        solve(model.set_interpolation(Model::Interpolation::speed), Source(point(source)));
    for (int n = 1; n < 30; ++n) {
      Vec receiver = source + 35.0 * n * Vec(std::sin(n), std::cos(n), 0);
      receiver[2] = ground(point(receiver));
      const double exact =
          std::acosh(1 + rise * rise * (receiver - source).squaredNorm() / 8e6) / rise;
      BOOST_TEST(std::abs(checked_ray(times, receiver, 5e-3).time - exact) < 2e-4);
    }
  }
}

BOOST_AUTO_TEST_CASE(no_wave_crosses_a_canyon) {
  const Grid grid = section(20, 20);
  const Model model = Model(grid).set(vp, 2000).set_ground(
      surface_on(grid, [](const Point& p) { return p[0] == 1500 ? 700 : 100; }));
  const Ray ray = checked_ray(solve(model, {1000, 100}), {2000, 100, 0}, 2e-3);
  BOOST_CHECK_CLOSE(ray.time, 2 * std::hypot(500, 600) / 2000, 0.2);
}

/// Where a horizon is absent, the layer above goes on downward.
BOOST_AUTO_TEST_CASE(the_earlier_horizon_wins_and_a_hole_has_no_layer) {
  const Grid grid = section(20, 20);
  Model model = Model(grid).set(vp, 1000);
  model.add_horizon("a", surface_on(grid, [](const Point& p) { return p[0] > 2000 ? NAN : 410; }));
  model.add_horizon("b", surface_on(grid, [](const Point& p) { return p[0] < 1000 ? 205 : 810; }));
  model.set("a", vp, 2000).set("b", vp, 4000);
  const Traveltimes times = solve(model, Source::lines({{{0, 0}, {3000, 0}}}));
  BOOST_CHECK_CLOSE(times.at({100, 600}), 0.41 + 190.0 / 4000, 1e-3);
  BOOST_CHECK_CLOSE(times.at({1800, 600}), 0.41 + 190.0 / 2000, 1e-3);
  BOOST_CHECK_CLOSE(times.at({2900, 500}), 0.5, 1e-3);
  BOOST_TEST(model.values(vp)[30 * 151 + 145] == 1000);
}

BOOST_AUTO_TEST_CASE(a_layer_between_two_rows_delays_the_wave_and_guides_one) {
  const Grid grid = section(20, 20);
  Model model = Model(grid).set(vp, 2000).add_horizon("top", {103}).add_horizon("bottom", {109});
  BOOST_CHECK_CLOSE(solve(model.set("top", vp, 500), {1000, 0}).at({1000, 600}),
                    594.0 / 2000 + 6.0 / 500, 1e-3);
  const double delay = 206 * std::sqrt(std::pow(2000, -2) - std::pow(6000, -2));
  BOOST_CHECK_CLOSE(solve(model.set("top", vp, 6000), {500, 0}).at({2500, 0}),
                    2000.0 / 6000 + delay, 0.01);
}

BOOST_AUTO_TEST_CASE(rows_may_run_upward) {
  const Refractor refractor(2, 0.11, 0);
  const Traveltimes times =
      solve(refractor.on(Grid::section({151, 0, 20}, {61, 1200, -20})), {500, 0});
  BOOST_CHECK_CLOSE(checked_ray(times, {2900, 0, 0}, 1e-4).time,
                    refractor.time({500, 0, 0}, {2900, 0, 0}), 1e-3);
}

/// On a sphere, the wave along the ground takes the chord, which dips into a uniform mantle.
BOOST_AUTO_TEST_CASE(surfaces_go_round_the_earth_and_over_its_poles) {
  const Grid grid = Grid::volume({72, 0, 5}, {37, -90, 5}, {21, 0, 200}).on_earth({6371, 0});
  const Model model = Model(grid).set(vp, 8).set_ground({130}).add_horizon("same", {1050});
  const Traveltimes times = solve(model, {350, 62, 130});
  const auto direction = [](double lon, double lat) {
    return Vec(std::cos(lat * kDegree) * std::cos(lon * kDegree),
               std::cos(lat * kDegree) * std::sin(lon * kDegree), std::sin(lat * kDegree));
  };
  for (const auto& [lon, lat] : {std::pair(33.0, 20.0), {170, 60}, {100, 75}, {0, 90}}) {
    BOOST_CHECK_CLOSE(times.at({lon, lat, 130}),
                      6241 * (direction(lon, lat) - direction(350, 62)).norm() / 8, 1);
  }
}

BOOST_AUTO_TEST_CASE(the_threads_do_not_change_a_bit) {
  const Grid grid = Grid::volume({50, 0, 40}, {150, 0, 40}, {20, 0, 40});
  Model model = Refractor(3, 0.11, 0.02).on(grid);
  model.set_ground(surface_on(
      grid, [](const Point& p) { return 90 + 80 * std::sin(p[0] / 200) * std::cos(p[1] / 170); }));
  const Solver solver(model);
  const std::vector<float> one = solver.solve({700, 2000, 250}, {.threads = 1}).values(),
                           three = solver.solve({700, 2000, 250}, {.threads = 3}).values();
  BOOST_TEST(
      std::ranges::equal(one, three, {}, std::bit_cast<int, float>, std::bit_cast<int, float>));
}

/// Each side's samples are carried up to the horizon, so a row sums to the time.
BOOST_AUTO_TEST_CASE(sensitivities_belong_to_the_samples_of_each_layer) {
  const Grid grid = section(20, 20);
  const auto model_with = [&](double bump) {
    return isotropic(grid,
                     [&](const Point& p) {
                       const double change = bump * std::exp(-std::pow((p[0] - 1500) / 500, 2));
                       return p[1] < folds(p) ? 1500 + 0.5 * p[1] : 3500 + 0.2 * p[1] + change;
                     })
        .add_horizon("top", surface_on(grid, folds));
  };
  const Model model = model_with(0);
  const Solver solver(model);
  const Ray ray = checked_ray(solver.solve({100, 0}), {2900, 0, 0}, 1e-3);
  const auto values_of = [](const Model& of) -> Eigen::VectorXd {
    const std::vector<float> values = of.values(velocity);
    return Eigen::Map<const Eigen::VectorXf>(values.data(), std::ssize(values)).cast<double>();
  };
  BOOST_CHECK_CLOSE(
      (sensitivity(model, solver, {ray}, slowness) * values_of(model).cwiseInverse())[0],
      ray.path_time, 0.01);
  const double change = solve(model_with(20), {100, 0}).at({2900, 0}) -
                        solve(model_with(-20), {100, 0}).at({2900, 0});
  BOOST_CHECK_CLOSE((sensitivity(model, solver, {ray}, velocity) *
                     (values_of(model_with(20)) - values_of(model_with(-20))))[0],
                    change, 1);
}

BOOST_AUTO_TEST_CASE(the_papers_methods_take_a_staircase) {
  const Refractor refractor(2, 0.11, 0);
  const Traveltimes times =
      solve(refractor.on(section(20, 20)), {500, 0}, {.method = Method::classic});
  BOOST_CHECK_CLOSE(times.at({2900, 0}), refractor.time({500, 0, 0}, {2900, 0, 0}), 1.5);
}

BOOST_AUTO_TEST_CASE(faults_are_named) {
  Model model = Model(section(20, 20)).set(vp, 2000).set_ground({100}).add_horizon("base", {500});
  BOOST_TEST(refuses([&] { solve(model, {1000, 50}); }, {"x=1000, z=50", "in the air", "z=100"}));
  BOOST_CHECK_CLOSE(solve(model, {1000, 95}).at({1000, 300}), 0.1, 1e-3);
  BOOST_TEST(refuses([&] { model.set("bass", vp, 1); }, {"'bass'", "base"}));
  BOOST_TEST(refuses([&] { model.add_horizon("BASE", {600}); }, {"already", "BASE"}));
  BOOST_TEST(refuses(
      [&] {
        model.add_horizon("deep", {1, 2});
      },
      {"deep", "2 values", "151 columns"}));
  BOOST_TEST(
      refuses([&] { Solver(Model(model).set("base", vnmo, 2100)); }, {"vnmo", "above base"}));
  BOOST_TEST(refuses(
      [] {
        Model(Grid::map({5, 0, 1}, {5, 0, 1})).set_ground({0});
      },
      {"ground", "map"}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

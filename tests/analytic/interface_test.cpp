// The C++ and C interfaces: memory, threads, cancelling and refusals.
#include <ngspm/ngspm.h>

#include <future>
#include <numeric>

#include "support.hpp"

namespace ngspm::test {

BOOST_AUTO_TEST_SUITE(interface)

BOOST_AUTO_TEST_CASE(the_callers_memory_may_have_any_type_and_strides) {
  const Grid grid = Grid::section({30, 0, 10}, {20, 0, 10});
  const std::vector<float> plain = noise(grid, 1, 1000, 2000);
  std::vector<double> upside_down(
      2 * plain.size());  // z fastest and descending, in every other element
  for (std::size_t n = 0; n < plain.size(); ++n)
    upside_down[2 * (n % 30 * 20 + 19 - n / 30)] = plain[n];
  const Solver solver(Model(grid).set(vp, Field(&upside_down[38], {40, -2})));
  upside_down.assign(upside_down.size(), -1);  // the solver has kept nothing of it
  BOOST_TEST(solver.solve({55, 42}).values() ==
             solve(Model(grid).set(vp, Field(plain.data(), {1, 30})), {55, 42}).values());
}

BOOST_AUTO_TEST_CASE(several_threads_solve_on_one_solver) {
  const Grid grid = box(2, 151);
  const Solver solver(elliptic(grid, noise(grid, 2, 1500, 2500), 1.3, 20));
  std::vector<std::future<Traveltimes>> solves(4);
  for (int n = 0; n < 4; ++n)
    solves[n] = std::async(std::launch::async, [&, n] { return solver.solve({2000.0 * n, 500}); });
  for (int n = 0; n < 4; ++n)
    BOOST_TEST(solves[n].get().values() == solver.solve({2000.0 * n, 500}).values());
}

BOOST_AUTO_TEST_CASE(progress_rises_to_one_and_can_cancel) {
  const Solver solver(Model(box(2, 301)).set(vp, 2000));
  for (const int threads : {1, 3}) {
    std::vector<double> seen;
    const auto keep = [&](double fraction) { return seen.emplace_back(fraction) >= 0; };
    solver.solve({0, 0}, {.threads = threads, .progress = keep});
    BOOST_TEST((seen.size() > 20 && std::ranges::is_sorted(seen) && seen.back() == 1));
    BOOST_CHECK_THROW(
        solver.solve({0, 0}, {.threads = threads,
                              .progress = [](double fraction) { return fraction < 0.3; }}),
        Cancelled);
    BOOST_CHECK_THROW(
        solver.solve({0, 0}, {.threads = threads,
                              .progress = [](double) -> bool { throw std::domain_error("own"); }}),
        std::domain_error);
  }
}

BOOST_AUTO_TEST_CASE(impossible_media_are_refused_with_their_place) {
  const Grid grid = box(2, 11);
  const auto once = [&](double usual, double odd) {
    return sampled(grid,
                   [=](const Point& p) { return p[0] == 2000 && p[1] == 3000 ? odd : usual; });
  };
  const auto prepare = [&](Parameter parameter, double usual, double odd) {
    return [=, values = once(usual, odd)] {
      Solver(Model(grid).set(vp, 3000).set(vs, 1500).set(epsilon, 0.1).set(parameter, values));
    };
  };
  const char* place = "x=2000, z=3000";
  BOOST_TEST(refuses(prepare(vp, 3000, -3000), {place, "vp is negative"}));
  BOOST_TEST(refuses(prepare(vp, 3000, HUGE_VAL), {place, "vp=inf"}));
  BOOST_TEST(refuses(prepare(vs, 1500, 3500), {place, "vs=3500", "not below"}));
  BOOST_TEST(refuses(prepare(epsilon, 0.1, -0.6), {place, "epsilon=-0.6"}));
  BOOST_TEST(refuses(prepare(epsilon, 0.1, kBarrier), {place, "epsilon has no finite value"}));
  BOOST_TEST(refuses(prepare(delta, 0, -0.45), {place, "delta=-0.45"}));
  BOOST_TEST(refuses(prepare(delta, 0, 15), {place, "delta=15"}));
  BOOST_TEST(refuses([&] { Solver(Model(grid).set(m_xx, 1).set(m_zz, 1).set(m_xz, once(0, 1.5))); },
                     {place, "positive definite"}));
  BOOST_TEST(refuses(
      [&] {
        Solver(Model(Grid::map({2}, {2})).set(vs, 3).set(anisotropy, 4).set(fast_azimuth, 0));
      },
      {"percent"}));
  BOOST_TEST(refuses(
      [&] {
        Solver(Model(grid, [](const Point&, const Direction& d) { return d[2] < 0 ? -1 : 1; }));
      },
      {"returns -1"}));
  const auto star = [](const Point&, const Direction& d) {
    return 1 + 0.4 * std::cos(4 * std::atan2(d[0], d[2]));
  };
  BOOST_TEST(refuses([&] { solve(Model(grid, star), {0, 0}); }, {"not convex"}));
}

BOOST_AUTO_TEST_CASE(other_mistakes_name_their_remedy) {
  const Grid grid = box(2, 11);
  BOOST_TEST(refuses([] { parameter_named("epsilno"); }, {"did you mean 'epsilon'"}));
  BOOST_TEST(refuses([] { Grid::map({0}, {5}); }, {"x axis"}));
  BOOST_TEST(refuses([] { box(3, 1300); }, {"2^31", "GB"}));
  BOOST_TEST(
      refuses([&] { Model(grid).set(vp, std::vector<float>(7)); }, {"7 values", "121 nodes"}));
  BOOST_TEST(refuses([&] { Solver(Model(grid).set(vp, 1), Wave::qSH); }, {"vs"}));
  BOOST_TEST(refuses([&] { Solver(Model(grid).set(vp, 1).set(epsilon, 0).set(m_xx, 1)); },
                     {"epsilon and m_xx"}));
  BOOST_TEST(refuses([] { Solver(Model(box(2, 3, 1e30)).set(vp, 1)); }, {"to cross", "units"}));
  BOOST_TEST(refuses([] { Solver(Model(Grid::map({3, 0, 1e-9}, {3})).set(vp, 1)); }, {"million"}));
  BOOST_TEST(refuses([&] { Solver(Model(grid).set(vp, 0)); }, {"every node is a barrier"}));
  BOOST_TEST(refuses(
      [&] {
        solve(Model(grid).set(vp, 1), {0, 0}, {.threads = -1});
      },
      {"threads is -1"}));
  const Solver solver(isotropic(grid, [](const Point& p) { return p[0] == 0 ? 0 : 1; }));
  BOOST_TEST(refuses([&] { solver.check({5000, 10501}); }, {"outside", "z from -500 to 10500"}));
  BOOST_TEST(refuses([&] { solver.check({400, 5000}); }, {"barrier"}));
  BOOST_TEST(refuses([&] { solver.check({kBarrier, 5000}); }, {"outside"}));
}

BOOST_AUTO_TEST_CASE(c_turns_every_failure_into_a_status) {
  const std::array<std::size_t, 2> size{200, 200};
  const std::array<double, 2> origin{0, 0}, step{10, 10}, outside{-50, 0}, receiver{300, 400};
  ngspm_error error;
  ngspm_model* model = nullptr;
  ngspm_solver* solver = nullptr;
  ngspm_times* times = nullptr;
  ngspm_options* options = nullptr;
  const auto says = [&](const char* words) {
    return std::string(error.message).find(words) != std::string::npos;
  };
  BOOST_TEST((ngspm_model_create(7, size.data(), origin.data(), step.data(), &model, &error) ==
                  NGSPM_INVALID &&
              says("kind is 7") && !model));
  BOOST_REQUIRE(ngspm_model_create(NGSPM_SECTION, size.data(), origin.data(), step.data(), &model,
                                   nullptr) == NGSPM_OK);
  BOOST_TEST(
      (ngspm_model_set_constant(model, "vpp", 1, &error) == NGSPM_INVALID && says("did you mean")));
  BOOST_TEST((ngspm_model_set_array(model, "vp", nullptr, &error) == NGSPM_INVALID &&
              says("values is NULL")));
  const double speed = 2000;
  const std::array<std::ptrdiff_t, 2> everywhere{0, 0};
  BOOST_REQUIRE(ngspm_model_view_doubles(model, "VP", &speed, everywhere.data(), &error) ==
                NGSPM_OK);
  BOOST_REQUIRE(ngspm_solver_create(model, NGSPM_WAVE_AUTOMATIC, 1, &solver, &error) == NGSPM_OK);
  BOOST_TEST((ngspm_solve(solver, outside.data(), nullptr, &times, &error) == NGSPM_INVALID &&
              says("outside") && !times));
  BOOST_REQUIRE(ngspm_options_create(&options, &error) == NGSPM_OK);
  ngspm_options_set_progress(
      options, [](double, void*) { return 0; }, nullptr);
  BOOST_TEST(ngspm_solve(solver, origin.data(), options, &times, &error) == NGSPM_CANCELLED);
  BOOST_REQUIRE(ngspm_solve(solver, origin.data(), nullptr, &times, &error) == NGSPM_OK);

  ngspm_ray* ray = nullptr;
  ngspm_matrix* matrix = nullptr;
  BOOST_REQUIRE(ngspm_ray_trace(times, receiver.data(), &ray, &error) == NGSPM_OK);
  BOOST_REQUIRE(ngspm_sensitivity(model, solver, &ray, 1, "slowness", &matrix, &error) == NGSPM_OK);
  std::vector<float> starts(size[0] * size[1], NAN);
  std::fill_n(starts.begin(), size[0], 2);
  ngspm_times* plane = nullptr;
  BOOST_REQUIRE(ngspm_solve_from_times(solver, starts.data(), nullptr, &plane, &error) == NGSPM_OK);
  BOOST_CHECK_CLOSE(ngspm_times_values(plane)[40 * 200 + 30], 2.2, 1e-4);
  ngspm_times_free(plane);
  ngspm_model_free(model);  // handles go in any order
  ngspm_solver_free(solver);
  const double* lengths = ngspm_matrix_values(matrix);
  BOOST_CHECK_CLOSE(std::accumulate(lengths, lengths + ngspm_matrix_row_starts(matrix)[1], 0.0),
                    500, 1e-3);
  BOOST_CHECK_CLOSE(ngspm_times_values(times)[40 * 200 + 30], 0.25, 1e-4);
  BOOST_CHECK_CLOSE(ngspm_ray_takeoff(ray)[2], 0.8, 0.1);
  ngspm_matrix_free(matrix);
  ngspm_ray_free(ray);
  ngspm_times_free(times);
  ngspm_options_free(options);
}

BOOST_AUTO_TEST_CASE(c_takes_lines_polygons_functions_and_the_earth) {
  const std::array<std::size_t, 2> size{41, 41}, lengths{4, 4};
  const std::array<double, 2> origin{0, 0}, step{0.1, 0.1}, receiver{2, 4};
  const std::array<double, 16> rings{0, 0, 4, 0, 4, 3, 0, 3, 1, 1, 3, 1, 3, 2, 1, 2};
  ngspm_model* model = nullptr;
  ngspm_solver* solver = nullptr;
  ngspm_options* options = nullptr;
  ngspm_times *line = nullptr, *area = nullptr;
  double speed = 4, time = 0;
  BOOST_REQUIRE(!ngspm_model_create_on_earth(NGSPM_MAP, size.data(), origin.data(), step.data(),
                                             6371, 0, &model, nullptr));
  BOOST_REQUIRE(!ngspm_model_set_function(
      model, [](const double*, const double*, void* given) { return *static_cast<double*>(given); },
      &speed, nullptr));
  BOOST_REQUIRE(!ngspm_solver_create(model, 0, 1, &solver, nullptr));
  BOOST_REQUIRE(!ngspm_options_create(&options, nullptr));
  ngspm_options_set_origin_time(options, 10);
  const std::size_t two = 2;
  BOOST_REQUIRE(!ngspm_solve_from_lines(solver, rings.data(), &two, 1, options, &line, nullptr));
  BOOST_REQUIRE(
      !ngspm_solve_from_polygon(solver, rings.data(), lengths.data(), 2, nullptr, &area, nullptr));

  const double per_degree = 6371 * kDegree / speed;
  std::array<double, 3> direction{};
  ngspm_times_at(line, receiver.data(), &time, nullptr, nullptr);
  BOOST_CHECK_CLOSE(time, 10 + 4 * per_degree, 0.01);
  BOOST_REQUIRE(!ngspm_times_direction_at(line, receiver.data(), direction.data(), nullptr));
  BOOST_CHECK_CLOSE(direction[1], 1, 0.01);
  BOOST_CHECK_CLOSE(ngspm_times_values(area)[15 * 41 + 20], 0.5 * per_degree, 0.1);  // in the hole
  BOOST_TEST(ngspm_times_values(area)[5 * 41 + 20] == 0);
  BOOST_TEST(ngspm_times_count(line, NGSPM_COUNT_UPDATES) >= 41 * 41);
  BOOST_TEST(ngspm_times_count(line, NGSPM_COUNT_UNREACHED) == 0);
  ngspm_times_free(line);
  ngspm_times_free(area);
  ngspm_options_free(options);
  ngspm_solver_free(solver);
  ngspm_model_free(model);
}

BOOST_AUTO_TEST_CASE(the_counts_account_for_every_node) {
  const Grid grid = box(2, 301);
  const Solver solver(Model(grid).set(vp, noise(grid, 1, 1000, 9000)));
  const auto counts_with = [&](int threads) {
    return solver.solve({500, 500}, {Method::ngspm, threads}).counts();
  };
  const Traveltimes::Counts one = counts_with(1), two = counts_with(2);
  BOOST_TEST(one.updates >= grid.size() + one.deferred + one.reopened);
  // A few nodes are queued twice.
  BOOST_TEST(one.updates < 1.01 * grid.size() + one.deferred + one.reopened);
  BOOST_TEST((one.retries > 0 && one.deferred > 0 && one.reopened > 0 && one.bands > 300));
  BOOST_TEST((std::tie(one.bands, one.updates, one.retries, one.deferred, one.reopened) ==
              std::tie(two.bands, two.updates, two.retries, two.deferred, two.reopened)));
  BOOST_TEST(solve(Model(box(2, 11)).set(vp, 1), {0, 0}, {Method::classic}).counts().bands == 121);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

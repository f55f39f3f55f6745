// What must hold for any input.
#include "support.hpp"

namespace ngspm::test {
namespace {

std::vector<Grid> awkward_grids() {
  return {Grid::section({70, 0, 10}, {60, 0, 10}), Grid::section({40, 0, 100}, {90, 0, 10}),
          Grid::volume({18, 0, 10}, {16, 0, 10}, {17, 0, 10}),
          Grid::volume({10, 0, 100}, {24, 0, 10}, {12, 0, -30})};
}

/// Finite, never earlier than the top speed allows, and within an edge's time of each neighbour.
void check_bounds(const Grid& grid, const std::vector<float>& speeds, double ratio, double dip) {
  const Point source = grid.node(grid.size() / 3);
  const Model model = ratio == 1 ? Model(grid).set(vp, speeds) : elliptic(grid, speeds, ratio, dip);
  const std::vector<float> times = solve(model, Source(source)).values();
  const double top_speed = ratio * std::ranges::max(speeds);
  double earliest = HUGE_VAL, widest = 0;
  for (std::size_t n = 0; n < times.size(); ++n) {
    BOOST_REQUIRE(std::isfinite(times[n]));
    earliest = std::min(
        earliest, times[n] * (1 + 1e-5) - (vec(grid.node(n)) - vec(source)).norm() / top_speed);
    std::size_t stride = 1;
    for (int a = 0; a < grid.dimensions(); stride *= grid.axis(a++).size) {
      if (n / stride % grid.axis(a).size == 0) continue;
      const double length = elliptic_time(grid.axis(a).step * Vec::Unit(a), 1, ratio,
                                          axis_of(grid.dimensions(), dip));
      const double edge = length * (1 / speeds[n] + 1 / speeds[n - stride]) / 2;
      widest = std::max(widest, (std::abs(times[n] - times[n - stride]) - 1e-6 * times[n]) / edge);
    }
  }
  BOOST_TEST(earliest >= 0);
  BOOST_TEST(widest <= 1 + 1e-4);
}

std::size_t count_reached(const Traveltimes& times,
                          const std::function<bool(const Point&)>& within) {
  std::size_t count = 0;
  for (std::size_t n = 0; n < times.values().size(); ++n)
    count += within(times.grid().node(n)) && !std::isnan(times.values()[n]);
  return count;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(robustness)

BOOST_AUTO_TEST_CASE(bounds_hold_in_extreme_media) {
  unsigned seed = 0;
  for (const Grid& grid : awkward_grids()) {
    std::vector<float> two_valued = noise(grid, ++seed, 0.1, 10);
    for (float& speed : two_valued) speed = speed > 1 ? 1e4 : 1;
    const std::vector<float> uniform(grid.size(), 1500);
    for (const std::vector<float>& speeds :
         {uniform, noise(grid, ++seed, 1000, 2000), noise(grid, ++seed, 1, 1e4), two_valued}) {
      for (const auto& [ratio, dip] :
           {std::pair{1.0, 0.0}, {2.0, 65.0}, {20.0, 0.0}, {20.0, 33.0}}) {
        BOOST_TEST_INFO_SCOPE("seed " << seed << ", speed " << speeds[0] << ", ratio " << ratio
                                      << ", tilt " << dip);
        check_bounds(grid, speeds, ratio, dip);
      }
    }
  }
}

/// Many rows are reopened here, and each could take a little from the last.
BOOST_AUTO_TEST_CASE(thin_uneven_rows_do_not_draw_each_other_down) {
  for (unsigned seed = 0; seed < 30; ++seed) {
    const Grid grid = Grid::volume({11, 0, 9}, {4, 0, 19}, {9, 0, 0.1});
    const Vec source(44 + seed / 3.0, 3, 0.66);
    const Traveltimes times =
        solve(Model(grid).set(vp, noise(grid, seed, 1, 1.25)), Source(point(source)));
    double least = HUGE_VAL;
    for (std::size_t n = 0; n < grid.size(); ++n)
      least = std::min(least, times.values()[n] * 1.25 / (vec(grid.node(n)) - source).norm());
    BOOST_TEST(least > 0.97);
  }
}

/// Below the slow rock, a step takes far less than float32 can add to the time.
BOOST_AUTO_TEST_CASE(the_march_ends_where_steps_are_below_a_rounding) {
  for (const double fast : {1e7, 1e9, 1e12}) {
    const Grid grid = Grid::section({18, 0, 7.4}, {11, 0, 5});
    const Traveltimes times = solve(
        isotropic(grid, [&](const Point& p) { return p[1] < 20 ? 5.8 : fast * (1 - p[1] / 6000); }),
        {0, 0});
    BOOST_CHECK_CLOSE(times.at({100, 50}), 17.5 / 5.8, 0.1);
    BOOST_TEST(times.counts().updates < 10 * grid.size());
  }
}

// A node's weight in the model falls to zero over a cell, so no ray leaves its cells sooner than
// along their diagonal: in sqrt(3) / 4 of the node's own step time.
BOOST_AUTO_TEST_CASE(no_wave_escapes_a_slow_source_node_too_soon) {
  const Grid grid = box(3, 12, 11);
  for (unsigned seed = 0; seed < 40; ++seed) {
    std::vector<float> speeds = noise(grid, seed, 1, 1e4);
    const std::size_t source = (5 * 12 + 5) * 12 + 5;
    speeds[source] = 1;
    std::vector<float> times =
        solve(Model(grid).set(vp, speeds), Source(grid.node(source))).values();
    times.erase(times.begin() + source);
    BOOST_TEST(std::ranges::min(times) > 0.9 * std::numbers::sqrt3 / 4);
  }
}

BOOST_AUTO_TEST_CASE(a_ratio_of_twenty_on_flat_cells_stays_exact) {
  for (const Grid& grid : awkward_grids()) {
    const Vec source = vec(grid.node(grid.size() / 2)) + Vec(3, 2, grid.dimensions() == 3 ? 1 : 0),
              axis = axis_of(grid.dimensions(), 33);
    const Traveltimes times = solve(elliptic(grid, 1000, 20, 33), Source(point(source)));
    BOOST_TEST(largest_error(times, [&](const Point& p) {
                 return elliptic_time(vec(p) - source, 1000, 20, axis);
               }) < 1e-4);
  }
}

BOOST_AUTO_TEST_CASE(thin_walls_never_leak) {
  // Each is one sample thick: it parts the nodes below zero from those above.
  const std::vector<Formula> walls{
      [](const Point& p) { return p[0] - 12; }, [](const Point& p) { return p[0] + p[1] - 22; },
      [](const Point& p) { return p[0] + p[1] + p[2] - 22; },
      [](const Point& p) { return std::abs(p[0] - 10) + std::abs(p[1] - 11) + p[2] - 3; }};
  for (const int dimensions : {2, 3}) {
    for (const Formula& wall : walls) {
      for (const double ratio : {1.0, 20.0}) {
        const Grid grid = box(dimensions, 25, 24);
        const Solver solver(elliptic(
            grid, sampled(grid, [&](const Point& p) { return wall(p) == 0 ? 0 : 1; }), ratio, 45));
        for (const Method method : {Method::ngspm, Method::classic, Method::oum}) {
          if (dimensions == 3 && method != Method::ngspm) continue;
          const Traveltimes times = solver.solve({10.4, 11.4, 0}, {.method = method});
          const std::vector<float> sides = sampled(grid, wall);
          BOOST_TEST(count_reached(times, [&](const Point& p) { return wall(p) >= 0; }) == 0U);
          BOOST_TEST(std::ssize(sides) - std::ranges::count(sides, 0.0F) ==
                     count_reached(times, [](const Point&) { return true; }) + times.unreached());
          BOOST_TEST(times.unreached() ==
                     std::ranges::count_if(sides, [](float side) { return side > 0; }));
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(an_open_wall_is_gone_round_and_not_through) {
  const Grid grid = box(2, 61, 60);
  const std::vector<float> speeds =
      sampled(grid, [](const Point& p) { return p[0] == p[1] && p[0] < 55 ? kBarrier : 1; });
  for (const double ratio : {1.0, 5.0}) {
    for (const Method method : {Method::ngspm, Method::classic, Method::oum}) {
      const double round_the_tip = 2 * elliptic_time({49, 49, 0}, 1, ratio, axis_of(2, 45));
      BOOST_TEST(solve(elliptic(grid, speeds, ratio, 45), {5, 4}, {.method = method}).at({4, 5}) >
                 round_the_tip);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_winding_corridor_of_one_sample_is_passable) {
  // Open rows, joined at alternate ends.
  const auto open = [](const Point& p) {
    const int row = static_cast<int>(p[1]);
    return p[2] == 0 && (row % 2 == 0 || p[0] == (row % 4 == 1 ? 20 : 0));
  };
  for (const int dimensions : {2, 3}) {
    const Traveltimes times = solve(
        isotropic(box(dimensions, 21, 20), [&](const Point& p) { return open(p) ? 2 : kBarrier; }),
        {0, 0, 0});
    BOOST_TEST(times.unreached() == 0U);
    // Along the middle it is 240 long; each of its 20 corners may be cut by up to 2 - sqrt(2).
    BOOST_TEST(times.at({20, 20, 0}) <= 240 / 2.0 + 1e-3);
    BOOST_TEST(times.at({20, 20, 0}) >= (240 - 20 * 0.6) / 2);
  }
}

BOOST_AUTO_TEST_CASE(sources_on_every_corner_edge_and_face) {
  for (const int dimensions : {2, 3}) {
    const Solver solver(elliptic(box(dimensions, 13, 1200), 2000, 1.4, 30));
    for (int place = 0; place < (dimensions == 2 ? 9 : 27); ++place) {
      for (const double nudge : {0.0, 1e-9, -1e-9, 37.0, -49.9}) {
        const std::array thirds{place % 3, place / 3 % 3, place / 9};
        Vec source = Vec::Zero();
        for (int a = 0; a < dimensions; ++a) source[a] = 600 * thirds[a] + nudge;
        BOOST_TEST_INFO(source.transpose());
        BOOST_TEST(largest_error(solver.solve(Source(point(source))), [&](const Point& p) {
                     return elliptic_time(vec(p) - source, 2000, 1.4, axis_of(dimensions, 30));
                   }) < 1e-4);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(tiny_and_flat_grids) {
  const Axis one{1, 0, 10}, two{2, 0, 10}, many{40, 0, 10};
  for (const Grid& grid :
       {Grid::map(two, two), Grid::map(one, one), Grid::section(one, many),
        Grid::volume(two, two, two), Grid::volume(one, many, many), Grid::volume(many, one, many),
        Grid::volume(many, many, one), Grid::volume(one, one, many)}) {
    const Vec source = 0.3 * vec(grid.node(grid.size() - 1));
    const Traveltimes times = solve(Model(grid).set(vp, 100), Source(point(source)));
    BOOST_TEST(largest_error(
                   times, [&](const Point& p) { return (vec(p) - source).norm() / 100; }) < 1e-5);
    BOOST_CHECK_SMALL(times.at(point(source)), 1e-9);
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

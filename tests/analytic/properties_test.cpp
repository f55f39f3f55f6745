// Symmetries, in seeded random media.
#include <cstring>

#include "support.hpp"

namespace ngspm::test {
namespace {

/// Smooth bumps of unit size, a few kilometres wide.
Formula bumps(unsigned seed) {
  std::mt19937 random(seed);
  std::array<Eigen::Vector4d, 4> waves;
  for (Eigen::Vector4d& wave : waves) {
    for (double& part : wave) part = random() / 2147483648.0 - 1;
  }
  return [waves](const Point& p) {
    double sum = 0;
    for (const Eigen::Vector4d& wave : waves)
      sum += std::sin(wave.head<3>().dot(vec(p)) / 900 + 9 * wave[3]);
    return sum / 4;
  };
}

/// A tilted medium. Its properties at p are the original's at back(p), with the angles turned to
/// match.
struct Scene {
  unsigned seed;
  std::function<Point(const Point&)> back = [](const Point& p) { return p; };
  double tilt_sign = 1, tilt_offset = 0, speed_factor = 1;

  Model on(const Grid& grid) const {
    const auto field = [&](unsigned which, double mean, double size) {
      const Formula shape = bumps(10 * seed + which);
      return sampled(grid, [&](const Point& p) { return mean + size * shape(back(p)); });
    };
    return Model(grid)
        .set(vp, field(0, 3000 * speed_factor, 900 * speed_factor))
        .set(vs, field(1, 1200 * speed_factor, 100 * speed_factor))
        .set(epsilon, field(2, 0.2, 0.1))
        .set(delta, field(3, 0.05, 0.1))
        .set(tilt, field(4, tilt_offset + 25 * tilt_sign, 30 * tilt_sign))
        .set(azimuth, 90);
  }
};

/// A changed problem must give the original's times, to well within the method's own error.
/// Of two rays that are all but as quick, the march prefers a fixed side, which a mirror changes.
void check_same(int dimensions, const Scene& changed, const Grid& grid, const Point& source,
                double time_factor = 1) {
  const Traveltimes original = solve(Scene{changed.seed}.on(box(dimensions, grid.axis(0).size)),
                                     Source(changed.back(source)));
  const Traveltimes times = solve(changed.on(grid), Source(source));
  BOOST_TEST(largest_error(times, [&](const Point& p) {
               return time_factor * original.at(changed.back(p));
             }) < (dimensions == 2 ? 4e-5 : 1e-3) * time_factor);
}

void for_each_case(const std::function<void(int, unsigned, const Grid&, const Point&)>& check) {
  for (const int dimensions : {2, 3}) {
    for (unsigned seed = 1; seed <= 3; ++seed) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << " in " << dimensions << "D");
      check(dimensions, seed, box(dimensions, dimensions == 2 ? 101 : 33),
            {1234.0 * seed, 7100 - 900.0 * seed, dimensions == 3 ? 4321.0 : 0});
    }
  }
}

}  // namespace

BOOST_AUTO_TEST_SUITE(properties)

BOOST_AUTO_TEST_CASE(times_are_reciprocal) {
  for_each_case([](int dimensions, unsigned seed, const Grid& grid, const Point& a) {
    const Point b{8800, 1100.0 * seed, dimensions == 3 ? 7777.0 : 0};
    const Solver solver(Scene{seed}.on(grid));
    BOOST_CHECK_CLOSE(solver.solve(Source(a)).at(b), solver.solve(Source(b)).at(a),
                      dimensions == 2 ? 0.005 : 0.05);
  });
}

BOOST_AUTO_TEST_CASE(mirroring_changes_nothing) {
  for_each_case([](int dimensions, unsigned seed, const Grid& grid, const Point& source) {
    check_same(dimensions,
               {seed,
                [](const Point& p) {
                  return Point{1e4 - p[0], p[1], p[2]};
                },
                -1},
               grid, source);
  });
}

BOOST_AUTO_TEST_CASE(swapping_x_and_z_changes_nothing) {
  for_each_case([](int dimensions, unsigned seed, const Grid& grid, const Point& source) {
    const auto swap = [dimensions](Point p) {
      std::swap(p[0], p[dimensions - 1]);
      return p;
    };
    check_same(dimensions, {seed, swap, -1, 90}, grid, source);
  });
}

BOOST_AUTO_TEST_CASE(scaling_the_speeds_scales_the_times) {
  for_each_case([](int dimensions, unsigned seed, const Grid& grid, const Point& source) {
    for (const double factor : {1e-6, 3.7e5})
      check_same(dimensions, {.seed = seed, .speed_factor = factor}, grid, source, 1 / factor);
  });
}

BOOST_AUTO_TEST_CASE(a_far_origin_and_a_descending_axis_change_nothing) {
  for_each_case([](int dimensions, unsigned seed, const Grid& grid, const Point& source) {
    const Axis own = grid.axis(0), x{own.size, 500000, own.step}, y{own.size, 5010000, -own.step};
    const Scene shifted{seed, [](const Point& p) {
                          return Point{p[0] - 500000, p[1] - 5000000, p[2]};
                        }};
    check_same(dimensions, shifted, dimensions == 2 ? Grid::section(x, y) : Grid::volume(x, y, own),
               {source[0] + 500000, source[1] + 5000000, source[2]});
  });
}

BOOST_AUTO_TEST_CASE(any_thread_count_gives_the_same_bits) {
  const Grid broad = Grid::volume({8, 0, 60}, {150, 0, 60}, {130, 0, 60});  // of several windows
  const Grid globe = Grid::volume({72, 0, 5}, {37, -90, 5}, {58, 0, 2e4}).on_earth({});
  for (const Grid& grid : {box(2, 420), box(3, 54), broad, globe}) {
    std::vector<float> rough = noise(grid, 4, 1000, 4000);
    for (std::size_t n = 5; n < rough.size(); n += 37) rough[n] = kBarrier;
    for (const Model& model :
         {Scene{1}.on(grid), Model(grid).set(vp, rough), Model(grid).set(vp, 2000)}) {
      const Source source(grid.node(37 * 1000));
      const std::vector<float> alone = solve(model, source, {.threads = 1}).values();
      for (const int threads : {2, 5}) {
        BOOST_TEST(std::memcmp(alone.data(),
                               solve(model, source, {.threads = threads}).values().data(),
                               alone.size() * sizeof(float)) == 0);
      }
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

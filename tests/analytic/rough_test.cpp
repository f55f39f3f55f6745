// Seeded random blocks, beds and noise, judged by the shortest paths through a dense graph.
#include "media.hpp"
#include "shortest_paths.hpp"

namespace ngspm::test {
namespace {

using Ints = ShortestPaths::Ints;

enum class Fabric { blocks, chequers, beds, noise };

/// Which of a few rocks each node is made of.
std::vector<int> rocks_of(const Grid& grid, Fabric fabric, int count, unsigned seed) {
  std::mt19937 random(seed);
  std::vector<int> draws(grid.size()), rocks(grid.size());
  for (int& draw : draws) draw = static_cast<int>(random() % count);
  const double dip = 0.2 + random() % 100 / 200.0;
  const Ints size(static_cast<int>(grid.axis(0).size), static_cast<int>(grid.axis(1).size), 1);
  for (int n = 0; n < std::ssize(rocks); ++n) {
    const Ints at(n % size[0], n / size[0] % size[1], n / size[0] / size[1]), block = at / 4;
    const int bed = static_cast<int>((at[grid.dimensions() - 1] + dip * at[0]) / 1.5);
    rocks[n] = fabric == Fabric::blocks     ? draws[block[0] + 8 * block[1] + 64 * block[2]]
               : fabric == Fabric::chequers ? block.sum() % 2 * (count - 1)
               : fabric == Fabric::beds     ? draws[bed]
                                            : draws[n];
  }
  return rocks;
}

/// The time along a path in a uniform medium: the most that any plane wave takes for it.
double time_in(const Hamiltonian& h, const Vec& path, const Vec& axis) {
  const Vec along = path.normalized(), across = (axis - axis.dot(along) * along).normalized();
  const auto time = [&](double turn) { return path.norm() / h(along + turn * across); };
  double low = -2, high = 2;
  for (int n = 0; n < 40; ++n) {
    const double third = (high - low) / 3;
    time(low + third) < time(high - third) ? low += third : high -= third;
  }
  return time(low);
}

/// Rocks whose speeds span a factor of `contrast`, each with its own anisotropy and tilt.
struct Ground {
  static constexpr int kRocks = 5;
  Grid grid;
  std::vector<int> rocks;
  double contrast;
  bool anisotropic;

  Rock rock(int n) const {
    const double speed = 1000 * std::pow(contrast, n / (kRocks - 1.0)),
                 strength = anisotropic ? 0.1 * (n % 3 + 1) : 0;
    return {"", speed, speed / 2, strength, strength / 3, 0};
  }
  static double dip(int n) { return 35.0 * n - 50; }

  Model model() const {
    const auto field = [&](const auto& value) {
      std::vector<float> values;
      values.reserve(rocks.size());
      for (const int n : rocks) values.push_back(static_cast<float>(value(n)));
      return values;
    };
    Model result = Model(grid).set(vp, field([&](int n) { return rock(n).vp; }));
    if (!anisotropic) return result;
    return result.set(vs, field([&](int n) { return rock(n).vs; }))
        .set(epsilon, field([&](int n) { return rock(n).epsilon; }))
        .set(delta, field([&](int n) { return rock(n).delta; }))
        .set(tilt, field(dip))
        .set(azimuth, 50);
  }

  /// The graph asks for one path at every node in turn.
  NodeMedium medium() const {
    return [this, times = std::array<double, kRocks>()](std::size_t node, const Vec& path) mutable {
      for (int n = 0; n < kRocks && node == 0; ++n) {
        const Vec axis = axis_of(grid.dimensions(), dip(n));
        times[n] = time_in(rock(n).hamiltonian(Wave::qP, axis), path, axis);
      }
      return times[rocks[node]];
    };
  }
};

/// Shares of the graph's times. Those are late themselves, by about 0.2% in 2D and 1% in 3D.
struct Limits {
  double earliest, latest, least_mean, most_mean;
};

void judge(const Ground& ground, const Ints& cuts, const Limits& limits) {
  const Grid& grid = ground.grid;
  const int dimensions = grid.dimensions();
  const Ints vertex = cuts * Ints(3, 5, dimensions == 3 ? 2 : 0) + Ints(1, 0, 0);
  Point source{};
  for (int a = 0; a < dimensions; ++a) source[a] = vertex[a] * grid.axis(a).step / cuts[a];
  const ShortestPaths paths(grid, ground.medium(), cuts, dimensions == 2 ? 5 : 2, vertex);
  const Traveltimes times = solve(ground.model(), Source(source));
  double earliest = 0, latest = 0, mean = 0;
  for (std::size_t n = 0; n < grid.size(); ++n) {
    const double share = times.values()[n] / paths.at(n) - 1;
    earliest = std::min(earliest, share);
    latest = std::max(latest, share);
    mean += share / static_cast<double>(grid.size());
    if (n % 97 != 0) continue;
    const Ray ray = times.ray_to(grid.node(n));
    BOOST_TEST((ray.status == Ray::Status::ok));
    BOOST_TEST(ray.path_time < (1 + limits.latest) * paths.at(n));
  }
  BOOST_TEST_MESSAGE("from " << earliest << " to " << latest << ", with the mean " << mean);
  BOOST_TEST(earliest > limits.earliest);
  BOOST_TEST(latest < limits.latest);
  BOOST_TEST(mean > limits.least_mean);
  BOOST_TEST(mean < limits.most_mean);
}

void judge_all(const Grid& grid, const Ints& cuts, const Limits& limits) {
  unsigned seed = 0;
  for (const Fabric fabric : {Fabric::blocks, Fabric::chequers, Fabric::beds, Fabric::noise}) {
    for (const bool anisotropic : {false, true}) {
      BOOST_TEST_INFO_SCOPE("seed " << ++seed);
      const double contrast = fabric == Fabric::chequers ? 30 : 5;
      judge({grid, rocks_of(grid, fabric, Ground::kRocks, seed), contrast, anisotropic}, cuts,
            limits);
    }
  }
}

}  // namespace

BOOST_AUTO_TEST_SUITE(rough)

BOOST_AUTO_TEST_CASE(sections_keep_to_the_shortest_paths) {
  judge_all(box(2, 25, 240), {6, 6, 1}, {-0.08, 0.05, -0.02, 0.003});
}

BOOST_AUTO_TEST_CASE(flat_cells_keep_to_the_shortest_paths) {
  judge_all(Grid::section({12, 0, 80}, {30, 0, 10}), {24, 3, 1}, {-0.1, 0.1, -0.02, 0.012});
}

BOOST_AUTO_TEST_CASE(volumes_keep_to_the_shortest_paths) {
  judge_all(Grid::volume({9, 0, 10}, {9, 0, 10}, {8, 0, 10}), {3, 3, 3},
            {-0.1, 0.08, -0.035, 0.003});
}

/// Speeds times 1.00001 give times over 1.00001, although nearly every float is rounded anew.
BOOST_AUTO_TEST_CASE(a_slight_change_of_scale_moves_no_time) {
  const Grid grid = Grid::volume({30, 0, 1}, {24, 0, 1}, {20, 0, 1});
  double mean = 0;
  for (unsigned seed = 1; seed <= 16; ++seed) {
    const auto times_with = [&](double factor) {
      return solve(isotropic(grid,
                             [&](const Point& p) {
                               const double depth =
                                   p[2] + 2 * std::sin(p[0] / 6 + seed) + std::cos(p[1] / 5);
                               return factor * (depth < 5 ? 450 : depth < 13 ? 1700 : 3900);
                             }),
                   {4.0 + seed, 11, 0})
          .values();
    };
    const std::vector<float> one = times_with(1), other = times_with(1.00001);
    for (std::size_t n = 0; n < one.size(); ++n)
      mean += one[n] > 0 ? std::abs(1.00001 * other[n] / one[n] - 1) / (16.0 * one.size()) : 0;
  }

  BOOST_TEST(mean < 1e-6);
}

/// The first arrival from two points is the earlier of their own.
BOOST_AUTO_TEST_CASE(colliding_fronts_each_keep_their_time) {
  const Grid grid = box(2, 101);
  const Vec one(2000, 3100, 0), other(7700, 6000, 0), axis = axis_of(2, 27);
  const auto exact = [&](const Point& p) {
    return std::min(elliptic_time(vec(p) - one, 2000, 10, axis),
                    elliptic_time(vec(p) - other, 2000, 10, axis));
  };
  const Source both = Source::lines({{point(one), point(one)}, {point(other), point(other)}});
  // A cell takes up to 50 ms.
  BOOST_TEST(largest_error(solve(elliptic(grid, 2000, 10, 27), both), exact) < 5e-3);
}

/// The wave runs along a fast row. Above it lie one slow row and then the air.
BOOST_AUTO_TEST_CASE(a_point_beside_nodata_is_no_later_than_a_ray_from_the_fast_side) {
  const Grid grid = Grid::section({12, 0, 10}, {6, 0, 10});
  const Traveltimes times =
      solve(isotropic(grid,
                      [](const Point& p) {
                        return p[1] < 25 && p[0] == 60 ? kBarrier : p[1] < 25 ? 300 : 5000;
                      }),
            {0, 30});
  for (const double z : {21.0, 23.0, 24.9}) {
    // Straight from the node at (50, 30), along which the slowness is linear.
    const double share = (30 - z) / 10, slowest = share / 300 + (1 - share) / 5000;
    const double bound = 50 / 5000.0 + std::hypot(1.0, 30 - z) * (slowest + 1 / 5000.0) / 2;
    BOOST_TEST(times.at({51, z}) < 1.001 * bound);
    BOOST_TEST(times.at({51, z}) > 0.85 * bound);
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

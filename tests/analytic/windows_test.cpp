// Grids so long that the march takes them a window at a time. No seam may show.
#include "support.hpp"

namespace ngspm::test {
namespace {

constexpr double kStep = 10;

/// Each is split along its last axis, and the volume along y too.
std::vector<Grid> long_grids() {
  return {Grid::section({41, 0, kStep}, {1801, 0, kStep}),
          Grid::volume({5, 0, kStep}, {161, 0, kStep}, {151, 0, kStep})};
}

/// At this share of the way along every axis.
Point inside(const Grid& grid, double share) {
  return point(share * vec(grid.node(grid.size() - 1)));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(windows)

BOOST_AUTO_TEST_CASE(rays_that_outrun_the_axes_cross_the_seams) {
  constexpr double kSpeed = 2000, kRatio = 6, kDip = 45, kHeading = 0;
  for (const Grid& grid : long_grids()) {
    const Point source = inside(grid, 0.8);
    const Vec axis = axis_of(grid.dimensions(), kDip, kHeading);
    const Formula exact = [&](const Point& p) {
      return elliptic_time(vec(p) - vec(source), kSpeed, kRatio, axis);
    };
    Model model = elliptic(grid, kSpeed, kRatio, kDip, kHeading);
    BOOST_TEST(largest_error(solve(model, Source(source)), exact) < 0.01 * kStep / kSpeed);
    // The fastest ray is found in another way where the anisotropy may vary.
    model.set(tilt, std::vector<float>(grid.size(), kDip));
    BOOST_TEST(largest_error(solve(model, Source(source)), exact) < 0.01 * kStep / kSpeed);
  }
}

BOOST_AUTO_TEST_CASE(a_thin_fast_bed_is_never_overtaken) {
  constexpr double kSlow = 1000, kFast = 8000;
  for (const Grid& grid : long_grids()) {
    const Model model = isotropic(grid, [](const Point& p) { return p[0] == 0 ? kFast : kSlow; });
    for (const double share : {0.0, 0.5, 1.0}) {
      Point source = inside(grid, share);
      source[0] = 0;
      BOOST_TEST(largest_error(solve(model, Source(source)), [&](const Point& p) {
                   return p[0] == 0 ? (vec(p) - vec(source)).norm() / kFast : NAN;
                 }) < 0.1 * kStep / kFast);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_late_source_waits_in_a_later_window) {
  constexpr double kSpeed = 2000, kDelay = 0.2;
  for (const Grid& grid : long_grids()) {
    std::vector<float> starts(grid.size(), kBarrier);
    starts.back() = 0;
    starts.front() = kDelay;
    const Traveltimes times =
        solve(Model(grid).set(velocity, kSpeed), Source::initial_times(starts));
    BOOST_TEST(largest_error(times, [&](const Point& p) {
                 return std::min((vec(p) - vec(inside(grid, 1))).norm() / kSpeed,
                                 kDelay + vec(p).norm() / kSpeed);
               }) < 0.05 * kStep / kSpeed);
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

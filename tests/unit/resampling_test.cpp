// Resampling along one axis, against straight lines and the time across layers.
#include <numeric>

#include "analytic/support.hpp"
#include "resample/mixing.hpp"

namespace ngspm::test {
namespace {

using detail::Blend;

std::vector<float> onto(const std::vector<double>& from, const std::vector<float>& samples,
                        const std::vector<double>& to, Blend blend, bool longitude = false) {
  const detail::Line line(detail::Coordinate::listed("x", "m", from), longitude);
  return detail::mix_along({samples, samples.size(), 1}, line.onto(to), blend);
}

std::vector<double> evenly(double first, double step, int count) {
  return detail::Coordinate::regular("x", "m", {static_cast<std::size_t>(count), first, step})
      .values;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(resampling)

BOOST_AUTO_TEST_CASE(a_straight_line_survives_in_either_direction) {
  const std::vector<double> to = evenly(1, 0.75, 12);
  const auto rising = onto({0, 5, 10}, {3, 13, 23}, to, Blend::linear),
             falling = onto({10, 5, 0}, {23, 13, 3}, to, Blend::linear);
  for (std::size_t n = 0; n < to.size(); ++n) {
    BOOST_CHECK_CLOSE(rising[n], 3 + 2 * to[n], 1e-4);
    BOOST_CHECK_CLOSE(falling[n], 3 + 2 * to[n], 1e-4);
  }
  BOOST_TEST(std::isnan(onto({0, 5, 10}, {3, 13, 23}, {20, 25}, Blend::linear)[0]));
}

BOOST_AUTO_TEST_CASE(speeds_mix_as_slownesses_and_angles_the_short_way) {
  const auto halfway = [](float a, float b, Blend blend) {
    return onto({0, 2}, {a, b}, {0, 1, 2}, blend)[1];
  };
  BOOST_CHECK_CLOSE(halfway(2000, 6000, Blend::speed), 3000, 1e-4);
  BOOST_CHECK_SMALL(std::remainder(halfway(350, 30, Blend::full_turn) - 10.0, 360), 1e-4);
  BOOST_CHECK_SMALL(std::remainder(halfway(170, 30, Blend::half_turn) - 10.0, 180), 1e-4);
}

/// The depth 33 is given twice, and lies between the new nodes.
BOOST_AUTO_TEST_CASE(the_time_across_a_discontinuity_is_kept) {
  const std::vector<float> speeds =
      onto({0, 33, 33, 100}, {6, 6, 8, 8}, evenly(0, 10, 11), Blend::speed);
  double time = 0;
  for (std::size_t n = 1; n < speeds.size(); ++n) time += 5 / speeds[n - 1] + 5 / speeds[n];
  BOOST_CHECK_CLOSE(time, 33 / 6.0 + 67 / 8.0, 1e-4);
}

BOOST_AUTO_TEST_CASE(a_coarser_grid_keeps_a_thin_wall) {
  std::vector<float> speeds(101, 2000);
  speeds[43] = kBarrier;
  const std::vector<float> coarse =
      onto(evenly(0, 1, 101), speeds, evenly(0, 10, 11), Blend::speed);
  for (std::size_t n = 0; n < coarse.size(); ++n) BOOST_TEST(std::isnan(coarse[n]) == (n == 4));
}

BOOST_AUTO_TEST_CASE(longitudes_go_round) {
  std::vector<float> columns(36);
  std::iota(columns.begin(), columns.end(), 0);
  const std::vector<float> mixed =
      onto(evenly(0, 10, 36), columns, evenly(-15, 5, 5), Blend::linear, true);
  BOOST_TEST(mixed == std::vector<float>({34.5, 35, 17.5, 0, 0.5}),
             boost::test_tools::per_element());
  BOOST_TEST(detail::wrapped_near(350, 0) == -10);
  BOOST_TEST(detail::wrapped_from(-190, -180) == 170);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

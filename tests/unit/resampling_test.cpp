// Resampling along one axis, against straight lines and the time across layers.
#include <numeric>

#include "analytic/support.hpp"
#include "resample/mixing.hpp"

namespace ngspm::test {
namespace {

using detail::Blend;
using Interpolation = Model::Interpolation;

std::vector<float> onto(const std::vector<double>& from, const std::vector<float>& samples,
                        const std::vector<double>& to, Blend blend, bool longitude = false,
                        Interpolation interpolation = Interpolation::slowness) {
  const detail::Line line(detail::Coordinate::listed("x", "m", from), longitude,
                          interpolation == Interpolation::cubic);
  return detail::mix_along({samples, samples.size(), 1}, line.onto(to),
                           {.blend = blend, .interpolation = interpolation});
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

BOOST_AUTO_TEST_CASE(a_linear_speed_stays_linear_and_keeps_the_time_across_a_jump) {
  BOOST_CHECK_CLOSE(
      onto({0, 2}, {2000, 6000}, {0, 1, 2}, Blend::speed, false, Interpolation::speed)[1], 4000,
      1e-4);
  BOOST_CHECK_CLOSE(
      onto({0, 2}, {0.5, 0.25}, {0, 1, 2}, Blend::slowness, false, Interpolation::speed)[1],
      1 / 3.0, 1e-4);
  BOOST_CHECK_CLOSE(onto({0, 30, 30, 100}, {6, 6, 8, 8}, evenly(0, 10, 11), Blend::speed, false,
                         Interpolation::speed)[3],
                    2 / (1 / 6.0 + 1 / 8.0), 1e-4);
}

/// From uneven samples to finer ones, and from fine samples to coarser ones.
BOOST_AUTO_TEST_CASE(a_cubic_survives_cubic_resampling) {
  const auto cubic = [](double x) { return 100 + x + x * x / 20 + x * x * x / 5000; };
  for (const auto& [from, to] :
       {std::pair(std::vector<double>{0, 7, 13, 22, 30, 41, 50}, evenly(0, 1.25, 41)),
        std::pair(evenly(0, 0.5, 101), evenly(0, 5, 11))}) {
    std::vector<float> samples(from.size());
    std::ranges::transform(from, samples.begin(), cubic);
    const std::vector<float> values =
        onto(from, samples, to, Blend::linear, false, Interpolation::cubic);
    // A plain mean is 0.1 off. The outer three take their curvature from further in.
    const std::size_t outer = to[1] < 2 ? 0 : 3;
    for (std::size_t n = outer; n + outer < to.size(); ++n)
      BOOST_CHECK_SMALL(values[n] - cubic(to[n]), 1e-4);
  }
}

BOOST_AUTO_TEST_CASE(a_cubic_does_not_ring_at_a_jump_or_a_thin_layer) {
  std::vector<float> speeds(120, 2000);
  std::fill(speeds.begin() + 63, speeds.end(), 5000);
  speeds[30] = 3000;
  for (const std::vector<double>& to : {evenly(0, 0.25, 477), evenly(0, 7, 18)}) {
    const auto linear = onto(evenly(0, 1, 120), speeds, to, Blend::speed),
               cubic =
                   onto(evenly(0, 1, 120), speeds, to, Blend::speed, false, Interpolation::cubic);
    for (std::size_t n = 0; n < to.size(); ++n) BOOST_CHECK_CLOSE(cubic[n], linear[n], 1e-3);
  }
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

// Grids, fields and comparisons that the suites share.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <functional>
#include <ngspm/ngspm.hpp>
#include <numbers>
#include <random>
#include <string>

namespace ngspm::test {

using enum Parameter;
using Vec = Eigen::Vector3d;
using Formula = std::function<double(const Point&)>;

constexpr double kDegree = std::numbers::pi / 180;
constexpr float kBarrier = std::numeric_limits<float>::quiet_NaN();

inline Vec vec(const Point& p) { return {p[0], p[1], p[2]}; }
inline Point point(const Vec& v) { return {v[0], v[1], v[2]}; }

/// A section or a volume from 0 to `side` on every axis.
inline Grid box(int dimensions, std::size_t nodes, double side = 1e4) {
  const Axis axis{nodes, 0, side / static_cast<double>(nodes - 1)};
  return dimensions == 2 ? Grid::section(axis, axis) : Grid::volume(axis, axis, axis);
}

inline std::vector<float> sampled(const Grid& grid, const Formula& formula) {
  std::vector<float> values(grid.size());
  for (std::size_t n = 0; n < values.size(); ++n)
    values[n] = static_cast<float>(formula(grid.node(n)));
  return values;
}

inline Model isotropic(const Grid& grid, const Formula& speed) {
  return Model(grid).set(velocity, sampled(grid, speed));
}

/// Transversely isotropic with epsilon = delta: `ratio` times as fast across the axis as along it.
inline Model elliptic(const Grid& grid, Field speed, double ratio, double dip,
                      double heading = 50) {
  const double thomsen = (ratio * ratio - 1) / 2;
  return Model(grid)
      .set(vp, std::move(speed))
      .set(epsilon, thomsen)
      .set(delta, thomsen)
      .set(tilt, dip)
      .set(azimuth, heading);
}

/// The symmetry axis, in a grid's own axes.
inline Vec axis_of(int dimensions, double dip, double heading = 50) {
  const double t = dip * kDegree, a = heading * kDegree;
  return dimensions == 2 ? Vec(std::sin(t), std::cos(t), 0)
                         : Vec(std::sin(t) * std::sin(a), std::sin(t) * std::cos(a), std::cos(t));
}

inline double elliptic_time(const Vec& path, double speed, double ratio, const Vec& axis) {
  const double along = path.dot(axis);
  return std::sqrt(along * along + (path - along * axis).squaredNorm() / (ratio * ratio)) / speed;
}

/// The largest error over the nodes where `exact` is not NaN. A missing time is an infinite error.
inline double largest_error(const Traveltimes& times, const Formula& exact) {
  double largest = -1;
  for (std::size_t n = 0; n < times.values().size(); ++n) {
    const double expected = exact(times.grid().node(n)),
                 error = std::abs(times.values()[n] - expected);
    if (!std::isnan(expected)) largest = std::max(largest, std::isnan(error) ? HUGE_VAL : error);
  }
  BOOST_REQUIRE_GE(largest, 0);
  return largest;
}

/// Log-uniform and uncorrelated.
inline std::vector<float> noise(const Grid& grid, unsigned seed, double low, double high) {
  std::mt19937 random(seed);
  return sampled(grid,
                 [&](const Point&) { return low * std::pow(high / low, random() / 4294967296.0); });
}

/// Passes if `work` throws an Error whose message has each of these words.
inline boost::test_tools::predicate_result refuses(const std::function<void()>& work,
                                                   std::initializer_list<const char*> words) {
  boost::test_tools::predicate_result result(false);
  try {
    work();
    result.message() << "nothing was thrown";
  } catch (const Error& error) {
    const std::string message = error.what();
    result = std::ranges::all_of(
        words, [&](const char* word) { return message.find(word) != std::string::npos; });
    result.message() << message;
  }
  return result;
}

}  // namespace ngspm::test

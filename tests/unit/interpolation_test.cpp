// The interpolation of the squared time in one cell, against polynomials and cones.
#include "analytic/support.hpp"
#include "march/interpolation-inl.hpp"

namespace ngspm::test {
namespace {

namespace simd = detail::HWY_NAMESPACE;
using Function = std::function<double(const Vec&)>;

Vec corner(int c) { return Eigen::Vector3i(c & 1, c >> 1 & 1, c >> 2).cast<double>(); }

template <int N>
simd::Vec<double, N> first(const Vec& v) {
  simd::Vec<double, N> result;
  for (int a = 0; a < N; ++a) result[a] = v[a];
  return result;
}

Vec slope_of(const Function& f, const Vec& at) {
  Vec slope;
  for (int a = 0; a < 3; ++a)
    slope[a] = (f(at + 1e-5 * Vec::Unit(a)) - f(at - 1e-5 * Vec::Unit(a))) / 2e-5;
  return slope;
}

template <int N>
simd::CornerData<double, N> corners_of(const Function& f) {
  simd::CornerData<double, N> data;
  for (int c = 0; c < 1 << N; ++c) {
    data.value[c] = f(corner(c));
    data.slope[c] = first<N>(slope_of(f, corner(c)));
  }
  return data;
}

/// Seeded points inside a cell of N dimensions.
std::vector<Vec> places(int dimensions) {
  std::mt19937 random(1);
  std::vector<Vec> result(200, Vec::Zero());
  for (Vec& place : result) {
    for (int a = 0; a < dimensions; ++a) place[a] = random() / 4294967296.0;
  }
  return result;
}

template <int N>
void check_exact(const Function& f) {
  for (const Vec& at : places(N)) {
    const auto patch = simd::hermite(corners_of<N>(f), first<N>(at));
    BOOST_TEST(std::abs(patch.value - f(at)) < 1e-8);
    for (int a = 0; a < N; ++a) BOOST_TEST(std::abs(patch.slope[a] - slope_of(f, at)[a]) < 1e-7);
  }
}

template <int N>
void check_floor(const Vec& source) {
  const Function cone = [&](const Vec& x) { return (x - source).norm(); };
  for (const Vec& at : places(N))
    BOOST_TEST(simd::earliest_possible(corners_of<N>(cone).value, first<N>(at), 1.0) <= cone(at));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(interpolation)

BOOST_AUTO_TEST_CASE(the_squared_time_of_an_elliptic_medium_is_exact) {
  const Function quadratic = [](const Vec& x) {
    const Vec d = x - Vec(-2.3, 0.4, 1.7);
    return 3 * d[0] * d[0] + d[1] * d[1] + 2 * d[2] * d[2] + d[0] * d[1] - d[1] * d[2] +
           0.5 * d[0] * d[2];
  };
  check_exact<1>(quadratic);
  check_exact<2>(quadratic);
  check_exact<3>(quadratic);
}

BOOST_AUTO_TEST_CASE(a_convex_cubic_is_exact) {
  check_exact<3>([](const Vec& x) {
    return 4 * x.squaredNorm() + x[0] * x[0] * (x[0] + x[1]) + x.prod() - std::pow(x[2], 3);
  });
}

/// Two plane fronts meet at 0.2. An unlimited cubic would rise above the one that comes first.
BOOST_AUTO_TEST_CASE(a_kink_causes_no_overshoot) {
  const Function ridge = [](const Vec& x) { return std::min(x[0], 0.4 - x[0]); };
  for (const Vec& at : places(1)) {
    const double value = simd::hermite(corners_of<1>(ridge), first<1>(at)).value;
    BOOST_TEST(value <= ridge(at) + 1e-9);
    BOOST_TEST(value >= -0.6 * at[0] - 1e-9);  // the chord
  }
}

BOOST_AUTO_TEST_CASE(the_correction_makes_the_sources_own_medium_exact) {
  const Function time = [](const Vec& x) {
    return (x - Vec(-0.6, 0.3, 0)).lpNorm<4>();
  };  // not elliptic
  const Function square = [&](const Vec& x) { return time(x) * time(x); };
  double uncorrected = 0;
  for (const Vec& at : places(2)) {
    const simd::SourcePattern<double, 2> pattern{corners_of<2>(time), time(at),
                                                 first<2>(slope_of(time, at))};
    const auto plain = simd::hermite(corners_of<2>(square), first<2>(at));
    const auto corrected =
        simd::without_source_error(plain, pattern.corners.value, pattern, first<2>(at));
    uncorrected = std::max(uncorrected, std::abs(plain.value - square(at)));
    BOOST_TEST(std::abs(corrected.value - square(at)) < 1e-8);
    BOOST_TEST(std::abs(corrected.slope[1] - slope_of(square, at)[1]) < 1e-7);
  }
  BOOST_TEST(uncorrected > 1e-3);
}

BOOST_AUTO_TEST_CASE(the_floor_spares_cones_and_fills_false_hollows) {
  for (const Vec& source : {Vec(0, 0, 0), Vec(0.5, 0.5, -1), Vec(-7, 3, -2)}) {
    check_floor<1>(source);
    check_floor<2>(source);
    check_floor<3>(source);
  }
  BOOST_TEST((simd::earliest_possible<double, 1>({{100, 101}}, {{0.5}}, 2.0)) == 98);
  BOOST_CHECK_CLOSE((simd::earliest_possible<double, 1>({{1, 3}}, {{0.5}}, 2.0)), 1.4, 1e-9);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

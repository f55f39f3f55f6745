// Each Hamiltonian at one node, against Christoffel's equation and Thomsen's formulas.
#include <set>

#include "analytic/media.hpp"
#include "media/medium.hpp"

namespace ngspm::test {
namespace {

using Check =
    std::function<void(const detail::Probe&, int node, const Vec& slowness, const Vec& velocity)>;

/// Calls `check` for slownesses all round each medium's slowness surface, with their group
/// velocities. The cells are one unit wide, so that index steps are lengths.
void for_each_wave(const Check& check) {
  std::set<detail::Hamiltonian> seen;
  for (const int dimensions : {2, 3}) {
    for (const Medium& medium : all_media(dimensions)) {
      BOOST_TEST_INFO_SCOPE(medium.name << " in " << dimensions << "D");
      const Model model =
          medium.model(box_for(medium, dimensions, 2, 1), [](const Point&) { return 1; });
      const detail::Medium prepared(model, medium.wave, 1);
      seen.insert(prepared.hamiltonian);
      std::mt19937 random(1);
      for (int n = 0; n < 60; ++n) {
        Vec normal = Vec::Unit(n % dimensions);  // the axes come first
        for (int a = 0; a < dimensions && n >= dimensions; ++a)
          normal[a] = random() / 2147483648.0 - 1;
        const Vec p = normal / medium.hamiltonian(normal);
        check(*prepared.probe, prepared.first_open(), p,
              group_velocity(medium.hamiltonian, p, dimensions));
      }
    }
  }
  BOOST_TEST(seen.size() == static_cast<std::size_t>(detail::Hamiltonian::function) + 1);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(hamiltonians)

BOOST_AUTO_TEST_CASE(the_group_velocity_is_the_hamiltonians_gradient) {
  for_each_wave([](const detail::Probe& probe, int node, const Vec& p, const Vec& velocity) {
    BOOST_TEST((probe.group_velocity(node, p) - velocity).norm() < 1e-4 * velocity.norm());
  });
}

BOOST_AUTO_TEST_CASE(a_ray_along_the_group_velocity_takes_one_second_and_has_its_slowness) {
  for_each_wave([](const detail::Probe& probe, int node, const Vec& p, const Vec& velocity) {
    const detail::Arrival end = probe.straight_ray(node, velocity);
    BOOST_TEST(std::abs(end.time - 1) < 5e-6);
    BOOST_TEST((end.gradient - p).norm() < 5e-4 * p.norm());
  });
}

/// The metric is the derivative of time * slowness by the path. It only steers Newton's method.
BOOST_AUTO_TEST_CASE(the_metric_is_the_curvature_of_the_squared_time) {
  for_each_wave([](const detail::Probe& probe, int node, const Vec& /*p*/, const Vec& velocity) {
    detail::Matrix metric;
    probe.straight_ray(node, velocity, metric);
    const Vec nudge = 0.01 * Vec(-velocity[1], velocity[0] + velocity[2], velocity[2]);
    const detail::Arrival ahead = probe.straight_ray(node, velocity + nudge),
                          behind = probe.straight_ray(node, velocity - nudge);
    const Vec change = (ahead.time * ahead.gradient - behind.time * behind.gradient) / 2;
    BOOST_TEST((metric * nudge - change).norm() < 0.05 * change.norm());
  });
}

BOOST_AUTO_TEST_CASE(each_parameter_is_found_by_its_name) {
  for (const Parameter parameter : detail::all_parameters())
    BOOST_TEST((parameter_named(name_of(parameter)) == parameter));
  BOOST_TEST((detail::stiffness_entry(4, 1) == c25));
  BOOST_TEST(detail::parameters_of(detail::Family::stiffness).size() == 21);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

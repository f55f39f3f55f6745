// Derivatives along rays against finite differences of whole solves, for every kind of medium.
#include <ngspm/sensitivity.hpp>

#include "media.hpp"

namespace ngspm::test {
namespace {

/// One ray through a medium whose speeds rise along the last axis, and a bump on its way.
struct Experiment {
  const Medium& medium;
  int dimensions;
  Grid grid = box_for(medium, dimensions, dimensions == 2 ? 81 : 25);
  Point source{1030, 1210, dimensions == 3 ? 2000.0 : 0},
      receiver{8700, 6400, dimensions == 3 ? 7000.0 : 0};
  Formula scale = [this](const Point& p) { return 1 + 1e-4 * p[dimensions - 1]; };
  Formula bump = [](const Point& p) {
    return std::exp(-(vec(p) - Vec(5000, 4500, p[2])).squaredNorm() / 8e6);
  };
  Model model = medium.model(grid, scale);
  Solver solver{model, medium.wave};
  std::vector<Ray> rays{solver.solve(Source(source)).ray_to(receiver)};

  double time_in(const Model& other) const {
    return Solver(other, medium.wave).solve(Source(source)).at(receiver);
  }

  double time_with(Parameter parameter, double amount) const {
    std::vector<float> values = model.values(parameter);
    for (std::size_t n = 0; n < values.size(); ++n)
      values[n] += static_cast<float>(amount * bump(grid.node(n)));
    return time_in(Model(model).set(parameter, values));
  }

  /// Zero for a parameter that the library says this wave does not depend on.
  double predicted(Parameter parameter) const {
    if (refuses([&] { sensitivity(model, solver, rays, parameter); }, {"do not depend"})) return 0;
    const std::vector<float> weights = sampled(grid, bump);
    return (sensitivity(model, solver, rays, parameter) *
            Eigen::VectorXf::Map(weights.data(), std::ssize(weights)).cast<double>())[0];
  }
};

}  // namespace

BOOST_AUTO_TEST_SUITE(sensitivities)

BOOST_AUTO_TEST_CASE(every_parameter_of_every_medium_matches_finite_differences) {
  for (const int dimensions : {2, 3}) {
    for (const Medium& medium : all_media(dimensions)) {
      const Experiment experiment{medium, dimensions};
      double largest = 0;
      for (const Parameter parameter : experiment.model.parameters()) {
        const double step = step_for(experiment.model, parameter),
                     change = experiment.time_with(parameter, step) -
                              experiment.time_with(parameter, -step);
        BOOST_TEST_INFO(name_of(parameter) << " of " << medium.name << " in " << dimensions << "D");
        // Within 3%, and the 20 microseconds that two single-precision marches may differ by.
        BOOST_TEST(std::abs(2 * step * experiment.predicted(parameter) - change) <
                   0.03 * std::abs(change) + 2e-5);
        largest = std::max(largest, std::abs(change));
      }
      BOOST_TEST((largest > 1e-3 || medium.name == "function"));
    }
  }
}

/// All speeds scale together, so the derivatives times the slownesses add up to the time.
BOOST_AUTO_TEST_CASE(slowness_scales_the_whole_medium) {
  for (const int dimensions : {2, 3}) {
    for (const Wave wave : {Wave::qP, Wave::qSV, Wave::qSH}) {
      const Medium medium = thomsen(kSandstone, wave, dimensions);
      const Experiment experiment{medium, dimensions};
      const std::vector<float> speeds = experiment.model.values(wave == Wave::qP ? vp : vs);
      const Eigen::VectorXd slownesses =
          Eigen::VectorXf::Map(speeds.data(), std::ssize(speeds)).cast<double>().cwiseInverse();
      BOOST_CHECK_CLOSE(
          (sensitivity(experiment.model, experiment.solver, experiment.rays, slowness) *
           slownesses)[0],
          experiment.rays[0].time, 0.1);
    }
  }
}

BOOST_AUTO_TEST_CASE(what_has_no_derivative_is_empty_or_refused) {
  const Medium shale = thomsen(kShale, Wave::qP, 2), function = own_function(2);
  const Experiment plain{shale, 2}, own{function, 2};
  const Ray outside = plain.solver.solve({0, 0}).ray_to({-1e4, 0, 0});
  BOOST_TEST(sensitivity(plain.model, plain.solver, {outside}, vp).nonZeros() == 0);
  BOOST_TEST(refuses([&] { sensitivity(plain.model, plain.solver, plain.rays, gamma); },
                     {"gamma", "epsilon"}));
  BOOST_TEST(
      refuses([&] { sensitivity(own.model, own.solver, own.rays, slowness); }, {"speed function"}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

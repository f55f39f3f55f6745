#include "appraisal.hpp"

#include <random>

#include "support/text.hpp"

namespace ngspm::detail {
namespace {

/// The standard deviation of a parameter's level, in its unknowns' measure, beyond which it is
/// open.
constexpr double kOpenLevel = 0.03;

/// Of a checkerboard, in the unknowns' measure.
constexpr double kLeastHeight = 0.02;

/// A vector of unknowns that is zero but for one parameter.
Eigen::VectorXd only(const Unknowns& unknowns, std::size_t parameter, const Eigen::VectorXd& own) {
  Eigen::VectorXd x = Eigen::VectorXd::Zero(unknowns.size());
  unknowns.part(x, parameter) = own;
  return x;
}

}  // namespace

/// One parameter is raised everywhere, and the others make up for it as well as they can. The
/// misfit and roughness that remain are one over the variance of its level.
std::vector<std::string> doubts_about(const Unknowns& unknowns, const Equations& equations,
                                      double weight) {
  const std::vector<Parameter>& parameters = unknowns.parameters();
  const Eigen::VectorXd none = Eigen::VectorXd::Zero(unknowns.size());
  std::vector<std::string> doubts;
  std::vector<bool> named(parameters.size());
  for (std::size_t n = 0; n < parameters.size() && parameters.size() > 1; ++n) {
    const Eigen::VectorXd raised = only(unknowns, n, Eigen::VectorXd::Ones(unknowns.mesh().size())),
                          data = equations.jacobian().times(raised);
    if (equations.misfit(data, none) * kOpenLevel * kOpenLevel < 1) {
      doubts.push_back(text("the picks hardly depend on ", name_of(parameters[n]),
                            ", so its values mean little; leave it out of `solved_for`"));
      continue;
    }
    if (named[n]) continue;
    const Eigen::VectorXd others = equations.solve(data, weight, none, 1 - raised.array());
    const double left = equations.misfit(data, others) + weight * equations.roughness().of(others);
    if (left * kOpenLevel * kOpenLevel >= 1) continue;
    std::vector<double> misfits;
    for (std::size_t other = 0; other < parameters.size(); ++other) {
      const Eigen::VectorXd without = others - only(unknowns, other, unknowns.part(others, other));
      misfits.push_back(equations.misfit(data, without));
    }
    const std::size_t partner = std::ranges::max_element(misfits) - misfits.begin();
    named[partner] = true;
    doubts.push_back(text("the picks cannot tell ", name_of(parameters[n]), " from ",
                          name_of(parameters[partner]),
                          ": a change in one makes up for a change in the other. Solve for one of "
                          "them, or add rays in other directions"));
  }
  return doubts;
}

Eigen::VectorXd checkerboard_on(const Grid& grid, const Mesh& mesh, std::vector<double> sides) {
  const int dimensions = grid.dimensions();
  if (sides.size() == 1) sides.resize(dimensions, sides[0]);
  if (std::ssize(sides) != dimensions)
    fail("`checkerboard` has ", sides.size(), " sides; give one, or one for each of the ",
         dimensions, " axes");
  Eigen::VectorXd pattern = Eigen::VectorXd::Ones(mesh.size());
  for (int a = 0; a < dimensions; ++a) {
    const double step = std::abs(grid.axis(a).step), least = 2 * step * mesh.spacing()[a];
    if (!(sides[a] >= 0.999 * least && sides[a] < kInfinity)) {
      fail("`checkerboard` has a side of ", sides[a], " along axis ", a + 1,
           ", which the unknowns cannot show; give ", brief(least), " or more");
    }
    for (Eigen::Index n = 0; n < mesh.size() && grid.axis(a).size > 1; ++n)
      pattern[n] *= std::sin(std::numbers::pi * mesh.place_of(n)[a] * step / sides[a]);
  }
  return pattern;
}

Eigen::VectorXd recover(const Eigen::VectorXd& pattern, std::size_t parameter,
                        const Eigen::VectorXd& found, const Unknowns& unknowns,
                        const Equations& equations, double weight) {
  const Eigen::ArrayXd own = unknowns.part(found, parameter);
  const double height = std::max((own.maxCoeff() - own.minCoeff()) / 4, kLeastHeight);
  Eigen::VectorXd data = equations.jacobian().times(only(unknowns, parameter, height * pattern));
  std::mt19937 random(parameter);
  std::normal_distribution noise;
  for (Eigen::Index n = 0; n < data.size(); ++n) {
    if (equations.weights()[n] > 0) data[n] += noise(random) / std::sqrt(equations.weights()[n]);
  }
  const Eigen::VectorXd back =
      equations.solve(data, weight, Eigen::VectorXd::Zero(unknowns.size()));
  return unknowns.part(back, parameter) / height;
}

}  // namespace ngspm::detail

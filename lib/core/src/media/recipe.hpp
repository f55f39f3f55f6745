// A recipe turns a model's parameters at one node into what a law needs.
#pragma once

#include <array>
#include <functional>
#include <ngspm/solver.hpp>
#include <optional>
#include <string>
#include <vector>

#include "grid_data.hpp"
#include "parameters.hpp"

namespace ngspm::detail {

enum class Law { isotropic, elliptic, transverse_p, transverse_sv, azimuthal, stiffness, function };

/// The parameters at one node; zero for those that the model lacks.
struct Sample {
  std::array<double, kParameterCount> values{};
  double& operator[](Parameter p) { return values[static_cast<int>(p)]; }
  double operator[](Parameter p) const { return values[static_cast<int>(p)]; }
};

using Shape = std::array<double, 21>;

/// How much of a Shape the law reads.
int shape_size_of(Law law, int dimensions);

/// The time along a path, in the grid's local axes, for a reference slowness of one.
double time_in_shape(Law law, int dimensions, const Shape& shape, const Vector& path);

struct Recipe {
  Law law = Law::isotropic;
  std::string description;
  Parameter speed = Parameter::velocity;  ///< where this is NaN or zero, the node is a barrier
  std::vector<Parameter> others;          ///< the rest of what it reads

  /// Fills the shape and returns the reference slowness, for finite parameters and a positive
  /// speed. Throws Error, without the place, if they describe no medium that can be solved.
  std::function<double(const Sample&, Shape&)> make;

  /// Adds those of these parameters that the model has.
  void read(const Model& model, const std::vector<Parameter>& wanted);
};

/// Chooses by the parameters that the model has. Throws Error if they are too few or conflict.
Recipe choose_recipe(const Model& model, Wave wave);

// One per family of media. `speed` is the parameter that holds the wave's reference speed.
Recipe isotropic_recipe(Parameter speed);
Recipe metric_recipe(const Model& model);
Recipe thomsen_recipe(const Model& model, Wave wave, Parameter speed);
Recipe radial_recipe(const Model& model, Wave wave);
Recipe azimuthal_recipe(const Model& model, Parameter speed);
Recipe stiffness_recipe(const Model& model);
Recipe tsvankin_recipe(const Model& model, Parameter speed);

/// The speed that a speed or slowness parameter stands for.
inline double speed_in(const Sample& sample, Parameter speed) {
  return speed == Parameter::slowness ? 1 / sample[speed] : sample[speed];
}

/// The shape of the elliptic law for the leading block of a metric.
inline void set_metric(const Matrix& m, Shape& shape) {
  shape = {m(0, 0), m(1, 0), m(1, 1), m(2, 0), m(2, 1), m(2, 2)};
}

/// The shape of the stiffness law for a Voigt matrix in the rock's own frame, which `tilt`,
/// `azimuth` and `roll` turn.
using Voigt = Eigen::Matrix<double, 6, 6>;
void set_stiffness(const Voigt& voigt, const Sample& sample, Grid::Kind kind, Shape& shape);

}  // namespace ngspm::detail

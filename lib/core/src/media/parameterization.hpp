// A parameterization turns a model's parameters at one node into what a Hamiltonian needs.
#pragma once

#include <array>
#include <functional>
#include <ngspm/solver.hpp>
#include <optional>
#include <string>
#include <vector>

#include "grid/grid_data.hpp"
#include "media/parameters.hpp"

namespace ngspm::detail {

enum class Hamiltonian {
  isotropic,
  elliptic,
  transverse_p,
  transverse_sv,
  azimuthal,
  stiffness,
  function
};

/// The parameters at one node; zero for those that the model lacks.
struct Sample {
  std::array<double, kParameterCount> values{};
  double& operator[](Parameter p) { return values[static_cast<int>(p)]; }
  double operator[](Parameter p) const { return values[static_cast<int>(p)]; }
};

using Coefficients = std::array<double, 21>;

/// A row of nodes, with a column for each quantity. Every column has room for a vector past its
/// end.
struct SampleRow {
  int size = 0;
  std::array<std::vector<float>, kParameterCount> parameters;  ///< empty for those that it lacks
  std::vector<float> slowness;
  std::vector<std::vector<float>> coefficients;
};

/// How many coefficients the Hamiltonian reads.
int coefficient_count(Hamiltonian hamiltonian, int dimensions);

struct Parameterization {
  Hamiltonian hamiltonian = Hamiltonian::isotropic;
  std::string description;
  Parameter speed = Parameter::velocity;  ///< where this is NaN or zero, the node is a barrier
  std::vector<Parameter> others;          ///< the rest of what it reads

  /// Fills the coefficients and returns the reference slowness, for finite parameters and a
  /// positive speed. Throws Error, without the place, if they describe no medium that can be
  /// solved.
  std::function<double(const Sample&, Coefficients&)> convert;

  /// The same for a whole row in the vector lanes, if this is set. It leaves the slowness NaN
  /// wherever convert() might object.
  std::function<void(SampleRow&)> convert_row{};

  /// Adds those of these parameters that the model has.
  void read(const Model& model, const std::vector<Parameter>& wanted);
};

/// Chooses by the parameters that the model has. Throws Error if they are too few or conflict.
Parameterization parameterization_of(const Model& model, Wave wave);

/// A lone speed serves whichever wave is asked for, but not two. Throws Error if a P wave and an S
/// wave among these would take the same parameter for their speed.
void require_own_speeds(const Model& model, const std::vector<Wave>& waves);

// One per family of media. `speed` is the parameter that holds the wave's reference speed.
Parameterization from_speed(Parameter speed);
Parameterization from_metric(const Model& model);
Parameterization from_thomsen(const Model& model, Wave wave, Parameter speed);
Parameterization from_radial(const Model& model, Wave wave);
Parameterization from_azimuthal(const Model& model, Parameter speed);
Parameterization from_stiffness(const Model& model);
Parameterization from_tsvankin(const Model& model, Parameter speed);

/// The speed that a speed or slowness parameter stands for.
inline double speed_in(const Sample& sample, Parameter speed) {
  return speed == Parameter::slowness ? 1 / sample[speed] : sample[speed];
}

/// The coefficients of the elliptic Hamiltonian for the leading block of a metric.
inline void set_metric(const Matrix& m, Coefficients& coefficients) {
  coefficients = {m(0, 0), m(1, 0), m(1, 1), m(2, 0), m(2, 1), m(2, 2)};
}

/// The coefficients of the stiffness Hamiltonian for a Voigt matrix in the rock's own frame, which
/// `tilt`, `azimuth` and `roll` turn.
using Voigt = Eigen::Matrix<double, 6, 6>;
void set_stiffness(const Voigt& voigt, const Sample& sample, Grid::Kind kind,
                   Coefficients& coefficients);

}  // namespace ngspm::detail

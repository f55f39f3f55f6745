/// @file
/// A medium on a grid.
#pragma once

#include <ngspm/export.h>

#include <array>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <ngspm/grid.hpp>
#include <ngspm/phase.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ngspm {

namespace detail {
class FieldReader;
struct ModelFiles;
struct Layering;
enum class DeclaredWave : char;
}  // namespace detail

/// What describes a medium; docs/media.md defines each. Angles are degrees. Speeds are the grid's
/// length unit per second: m/s on a grid from a file.
enum class Parameter {
  vp,            ///< P speed; along the symmetry axis, if there is one.
  vs,            ///< S speed; along the symmetry axis, if there is one.
  velocity,      ///< The speed of a wave that has none of its own.
  slowness,      ///< One over that speed.
  epsilon,       ///< Thomsen's epsilon.
  delta,         ///< Thomsen's delta.
  gamma,         ///< Thomsen's gamma.
  eta,           ///< Alkhalifah's anellipticity; or eta_kappa, beside vpv or vsv.
  vnmo,          ///< Normal-moveout speed.
  tilt,          ///< The symmetry axis's angle from the vertical.
  azimuth,       ///< Where its lower end points, clockwise from north.
  roll,          ///< The rock's clockwise turn about that axis.
  vpv,           ///< Vertical P speed.
  vph,           ///< Horizontal P speed.
  vsv,           ///< Speed of vertically polarised S.
  vsh,           ///< Speed of horizontally polarised S.
  eta_kappa,     ///< F / (A - 2 L), as in PREM.
  anisotropy,    ///< The 2-psi amplitude, as a fraction of the speed.
  fast_azimuth,  ///< The fast direction, clockwise from north.
  cos2psi,       ///< The phase speed's term in cos 2 psi.
  sin2psi,       ///< The phase speed's term in sin 2 psi.
  cos4psi,       ///< The phase speed's term in cos 4 psi.
  sin4psi,       ///< The phase speed's term in sin 4 psi.
  m_xx,          ///< Entry xx of an elliptic medium's metric.
  m_xy,          ///< Entry xy of an elliptic medium's metric.
  m_xz,          ///< Entry xz of an elliptic medium's metric.
  m_yy,          ///< Entry yy of an elliptic medium's metric.
  m_yz,          ///< Entry yz of an elliptic medium's metric.
  m_zz,          ///< Entry zz of an elliptic medium's metric.
  epsilon1,      ///< Tsvankin's epsilon in the plane normal to axis 1.
  epsilon2,      ///< Tsvankin's epsilon in the plane normal to axis 2.
  delta1,        ///< Tsvankin's delta in the plane normal to axis 1.
  delta2,        ///< Tsvankin's delta in the plane normal to axis 2.
  delta3,        ///< Tsvankin's delta in the plane normal to axis 3.
  gamma1,        ///< Tsvankin's gamma in the plane normal to axis 1.
  gamma2,        ///< Tsvankin's gamma in the plane normal to axis 2.
  c11,           ///< Stiffness, Voigt entry 11.
  c12,           ///< Stiffness, Voigt entry 12.
  c13,           ///< Stiffness, Voigt entry 13.
  c14,           ///< Stiffness, Voigt entry 14.
  c15,           ///< Stiffness, Voigt entry 15.
  c16,           ///< Stiffness, Voigt entry 16.
  c22,           ///< Stiffness, Voigt entry 22.
  c23,           ///< Stiffness, Voigt entry 23.
  c24,           ///< Stiffness, Voigt entry 24.
  c25,           ///< Stiffness, Voigt entry 25.
  c26,           ///< Stiffness, Voigt entry 26.
  c33,           ///< Stiffness, Voigt entry 33.
  c34,           ///< Stiffness, Voigt entry 34.
  c35,           ///< Stiffness, Voigt entry 35.
  c36,           ///< Stiffness, Voigt entry 36.
  c44,           ///< Stiffness, Voigt entry 44.
  c45,           ///< Stiffness, Voigt entry 45.
  c46,           ///< Stiffness, Voigt entry 46.
  c55,           ///< Stiffness, Voigt entry 55.
  c56,           ///< Stiffness, Voigt entry 56.
  c66,           ///< Stiffness, Voigt entry 66.
  density,       ///< Density, which goes with the stiffnesses.
};

/// The parameter of this name, in any letter case. Throws Error, suggesting the nearest name.
NGSPM_API Parameter parameter_named(std::string_view name);

/// The name that the enum gives a parameter.
NGSPM_API const char* name_of(Parameter parameter);

/// The unit in which read_model() gives a parameter and write() stores it, such as "m s-1".
NGSPM_API const char* unit_of(Parameter parameter);

/// One value per node, or one for all. Copies share their samples.
class NGSPM_API Field {
 public:
  /// Elements from one node to the next along each axis of the grid. Any may be zero or negative.
  using Strides = std::array<std::ptrdiff_t, 3>;

  /// The same value at every node.
  Field(double constant);

  /// Takes the values over; x is fastest.
  Field(std::vector<float> values);

  /// Looks at the caller's memory, which must stay valid while the Model is used: to make a Solver,
  /// for sensitivity(), or to be written.
  Field(const float* first, Strides strides);

  /// The same for double precision.
  Field(const double* first, Strides strides);

 private:
  friend class detail::FieldReader;
  double constant_ = 0;
  const float* floats_ = nullptr;
  const double* doubles_ = nullptr;
  Strides strides_{};
  std::shared_ptr<const std::vector<float>> owned_;
};

/// The speed of a ray at a node that travels along a unit direction. It is called from several
/// threads at once. The wavefront that it describes must be convex.
using SpeedFunction = std::function<double(const Point&, const Direction&)>;

/// A medium on a grid. A NaN or zero speed is a barrier.
class NGSPM_API Model {
 public:
  /// What lies between the samples; see docs/media.md.
  enum class Interpolation {
    slowness,  ///< the time per unit length, in any direction, varies linearly along each axis
    speed,     ///< the speed does, as in TauP's and SIMULPS's models
    cubic      ///< the samples are those of a smooth field, except where they jump
  };

  /// A model that has no parameters yet.
  explicit Model(Grid grid);

  /// A medium that the caller's function describes, in place of parameters.
  Model(Grid grid, SpeedFunction speed);

  /// Sets or replaces a parameter. Throws Error if owned values do not match the grid's size.
  Model& set(Parameter parameter, Field field);

  /// Sets the free surface of a section or a volume; see docs/layers.md. `z` holds its coordinate
  /// on the vertical axis above each column, x fastest, or one value for all. Where it is NaN, the
  /// grid's top is the ground. Throws Error on a map, or if the size is wrong.
  Model& set_ground(std::vector<double> z);

  /// Adds a surface at which the medium jumps, below those that the model has. `z` is as for the
  /// ground, and NaN where the horizon is absent. A name has letters, digits and underscores.
  Model& add_horizon(const std::string& name, std::vector<double> z);

  /// Sets a parameter from a horizon down to the next, in the place of the model's own samples.
  Model& set(const std::string& horizon, Parameter parameter, Field field);

  /// Gives the layered Earth through which the wave of a source outside the grid comes to its
  /// faces. That is a section on the Earth, whose x is the distance in degrees from 0 on.
  Model& set_outside(const Model& earth);

  /// The horizons' names, from the top down.
  std::vector<std::string> horizons() const;

  /// Whether set_ground() has been called.
  bool has_ground() const;

  /// A copy of a horizon's z for each column, or of the ground's for the name "ground".
  std::vector<double> surface(const std::string& name) const;

  /// Chooses what lies between the samples. It is Interpolation::slowness until then.
  Model& set_interpolation(Interpolation interpolation);

  /// What lies between the samples.
  Interpolation interpolation() const { return interpolation_; }

  /// Chooses the wave that is solved for when none is named. If that wave takes its speeds from
  /// `velocity` or `slowness`, they then serve no wave of the other kind. Set the parameters first.
  Model& set_wave(Wave wave);

  /// What set_wave() chose; until then, Wave::automatic.
  Wave wave() const { return wave_; }

  const Grid& grid() const { return grid_; }  ///< Where its samples stand.
  bool has(Parameter parameter) const;        ///< Whether this parameter is set, in any layer.
  std::vector<Parameter> parameters() const;  ///< All that are set.

  /// A copy of a parameter's values, x fastest. Each node has that of its layer, and a speed is NaN
  /// above the ground. Throws Error if the parameter is not set.
  std::vector<float> values(Parameter parameter) const;

 private:
  friend class detail::FieldReader;
  friend struct detail::Layering;
  Grid grid_;
  std::map<Parameter, Field> fields_;
  SpeedFunction speed_;
  Wave wave_ = Wave::automatic;
  detail::DeclaredWave declared_wave_{};
  std::shared_ptr<const detail::ModelFiles> files_;
  Interpolation interpolation_ = Interpolation::slowness;
  std::shared_ptr<const detail::Layering> layering_;
};

}  // namespace ngspm

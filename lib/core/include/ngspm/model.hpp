#pragma once

#include <ngspm/export.h>

#include <array>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <ngspm/grid.hpp>
#include <string_view>
#include <vector>

namespace ngspm {

namespace detail {
class FieldReader;
enum class DeclaredWave : char;
}  // namespace detail

/// What describes a medium; docs/media.md defines each. Angles are degrees. Speeds are the grid's
/// length unit per second: m/s on a grid from a file.
// clang-format off
enum class Parameter {
  vp, vs, velocity, slowness,
  epsilon, delta, gamma, eta, vnmo,
  tilt, azimuth, roll,
  vpv, vph, vsv, vsh, eta_kappa,
  anisotropy, fast_azimuth, cos2psi, sin2psi, cos4psi, sin4psi,
  m_xx, m_xy, m_xz, m_yy, m_yz, m_zz,
  epsilon1, epsilon2, delta1, delta2, delta3, gamma1, gamma2,
  c11, c12, c13, c14, c15, c16, c22, c23, c24, c25, c26,
  c33, c34, c35, c36, c44, c45, c46, c55, c56, c66, density
};
// clang-format on

/// The parameter of this name, in any letter case. Throws Error, suggesting the nearest name.
NGSPM_API Parameter parameter_named(std::string_view name);
NGSPM_API const char* name_of(Parameter parameter);

/// One value per node, or one for all. Copies share their samples.
class NGSPM_API Field {
 public:
  /// Elements from one node to the next along each axis of the grid. Any may be zero or negative.
  using Strides = std::array<std::ptrdiff_t, 3>;

  Field(double constant);

  /// Takes the values over; x is fastest.
  Field(std::vector<float> values);

  /// Looks at the caller's memory, which must stay valid while the Model is used: to make a Solver,
  /// for sensitivity(), or to be written.
  Field(const float* first, Strides strides);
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

/// A medium on a grid. Between nodes, the time per unit length in any direction varies linearly.
/// A NaN or zero speed is a barrier.
class NGSPM_API Model {
 public:
  explicit Model(Grid grid);

  /// A medium that the caller's function describes, in place of parameters.
  Model(Grid grid, SpeedFunction speed);

  /// Sets or replaces a parameter. Throws Error if owned values do not match the grid's size.
  Model& set(Parameter parameter, Field field);

  const Grid& grid() const { return grid_; }
  bool has(Parameter parameter) const;

  /// A copy of a parameter's values, x fastest. Throws Error if it is not set.
  std::vector<float> values(Parameter parameter) const;

 private:
  friend class detail::FieldReader;
  Grid grid_;
  std::map<Parameter, Field> fields_;
  SpeedFunction speed_;
  detail::DeclaredWave declared_wave_{};
};

}  // namespace ngspm

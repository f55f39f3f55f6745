#pragma once

#include <memory>
#include <ngspm/solver.hpp>
#include <string>

#include "grid/lattice.hpp"
#include "media/parameterization.hpp"
#include "support/memory.hpp"

namespace ngspm::detail {

/// A record of floats per node of the lattice, or one record for all.
struct Table {
  Buffer<float> floats;
  std::ptrdiff_t stride = 0;

  Table() = default;
  Table(int record, std::size_t nodes) : floats(record * nodes), stride(nodes == 1 ? 0 : record) {}
  float* operator[](int node) const { return floats.data() + stride * node; }
};

/// A wave at one place.
struct Arrival {
  double time;      ///< seconds
  Vector gradient;  ///< the slowness vector, in seconds per index step
};

/// The medium at one node at a time, in double precision and in index space.
class Probe {
 public:
  virtual ~Probe() = default;

  /// Where a straight ray ends, in a uniform medium with this node's properties.
  virtual Arrival straight_ray(int node, const Vector& path) const = 0;

  /// The same, and the second derivatives of time^2 / 2 by the path.
  virtual Arrival straight_ray(int node, const Vector& path, Matrix& metric) const = 0;

  virtual double time(int node, const Vector& path) const = 0;

  /// Along the ray of this slowness: the group velocity, if it lies on the slowness surface.
  virtual Vector group_velocity(int node, const Vector& slowness) const = 0;
};

/// A model prepared for marching: checked, split into a reference slowness and coefficients, and
/// moved to index space, where uneven cells and the Earth's curvature are only more anisotropy.
class Medium {
 public:
  Medium(const Model& model, Wave wave, int threads);
  Medium(const Medium&) = delete;
  Medium& operator=(const Medium&) = delete;

  static const Medium& of(const Solver& solver) { return *solver.medium_; }

  const Grid grid;
  const GridData& geometry;
  const Lattice lattice;
  const Wave wave;
  Hamiltonian hamiltonian = Hamiltonian::isotropic;
  std::string description;
  bool shear = false;  ///< an S wave was asked for, or is all that the model describes
  SpeedFunction speed_function;
  int open_nodes = 0;

  /// Lengths are counted in this unit, about a cell, so that float32 never overflows.
  double unit_length = 1;

  Table coefficients;

  /// The Jacobian: its leading 2 by 2 block, row by row, and its vertical step.
  Table frames;
  float vertical_step = 1;

  /// Seconds per step along each axis, then the reference slowness; NaN on barriers. Where
  /// anisotropy and frame are the same everywhere, only the slowness is kept, and `step_factors`
  /// gives the rest.
  Table steps;
  std::array<float, 3> step_factors{};

  /// The same against the axes, if a caller's function makes that differ.
  Table back_steps;

  std::unique_ptr<const Probe> probe;

  /// A bound on the index steps per second of any ray along any axis. It is zero where the
  /// anisotropy is the same at every node, and says nothing of a caller's function.
  double top_speed = 0;

  bool compact() const { return steps.stride == 1; }
  bool one_way() const { return back_steps.stride != 0; }
  float slowness(int node) const { return steps[node][steps.stride - 1]; }
  bool open(int node) const { return !std::isnan(slowness(node)); }
  float step(int node, int axis) const {
    return compact() ? slowness(node) * step_factors[axis] : steps[node][axis];
  }

  int first_open() const;

  /// The times to cross a node's cell along its quickest and its slowest axis.
  float quickest_step(int node) const {
    return std::min({step(node, 0), step(node, 1), step(node, lattice.dimensions - 1)});
  }
  float slowest_step(int node) const;
};

/// Fills in an anisotropic medium's step times, and returns Medium::top_speed.
float fill_steps(const Medium& medium, int threads);

std::unique_ptr<const Probe> make_probe(const Medium& medium);
std::unique_ptr<const Probe> make_function_probe(const Medium& medium);

}  // namespace ngspm::detail

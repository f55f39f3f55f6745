#pragma once

#include <memory>
#include <ngspm/solver.hpp>
#include <string>

#include "grid/strata.hpp"
#include "media/parameterization.hpp"
#include "support/memory.hpp"

namespace ngspm::detail {

using Interpolation = Model::Interpolation;

/// A record of floats per node of the lattice and per record of its strata, or one for all.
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

  /// The derivatives of ln H at this slowness by the node's coefficients, if it has any.
  virtual Coefficients by_coefficients(int /*node*/, const Vector& /*slowness*/) const {
    return {};
  }
};

/// A model prepared for marching: checked, split into a reference slowness and coefficients, and
/// moved to index space, where uneven cells and the Earth's curvature are only more anisotropy.
class Medium {
 public:
  /// With `grounded`, the grid's top is a surface where the model has no ground.
  Medium(const Model& model, Wave wave, int threads, bool grounded = false);

  /// The same medium on a finer grid. Each node takes the anisotropy of the nearest coarse one.
  Medium(const Medium& coarse, const Refinement& refinement, int threads);

  /// The same medium with its surfaces as staircases of pixels.
  Medium(const Medium& layered, int threads);

  Medium(const Medium&) = delete;
  Medium& operator=(const Medium&) = delete;

  const Grid grid;
  const GridData& geometry;
  const Lattice lattice;
  const std::unique_ptr<const Strata> strata;  ///< null if the model has no surfaces
  const Wave wave;
  const Interpolation interpolation;
  Hamiltonian hamiltonian = Hamiltonian::isotropic;
  std::string description;
  bool shear = false;  ///< an S wave was asked for, or is all that the model describes
  SpeedFunction speed_function;
  std::shared_ptr<const ModelFiles> files;  ///< which no output of its times may replace
  int open_nodes = 0;
  bool has_barriers = false;  ///< other than the air, and the nodes that surfaces close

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

  /// Where meridians converge so fast that a cell is a wedge: the width of a column on each row,
  /// from the one before the grid to the one after. Beyond a pole it is negative.
  std::vector<float> widths;

  std::unique_ptr<const Probe> probe;

  /// A bound on the index steps per second of any ray along any axis. It is zero where the
  /// anisotropy is the same at every node, and says nothing of a caller's function.
  double top_speed = 0;

  bool compact() const { return steps.stride == 1; }
  bool elliptic() const {
    return hamiltonian == Hamiltonian::isotropic || hamiltonian == Hamiltonian::elliptic;
  }

  /// How many coefficients a record has.
  int coefficient_count() const {
    return hamiltonian == Hamiltonian::isotropic
               ? 0
               : detail::coefficient_count(hamiltonian, lattice.dimensions);
  }

  /// Whether vector code may serve a cell whose corners are open: no cell is a wedge, and a path
  /// takes the same time both ways.
  bool plain_cells() const { return widths.empty() && !one_way(); }

  bool one_way() const { return back_steps.stride != 0; }
  float slowness(int node) const { return steps[node][steps.stride - 1]; }
  bool open(int node) const { return !std::isnan(slowness(node)); }
  float step(int node, int axis) const {
    return compact() ? slowness(node) * step_factors[axis] : steps[node][axis];
  }

  int first_open() const;

  /// The lattice's nodes and the interface nodes; and with them the ghosts.
  int nodes() const { return strata ? strata->nodes() : lattice.count; }
  int records() const { return strata ? strata->records() : lattice.count; }

  /// The records in runs, each as its first and its end: the lattice's rows, then the strata's.
  int runs() const { return lattice.rows() + (records() - lattice.count + kRun - 1) / kRun; }
  std::pair<int, int> run(int number) const;
  static constexpr int kRun = 1024;

  /// The layer itself, or for kAnyLayer the one that holds this place. It is 0 in the air.
  int layer_for(int layer, const Vector& place) const {
    return layer != kAnyLayer ? layer : strata ? std::max(strata->layer_at(place), 0) : 0;
  }

  /// Where the tables hold a layer's medium at a cell, and at the cell nearest to a place.
  int record(int layer, const Cell& cell) const {
    return strata ? strata->record(layer, cell) : lattice.node(cell);
  }
  int record(int layer, const Corners& corners, int c) const {
    if (!strata) return corners.node[c];
    const Cell cell = corners.cell(c);
    return strata->record(layer, (lattice.size.array() > 1).select(cell, corners.low));
  }
  int record_near(const Vector& place, int layer = kAnyLayer) const {
    return record(layer_for(layer, place), lattice.nearest(place));
  }

  /// Whether a surface cuts this cell: one of its corners is no open node of the layer.
  bool is_cut(const Corners& corners, int layer) const {
    for (int c = 0; c < corners.count && strata; ++c) {
      if (record(layer, corners, c) != corners.node[c] && lattice.holds(corners.cell(c)))
        return true;
    }
    return false;
  }

  /// A layer's node of either kind that is nearest to a place, of those in the nearest column.
  int node_near(const Vector& place, int layer) const;

  /// The place of a node of either kind.
  Vector place_of(int node) const {
    return node < lattice.count ? Vector(lattice.cell(node).cast<double>())
                                : strata->site_of(node).place;
  }

  /// A column's width anywhere along y, in the unit of `widths`. It is never quite zero.
  double width_at(double row) const;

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

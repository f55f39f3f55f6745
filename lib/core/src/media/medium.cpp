#include "media/medium.hpp"

#include <Eigen/LU>
#include <atomic>

#include "media/sampler.hpp"
#include "support/threads.hpp"

namespace ngspm::detail {
namespace {

/// Whether the grid's axes meet at right angles on the ground, as in all conformal projections.
bool orthogonal(const GridData& grid) {
  constexpr int kSamples = 8;
  for (int i = 0; i <= kSamples; ++i) {
    for (int j = 0; j <= kSamples; ++j) {
      const Vector share(i, j, 0), size = grid.index_of_node(grid.size() - 1);
      const Matrix jacobian = grid.jacobian(share.cwiseProduct(size) / kSamples);
      if (std::abs(jacobian.col(0).normalized().dot(jacobian.col(1).normalized())) > 2e-6)
        return false;
    }
  }
  return true;
}

/// Seconds. Its square, and that of a million times its inverse, are still well within float32.
constexpr double kShortestStep = 1e-12;

/// Which tables a model needs, and how long their records are.
struct Plan {
  Hamiltonian hamiltonian;
  int count;
  bool varying_anisotropy, varying_frame, compact;

  Plan(const Model& model, const Parameterization& given) : hamiltonian(given.hamiltonian) {
    const GridData& grid = GridData::of(model.grid());
    if (hamiltonian == Hamiltonian::isotropic && !orthogonal(grid))
      hamiltonian = Hamiltonian::elliptic;
    const bool anisotropic =
        given.hamiltonian != Hamiltonian::isotropic && hamiltonian != Hamiltonian::function;
    count = coefficient_count(hamiltonian, grid.dimensions());
    varying_anisotropy = anisotropic && !Sampler(model, given).uniform_anisotropy();
    varying_frame = grid.surface && hamiltonian != Hamiltonian::isotropic;
    compact = !grid.surface && !varying_anisotropy && hamiltonian != Hamiltonian::function;
  }

  double bytes_per_node() const {
    return (compact ? 4 : 16) + (varying_anisotropy ? 4 * count : 0) + (varying_frame ? 16 : 0) +
           (hamiltonian == Hamiltonian::function ? 16 : 0);
  }
};

/// Fills a Medium's tables.
class Preparer {
 public:
  Preparer(Medium& medium, const Model& model, const Parameterization& given, int threads)
      : medium_(medium),
        lattice_(medium.lattice),
        model_(model),
        given_(given),
        plan_(model, given),
        threads_(threads) {}

  void run() {
    allocate();
    if (plan_.hamiltonian == Hamiltonian::function) {
      sample_function();
    } else {
      sample_parameters();
    }
    if (medium_.open_nodes == 0)
      fail("every node is a barrier; check the model's nodata value and its speed");
    medium_.probe = plan_.hamiltonian == Hamiltonian::function ? make_function_probe(medium_)
                                                               : make_probe(medium_);
    if (plan_.compact) {
      find_step_factors();
    } else if (plan_.hamiltonian != Hamiltonian::function) {
      parallel_for(lattice_.rows(), threads_,
                   [&](int row) { measure_row(lattice_.row_start(row)); });
    }
    const bool fills = !plan_.compact && plan_.hamiltonian != Hamiltonian::isotropic;
    if (fills) medium_.top_speed = fill_steps(medium_, threads_);
  }

 private:
  void allocate() {
    const auto nodes = static_cast<std::size_t>(lattice_.count);
    require_memory(plan_.bytes_per_node() * lattice_.count, "preparing the model");
    medium_.hamiltonian = plan_.hamiltonian;
    medium_.steps = Table(plan_.compact ? 1 : 4, nodes);
    medium_.coefficients = Table(plan_.count, plan_.varying_anisotropy ? nodes : 1);
    medium_.frames = Table(4, plan_.varying_frame ? nodes : 1);
    if (plan_.hamiltonian == Hamiltonian::function) medium_.back_steps = Table(4, nodes);

    const Matrix middle =
        medium_.geometry.jacobian(0.5 * (lattice_.size.array() - 1).cast<double>());
    if (!middle.allFinite())
      fail(
          "the middle of the grid lies off the Earth in its CRS; check the CRS and the axes' unit");
    medium_.unit_length = middle.leftCols(lattice_.dimensions).colwise().norm().maxCoeff();
    if (!(middle.leftCols(lattice_.dimensions).colwise().norm().minCoeff() >
          1e-6 * medium_.unit_length)) {
      fail(
          "the grid's cells are over a million times as long as they are wide; check the units of "
          "its axes");
    }
    medium_.vertical_step = static_cast<float>(middle(2, 2) / medium_.unit_length);
    set_frame(0, middle);
    Coefficients identity;
    set_metric(Matrix::Identity(), identity);
    set_coefficients(0, identity);
    close_border();
  }

  void close(int node) const {
    for (const Table* table :
         {&medium_.steps, &medium_.back_steps, &medium_.coefficients, &medium_.frames}) {
      std::fill_n((*table)[node], table->stride, kNaN);
    }
  }

  /// In parallel, since this is the first touch of every page of the tables.
  void close_border() const {
    const auto start_of = [&](int row) { return lattice_.node(lattice_.row_start(row)); };
    parallel_for(lattice_.rows() + 1, threads_, [&](int row) {
      const int end = row < lattice_.rows() ? start_of(row) : lattice_.count;
      for (int node = row == 0 ? 0 : start_of(row - 1) + lattice_.size[0]; node < end; ++node)
        close(node);
    });
  }

  void set_frame(int node, const Matrix& jacobian) const {
    for (int n = 0; n < 4; ++n)
      medium_.frames[node][n] = static_cast<float>(jacobian(n / 2, n % 2) / medium_.unit_length);
  }

  void set_coefficients(int node, const Coefficients& coefficients) const {
    float* record = medium_.coefficients[node];
    for (int n = 0; n < plan_.count; ++n) record[n] = static_cast<float>(coefficients[n]);
  }

  void sample_parameters() {
    std::atomic<int> open_nodes = 0;
    const int blocks = std::min(lattice_.rows(), 16 * threads_);
    parallel_for(blocks, threads_, [&](int block) {
      Sampler sampler(model_, given_);
      const auto row_at = [&](long n) { return static_cast<int>(n * lattice_.rows() / blocks); };
      int count = 0;  // kept apart, since the threads would fight over the total
      for (int row = row_at(block); row < row_at(block + 1); ++row)
        count += sample_row(sampler, lattice_.row_start(row));
      open_nodes += count;
    });
    medium_.open_nodes = open_nodes;
    if (open_nodes > 0 && !plan_.varying_anisotropy &&
        given_.hamiltonian != Hamiltonian::isotropic) {
      Sampler sampler(model_, given_);
      sampler.visit(lattice_.cell(medium_.first_open()));
      set_coefficients(0, sampler.coefficients());
    }
  }

  int sample_row(Sampler& sampler, Cell cell) const {
    const std::ptrdiff_t last = medium_.steps.stride - 1;
    int open_nodes = 0;
    for (int node = lattice_.node(cell); cell[0] < lattice_.size[0]; ++cell[0], ++node) {
      const double slowness = sampler.visit(cell);
      if (std::isnan(slowness)) {
        close(node);
        continue;
      }
      const double seconds = slowness * medium_.unit_length;
      if (!(seconds > kShortestStep && seconds < 1 / kShortestStep)) refuse_step(cell, seconds);
      medium_.steps[node][last] = static_cast<float>(seconds);
      if (plan_.varying_anisotropy) set_coefficients(node, sampler.coefficients());
      ++open_nodes;
    }
    return open_nodes;
  }

  [[noreturn]] void refuse_step(const Cell& cell, double seconds) const {
    const GridData& grid = medium_.geometry;
    fail("at ", grid.describe(grid.point(cell.cast<double>())), " a cell takes ", brief(seconds),
         " s to cross, and the limits are 1e-12 and 1e12; check the units of the grid and of the "
         "speed");
  }

  void sample_function() {
    std::atomic<int> open_nodes = 0;
    parallel_for(lattice_.rows(), threads_, [&](int row) {
      for (Cell cell = lattice_.row_start(row); cell[0] < lattice_.size[0]; ++cell[0]) {
        const double speed =
            medium_.speed_function(medium_.geometry.point(cell.cast<double>()), {1, 0, 0});
        const bool open = speed != 0 && !std::isnan(speed);
        close(lattice_.node(cell));
        if (open) medium_.steps[lattice_.node(cell)][3] = 1;
        open_nodes += open;
      }
      measure_row(lattice_.row_start(row));
    });
    medium_.open_nodes = open_nodes;
  }

  /// Frames on a curved grid; or, where the medium is isotropic, the steps themselves.
  void measure_row(Cell cell) const {
    const GridData& grid = medium_.geometry;
    if (!grid.surface) return;
    const bool same_along_row = !grid.surface->depends_on_x() && !grid.rotated();
    Matrix jacobian;
    Vector lengths = Vector::Zero();
    for (int node = lattice_.node(cell); cell[0] < lattice_.size[0]; ++cell[0], ++node) {
      if (cell[0] == 0 || !same_along_row) {
        jacobian = grid.jacobian(cell.cast<double>());
        lengths = jacobian.colwise().norm() / medium_.unit_length;
      }
      if (!lengths.allFinite() && medium_.open(node)) {
        fail("at ", grid.describe(grid.point(cell.cast<double>())),
             " the grid lies off the Earth in its CRS; correct the CRS, or make that part nodata");
      }
      if (plan_.varying_frame) set_frame(node, jacobian);
      for (int a = 0; a < 3; ++a)
        medium_.steps[node][a] = static_cast<float>(lengths[a] * medium_.slowness(node));
    }
  }

  void find_step_factors() {
    const int node = medium_.first_open();
    const float* frame = medium_.frames[0];
    medium_.step_factors = {std::hypot(frame[0], frame[2]), std::hypot(frame[1], frame[3]),
                            std::abs(medium_.vertical_step)};
    if (plan_.hamiltonian == Hamiltonian::isotropic) return;
    for (int a = 0; a < lattice_.dimensions; ++a) {
      medium_.step_factors[a] =
          static_cast<float>(medium_.probe->time(node, Vector::Unit(a)) / medium_.slowness(node));
    }
  }

  Medium& medium_;
  const Lattice& lattice_;
  const Model& model_;
  const Parameterization& given_;
  const Plan plan_;
  const int threads_;
};

}  // namespace

Medium::Medium(const Model& model, Wave wave, int threads)
    : grid(model.grid()),
      geometry(GridData::of(grid)),
      lattice(geometry),
      wave(wave),
      speed_function(FieldReader::speed_function(model)) {
  const Parameterization given = parameterization_of(model, wave);
  description = given.description;
  const auto speed_is = [&](auto... names) { return ((given.speed == names) || ...); };
  shear = (wave != Wave::automatic && wave != Wave::qP) ||
          speed_is(Parameter::vs, Parameter::vsv, Parameter::vsh) ||
          (speed_is(Parameter::velocity, Parameter::slowness) &&
           FieldReader::declared_wave(model) == DeclaredWave::S);
  Preparer(*this, model, given, thread_count(threads, lattice.count)).run();
}

int Medium::first_open() const {
  int node = lattice.first;
  while (!open(node)) ++node;
  return node;
}

float Medium::slowest_step(int node) const {
  float result = 0;
  for (int a = 0; a < lattice.dimensions; ++a) {
    if (lattice.size[a] > 1 || lattice.size.prod() == 1) result = std::max(result, step(node, a));
  }
  return result;
}

}  // namespace ngspm::detail

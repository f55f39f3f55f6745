#include "media/preparer.hpp"

#include <atomic>

#include "media/between.hpp"
#include "media/layer_sampler.hpp"
#include "media/measure.hpp"
#include "media/plan.hpp"
#include "media/poles.hpp"
#include "support/threads.hpp"

namespace ngspm::detail {
namespace {

/// Seconds. Its square, and that of a million times its inverse, are still well within float32.
constexpr double kShortestStep = 1e-12;

class Preparer {
 public:
  Preparer(Medium& medium, const Plan& plan, int threads)
      : medium_(medium),
        lattice_(medium.lattice),
        strata_(medium.strata.get()),
        plan_(plan),
        threads_(thread_count(threads, lattice_.count)) {
    allocate();
  }

  void fill(const Model& model, const std::vector<Model>& layers, const Parameterization& given) {
    if (plan_.hamiltonian == Hamiltonian::function) {
      sample_function();
    } else if (strata_) {
      sample_layers(model, layers, given);
    } else {
      sample_parameters(model, given);
    }
    finish();
  }

  void fill(const Medium& coarse, const Refinement& refinement) {
    std::copy_n(coarse.coefficients[coarse.first_open()], plan_.count,
                medium_.coefficients[plan_.varying_anisotropy ? lattice_.first : 0]);
    fill_records([&] {
      return [&](int record, int layer, const Cell& cell) {
        return refine(coarse, refinement.to_coarse(cell.cast<double>()), record, layer);
      };
    });
    finish();
  }

 private:
  void finish() {
    if (strata_) fill_interface_nodes();
    if (medium_.open_nodes == 0)
      fail("every node is a barrier; check the model's nodata value and its speed");
    medium_.probe = plan_.hamiltonian == Hamiltonian::function ? make_function_probe(medium_)
                                                               : make_probe(medium_);
    if (plan_.compact) {
      find_step_factors();
    } else if (plan_.hamiltonian != Hamiltonian::function) {
      measure_cells(medium_, threads_);
    }
    const bool fills = !plan_.compact && plan_.hamiltonian != Hamiltonian::isotropic;
    if (fills) medium_.top_speed = fill_steps(medium_, threads_);
    mirror_poles(medium_);
    medium_.widths = wedge_widths(medium_);
  }

  /// The threads take the work in blocks. A block has this share of all the rows or columns before
  /// it.
  int blocks() const { return 16 * threads_; }
  int share(long block, int all) const { return static_cast<int>(block * all / blocks()); }

  /// Closes the nodes that lie in no layer, and has the others and the ghosts filled. Each thread
  /// calls `make` for its fill(record, layer, cell), which says whether that record is open.
  template <class Make>
  void fill_records(const Make& make) {
    std::atomic<int> open_nodes = 0, barriers = 0;
    parallel_for(blocks(), threads_, [&](int block) {
      auto fill = make();
      int open = 0, closed = 0;
      for (int row = share(block, lattice_.rows()); row < share(block + 1, lattice_.rows());
           ++row) {
        Cell cell = lattice_.row_start(row);
        for (int node = lattice_.node(cell); cell[0] < lattice_.size[0]; ++cell[0], ++node) {
          const std::optional<int> layer = strata_ ? strata_->opener_of(cell) : kAnyLayer;
          if (layer && fill(node, *layer, cell)) {
            ++open;
          } else {
            close(node);
            closed += layer.has_value();
          }
        }
      }
      const int columns = strata_ ? strata_->columns : 0;
      for (int column = share(block, columns); column < share(block + 1, columns); ++column) {
        strata_->visit_ghosts(column, [&](int record, int layer, const Cell& cell) {
          if (fill(record, layer, cell)) return;
          close(record);
          ++closed;
        });
      }
      open_nodes += open;
      barriers += closed;
    });
    medium_.open_nodes = open_nodes;
    medium_.has_barriers = barriers > 0;
  }

  bool refine(const Medium& coarse, const Vector& place, int record, int layer) const {
    if (layer == kAnyLayer && coarse.strata && coarse.strata->layer_at(place) < 0) return false;
    const int nearest = coarse.record_near(place, layer);
    if (!coarse.open(nearest)) return false;
    medium_.steps[record][medium_.steps.stride - 1] = static_cast<float>(
        slowness_at(coarse, place, layer) * medium_.unit_length / coarse.unit_length);
    std::copy_n(coarse.coefficients[nearest], medium_.coefficients.stride,
                medium_.coefficients[record]);
    return true;
  }

  /// Their records only guide the search for a ray. Its time comes from the cells that it crosses.
  void fill_interface_nodes() {
    for (int node = lattice_.count; node < strata_->nodes(); ++node) {
      const bool open = refine(medium_, medium_.place_of(node), node, strata_->layer_of(node));
      if (!open) close(node);
      medium_.open_nodes += open;
    }
  }

  void sample_layers(const Model& model, const std::vector<Model>& layers,
                     const Parameterization& given) {
    fill_records([&] {
      std::vector<LayerSampler> samplers;
      for (int layer = 0; layer < strata_->layers; ++layer)
        samplers.emplace_back(model, layers[layer], layer, given, *strata_, lattice_);
      return [&, samplers = std::move(samplers)](int record, int layer, const Cell& cell) mutable {
        LayerSampler& sampler = samplers[layer];
        const bool inner = record < lattice_.count && !strata_->is_near(record);
        double slowness = inner ? sampler.visit_inner(cell) : kNaN;
        if (std::isnan(slowness)) slowness = sampler.visit(cell);
        return store(record, cell, slowness, sampler.last());
      };
    });
    if (!plan_.varying_anisotropy && given.hamiltonian != Hamiltonian::isotropic)
      set_uniform_coefficients(model, layers, given);
  }

  /// From the first record that is open.
  void set_uniform_coefficients(const Model& model, const std::vector<Model>& layers,
                                const Parameterization& given) const {
    for (int column = 0; column < strata_->columns; ++column) {
      for (int layer = 0; layer < strata_->layers; ++layer) {
        const Strata::Span& span = strata_->span(layer, column);
        for (int level = span.ghost_first; level <= span.ghost_last; ++level) {
          const Cell cell = strata_->cell_at(column, level);
          if (!medium_.open(medium_.record(layer, cell))) continue;
          LayerSampler sampler(model, layers[layer], layer, given, *strata_, lattice_);
          sampler.visit(cell);
          return set_coefficients(0, sampler.last().coefficients());
        }
      }
    }
  }

  void allocate() {
    const auto nodes = static_cast<std::size_t>(medium_.records());
    require_memory(plan_.bytes_per_node() * medium_.records(), "preparing the model");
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
    set_frame(medium_, 0, middle);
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

  void set_coefficients(int node, const Coefficients& coefficients) const {
    float* record = medium_.coefficients[node];
    for (int n = 0; n < plan_.count; ++n) record[n] = static_cast<float>(coefficients[n]);
  }

  void sample_parameters(const Model& model, const Parameterization& given) {
    std::atomic<int> open_nodes = 0;
    parallel_for(blocks(), threads_, [&](int block) {
      Sampler sampler(model, given);
      int open = 0;
      for (int row = share(block, lattice_.rows()); row < share(block + 1, lattice_.rows()); ++row)
        open += sample_row(sampler, lattice_.row_start(row));
      open_nodes += open;
    });
    medium_.open_nodes = open_nodes;
    medium_.has_barriers = open_nodes < lattice_.size.prod();
    if (medium_.open_nodes > 0 && !plan_.varying_anisotropy &&
        given.hamiltonian != Hamiltonian::isotropic) {
      Sampler sampler(model, given);
      sampler.visit(lattice_.cell(medium_.first_open()));
      set_coefficients(0, sampler.coefficients());
    }
  }

  /// Returns how many of its nodes are open.
  int sample_row(Sampler& sampler, Cell cell) const {
    const int first = lattice_.node(cell), size = lattice_.size[0];
    if (plan_.compact && sampler.scale_row(cell, medium_.unit_length, kShortestStep,
                                           std::span(medium_.steps[first], size)))
      return size;
    const SampleRow* row = sampler.visit_row(cell, size);
    for (int n = 0; row && n < plan_.count; ++n) {
      for (int i = 0; i < size; ++i) medium_.coefficients[first + i][n] = row->coefficients[n][i];
    }
    int open = size;
    for (int node = first; cell[0] < size; ++cell[0], ++node) {
      if (row && !std::isnan(row->slowness[cell[0]])) {
        set_slowness(node, cell, row->slowness[cell[0]]);
      } else if (!store(node, cell, sampler.visit(cell), sampler)) {
        close(node);
        --open;
      }
    }
    return open;
  }

  /// What a sampler has just found, unless that is a barrier.
  bool store(int record, const Cell& cell, double slowness, const Sampler& sampler) const {
    if (std::isnan(slowness)) return false;
    set_slowness(record, cell, slowness);
    if (plan_.varying_anisotropy) set_coefficients(record, sampler.coefficients());
    return true;
  }

  void set_slowness(int record, const Cell& cell, double slowness) const {
    const double seconds = slowness * medium_.unit_length;
    if (!(seconds > kShortestStep && seconds < 1 / kShortestStep)) refuse_step(cell, seconds);
    medium_.steps[record][medium_.steps.stride - 1] = static_cast<float>(seconds);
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
      measure_row(medium_, lattice_.row_start(row));
    });
    medium_.open_nodes = open_nodes;
    medium_.has_barriers = open_nodes < lattice_.size.prod();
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
  const Strata* strata_;
  const Plan plan_;
  const int threads_;
};

}  // namespace

void prepare(Medium& medium, const Model& model, const Parameterization& given, int threads) {
  const std::vector<Model> layers = layers_of(model);
  Preparer(medium, Plan(layers, given), threads).fill(model, layers, given);
}

void prepare(Medium& medium, const Medium& coarse, const Refinement& refinement, int threads) {
  Preparer(medium, Plan(coarse), threads).fill(coarse, refinement);
}

}  // namespace ngspm::detail

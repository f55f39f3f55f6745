#include <ngspm/solver.hpp>

#include "march/march.hpp"
#include "paper/paper.hpp"
#include "rays/solution.hpp"
#include "support/threads.hpp"

namespace ngspm {
namespace detail {
namespace {

/// Copies the times out in the grid's own layout.
void collect(Solution& solution, int threads) {
  const Medium& medium = *solution.medium;
  const Lattice& lattice = medium.lattice;
  const std::size_t columns = medium.grid.axis(0).size;
  solution.values.reserve(medium.grid.size());
  prefer_huge_pages(solution.values.data(), medium.grid.size() * sizeof(float));
  solution.values.resize(medium.grid.size());
  const auto latest = static_cast<float>(solution.max_time);
  std::size_t unreached = 0;
#pragma omp parallel for num_threads(threads) schedule(static) reduction(+ : unreached)
  for (int row = 0; row < lattice.rows(); ++row) {
    const Node* nodes = &solution.nodes[lattice.node(lattice.row_start(row))];
    float* values = &solution.values[row * columns];
    for (int i = 0; i < lattice.size[0]; ++i) {
      const float time = nodes[i].time;
      values[i] = static_cast<float>(time >= 0 && time <= latest ? solution.start.origin_time + time
                                                                 : kNaN);
      unreached += time < 0 || time > latest;
    }
    for (std::size_t i = lattice.size[0]; i < columns; ++i) values[i] = values[i - lattice.size[0]];
  }
  solution.unreached = unreached;
}

}  // namespace
}  // namespace detail

Solver::Solver(const Model& model, Wave wave, int threads)
    : medium_(std::make_shared<const detail::Medium>(model, wave, threads)),
      windows_(std::make_shared<const detail::Windows>(detail::Windows::for_medium(
          *medium_, detail::thread_count(threads, medium_->lattice.count)))) {}

const Grid& Solver::grid() const { return medium_->grid; }

void Solver::check(const Source& source) const { detail::Seeder::start(*medium_, source); }

Traveltimes Solver::solve(const Source& source, const Options& options) const {
  using namespace detail;
  if (std::isnan(options.max_time))
    fail("max_time is NaN; it must be a number of seconds, or infinite");
  const int threads = thread_count(options.threads, medium_->lattice.count);
  require_memory(Solution::bytes_needed(medium_->lattice), "the solve");

  const auto solution = std::make_shared<Solution>();
  solution->medium = medium_;
  solution->method = options.method;
  solution->start = Seeder::start(*medium_, source);
  solution->max_time = options.max_time - solution->start.origin_time;
  solution->nodes = fresh_nodes(*medium_, threads);
  solution->counts =
      options.method == Method::ngspm
          ? march(*medium_, *windows_, solution->start, options, solution->nodes.data())
          : march_as_published(*medium_, solution->start, options, solution->nodes.data());
  collect(*solution, threads);
  if (options.progress && !options.progress(1)) throw Cancelled();
  return Solution::wrap(solution);
}

Traveltimes solve(const Model& model, const Source& source, const Options& options) {
  return Solver(model, Wave::automatic, options.threads).solve(source, options);
}

const char* version() { return NGSPM_VERSION; }

}  // namespace ngspm

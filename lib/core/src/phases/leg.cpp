#include "phases/leg.hpp"

#include "march/march.hpp"
#include "paper/paper.hpp"
#include "paths/snell.hpp"
#include "sources/flat_cells.hpp"
#include "support/threads.hpp"

namespace ngspm::detail {
namespace {

/// Makes a barrier of every node that the leg may not enter.
void keep_to_domain(const Medium& medium, const Domain& domain, Node* nodes) {
  const Strata* strata = medium.strata.get();
  if (!strata || domain == Domain{}) return;
  const auto close = [&](int node) { nodes[node].time = static_cast<float>(kNaN); };
  for (int column = 0; column < strata->columns; ++column) {
    for (int layer = 0; layer < strata->layers; ++layer) {
      const Strata::Span& span = strata->span(layer, column);
      const bool inside = domain.holds(layer) && column <= domain.last_column;
      for (int level = span.last; level >= span.first && (!inside || level > domain.floor); --level)
        close(strata->node_at(column, level));
    }
  }
  for (int node = medium.lattice.count; node < medium.nodes(); ++node) {
    const Vector place = medium.place_of(node);
    if (!domain.holds(strata->layer_of(node)) || strata->level_of(place) > domain.floor ||
        place[0] > domain.last_column)
      close(node);
  }
}

/// Marches the finer grid round the source, and takes the seeds from it.
void refine_start(Solution& solution, int threads) {
  const Medium& medium = *solution.medium;
  const Refinement& box = solution.start.refinement.value();
  Domain domain{solution.start.domain.top, solution.start.domain.bottom};
  if (const Strata* strata = medium.strata.get())
    domain.floor =
        solution.start.domain.floor * box.factor[strata->vertical] - strata->level_of(box.first);
  auto finer = std::make_unique<Solution>();
  finer->medium = std::make_shared<const Medium>(medium, box, threads);
  finer->start = Seeder::start_at(*finer->medium,
                                  box.to_fine(solution.start.point_source.value().index), domain);
  march_leg(*finer, {}, {.threads = threads, .progress = {}});
  solution.counts += finer->counts;
  std::vector<Seed> seeds = seeds_from(medium, solution.start, *finer->medium, finer->nodes.data());
  if (!seeds.empty()) solution.start.seeds = std::move(seeds);
  solution.finer = std::move(finer);
}

/// Gives the nodes that the surfaces closed their times, and counts those that have none.
std::size_t collect_closed(Solution& solution, int column) {
  const Medium& medium = *solution.medium;
  const Strata& strata = *medium.strata;
  std::size_t unreached = 0;
  for (int layer = solution.start.domain.top;
       layer < strata.layers && layer <= solution.start.domain.bottom; ++layer) {
    const Strata::Span& span = strata.span(layer, column);
    const double top = strata.level(layer, column), bottom = strata.level(layer + 1, column);
    for (int level = static_cast<int>(std::ceil(top - kOnSurface));
         level <= bottom + kOnSurface && top < bottom + (span.top >= 0); ++level) {
      if (span.opens(level)) {
        level = span.last;
        continue;
      }
      const Cell cell = strata.cell_at(column, level);
      float& value = solution.values[medium.geometry.node_at(cell)];
      if (!std::isnan(value) || !medium.open(medium.record(layer, cell))) continue;
      const std::optional<Arrival> found = solution.sample(cell.cast<double>(), layer);
      if (found && solution.exists(cell.cast<double>(), found->time))
        value = static_cast<float>(solution.start.origin_time + found->time);
      unreached += !found && level < bottom - kOnSurface;
    }
  }
  return unreached;
}

}  // namespace

void march_leg(Solution& solution, const Windows& windows, const Options& options) {
  const Medium& medium = *solution.medium;
  require_memory(Solution::bytes_needed(medium), "the solve");
  if (solution.start.refinement) refine_start(solution, options.threads);
  solution.nodes = fresh_nodes(medium, thread_count(options.threads, medium.lattice.count));
  keep_to_domain(medium, solution.start.domain, solution.nodes.data());
  std::erase_if(solution.start.seeds,
                [&](const Seed& seed) { return std::isnan(solution.nodes[seed.node].time); });
  if (solution.start.seeds.empty()) return;
  solution.counts +=
      options.method == Method::ngspm
          ? march(medium, windows, solution.start, options, solution.nodes.data())
          : march_as_published(medium, solution.start, options, solution.nodes.data());
}

std::vector<Seed> seeds_at_event(const Solution& solution) {
  const Medium& medium = *solution.medium;
  const Strata& strata = *medium.strata;
  const int dimensions = medium.lattice.dimensions;
  std::vector<Seed> seeds;
  for (const Strata::Site& site : strata.sites()) {
    const std::span nodes(&solution.before->nodes[site.first], site.count);
    const auto incident = std::ranges::find_if(nodes, &Node::accepted);
    if (incident == nodes.end() || !strata.lies_on(solution.surface, site.place)) continue;
    const Vector normal = strata.normal(solution.surface, site.place);
    for (int node = site.first; node < site.first + site.count; ++node) {
      const int layer = strata.layer_of(node);
      if (!medium.open(node) || !solution.start.domain.holds(layer)) continue;
      const Refraction leaving = refracted(medium, node, incident->gradient(dimensions),
                                           layer >= solution.surface ? normal : -normal);
      seeds.push_back({node, incident->precise_time(dimensions), leaving.gradient, site.place});
    }
  }
  return seeds;
}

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
    for (Cell cell = lattice.row_start(row); solution.unless && cell[0] < lattice.size[0];
         ++cell[0]) {
      if (nodes[cell[0]].accepted() && !solution.exists(cell.cast<double>(), nodes[cell[0]].time))
        values[cell[0]] = static_cast<float>(kNaN);
    }
  }
  const int cut_columns = medium.strata ? medium.strata->columns : 0;
#pragma omp parallel for num_threads(threads) schedule(static) reduction(+ : unreached) if (cut_columns > 0)
  for (int column = 0; column < cut_columns; ++column)
    unreached += collect_closed(solution, column);
  for (int row = 0; row < lattice.rows() && lattice.wraps; ++row) {
    float* values = &solution.values[row * columns];
    for (std::size_t i = lattice.size[0]; i < columns; ++i) values[i] = values[i - lattice.size[0]];
  }
  solution.unreached = unreached;
}

}  // namespace ngspm::detail

#include "phases/exposures.hpp"

#include <ngspm/gradient.hpp>

#include "support/threads.hpp"

namespace ngspm {
namespace detail {

Exposures::Exposures(const Model& model, const Solver& solver, int threads)
    : chains_(model, solver),
      threads_(thread_count(threads, chains_.route().medium().lattice.count)),
      sums_(chains_.route().legs.size()) {
  for (int leg = 0; leg < std::ssize(sums_); ++leg) {
    if (keeper_of(leg) != leg) continue;
    const Medium& medium = *chains_.route().legs[leg].medium;
    const std::size_t size = (medium.coefficient_count() + std::size_t{1}) * medium.records();
    require_memory(static_cast<double>(size * sizeof(double)), "the gradient");
    sums_[leg].resize(size);
  }
}

int Exposures::keeper_of(int leg) const {
  const std::vector<Route::Leg>& legs = chains_.route().legs;
  return static_cast<int>(std::ranges::find(legs, legs[leg].medium, &Route::Leg::medium) -
                          legs.begin());
}

const Solution& Exposures::solution_of(const Traveltimes& times) const {
  const Solution& solution = Solution::of(times);
  if (solution.method != Method::ngspm)
    fail("the paper's methods have no gradient; use the method ngspm");
  if (solution.first_leg().medium != chains_.route().legs[0].medium)
    fail("these times come from another solver; pass those of the gradient's own");
  return solution;
}

Direction Exposures::add(const Footprint& footprint, int threads) {
  for (const auto& [leg, steps] : footprint.legs) {
    const Medium& medium = *leg->medium;
    add_steps({medium, leg->nodes.data(), steps, footprint.scale, sums_[keeper_of(leg->leg)].data(),
               static_cast<std::size_t>(medium.records())},
              thread_count(threads, medium.lattice.count));
  }
  for (const Exposure& exposure : footprint.others) {
    const Medium& medium = *chains_.route().legs[exposure.leg].medium;
    double* sum = &sums_[keeper_of(exposure.leg)][exposure.record];
    const double seconds = footprint.scale * exposure.seconds;
    *sum += seconds;
    if (medium.hamiltonian == Hamiltonian::isotropic) continue;
    const Coefficients rates = medium.probe->by_coefficients(exposure.record, exposure.slowness);
    for (int n = 0, count = medium.coefficient_count(); n < count; ++n)
      *(sum += medium.records()) += seconds * rates[n];
  }
  return footprint.by_source;
}

void Exposures::add_to(std::vector<double>& derivatives, Parameter parameter) const {
  for (int leg = 0; leg < std::ssize(sums_); ++leg) {
    if (!sums_[leg].empty() && chains_.of(leg, 0).depends_on(parameter))
      add_leg(leg, parameter, derivatives);
  }
}

void Exposures::add_leg(int leg, Parameter parameter, std::vector<double>& derivatives) const {
  const Medium& medium = *chains_.route().legs[leg].medium;
  const Strata* strata = medium.strata.get();
  const std::vector<double>& sums = sums_[leg];
  const std::size_t records = medium.records();
  const int count = medium.coefficient_count(), rows = medium.lattice.rows();

  // Beside a surface, a record's derivative goes to other nodes than its own. Those parts wait, so
  // that no two threads add to one node.
  std::vector<std::vector<Chain::Rates::Tap>> waiting(rows + 1);
  const auto add = [&](int record, int layer, const Cell& cell, int row) {
    const Chain::Rates rates = chains_.of(leg, layer).at(record, cell, parameter);
    double derivative = sums[record] * rates.slowness;
    for (int n = 0; n < count; ++n)
      derivative -= sums[(n + 1) * records + record] * rates.coefficients[n];
    for (const auto& [node, weight] : rates.taps) {
      if (weight == 0) continue;
      if (node / medium.grid.axis(0).size == static_cast<std::size_t>(row)) {
        derivatives[node] += weight * derivative;
      } else {
        waiting[row].push_back({node, weight * derivative});
      }
    }
  };
  parallel_for(rows, threads_, [&](int row) {
    Cell cell = medium.lattice.row_start(row);
    for (auto [node, end] = medium.run(row); node < end; ++node, ++cell[0]) {
      if (sums[node] != 0) add(node, strata ? strata->layer_of(node) : 0, cell, row);
    }
  });
  for (int column = 0; strata && column < strata->columns; ++column) {
    strata->visit_ghosts(column, [&](int record, int layer, const Cell& cell) {
      if (sums[record] != 0) add(record, layer, cell, rows);
    });
  }
  for (const std::vector<Chain::Rates::Tap>& parts : waiting) {
    for (const auto& [node, part] : parts) derivatives[node] += part;
  }
}

}  // namespace detail

Gradient::Gradient(const Model& model, const Solver& solver, int threads)
    : exposures_(std::make_unique<detail::Exposures>(model, solver, threads)) {}

Gradient::Gradient(Gradient&& other) noexcept = default;
Gradient& Gradient::operator=(Gradient&& other) noexcept = default;
Gradient::~Gradient() = default;

Direction Gradient::add(const Traveltimes& times, const std::vector<Point>& points,
                        const std::vector<double>& weights) {
  const int threads = exposures_->threads();
  return exposures_->add(sweep_back(exposures_->solution_of(times), points, weights, threads),
                         threads);
}

Direction Gradient::add(const Traveltimes& times, const Field& weights) {
  const int threads = exposures_->threads();
  const detail::FieldReader reader(weights, times.grid(), "the field of weights");
  return exposures_->add(sweep_back(exposures_->solution_of(times), reader, threads), threads);
}

std::vector<double> Gradient::by(Parameter parameter) const {
  exposures_->chains().require(parameter);
  std::vector<double> derivatives(exposures_->chains().route().medium().grid.size());
  exposures_->add_to(derivatives, parameter);
  return derivatives;
}

}  // namespace ngspm

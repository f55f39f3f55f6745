#include "media/medium.hpp"

#include "media/field_reader.hpp"
#include "media/layering.hpp"
#include "media/preparer.hpp"

namespace ngspm::detail {
namespace {

std::unique_ptr<const Strata> strata_of(const Model& model, const Lattice& lattice, bool grounded) {
  const Layering& layering = Layering::of(model);
  if (!layering.has_surfaces() && !grounded) return nullptr;
  const GridData& grid = GridData::of(model.grid());
  return std::make_unique<const Strata>(grid, lattice, layering.levels(grid, grounded));
}

}  // namespace

Medium::Medium(const Model& model, Wave wave, int threads, bool grounded)
    : grid(model.grid()),
      geometry(GridData::of(grid)),
      lattice(geometry),
      strata(strata_of(model, lattice, grounded)),
      wave(wave == Wave::automatic ? model.wave() : wave),
      interpolation(model.interpolation()),
      speed_function(FieldReader::speed_function(model)),
      files(FieldReader::files_of(model)) {
  const Parameterization given = parameterization_of(model, wave);
  description = given.description;
  const auto speed_is = [&](auto... names) { return ((given.speed == names) || ...); };
  shear = (this->wave != Wave::automatic && this->wave != Wave::qP) ||
          speed_is(Parameter::vs, Parameter::vsv, Parameter::vsh) ||
          (speed_is(Parameter::velocity, Parameter::slowness) &&
           FieldReader::declared_wave(model) == DeclaredWave::S);
  prepare(*this, model, given, threads);
}

Medium::Medium(const Medium& coarse, const Refinement& refinement, int threads)
    : grid(refinement.grid_in(coarse.geometry)),
      geometry(GridData::of(grid)),
      lattice(geometry),
      strata(coarse.strata ? std::make_unique<const Strata>(
                                 geometry, lattice, coarse.strata->levels_in(refinement, lattice))
                           : nullptr),
      wave(coarse.wave),
      interpolation(coarse.interpolation) {
  prepare(*this, coarse, refinement, threads);
}

Medium::Medium(const Medium& layered, int threads)
    : grid(layered.grid),
      geometry(GridData::of(grid)),
      lattice(geometry),
      wave(layered.wave),
      interpolation(layered.interpolation),
      description(layered.description),
      shear(layered.shear),
      files(layered.files) {
  prepare(*this, layered, {Cell::Ones(), Cell::Zero(), lattice.size}, threads);
}

double Medium::width_at(double row) const {
  const int low = std::clamp(static_cast<int>(row + 1), 0, lattice.size[1]);
  const double width = std::lerp(widths[low], widths[low + 1], row + 1 - low);
  return std::max(width, 1e-4 * std::abs(widths[low + 1] - widths[low]));
}

std::pair<int, int> Medium::run(int number) const {
  if (number >= lattice.rows()) {
    const int first = lattice.count + (number - lattice.rows()) * kRun;
    return {first, first + std::min(kRun, records() - first)};
  }
  const int first = lattice.node(lattice.row_start(number));
  return {first, first + lattice.size[0]};
}

int Medium::node_near(const Vector& place, int layer) const {
  const Cell cell = lattice.nearest(place);
  if (!strata) return lattice.node(cell);
  const int column = strata->column_of(cell), level = strata->level_of(cell);
  const Strata::Span& span = strata->span(layer, column);
  if (span.opens(level)) return lattice.node(cell);
  const double middle = (strata->level(layer, column) + strata->level(layer + 1, column)) / 2;
  const bool upper =
      span.first <= span.last ? level < span.first : strata->level_of(place) < middle;
  return std::max(upper ? span.top : span.bottom, 0);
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

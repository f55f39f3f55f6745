#include "media/measure.hpp"

#include "support/text.hpp"
#include "support/threads.hpp"

namespace ngspm::detail {
namespace {

/// `lengths` are those of the Jacobian's columns, in the medium's unit.
void measure(const Medium& medium, int record, const Vector& place, const Matrix& jacobian,
             const Vector& lengths) {
  if (!lengths.allFinite() && medium.open(record)) {
    fail("at ", medium.geometry.describe(medium.geometry.point(place)),
         " the grid lies off the Earth in its CRS; correct the CRS, or make that part nodata");
  }
  if (medium.frames.stride != 0) set_frame(medium, record, jacobian);
  for (int a = 0; a < 3; ++a)
    medium.steps[record][a] = static_cast<float>(lengths[a] * medium.slowness(record));
}

void measure_strata(const Medium& medium, int threads) {
  const Strata& strata = *medium.strata;
  const int first = medium.lattice.count;
  const auto measure_at = [&](int record, const Vector& place) {
    const Matrix jacobian = medium.geometry.jacobian(place);
    measure(medium, record, place, jacobian, jacobian.colwise().norm() / medium.unit_length);
  };
  parallel_for(strata.nodes() - first, threads,
               [&](int n) { measure_at(first + n, medium.place_of(first + n)); });
  parallel_for(strata.columns, threads, [&](int column) {
    strata.visit_ghosts(column, [&](int record, int /*layer*/, const Cell& cell) {
      measure_at(record, cell.cast<double>());
    });
  });
}

}  // namespace

void set_frame(const Medium& medium, int record, const Matrix& jacobian) {
  for (int n = 0; n < 4; ++n)
    medium.frames[record][n] = static_cast<float>(jacobian(n / 2, n % 2) / medium.unit_length);
}

void measure_row(const Medium& medium, Cell cell) {
  const GridData& grid = medium.geometry;
  if (!grid.surface) return;
  const bool same_along_row = !grid.surface->depends_on_x() && !grid.rotated();
  Matrix jacobian;
  Vector lengths = Vector::Zero();
  for (int node = medium.lattice.node(cell); cell[0] < medium.lattice.size[0]; ++cell[0], ++node) {
    if (cell[0] == 0 || !same_along_row) {
      jacobian = grid.jacobian(cell.cast<double>());
      lengths = jacobian.colwise().norm() / medium.unit_length;
    }
    measure(medium, node, cell.cast<double>(), jacobian, lengths);
  }
}

void measure_cells(const Medium& medium, int threads) {
  if (!medium.geometry.surface) return;
  parallel_for(medium.lattice.rows(), threads,
               [&](int row) { measure_row(medium, medium.lattice.row_start(row)); });
  if (medium.strata) measure_strata(medium, threads);
}

}  // namespace ngspm::detail

#include "media/poles.hpp"

namespace ngspm::detail {
namespace {

/// A cell that narrows by this share errs by 1e-5 of its time if it is taken for a rectangle.
constexpr double kWedge = 0.02;

/// Beyond a pole, y runs against the way that it does at the original node.
void mirror(Medium& medium, int original, int image) {
  for (const Table* table :
       {&medium.steps, &medium.back_steps, &medium.coefficients, &medium.frames})
    std::copy_n((*table)[original], table->stride, (*table)[image]);
  if (medium.one_way()) std::swap(medium.steps[image][1], medium.back_steps[image][1]);
  for (int n = 1; n < medium.frames.stride; n += 2) medium.frames[image][n] *= -1;
}

}  // namespace

void mirror_poles(Medium& medium) {
  const Lattice& lattice = medium.lattice;
  for (const Pole& pole : lattice.poles) {
    for (Cell cell(0, pole.mirrored_row(), 0); cell[2] < lattice.size[2]; ++cell[2]) {
      for (cell[0] = 0; cell[0] < lattice.size[0]; ++cell[0])
        mirror(medium, lattice.node(cell), lattice.node(lattice.image_of(cell, pole)));
    }
  }
}

std::vector<float> wedge_widths(const Medium& medium) {
  const GridData& grid = medium.geometry;
  if (grid.turn == 0 || grid.rotated() || grid.kind == Grid::Kind::section) return {};
  const int rows = medium.lattice.size[1];
  std::vector<float> widths;
  bool wedges = false;
  for (int row = -1; row <= rows; ++row) {
    const Matrix jacobian = grid.jacobian(Vector(0, std::clamp(row, 0, rows - 1), 0));
    widths.push_back(static_cast<float>(jacobian.col(0).norm() / medium.unit_length));
    wedges = wedges || (row >= 0 && std::abs(widths.back() / widths[row] - 1) > kWedge);
  }
  for (const Pole& pole : medium.lattice.poles)
    widths[pole.image_row() + 1] = -widths[pole.mirrored_row() + 1];
  return wedges || !medium.lattice.poles.empty() ? widths : std::vector<float>{};
}

}  // namespace ngspm::detail

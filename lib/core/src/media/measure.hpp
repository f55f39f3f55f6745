// The sizes of cells on the ground, where they change from node to node.
#pragma once

#include "media/medium.hpp"

namespace ngspm::detail {

void set_frame(const Medium& medium, int record, const Matrix& jacobian);

/// Sets the frames of a curved grid; or, where the medium is isotropic, the steps themselves. The
/// reference slownesses must be in place. A flat grid needs neither.
void measure_cells(const Medium& medium, int threads);

/// The same for the row of the lattice that starts at this cell.
void measure_row(const Medium& medium, Cell cell);

}  // namespace ngspm::detail

// What a prepared medium needs where meridians converge.
#pragma once

#include "media/medium.hpp"

namespace ngspm::detail {

/// Fills the tables' rows beyond each pole with the images of the nodes on the far side.
void mirror_poles(Medium& medium);

/// Medium::widths; empty if no cell is much of a wedge.
std::vector<float> wedge_widths(const Medium& medium);

}  // namespace ngspm::detail

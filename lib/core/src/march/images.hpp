// Keeps in step the nodes that stand for one place at a pole; see Pole.
#pragma once

#include "march/state.hpp"

namespace ngspm::detail {

/// Images are never queued: an offer to one is meant for its original.
void redirect_from_images(const Lattice& lattice, Offers& offers);

/// Gives the newly accepted nodes' fronts to their images, and to the rest of a row on a pole.
/// Returns how many waiting nodes that accepts.
int share_at_poles(const Medium& medium, const Results& results, Node* nodes);

}  // namespace ngspm::detail

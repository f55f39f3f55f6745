// The map in km on which NonLinLoc's grids are written, and the way there from a model's own.
#pragma once

#include <span>

#include "points/places.hpp"

namespace ngspm::detail {

/// The creation options TRANSFORM and STEP.
struct FrameRequest {
  explicit FrameRequest(const std::vector<std::string>& creation_options);

  std::string transform;  ///< a kind, or all the words of a TRANS statement; empty if not given
  double step = 0;        ///< km
};

struct Frame {
  using Move = std::function<void(std::span<Point>)>;

  Layout layout;
  Move inward, outward;                       ///< from this frame's coordinates, and to them
  std::function<Point(const Place&)> on_map;  ///< a station's place, if the grids are 2D
  bool same_nodes = false;
};

/// Nothing if the grid's own coordinates serve. Without a request, that is unless the stations'
/// control file has a TRANS, or the grid has a place on the Earth that TRANSFORM NONE would lose.
std::optional<Frame> nonlinloc_frame(const Layout& own, const std::vector<Place>& stations,
                                     FrameRequest request, const Note& note);

}  // namespace ngspm::detail

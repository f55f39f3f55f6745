// Finds an arc's foot on the first plane behind its node, at any distance to the side.
#if defined(NGSPM_LANDING_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_LANDING_INL
#undef NGSPM_LANDING_INL
#else
#define NGSPM_LANDING_INL
#endif

#include "march/between-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// Where the face at the foot has waiting corners, the foot moves to an accepted edge or corner.
template <int D>
class Landing {
 public:
  /// In the heading, `slope` is the sideways run to the foot. It follows the foot, and the sides
  /// along which the foot is held are shut.
  HWY_INLINE Landing(const Node* nodes, const Between<D>& between, Heading<D>& heading, Mask lanes)
      : nodes_(nodes), between_(between), heading_(heading), lanes_(lanes) {
    const Side<D> aim = select(lanes, heading.slope, Side<D>::all(0.0));
    heading.slope = heading.sideways(between.clamped(heading.direction(aim) * -1.0)) * -1.0;
    foot.planes = 1.0;
    for (int s = 0; s < D - 1; ++s) {
      foot.cell[s] = floor(heading.slope[s]);
      foot.fraction[s] = heading.slope[s] - foot.cell[s];
    }
    load_corners();
    Mask whole = lanes;
    for (const NodeLanes<D>& corner : foot.corners) whole = whole & corner.accepted();
    const Floats nearest = nearest_accepted();
    foot.found = lanes & (nearest >= 0.0);
    if (any(foot.found & !whole)) retreat(nearest, foot.found & !whole);
  }

  Foot<D> foot;

 private:
  HWY_INLINE void load_corners() {
    for (int c = 0; c < kCorners<D>; ++c) {
      Side<D> run = foot.cell;
      for (int s = 0; s < D - 1; ++s) {
        if (c >> s & 1) run[s] += select(heading_.shut[s], 0.0, 1.0);
      }
      const Vec<Floats, D> place =
          select(lanes_, heading_.direction(run) * -1.0, Vec<Floats, D>::all(0.0));
      foot.corners[c] = NodeLanes<D>(nodes_, between_.node_at(place));
    }
  }

  /// A corner's number, or -1 if none is accepted.
  HWY_INLINE Floats nearest_accepted() const {
    Floats nearest = -1.0, most = -1.0;
    for (int c = 0; c < kCorners<D>; ++c) {
      Floats weight = 0.0;
      for (int s = 0; s < D - 1; ++s)
        weight += c >> s & 1 ? foot.fraction[s] : 1.0 - foot.fraction[s];
      const Mask nearer = foot.corners[c].accepted() & (weight > most);
      nearest = select(nearer, c, nearest);
      most = select(nearer, weight, most);
    }
    return nearest;
  }

  /// Moves the foot to the nearest accepted corner's side, along each side that has a waiting one.
  HWY_INLINE void retreat(Floats nearest, Mask lanes) {
    std::array<Mask, D - 1> waits;
    Side<D> side = Side<D>::all(0.0);
    for (int s = 0; s < D - 1; ++s) {
      waits[s] = first_lanes(0);
      for (int c = 0; c < kCorners<D>; ++c) {
        waits[s] = waits[s] | (equal(nearest, c) & !foot.corners[c ^ 1 << s].accepted());
        if (c >> s & 1) side[s] = select(equal(nearest, c), 1.0, side[s]);
      }
    }
    if constexpr (D == 3) {  // if only the opposite corner waits, the shorter move is made
      const Mask opposite = !(waits[0] | waits[1]);
      const Mask first = abs(foot.fraction[0] - side[0]) < abs(foot.fraction[1] - side[1]);
      waits = {waits[0] | (opposite & first), waits[1] | (opposite & !first)};
    }
    for (int s = 0; s < D - 1; ++s) {
      const Mask moves = lanes & waits[s];
      heading_.shut[s] = heading_.shut[s] | moves;
      foot.cell[s] = select(moves, foot.cell[s] + side[s], foot.cell[s]);
      foot.fraction[s] = select(moves, 0.0, foot.fraction[s]);
      heading_.slope[s] = select(moves, foot.cell[s], heading_.slope[s]);
    }
    load_corners();
  }

  const Node* nodes_;
  const Between<D>& between_;
  Heading<D>& heading_;
  Mask lanes_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

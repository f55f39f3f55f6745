// Integrates the medium along an arc, by Gauss's rule.
#if defined(NGSPM_ARC_TIME_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_ARC_TIME_INL
#undef NGSPM_ARC_TIME_INL
#else
#define NGSPM_ARC_TIME_INL
#endif

#include "march/between-inl.hpp"
#include "march/bowl-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// With L as the time per plane and u as the share of the way from the node to the foot.
template <int D>
struct ArcTime {
  Floats time = 0.0;                                        ///< the integral of L
  Floats moment = 0.0;                                      ///< of L (1 - 2u)
  Floats second_moment = 0.0;                               ///< of L (1 - 2u)^2
  Shape<D> by_shape{Side<D>::all(0.0), Side<D>::all(0.0)};  ///< the time's derivatives
  Side<D> by_shift = Side<D>::all(0.0);  ///< its derivative as the whole arc moves sideways

  /// `chord` is the straight ray from the same foot, in the medium of the node.
  HWY_INLINE ArcTime(const Between<D>& between, const Heading<D>& heading, const Shape<D>& shape,
                     const StraightRay<Floats, D>& chord, Mask lanes) {
    // With two points, a search finds shapes that slip between them.
    constexpr std::array kPlace{0.1127016654, 0.5, 0.8872983346};
    constexpr std::array kWeight{5.0 / 18, 8.0 / 18, 5.0 / 18};
    const bool cubic = between.interpolation() == Interpolation::cubic;
    const V curvature =
        cubic ? between.curvature(heading.direction(shape.run), chord) : V::all(0.0);
    const Floats pieces = select(lanes, pieces_for(between, heading, shape, chord), 0.0),
                 length = 1.0 / pieces;
    for (int piece = 0; any(pieces > piece); ++piece) {
      const Mask counts = pieces > piece;
      for (int n = 0; n < 3; ++n) {
        const Floats u = (piece + kPlace[n]) * length;
        const Side<D> mean_slope = shape.end + (shape.run - shape.end) * u;
        const V place = select(counts, heading.direction(mean_slope) * -u, V::all(0.0));
        Lagrangian<D> here =
            between.at(place, heading.direction(mean_slope * 2.0 - shape.end), chord.hint);
        if (cubic) between.sag(place, curvature, here);
        add(heading, here, u, kWeight[n] * length, counts);
      }
    }
  }

 private:
  using V = Vec<Floats, D>;

  /// A piece crosses about two rows. One over a linear speed also needs a piece for each doubling.
  static HWY_INLINE Floats pieces_for(const Between<D>& between, const Heading<D>& heading,
                                      const Shape<D>& shape, const StraightRay<Floats, D>& chord) {
    Floats rows = 0.0;
    for (int s = 0; s < D - 1; ++s)
      rows = max(rows, abs(shape.run[s]) + 0.5 * abs(shape.end[s] - shape.run[s]));
    if (between.interpolation() == Interpolation::speed) {
      const V path = heading.direction(shape.run);
      const Floats ratio = between.at(path * -1.0, path, chord.hint).time / chord.time;
      rows += select(ratio > 0.0, min(max(ratio, 1.0 / ratio) - 1.0, 100.0), 0.0);
    }
    return floor(0.4 * rows + 1.0);
  }

  HWY_INLINE void add(const Heading<D>& heading, const Lagrangian<D>& here, Floats u, Floats weight,
                      Mask lanes) {
    const Floats part = here.time * weight, lean = 1.0 - 2.0 * u;
    const Side<D> slowness = heading.sideways(here.by_path) * weight,
                  force = heading.sideways(here.by_place) * -weight;
    time += select(lanes, part, 0.0);
    moment += select(lanes, part * lean, 0.0);
    second_moment += select(lanes, part * lean * lean, 0.0);
    const Shape<D> pull{slowness * (2.0 * u) + force * (u * u),
                        slowness * lean + force * (u * (1.0 - u))};
    by_shape = select(lanes, by_shape + pull, by_shape);
    by_shift = select(lanes, by_shift + force, by_shift);
  }
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

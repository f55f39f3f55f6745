// The medium between nodes, for a vector of points near their nodes.
#if defined(NGSPM_BETWEEN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_BETWEEN_INL
#undef NGSPM_BETWEEN_INL
#else
#define NGSPM_BETWEEN_INL
#endif

#include "grid/hermite-inl.hpp"
#include "march/walk-inl.hpp"
#include "media/between.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// The time that a path would take in the medium at one point, and its derivatives.
template <int D>
struct Lagrangian {
  Floats time;
  Vec<Floats, D> by_path;  ///< the slowness
  Vec<Floats, D> by_place;
};

/// Places are given in steps from each lane's own node.
template <int D>
class Between {
 public:
  using V = Vec<Floats, D>;

  HWY_INLINE Between(const Medium& medium, const Local<Floats, D>& local, const Targets<D>& targets)
      : medium_(medium),
        lattice_(medium.lattice),
        local_(local),
        targets_(targets),
        cell_(cells_of<D>(lattice_, targets.node)) {
    for (int a = 0; a < D; ++a) {
      low_[a] = -cell_[a];
      high_[a] = (lattice_.size[a] - 1.0) - cell_[a];
    }
    if (lattice_.wraps) {
      high_[0] = std::floor(lattice_.size[0] / 4.0) + 1;
      low_[0] = -high_[0];
    }
    for (const Pole& pole : lattice_.poles) (pole.inward > 0 ? low_ : high_)[1] -= pole.inward;
  }

  Interpolation interpolation() const { return medium_.interpolation; }

  /// The nearest place within the grid.
  HWY_INLINE V clamped(V place) const {
    for (int a = 0; a < D; ++a) place[a] = clamp(place[a], low_[a], high_[a]);
    return place;
  }

  /// At a whole number of steps, at most one beyond the grid.
  HWY_INLINE Ints node_at(const V& place) const {
    Ints node = targets_.node + rounded(place[0]);
    for (int a = 1; a < D; ++a) node = node + rounded(place[a]) * lattice_.stride[a];
    return lattice_.wraps ? node + wrap(lattice_, cell_[0] + place[0]) : node;
  }

  /// The time is NaN in a cell that has a barrier for a corner.
  HWY_INLINE Lagrangian<D> at(const V& place, const V& path, const V& hint) const {
    const V inside = clamped(place);
    V low, fraction;
    for (int a = 0; a < D; ++a) {
      low[a] = floor(inside[a]);
      fraction[a] = inside[a] - low[a];
    }
    const std::array<Ints, 1 << D> corners = corners_of(low, fraction);
    if (medium_.compact()) return scaled(corners, fraction, path, hint);
    return blended(corners, fraction, path, hint, low[1]);
  }

  /// The relative second differences along the edges behind the nodes, for rays along `path`, of
  /// the time that it takes. They say how far that time sags below a straight line between nodes.
  HWY_NOINLINE V curvature(const V& path, const StraightRay<Floats, D>& own) const {
    V result = V::all(0.0);
    for (int a = 0; a < D; ++a) {
      if (medium_.interpolation == Interpolation::speed) {
        V behind = V::all(0.0);
        behind[a] = with_sign(1.0, -path[a]);
        const Floats other = time_at(clamped(behind), path, own),
                     change = 2.0 * (other - own.time) / (other + own.time);
        result[a] = select(abs(change) < kRough, 2.0 * change * change, 0.0);
      } else if (lattice_.size[a] >= 4) {
        result[a] = limited_curvature(a, path, own);
      }
    }
    return result;
  }

  /// Takes that sag from what at() gave for this place.
  HWY_INLINE void sag(const V& place, const V& curvature, Lagrangian<D>& here) const {
    Floats share = 1.0;
    for (int a = 0; a < D; ++a) {
      const Floats f = place[a] - floor(place[a]);
      share -= 0.5 * curvature[a] * f * (1.0 - f);
      here.by_place[a] -= here.time * curvature[a] * (0.5 - f);
    }
    here = {here.time * share, here.by_path * share, here.by_place};
  }

  /// Of the row that lies this many steps along y; see Medium::widths.
  HWY_INLINE Floats width(Floats rows) const {
    return gather(medium_.widths.data(),
                  rounded(clamp(cell_[1] + rows + 1.0, 0.0, lattice_.size[1] + 1)));
  }

 private:
  /// As Mixture::weigh_line() limits it. At the grid's edge, the line of nodes moves inward.
  HWY_INLINE Floats limited_curvature(int axis, const V& path,
                                      const StraightRay<Floats, D>& own) const {
    V place = V::all(0.0);
    place[axis] = select(path[axis] > 0.0, -2.0, -1.0);
    if (axis > 0 || !lattice_.wraps)
      place[axis] = clamp(place[axis], -cell_[axis], (lattice_.size[axis] - 4.0) - cell_[axis]);
    Vec<Floats, 4> time;
    for (int n = 0; n < 4; ++n, place[axis] += 1.0) time[n] = time_at(place, path, own);
    const Floats first = time[0] - 2.0 * time[1] + time[2],
                 second = time[1] - 2.0 * time[2] + time[3];
    const Floats size = min(min(0.5 * abs(first + second), 2.0 * min(abs(first), abs(second))),
                            kMostCurvature * min(time[1], time[2]));
    return select(first * second > 0.0, with_sign(2.0 * size / (time[1] + time[2]), first), 0.0);
  }

  /// The time along the lane's own `path`, in the medium of another node.
  HWY_INLINE Floats time_at(const V& place, V path, const StraightRay<Floats, D>& own) const {
    const Site<Floats, D> site(medium_, node_at(place));
    if (medium_.compact()) return own.time * site.slowness / targets_.site.slowness;
    if (!medium_.widths.empty()) path[0] *= width(0.0) / width(place[1]);
    return local_.straight_ray(site, path, own.hint).time;
  }

  /// Linear in the times, or in the speeds.
  HWY_INLINE Patch<Floats, D> mix(Vec<Floats, 1 << D> times, const V& fraction) const {
    if (medium_.interpolation != Interpolation::speed) return multilinear(times, fraction);
    for (int c = 0; c < 1 << D; ++c) times[c] = 1.0 / times[c];
    Patch<Floats, D> result = multilinear(times, fraction);
    result.value = 1.0 / result.value;
    result.slope = result.slope * (-result.value * result.value);
    return result;
  }

  /// On a grid plane, both sides of the cell lie in that plane.
  HWY_INLINE std::array<Ints, 1 << D> corners_of(const V& low, const V& fraction) const {
    std::array<Ints, 1 << D> corners;
    corners[0] = node_at(low);
    for (int a = 0; a < D; ++a) {
      Ints step = lattice_.stride[a];
      if (a == 0 && lattice_.wraps) {
        V next = low;
        next[0] += 1.0;
        step = node_at(next) - corners[0];
      }
      step = select(fraction[a] > 0.0, step, Ints(0));
      for (int c = 0; c < 1 << a; ++c) corners[c + (1 << a)] = corners[c] + step;
    }
    return corners;
  }

  /// Where only the speed varies, one Hamiltonian serves all the corners.
  HWY_INLINE Lagrangian<D> scaled(const std::array<Ints, 1 << D>& corners, const V& fraction,
                                  const V& path, const V& hint) const {
    Vec<Floats, 1 << D> slowness;
    for (int c = 0; c < 1 << D; ++c) slowness[c] = read<1>(medium_.steps, Places(corners[c]))[0];
    const Patch<Floats, D> blend = mix(slowness, fraction);
    const StraightRay<Floats, D> own = local_.straight_ray(targets_.site, path, hint);
    const Floats per_own = 1.0 / targets_.site.slowness, ratio = blend.value * per_own;
    return {own.time * ratio, own.slowness * ratio, blend.slope * (own.time * per_own)};
  }

  /// `row` is that of the first corner. A wedge's corners take the path as it is on the ground.
  HWY_INLINE Lagrangian<D> blended(const std::array<Ints, 1 << D>& corners, const V& fraction,
                                   const V& path, const V& hint, Floats row) const {
    const bool wedge = !medium_.widths.empty();
    const Floats near = wedge ? width(row) : 1.0,
                 far = wedge ? select(fraction[1] > 0.0, width(row + 1.0), near) : 1.0;
    const Floats here = near + fraction[1] * (far - near);
    const std::array<Floats, 2> per_width{1.0 / near, 1.0 / far};
    Vec<Floats, 1 << D> time;
    std::array<Vec<Floats, 1 << D>, D> slowness;
    for (int c = 0; c < 1 << D; ++c) {
      V own = path;
      own[0] *= here * per_width[c >> 1 & 1];
      const StraightRay<Floats, D> ray = local_.straight_ray({medium_, corners[c]}, own, hint);
      time[c] = ray.time;
      for (int a = 0; a < D; ++a)
        slowness[a][c] = ray.slowness[a] * (a == 0 ? per_width[c >> 1 & 1] : 1.0);
    }
    const Patch<Floats, D> blend = mix(time, fraction);
    const Floats share = blend.value / multilinear(time, fraction).value;
    Lagrangian<D> result{blend.value, {}, blend.slope};
    for (int a = 0; a < D; ++a)
      result.by_path[a] = multilinear(slowness[a], fraction).value * share;
    result.by_place[1] += result.by_path[0] * path[0] * (far - near);
    result.by_path[0] *= here;
    return result;
  }

  const Medium& medium_;
  const Lattice& lattice_;
  const Local<Floats, D>& local_;
  const Targets<D>& targets_;
  V cell_, low_, high_;
};

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

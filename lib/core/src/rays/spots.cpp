#include "rays/spots.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rays/spots.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>
// clang-format on

#include "grid/cells-inl.hpp"
#include "march/interpolation-inl.hpp"
#include "march/walk-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// The wave at a vector of places, by the same interpolation as Solution::sample().
template <int D>
class SpotLanes {
 public:
  using V = Vec<Floats, D>;
  static constexpr int kCount = 1 << D;

  HWY_INLINE SpotLanes(const Solution& solution, const Local<Floats, D>& local,
                       std::span<const Spot> spots)
      : solution_(solution),
        medium_(*solution.medium),
        local_(local),
        cells_(medium_.lattice, spots, &Spot::place),
        plain_(cells_.inside) {
    for (int c = 0; c < kCount; ++c) {
      sites_[c] = {medium_, Cells<D>::corner(medium_.lattice, cells_.low, c)};
      corners_[c] = NodeLanes<D>(solution.nodes.data(), sites_[c].at);
      times_[c] = corners_[c].time;
      plain_ = plain_ & corners_[c].accepted();
    }
    if (medium_.strata) plain_ = plain_ & !may_have_ridge();
    interpolate();
  }

  /// Leaves the others without a wave.
  HWY_INLINE void fill_plain(std::span<Spot> spots) const {
    if (!any(plain_)) return;
    const auto first = lanes_of(times_[0]), later = lanes_of(select(plain_, later_, kNaN));
    const Lanes<D> gradient(gradient_), direction(ray());
    for (int lane = 0; lane < std::min<int>(kLanes, std::ssize(spots)); ++lane) {
      if (std::isnan(later[lane])) continue;
      spots[lane].wave = {double{first[lane]} + later[lane], gradient[lane]};
      spots[lane].ray = direction[lane];
    }
  }

 private:
  /// Among surfaces, a ridge between two fronts is resolved. This finds every pair of corners that
  /// fronts_collide() would, and a few more.
  HWY_INLINE Mask may_have_ridge() const {
    Mask found = first_lanes(0);
    for (int c = 1; c < kCount; ++c) {
      for (int other = 0; other < c; ++other) {
        Floats closing = 0.0, edge = 0.0;
        for (int a = 0; a < D; ++a) {
          const int way = (c >> a & 1) - (other >> a & 1);
          closing += (corners_[other].gradient[a] - corners_[c].gradient[a]) * way;
          if (way != 0) edge = max(edge, sites_[0].steps[a]);
        }
        found = found | (closing > 0.04 * edge);
      }
    }
    return found;
  }

  HWY_INLINE void interpolate() {
    const Floats first = times_[0];
    CornerData<Floats, D> squares;  // less the first corner's
    for (int c = 0; c < kCount; ++c) {
      const Floats later = corners_[c].after(first);
      squares.value[c] = later * (2.0 * first + later);
      squares.slope[c] = corners_[c].gradient * (2.0 * times_[c]);
    }
    Patch<Floats, D> square = hermite(squares, cells_.fraction);
    correct_near_source(square);
    const Floats time = sqrt(max(first * first + square.value, 0.0));
    later_ = square.value / (first + time);
    gradient_ = square.slope * (0.5 / time);
    plain_ = plain_ & (time > earliest_possible(times_, cells_.fraction, largest(sites_[0].steps)));

    Mask on_node = plain_;
    for (int a = 0; a < D; ++a)
      on_node = on_node & equal(cells_.fraction[a], floor(cells_.fraction[a]));
    for (int c = 0; c < kCount && any(on_node); ++c) {
      const Mask own = on_node & (corner_weight(cells_.fraction, c) > 0.5);
      later_ = select(own, corners_[c].after(first), later_);
      gradient_ = select(own, corners_[c].gradient, gradient_);
    }
  }

  HWY_INLINE void correct_near_source(Patch<Floats, D>& square) const {
    const std::optional<PointSource>& source = solution_.start.point_source;
    if (!source || medium_.elliptic()) return;
    const Mask near = plain_ & (times_[0] < source->reach);
    if (!any(near)) return;
    const Patch<Floats, D> corrected =
        without_source_error(square, times_, source_pattern(*source), cells_.fraction);
    square.value = select(near, corrected.value, square.value);
    square.slope = select(near, corrected.slope, square.slope);
  }

  HWY_NOINLINE SourcePattern<Floats, D> source_pattern(const PointSource& source) const {
    const Site<Floats, D> site(medium_, Ints(source.node));
    const V low = offset_from<D>(medium_.lattice, source.index, cells_.low);
    const StraightRay<Floats, D> exact =
        local_.straight_ray(site, low + cells_.fraction, V::all(0.0));
    SourcePattern<Floats, D> pattern{{}, exact.time, exact.slowness};
    for (int c = 0; c < kCount; ++c) {
      V place = low;
      for (int a = 0; a < D; ++a) place[a] += c >> a & 1;
      const StraightRay<Floats, D> ray = local_.straight_ray(site, place, exact.hint);
      pattern.corners.value[c] = ray.time;
      pattern.corners.slope[c] = ray.slowness;
    }
    return pattern;
  }

  /// Without the reference slowness, so that a fast corner does not outweigh the rest.
  HWY_INLINE V ray() const {
    V sum = V::all(0.0);
    for (int c = 0; c < (medium_.compact() ? 1 : kCount); ++c) {
      const Floats weight = medium_.compact() ? 1.0 : corner_weight(cells_.fraction, c);
      sum = sum + local_.group_velocity(sites_[c], gradient_) *
                      (weight * sites_[c].slowness * sites_[c].slowness);
    }
    return sum;
  }

  const Solution& solution_;
  const Medium& medium_;
  const Local<Floats, D>& local_;
  Cells<D> cells_;
  Mask plain_;
  std::array<Site<Floats, D>, kCount> sites_;
  std::array<NodeLanes<D>, kCount> corners_;
  Vec<Floats, kCount> times_;
  Floats later_;  ///< the time, after the first corner's
  V gradient_;
};

template <int D>
void sample_in(const Solution& solution, std::span<Spot> spots) {
  const std::unique_ptr<Local<Floats, D>> local = make_lanes<D>(*solution.medium);
  for (std::size_t first = 0; first < spots.size(); first += kLanes)
    SpotLanes<D>(solution, *local, spots.subspan(first)).fill_plain(spots.subspan(first));
}

void sample_plain_spots(const Solution& solution, std::span<Spot> spots) {
  (solution.medium->lattice.dimensions == 2 ? sample_in<2> : sample_in<3>)(solution, spots);
}

template <int D>
void rays_in(const Solution& solution, int first, int count, const std::array<float*, 3>& columns) {
  const std::unique_ptr<Local<Floats, D>> local = make_lanes<D>(*solution.medium);
  for (int n = 0; n < count; n += kLanes) {
    const Places at(numbers_from(first + n, first + count));
    const Site<Floats, D> site(*solution.medium, at);
    const NodeLanes<D> nodes(solution.nodes.data(), at);
    const Vec<Floats, D> ray =
        local->group_velocity(site, nodes.gradient) * select(nodes.accepted(), site.slowness, kNaN);
    for (int a = 0; a < D; ++a) store(ray[a], columns[a] + n);
  }
}

void rays_at_run(const Solution& solution, int first, int count,
                 const std::array<float*, 3>& columns) {
  (solution.medium->lattice.dimensions == 2 ? rays_in<2> : rays_in<3>)(solution, first, count,
                                                                       columns);
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ngspm::detail {
namespace {

HWY_EXPORT(sample_plain_spots);
HWY_EXPORT(rays_at_run);

/// There the source's own rays or its finer grid serve, and not the corners of the cell.
bool is_beside_source(const Solution& solution, const Spot& spot) {
  const std::optional<PointSource>& source = solution.start.point_source;
  return source &&
         (solution.medium->lattice.offset(source->index, spot.place).cwiseAbs().maxCoeff() < 1 ||
          (solution.finer && solution.on_finer_grid(spot.place, spot.layer)));
}

}  // namespace

void sample_spots(const Solution& solution, std::span<Spot> spots) {
  const Medium& medium = *solution.medium;
  if (medium.plain_cells()) HWY_DYNAMIC_DISPATCH(sample_plain_spots)(solution, spots);
  for (Spot& spot : spots) {
    const bool inside = (spot.wave || medium.geometry.holds(spot.place)) &&
                        (!medium.strata || medium.strata->touches(spot.layer, spot.place));
    if (inside && spot.wave && spot.wave->time <= solution.max_time &&
        !is_beside_source(solution, spot))
      continue;
    spot.wave = inside ? solution.sample(spot.place, spot.layer) : std::nullopt;
    if (spot.wave) spot.ray = solution.ray_direction(spot.place, spot.wave->gradient, spot.layer);
  }
}

void rays_at_nodes(const Solution& solution, int first, int count,
                   const std::array<float*, 3>& columns) {
  HWY_DYNAMIC_DISPATCH(rays_at_run)(solution, first, count, columns);
}

}  // namespace ngspm::detail
#endif

#include "paths/many_segments.hpp"

#include <numeric>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "paths/many_segments.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>
// clang-format on

#include "grid/cells-inl.hpp"
#include "media/local-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// Takes a vector of segments through the cells that they cross, by Gauss's rule with two points
/// in each. Seconds are NaN for a segment that meets a closed node or leaves the grid.
template <int D>
class CellByCell {
 public:
  using V = Vec<Floats, D>;
  static constexpr int kCount = 1 << D;

  HWY_INLINE CellByCell(const Medium& medium, const Local<Floats, D>& local,
                        std::span<const Segment> segments)
      : medium_(medium), local_(local), start_(medium.lattice, segments, &Segment::from) {
    Lanes<D> paths;
    for (int lane = 0; lane < std::min<int>(kLanes, std::ssize(segments)); ++lane)
      paths.set(lane, segments[lane].to - segments[lane].from);
    path_ = paths.all();
    Mask plain = start_.inside & (dot(path_, path_) > 1e-10);
    for (int a = 0; a < D; ++a) {
      const Floats end = start_.fraction[a] + path_[a],
                   last = (medium.lattice.size[a] - 1.0) - start_.low[a];
      plain = plain & (end + start_.low[a] > -1e-6) & (end - last < 1e-6);
    }
    path_ = select(plain, path_, V::all(1.0));
    for (int a = 0; a < D; ++a) {
      per_cell_[a] = 1.0 / (abs(path_[a]) + kTiny);
      const Floats way = select(path_[a] > 0.0, 1.0 - start_.fraction[a], start_.fraction[a]);
      next_[a] = select(way * abs(path_[a]) > 0.0, way, 1.0) * per_cell_[a];
    }
    done_ = select(plain, 0.0, 1.0);
    total = select(plain, 0.0, kNaN);
  }

  /// Moves on by a cell, unless all the segments have ended.
  HWY_INLINE bool advance() {
    const Mask going = done_ < 1.0;
    if (!any(going)) return false;
    const Floats end = select(going, min(smallest(next_), 1.0), done_), length = end - done_;
    V low, middle = start_.fraction + path_ * (0.5 * (done_ + end));
    for (int a = 0; a < D; ++a) {
      low[a] = clamp(start_.low[a] + floor(middle[a]), 0, Cells<D>::last_cell(medium_.lattice, a));
      middle[a] -= low[a] - start_.low[a];
      next_[a] = select(next_[a] <= end, next_[a] + per_cell_[a], next_[a]);
    }
    visit_corners(low);
    const V reach = path_ * (length * (0.5 / std::numbers::sqrt3));
    const Vec<Floats, kCount> sum = parts_at(middle - reach) + parts_at(middle + reach);
    seconds = select(length > 0.0, sum * (0.5 * length), Vec<Floats, kCount>::all(0.0));
    for (int c = 0; c < kCount; ++c) total += seconds[c];
    done_ = end;
    return true;
  }

  Floats total;

  // For the corners of the last cell.
  std::array<Places, kCount> nodes;
  std::array<V, kCount> slowness;
  Vec<Floats, kCount> seconds;

 private:
  /// Where only the speed varies, one Hamiltonian serves all the corners.
  HWY_INLINE void visit_corners(const V& low) {
    Floats per_first = 0.0;
    for (int c = 0; c < kCount; ++c) {
      nodes[c] = Cells<D>::corner(medium_.lattice, low, c);
      const Site<Floats, D> site(medium_, nodes[c]);
      if (c > 0 && medium_.compact()) {
        times_[c] = times_[0] * (site.slowness * per_first);
        slowness[c] = slowness[0] * (site.slowness * per_first);
        continue;
      }
      const StraightRay<Floats, D> ray = local_.straight_ray(site, path_, hint_);
      times_[c] = ray.time;
      slowness[c] = ray.slowness;
      if (c > 0) continue;
      hint_ = ray.hint;
      per_first = 1.0 / site.slowness;
    }
  }

  /// As Mixture weighs them. One over a speed that rises by half would need more points.
  HWY_INLINE Vec<Floats, kCount> parts_at(const V& fraction) const {
    const bool by_speed = medium_.interpolation == Interpolation::speed;
    Vec<Floats, kCount> parts;
    Floats speed = 0.0;
    for (int c = 0; c < kCount; ++c) {
      const Floats weight = corner_weight(fraction, c);
      parts[c] = by_speed ? weight / times_[c] : weight * times_[c];
      speed += parts[c];
    }
    if (!by_speed) return parts;
    return parts * select(largest(times_) < 1.5 * smallest(times_), 1.0 / (speed * speed), kNaN);
  }

  const Medium& medium_;
  const Local<Floats, D>& local_;
  Cells<D> start_;
  V path_, hint_ = V::all(0.0);
  Floats done_;                ///< the share of each path that lies behind
  V next_, per_cell_;          ///< the shares at the next grid plane, and between two
  Vec<Floats, kCount> times_;  ///< of the whole path, in each corner's medium
};

template <int D>
HWY_INLINE void add_dwells(const CellByCell<D>& cells, std::span<const int> numbers,
                           std::vector<Dwell>& dwells) {
  for (int c = 0; c < 1 << D; ++c) {
    const std::array<float, kLanes> seconds = lanes_of(cells.seconds[c]);
    const Lanes<D> slowness(cells.slowness[c]);
    for (int lane = 0; lane < std::ssize(numbers); ++lane) {
      if (seconds[lane] > 0)
        dwells.push_back({numbers[lane], cells.nodes[c].node[lane], seconds[lane],
                          slowness[lane].template cast<float>()});
    }
  }
}

template <int D>
void integrate_in(const Medium& medium, std::span<const Segment> segments,
                  std::span<const int> order, double* times, std::vector<Dwell>* dwells) {
  const std::unique_ptr<Local<Floats, D>> local = make_lanes<D>(medium);
  std::array<Segment, kLanes> taken;
  for (std::size_t first = 0; first < order.size(); first += kLanes) {
    const std::span numbers =
        order.subspan(first, std::min<std::size_t>(kLanes, order.size() - first));
    for (std::size_t lane = 0; lane < numbers.size(); ++lane) taken[lane] = segments[numbers[lane]];
    CellByCell<D> cells(medium, *local, std::span(taken).first(numbers.size()));
    while (cells.advance()) {
      if (dwells) add_dwells(cells, numbers, *dwells);
    }
    const std::array<float, kLanes> totals = lanes_of(cells.total);
    for (std::size_t lane = 0; lane < numbers.size(); ++lane) times[numbers[lane]] = totals[lane];
  }
}

void integrate_segments(const Medium& medium, std::span<const Segment> segments,
                        std::span<const int> order, double* times, std::vector<Dwell>* dwells) {
  (medium.lattice.dimensions == 2 ? integrate_in<2> : integrate_in<3>)(medium, segments, order,
                                                                       times, dwells);
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ngspm::detail {
namespace {

HWY_EXPORT(integrate_segments);

/// The segments' numbers, in the order of about how many grid planes they cross. A vector takes as
/// long as its segment that crosses most.
std::vector<int> in_order_of_crossings(std::span<const Segment> segments) {
  constexpr int kMost = 7;
  std::vector<int> crossings(segments.size()), order(segments.size());
  std::array<int, kMost + 2> starts{};
  const auto cell = [](double index) {
    return static_cast<int>(std::abs(index) < 1e8 ? index : 0);
  };
  for (std::size_t n = 0; n < segments.size(); ++n) {
    int count = 0;
    for (int a = 0; a < 3; ++a)
      count += std::abs(cell(segments[n].to[a]) - cell(segments[n].from[a]));
    ++starts[(crossings[n] = std::min(count, kMost)) + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (int n = 0; n < std::ssize(segments); ++n) order[starts[crossings[n]]++] = n;
  return order;
}

/// NaN for those that the lanes cannot serve.
std::vector<double> times_in_lanes(const Medium& medium, std::span<const Segment> segments,
                                   std::vector<Dwell>* dwells) {
  std::vector<double> times(segments.size(), kNaN);
  if (!medium.plain_cells() || medium.interpolation == Interpolation::cubic) return times;
  const std::vector<int> order = in_order_of_crossings(segments);
  HWY_DYNAMIC_DISPATCH(integrate_segments)(medium, segments, order, times.data(), dwells);
  return times;
}

}  // namespace

std::vector<double> times_along(const Medium& medium, std::span<const Segment> segments) {
  std::vector<double> times = times_in_lanes(medium, segments, nullptr);
  for (std::size_t n = 0; n < times.size(); ++n) {
    const auto& [from, to, layer] = segments[n];
    // Open cells that touch lie in one layer, which need not be the segment's.
    if (std::isnan(times[n]) || (medium.strata && !medium.strata->touches(layer, from)))
      times[n] = time_along(medium, from, to, layer);
  }
  return times;
}

std::vector<int> dwells_along(const Medium& medium, std::span<const Segment> segments,
                              std::vector<Dwell>& dwells) {
  const std::vector<double> times = times_in_lanes(medium, segments, &dwells);
  std::vector<int> others;
  for (int n = 0; n < std::ssize(times); ++n) {
    if (std::isnan(times[n])) others.push_back(n);
  }
  if (!others.empty())
    std::erase_if(dwells, [&](const Dwell& dwell) { return std::isnan(times[dwell.segment]); });
  return others;
}

}  // namespace ngspm::detail
#endif

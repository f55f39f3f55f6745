#include "resample.hpp"

#include <algorithm>
#include <cmath>

#include "crs.hpp"
#include "weights.hpp"

namespace ngspm::detail {
namespace {

/// `first[tap.index * stride]` is a tap's sample.
float mix(std::span<const Tap> taps, const float* first, std::size_t stride, Blend blend) {
  if (taps.empty()) return static_cast<float>(kNaN);
  const auto is_barrier = [&](float value) {
    return std::isnan(value) || (blend == Blend::speed && value == 0);
  };
  const float nearest = first[taps[0].index * stride];
  if (taps.size() == 1 || blend == Blend::nearest || is_barrier(nearest)) return nearest;
  const double period = blend == Blend::half_turn ? 180 : blend == Blend::full_turn ? 360 : 0;
  double sum = 0, weight = 0;
  for (const Tap& tap : taps) {
    const float value = first[tap.index * stride];
    const bool invalid =
        (blend == Blend::speed || blend == Blend::slowness) && (value < 0 || std::isinf(value));
    if (invalid || (tap.vetoes && is_barrier(value))) return value;
    if (is_barrier(value)) continue;
    sum += tap.weight * (blend == Blend::speed ? 1.0 / value
                         : period > 0          ? nearest + std::remainder(value - nearest, period)
                                               : value);
    weight += tap.weight;
  }
  return static_cast<float>(blend == Blend::speed ? weight / sum : sum / weight);
}

/// Resamples the middle axis of an array of shape (outer, length, inner).
std::vector<float> mix_along(std::vector<float> samples, const Weights& weights, std::size_t length,
                             std::size_t inner, Blend blend) {
  if (weights.is_identity(length)) return samples;
  const std::size_t outer = samples.size() / (length * inner);
  std::vector<float> result = Window{{}, {inner, weights.size(), outer}}.allocate();
  for (std::size_t row = 0; row < outer * weights.size(); ++row) {
    const float* first = &samples[row / weights.size() * length * inner];
    const std::span<const Tap> taps = weights[row % weights.size()];
    for (std::size_t n = 0; n < inner; ++n)
      result[row * inner + n] = mix(taps, first + n, inner, blend);
  }
  return result;
}

Weights everywhere(std::size_t nodes) {
  Weights weights;
  for (std::size_t n = 0; n < nodes; ++n) weights.add({{0, 1}});
  return weights;
}

Weights one_to_one(std::size_t nodes) {
  Weights weights;
  for (std::size_t n = 0; n < nodes; ++n) weights.add({{n, 1}});
  return weights;
}

/// Works on (x, y, z) throughout: a section has one y, and a map one z.
class Resampler {
 public:
  Resampler(const Layout& source, const Layout& target, bool extend_up)
      : source_(source), target_(target) {
    if (!source.located) {
      take_as_given();
      return;
    }
    if (source.has_depth() && !target.has_depth())
      fail(
          "it has a depth axis, and the model is a map; give a map, or hold the depth with -oo "
          "SELECT");
    if (source.horizontal_axes() != target.horizontal_axes() && !source.axes[0].values.empty()) {
      fail(
          "it is not the same kind of grid as the model, one being a section; give a file of the "
          "same kind");
    }
    plan_horizontal();
    weights_[2] = source.has_depth() ? plan_depth(extend_up) : everywhere(count(target, 2));
  }

  std::vector<float> run(const Variable& variable, Blend blend) {
    Window window;
    if (warp_) {
      narrow_warp(window);
    } else {
      for (int a = 0; a < 2; ++a) narrow(a, window);
    }
    narrow(2, window);
    const auto [nx, ny, nz] = window.count;
    if (source_.kind == Grid::Kind::section)
      window = {{window.start[0], window.start[2], 0}, {nx, nz, 1}};
    std::vector<float> samples = variable.read(window);
    if (warp_) {
      samples = mix_along(std::move(samples), weights_[0], nx * ny, 1, blend);
    } else {
      samples = mix_along(std::move(samples), weights_[0], nx, 1, blend);
      samples = mix_along(std::move(samples), weights_[1], ny, count(target_, 0), blend);
    }
    return mix_along(std::move(samples), weights_[2], nz, count(target_, 0) * count(target_, 1),
                     blend);
  }

 private:
  static std::size_t count(const Layout& layout, int a) {
    if (layout.kind != Grid::Kind::section) return layout.axes[a].size();
    return a == 1 ? 1 : layout.axes[a / 2].size();
  }

  void take_as_given() {
    for (int a = 0; a < 3; ++a) {
      if (count(source_, a) != count(target_, a) && !(a == 2 && !source_.has_depth())) {
        fail(
            "it has no coordinates, and not the model's shape; give its spacing with -oo SPACING, "
            "or georeference it");
      }
      weights_[a] =
          count(source_, a) == 1 ? everywhere(count(target_, a)) : one_to_one(count(target_, a));
    }
  }

  bool same_rotated_grid() const {
    const auto a = source_.geotransform(), b = target_.geotransform();
    const double tolerance = 1e-9 * (std::abs(a[1]) + std::abs(a[2]));
    return source_.crs == target_.crs && count(source_, 0) == count(target_, 0) &&
           count(source_, 1) == count(target_, 1) &&
           std::ranges::equal(a, b, [&](double p, double q) {
             return std::abs(p - q) <= tolerance + 1e-12 * std::abs(p);
           });
  }

  void plan_horizontal() {
    const bool uniform = source_.axes[0].values.empty();
    if (uniform || (source_.rotated() && same_rotated_grid())) {
      for (int a = 0; a < 2; ++a)
        weights_[a] = uniform ? everywhere(count(target_, a)) : one_to_one(count(target_, a));
      return;
    }
    const Transformer to_source(target_, source_);
    warp_ = !to_source.separable() || source_.rotated() || target_.rotated();
    if (warp_) return plan_warp(to_source);
    weights_[1] = everywhere(1);
    for (int a = 0; a < source_.horizontal_axes(); ++a) {
      std::vector<double> places = target_.axes[a].even_values();
      const double scale = to_source({1, 1, 0})[a];
      for (double& place : places) place *= scale;
      weights_[a] = Line(source_.axes[a], a == 0 && source_.in_degrees()).onto(places);
    }
  }

  /// One list of taps per column of the target, with indices into the source's whole plane.
  void plan_warp(const Transformer& to_source) {
    GridData from, to;
    for (auto [grid, layout] : {std::pair{&from, &source_}, {&to, &target_}}) {
      grid->axes = {layout->axes[0].even.value_or(Axis{}), layout->axes[1].even.value_or(Axis{}),
                    Axis{}};
      grid->x_per_row = layout->x_per_row;
      grid->y_per_column = layout->y_per_column;
    }
    const auto line = [&](int a) {
      return source_.rotated() ? Line(Coordinate::regular("", "", {count(source_, a), 0, 1}), false)
                               : Line(source_.axes[a], a == 0 && source_.in_degrees());
    };
    const Line columns = line(0), rows = line(1);
    std::vector<Point> places(count(target_, 0));
    for (std::size_t j = 0; j < count(target_, 1); ++j) {
      for (std::size_t i = 0; i < places.size(); ++i)
        places[i] = to.point(to.index_of_node(j * places.size() + i));
      to_source.apply(places);
      for (const Point& place : places) {
        const Vector at = source_.rotated() ? from.index(place) : Vector(place[0], place[1], 0);
        std::vector<Tap> taps;
        for (const Tap& row : rows.at(at[1])) {
          for (const Tap& column : columns.at(at[0]))
            taps.push_back(
                {row.index * count(source_, 0) + column.index, row.weight * column.weight});
        }
        weights_[0].add(taps);
      }
    }
  }

  Weights plan_depth(bool extend_up) const {
    const Coordinate &from = source_.depth(), &to = target_.depth();
    std::vector<double> places = to.even_values();
    for (double& place : places) place *= to.metres / from.metres * (to.up == from.up ? 1 : -1);
    Line line(from, false);
    if (extend_up) line.extend(!from.up);
    if (!from.even) line.blend_barriers();
    return line.onto(places);
  }

  /// Sets the window along one axis to what the taps use, and makes them relative to it.
  void narrow(int a, Window& window) {
    const std::span<Tap> taps = require_overlap(a);
    const auto [low, high] = std::ranges::minmax(taps, {}, &Tap::index);
    window.start[a] = low.index;
    window.count[a] = high.index - low.index + 1;
    for (Tap& tap : taps) tap.index -= window.start[a];
  }

  void narrow_warp(Window& window) {
    const std::span<Tap> taps = require_overlap(0);
    const std::size_t width = count(source_, 0);
    const auto [left, right] =
        std::ranges::minmax(taps, {}, [&](const Tap& tap) { return tap.index % width; });
    const auto [top, bottom] = std::ranges::minmax(taps, {}, &Tap::index);
    window.start = {left.index % width, top.index / width, 0};
    window.count = {right.index % width - window.start[0] + 1,
                    bottom.index / width - window.start[1] + 1, 1};
    for (Tap& tap : taps)
      tap.index = (tap.index / width - window.start[1]) * window.count[0] + tap.index % width -
                  window.start[0];
  }

  std::span<Tap> require_overlap(int a) {
    if (weights_[a].all().empty())
      fail("its grid (", describe(source_), ") does not meet the one to solve on (",
           describe(target_), "); check their CRSs and units");
    return weights_[a].all();
  }

  const Layout &source_, &target_;
  std::array<Weights, 3> weights_;
  bool warp_ = false;
};

}  // namespace

std::vector<float> resample(const Variable& variable, const Layout& source, const Layout& target,
                            Blend blend, bool extend_up) {
  return Resampler(source, target, extend_up).run(variable, blend);
}

}  // namespace ngspm::detail

#include "resample/resample.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "crs/crs.hpp"
#include "resample/mixing.hpp"
#include "resample/warp.hpp"

namespace ngspm::detail {
namespace {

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
  Resampler(const Layout& source, const Layout& target, const Resampling& how)
      : source_(source), target_(target), how_(how) {
    if (!source.located) {
      take_as_given();
      return;
    }
    if (source.has_depth() && !target.has_depth())
      fail(
          "it has a depth axis, and the model is a map; give a map, or hold the depth with "
          "`open_options` "
          "SELECT");
    if (source.horizontal_axes() != target.horizontal_axes() && !source.axes[0].values.empty()) {
      fail(
          "it is not the same kind of grid as the model, one being a section; give a file of the "
          "same kind");
    }
    plan_horizontal();
    weights_[2] = source.has_depth() ? plan_depth() : everywhere(count(target, 2));
  }

  std::vector<float> run(const Variable& variable) {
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
    const std::size_t columns = count(target_, 0), plane = columns * count(target_, 1);
    if (warp_) {
      samples = mix_along({samples, nx * ny, 1}, weights_[0], how_);
      if (watches_speeds() && nx * ny > 4 * plane)
        how_.lost(
            "it is averaged onto a coarser grid, which may lose the head waves along thin "
            "layers; give a smaller `resolution`");
    } else {
      mix(0, nx, 1, samples);
      mix(1, ny, columns, samples);
    }
    mix(2, nz, plane, samples);
    return samples;
  }

 private:
  bool smooth() const { return how_.interpolation == Model::Interpolation::cubic; }

  bool holds_speeds() const { return how_.blend == Blend::speed || how_.blend == Blend::slowness; }
  bool watches_speeds() const { return how_.lost && holds_speeds(); }

  void mix(int a, std::size_t length, std::size_t inner, std::vector<float>& samples) const {
    if (weights_[a].is_identity(length)) return;
    const Stack stack{samples, length, inner};
    std::vector<float> mixed = mix_along(stack, weights_[a], how_);
    constexpr double kNoted = 1.02;  // the nodes of a smooth model lose less at its peaks
    const double lost = watches_speeds() ? speed_lost(stack, weights_[a], mixed, how_.blend) : 1;
    if (lost > kNoted && std::isfinite(lost)) {
      how_.lost(text("the new steps along ", "xyz"[a], " average out thin layers that are up to ",
                     std::round(100 * (lost - 1)),
                     "% faster, so head waves along them are lost or late; give a smaller ",
                     a == 2 ? "`depth_step`" : "`resolution`"));
    }
    samples = std::move(mixed);
  }

  static std::size_t count(const Layout& layout, int a) {
    if (layout.kind != Grid::Kind::section) return layout.axes[a].size();
    return a == 1 ? 1 : layout.axes[a / 2].size();
  }

  void take_as_given() {
    for (int a = 0; a < 3; ++a) {
      if (count(source_, a) != count(target_, a) && !(a == 2 && !source_.has_depth())) {
        fail(
            "it has no coordinates, and not the model's shape; give its spacing with "
            "`open_options` SPACING, "
            "or georeference it");
      }
      weights_[a] =
          count(source_, a) == 1 ? everywhere(count(target_, a)) : one_to_one(count(target_, a));
    }
  }

  /// Rotated grids of one bearing are resampled along their own rows and columns.
  bool plan_rotated(const Transformer& to_source) {
    if (!source_.rotated() || !target_.rotated() || !to_source.separable()) return false;
    const auto first = [](const Layout& layout) {
      return Eigen::Vector2d(layout.axes[0].values.front(), layout.axes[1].values.front());
    };
    const Point unit = to_source({1, 1, 0});
    const Eigen::Matrix2d scale = Eigen::Vector2d(unit[0], unit[1]).asDiagonal(),
                          to_index = source_.steps().inverse(),
                          strides = to_index * scale * target_.steps();
    if (!strides.isDiagonal(1e-8)) return false;
    const Eigen::Vector2d start = to_index * (scale * first(target_) - first(source_));
    for (int a = 0; a < 2; ++a) {
      const Axis nodes{count(target_, a), start[a], strides(a, a)};
      weights_[a] = index_line(a).onto(Coordinate::regular("", "", nodes).values);
    }
    return true;
  }

  Line index_line(int a) const {
    return {Coordinate::regular("", "", {count(source_, a), 0, 1}), false, smooth()};
  }

  void plan_horizontal() {
    if (source_.axes[0].values.empty()) {
      for (int a = 0; a < 2; ++a) weights_[a] = everywhere(count(target_, a));
      return;
    }
    const Transformer to_source(target_, source_);
    if (plan_rotated(to_source)) return;
    warp_ = !to_source.separable() || source_.rotated() || target_.rotated();
    if (warp_)
      return void(weights_[0] =
                      warp_weights(source_, target_, to_source, smooth(), holds_speeds()));
    weights_[1] = everywhere(1);
    for (int a = 0; a < source_.horizontal_axes(); ++a) {
      std::vector<double> places = target_.axes[a].even_values();
      const double scale = to_source({1, 1, 0})[a];
      for (double& place : places) place *= scale;
      weights_[a] = Line(source_.axes[a], a == 0 && source_.in_degrees(), smooth()).onto(places);
    }
  }

  Weights plan_depth() const {
    const Coordinate &from = source_.depth(), &to = target_.depth();
    std::vector<double> places = to.even_values();
    for (double& place : places) place *= to.metres / from.metres * (to.up == from.up ? 1 : -1);
    Line line(from, false, smooth());
    if (how_.extend_up) line.extend(!from.up);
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
  const Resampling& how_;
  std::array<Weights, 3> weights_;
  bool warp_ = false;
};

}  // namespace

std::vector<float> resample(const Variable& variable, const Layout& source, const Layout& target,
                            const Resampling& how) {
  return Resampler(source, target, how).run(variable);
}

}  // namespace ngspm::detail

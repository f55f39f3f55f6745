// Which source samples make up each node of a target axis.
#pragma once

#include <span>
#include <vector>

#include "crs/layout.hpp"

namespace ngspm::detail {

struct Tap {
  std::size_t index;
  double weight;
  bool vetoes = false;  ///< if it is a barrier, so is the node: a coarser grid must keep thin walls
};

/// The taps of each node, heaviest first. A node beyond the source has none.
class Weights {
 public:
  void add(std::vector<Tap> taps);

  std::size_t size() const { return ends_.size(); }
  std::span<const Tap> operator[](std::size_t node) const {
    return std::span(taps_).first(ends_[node]).subspan(node ? ends_[node - 1] : 0);
  }
  std::span<Tap> all() { return taps_; }

  /// Whether node n is just sample n of this many.
  bool is_identity(std::size_t samples) const;

 private:
  std::vector<Tap> taps_;
  std::vector<std::size_t> ends_;
};

/// A source's axis, in ascending order.
class Line {
 public:
  /// Longitudes may be in any range, and go round if the axis does.
  Line(const Coordinate& axis, bool longitude);

  /// Linear interpolation.
  std::vector<Tap> at(double place) const;

  /// For evenly spaced places. Where interpolation would lose something, as over a discontinuity or
  /// towards a coarser grid, a node takes the mean over its pixel, which keeps the time across it.
  Weights onto(const std::vector<double>& places) const;

  /// Lets the outermost sample hold for all that lies beyond it at one end.
  void extend(bool low_end) { (low_end ? low_ : high_) = low_end ? -kInfinity : kInfinity; }

  /// For layers: one that is a barrier, such as a fluid, then claims only the nodes nearest to it.
  void blend_barriers() { keeps_walls_ = false; }

 private:
  double within_turn(double place) const;
  std::size_t segment_of(double place) const;
  std::vector<Tap> between(std::size_t segment, double place) const;
  std::vector<Tap> mean(double place, double from, double to) const;
  std::vector<Tap> mean_round(double place, double from, double to) const;
  bool lies_on(const std::vector<double>& places, double step) const;

  std::vector<double> place_;
  std::vector<std::size_t> index_;
  double low_, high_;  ///< as far as the samples reach
  double even_step_ = 0, tolerance_ = 0;
  bool longitude_, wraps_ = false, keeps_walls_ = true;
};

}  // namespace ngspm::detail

// Which source samples make up each node of a target axis.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "crs/layout.hpp"

namespace ngspm::detail {

struct Tap {
  enum Role : char {
    kPoint,  ///< its weight in linear interpolation
    kMean,   ///< its weight in the mean over a pixel
    kBend    ///< its weight in what a smooth field adds to either; see `estimate`
  };

  std::size_t index;
  double weight;
  bool vetoes = false;  ///< if it is a barrier, so is the node: a coarser grid must keep thin walls
  Role role = kPoint;

  /// A bend has three estimates: the best, then one from each side, which differ at a jump. In a
  /// plane, 3 to 5 are those along the second axis.
  unsigned char estimate = 0;
};

/// The taps of each node, the heaviest first and the bends last. A node beyond the source has none.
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
  /// Longitudes may be in any range, and go round if the axis does. The taps of a `smooth` line
  /// have bends.
  Line(const Coordinate& axis, bool longitude, bool smooth);

  /// Interpolates.
  std::vector<Tap> at(double place) const;

  /// The index of each sample within this distance of a place, and how far beyond the place it is.
  void list_around(double place, double distance,
                   std::vector<std::pair<std::size_t, double>>& list) const;

  /// From one sample to the next, on average.
  double step() const;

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
  std::optional<std::pair<std::size_t, double>> sample(std::ptrdiff_t n) const;
  void add_bends(std::size_t segment, double place, std::vector<Tap>& taps) const;
  bool resolves(double from, double to) const;
  void sharpen(std::vector<std::vector<Tap>>& nodes, double step) const;

  std::vector<double> place_;
  std::vector<std::size_t> index_;
  double low_, high_;  ///< as far as the samples reach
  double even_step_ = 0, tolerance_ = 0;
  bool longitude_, smooth_, wraps_ = false, keeps_walls_ = true;
};

}  // namespace ngspm::detail

// The medium between its nodes, at one point at a time. docs/theory.md gives the formulas.
#pragma once

#include "media/medium.hpp"

namespace ngspm::detail {

/// A cubic's second difference is at most this share of the lesser value on its edge.
constexpr double kMostCurvature = 0.25;

/// A value between nodes, as a sum over the nodes' own values. It serves any positive quantity
/// that scales as a time does. The weights are then also the derivatives by those values.
class Mixture {
 public:
  struct Part {
    Cell cell;
    double value, weight;
    Vector slope;  ///< the part's weight in the gradient of the sum
  };

  /// `value_at` takes an open node's Cell and its record. Beside a barrier, the open corners share
  /// its weight and give no slope.
  template <class Value>
  Mixture(const Medium& medium, const Vector& place, int layer, const Value& value_at) {
    const Corners corners(medium.lattice, place);
    add_corners(medium, corners, place, layer);
    for (int n = 0; n < size_; ++n) parts_[n].value = value_at(parts_[n].cell, nodes_[n]);
    if (medium.interpolation == Interpolation::speed) weigh_as_speeds();
    if (medium.interpolation != Interpolation::cubic) return;
    for (int a = 0; a < medium.lattice.dimensions; ++a) {
      if (!add_line(medium, corners, a, layer)) continue;
      for (int n = size_ - 4; n < size_; ++n) parts_[n].value = value_at(parts_[n].cell, nodes_[n]);
      weigh_line(corners, a);
    }
  }

  int size() const { return size_; }
  const Part& operator[](int n) const { return parts_[n]; }
  int node(int n) const { return nodes_[n]; }
  double value() const;

 private:
  void add_corners(const Medium& medium, const Corners& corners, const Vector& place, int layer);
  void weigh_as_speeds();

  /// Adds four nodes in a line along this axis, round the cell's nearest edge, if all are open.
  bool add_line(const Medium& medium, const Corners& corners, int axis, int layer);
  void weigh_line(const Corners& corners, int axis);

  static constexpr int kMostParts = 8 + 3 * 4;
  std::array<Part, kMostParts> parts_;
  std::array<int, kMostParts> nodes_;
  int size_ = 0;
};

/// The reference slowness, at a place in an open node's pixel.
double slowness_at(const Medium& medium, const Vector& place, int layer);

}  // namespace ngspm::detail

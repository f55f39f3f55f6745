#pragma once

#include <vector>

#include "crs/layout.hpp"
#include "grid/lattice.hpp"

namespace ngspm::detail {

/// The free surface of a volume.
class Terrain {
 public:
  /// Heights in metres above each column of the layout's grid; NaN where unknown.
  Terrain(const Layout& layout, std::vector<float> heights);

  /// Adds rows above the layout's top until it holds the highest ground.
  void raise_top(Layout& layout) const;

  /// Makes every sample above the ground NaN.
  void remove_air(const Layout& layout, std::vector<float>& samples) const;

  /// The z of the ground at a point, in the grid's unit; NaN where unknown.
  double ground_at(const Grid& grid, const Point& point) const;

  /// The ground is a staircase of pixels, so a point on it may lie in an air pixel. This is its z
  /// once it is lowered into the rock; a point well above the ground stays where it is.
  double footing(const Grid& grid, const Point& point) const;

 private:
  double z_of(double height) const { return height / height_per_z_; }
  bool is_air(std::size_t column, double z, double step) const {
    return z * height_per_z_ > heights_[column] + 1e-6 * std::abs(step * height_per_z_);
  }

  std::vector<float> heights_;
  double height_per_z_;
};

}  // namespace ngspm::detail

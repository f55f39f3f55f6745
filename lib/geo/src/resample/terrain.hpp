// What readers need of the free surface.
#pragma once

#include <functional>
#include <ngspm/model.hpp>
#include <vector>

#include "crs/layout.hpp"
#include "resample/resample.hpp"

namespace ngspm::detail {

/// Adds rows above the layout's top until it holds the highest ground. That is given as z.
void raise_top(Layout& layout, const std::vector<double>& ground);

/// Whether a ground leaves z = 0 anywhere.
bool has_relief(const std::vector<double>& ground);

/// For samples whose depths count from the ground: `read` gives them on rows of such depths, and
/// each column is then moved to its ground's z on the target.
std::vector<float> hang_from_ground(const std::function<std::vector<float>(const Layout&)>& read,
                                    const Layout& target, const std::vector<double>& ground,
                                    const Resampling& how);

/// The ground of a model that has one. Points are (x, y, z), also in a section.
class Terrain {
 public:
  explicit Terrain(const Model& model);

  /// The z of the ground at a point; NaN where unknown.
  double ground_at(const Point& point) const;

  /// A station seldom stands exactly on a DEM. This is its z once it is lowered onto the ground, if
  /// it is within a row of that; a point that is higher stays where it is.
  double footing(const Point& point) const;

 private:
  Grid grid_;
  std::vector<double> z_;
  double down_;  ///< 1 if z is a depth, and -1 if it is a height
};

}  // namespace ngspm::detail

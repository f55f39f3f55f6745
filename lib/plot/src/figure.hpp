// A picture of a plane of samples, with axes and a colour bar, drawn by Cairo.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "output/contours.hpp"

namespace ngspm::detail {

using Spot = Eigen::Vector2d;  ///< in the axes' coordinates

struct Figure {
  std::string title, x_label, y_label, colour_label;
  int width = 1000;  ///< pixels

  std::size_t columns = 0;
  std::vector<float> colours;  ///< x fastest; NaN is left grey
  Spot origin;                 ///< of the first sample
  Eigen::Matrix2d steps;       ///< columns: to the next sample along a row, and to the next row
  bool y_down = false;
  double aspect = 1;  ///< the true length of a unit of y over that of x

  std::vector<Contour> isochrones;
  std::vector<std::vector<Spot>> rays;
  std::vector<Spot> sources;
};

/// The bytes of a PNG file.
std::string draw(const Figure& figure);

}  // namespace ngspm::detail

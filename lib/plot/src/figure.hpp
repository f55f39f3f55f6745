// What the pictures show. Cairo draws them.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "output/contours.hpp"

namespace ngspm::detail {

using Spot = Eigen::Vector2d;  ///< in the axes' coordinates

/// A plane of samples, with axes and a colour bar.
struct Figure {
  std::string title, x_label, y_label, colour_label;
  int width = 1000;  ///< pixels

  std::size_t columns = 0;
  std::vector<float> colours;    ///< x fastest; NaN is left grey
  std::vector<float> opacities;  ///< of each sample, from 0 to 1; or none
  Spot origin;                   ///< of the first sample
  Eigen::Matrix2d steps;         ///< columns: to the next sample along a row, and to the next row
  bool y_down = false;
  double aspect = 1;  ///< the true length of a unit of y over that of x

  std::vector<Contour> isochrones;
  std::vector<std::vector<Spot>> rays;
  std::vector<std::vector<Spot>> surfaces;  ///< the ground and the horizons
  std::vector<Spot> sources;

  /// A fast axis. Its strength is the share by which it is faster than the slow one.
  struct Tick {
    Spot centre, direction;
    double strength;
  };
  std::vector<Tick> ticks;
};

/// Picks as dots and their predictions as lines, above the residuals.
struct Chart {
  struct Mark {
    double x, observed, predicted;
  };

  std::string title, x_label, time_unit;
  int width = 1000;                       ///< pixels
  std::vector<std::vector<Mark>> curves;  ///< one for each source and phase, in the order of x
  bool joined = true;                     ///< otherwise the predictions are black dots
};

/// The bytes of a PNG file.
std::string draw(const Figure& figure);
std::string draw(const Chart& chart);

}  // namespace ngspm::detail

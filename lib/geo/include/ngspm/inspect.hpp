/// @file
/// How a grid and a model were understood.
#pragma once

#include <ngspm/export.h>

#include <ngspm/ngspm.hpp>
#include <string>
#include <vector>

namespace ngspm {

/// What a file says of a Grid, beyond its nodes.
struct GridInfo {
  /// One axis.
  struct Label {
    std::string name;   ///< Such as "lon" or "depth".
    std::string units;  ///< Such as "km" or "degrees_east".
    bool up = false;    ///< It is a height, and not a depth.
  };

  std::vector<Label> axes;           ///< In the order of the grid's axes.
  std::vector<int> order;            ///< The axes as its file stores them, the slowest first.
  std::vector<double> geotransform;  ///< GDAL's six numbers if it is rotated; otherwise empty.
  bool wraps = false;                ///< It goes round the Earth.
  std::string distances;             ///< How they are measured, in words that may change.
  std::string crs_name;              ///< Empty if it has no CRS.
  std::string crs_wkt;               ///< The CRS as it was declared.
  std::string axes_wkt;  ///< That CRS in the axes' own unit; empty if none describes the axes.
};

/// A model's grid, medium and ranges.
struct ModelInfo {
  /// One parameter.
  struct Range {
    Parameter parameter;  ///< Which one.
    double min;           ///< The least value that is not nodata.
    double max;           ///< The greatest.
    std::string units;    ///< Of these two, for a model that was read from files.
    std::string from;     ///< The file and the variable that it was read from.
    std::string read_as;  ///< The unit that it had there.
  };

  GridInfo grid;                   ///< What inspect() says of its grid.
  std::string medium;              ///< The kind of medium, in words that may change.
  std::size_t barrier_nodes = 0;   ///< How many nodes have no speed.
  std::vector<Range> parameters;   ///< All that are set.
  std::vector<std::string> files;  ///< Every file that was read for it.

  /// The ground or a horizon.
  struct Surface {
    std::string name;  ///< "ground", or the horizon's.
    double min;        ///< Its least z.
    double max;        ///< Its greatest.
  };

  std::vector<Surface> surfaces{};  ///< From the top down.
};

/// A Cartesian grid that came from no file is described in metres.
NGSPM_API GridInfo inspect(const Grid& grid);

/// Checks every node as a Solver would, and throws the same Error.
NGSPM_API ModelInfo inspect(const Model& model, Wave wave = Wave::automatic);

}  // namespace ngspm

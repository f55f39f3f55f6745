/// @file
/// Models from files, and maps to files. docs/formats.md lists the formats.
#pragma once

#include <ngspm/export.h>

#include <functional>
#include <ngspm/ngspm.hpp>
#include <optional>
#include <string>
#include <vector>

namespace ngspm {

/// How to read a model. Each member does what the program's option in brackets does, which
/// docs/commands.md describes.
struct ReadOptions {
  std::vector<std::string> parameters;    ///< "NAME=VALUE" or "NAME=FILE" [-p]
  std::vector<std::string> units;         ///< "NAME=UNIT", which overrides the files [-units]
  std::vector<std::string> open_options;  ///< "KEY=VALUE" for the files' readers [-oo]
  int band = 0;                           ///< the one band to read, from 1; 0 reads all [-b]
  std::string crs;                        ///< overrides the CRS of the model's file [-a_srs]
  std::optional<double> nodata;           ///< a further mark of nodata; NaN for none [-a_nodata]

  std::vector<double> extent;       ///< xmin ymin xmax ymax; xmin xmax in a section [-te]
  std::vector<double> resolution;   ///< dx dy, or one for both [-tr]
  std::vector<double> depth_range;  ///< zmin zmax [-zrange]
  double depth_step = 0;            ///< 0 keeps the model's [-dz]
  std::string dem;                  ///< heights of the free surface [-dem]
  bool planar = false;              ///< measure plain grid distances [-planar]

  /// Told whatever had to be inferred or chosen, such as a unit or a grid.
  std::function<void(const std::string&)> note;

  /// Also told those of the notes that say how something undeclared was read, or what was left out.
  std::function<void(const std::string&)> warning{};

  /// Makes a rotated grid north-up if it is cropped or respaced, as NonLinLoc's grids need.
  bool north_up = false;

  /// Throws OutOfMemory before reading anything if a solve on this grid would not fit.
  bool for_solving = false;

  /// What lies between the samples, both as they are resampled and in the model [-interpolation].
  /// By default it is what the file records or its format defines, and otherwise the slowness.
  std::optional<Model::Interpolation> interpolation{};

  /// "NAME=FILE" or "NAME=DEPTH", from the top down; or "none", so that the jumps in the model's
  /// file make no horizons [-horizon]. "NAME:PARAMETER=..." among the `parameters` sets a layer's.
  std::vector<std::string> horizons{};

  std::vector<std::string> scales{};  ///< "NAME=FACTOR" for a parameter or a surface [-scale]
  std::string outside{};              ///< a layered Earth for sources beyond the grid [-outside]

  /// Those that will be solved for. A layered Earth's default section reaches their horizons.
  std::vector<Phase> phases{};

  /// The model that perturbations such as dvp and dvs are about [-reference]. The ratio of -vpvs is
  /// "vpvs=RATIO" among the `parameters`.
  std::string reference{};
};

/// Reads `FILE` or `FILE@VARIABLE`. Points on the model's grid are in the file's own coordinates;
/// its parameters are in SI units and degrees. Throws Error, naming the file; also if that can be
/// read in two ways, as docs/defaults.md describes.
NGSPM_API Model read_model(const std::string& path, const ReadOptions& options = {});

/// A point in the grid's coordinates, from one in any CRS. Longitude or easting comes first, and
/// the third coordinate passes unchanged. Throws Error if the grid has no CRS.
NGSPM_API Point to_grid(const Grid& grid, const Point& point, const std::string& crs = "EPSG:4326");

/// How to write a file.
struct WriteOptions {
  std::string format;                         ///< by default, the extension decides [-of]
  std::vector<std::string> creation_options;  ///< "KEY=VALUE" [-co]
  bool overwrite = false;                     ///< otherwise an existing file is an error
  bool float64 = false;                       ///< stores double precision [-ot]
  std::vector<std::string> keep{};            ///< files that not even `overwrite` may replace
  std::string command{};                      ///< recorded in the file, as the way that it was made

  /// Asked last of all. If it returns true, Cancelled is thrown and no file is changed.
  std::function<bool()> cancelled{};
};

/// Writes one map. The file appears whole or not at all, with the grid's georeferencing, and never
/// replaces one that the model was read from. A Cartesian grid that came from no file is labelled
/// in metres. For many sources, angles or NonLinLoc's grids, see write_tables().
NGSPM_API void write(const std::string& path, const Traveltimes& times,
                     const WriteOptions& options = {});

/// Writes a model in the same way, with a variable or a band for each parameter.
NGSPM_API void write(const std::string& path, const Model& model, const WriteOptions& options = {});

}  // namespace ngspm

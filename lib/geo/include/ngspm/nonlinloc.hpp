/// @file
/// What a program needs to stand in for NonLinLoc's Grid2Time; see docs/nonlinloc.md.
#pragma once

#include <ngspm/export.h>

#include <optional>
#include <string>

namespace ngspm {

/// What a control file's GTFILES and GTMODE ask for. Its stations come from read_sources().
struct Grid2TimeJob {
  std::string model;     ///< The path of the model's header.
  std::string root;      ///< The start of the output files' paths.
  std::string phase;     ///< Such as "P".
  bool swapped = false;  ///< The model's bytes are big-endian.
  bool angles = false;   ///< Angle grids are wanted too.
};

/// Nothing for any other kind of file, or for a control file that has no GTFILES.
NGSPM_API std::optional<Grid2TimeJob> read_grid2time_job(const std::string& path);

/// Whether this path and WriteOptions::format ask for NonLinLoc's grids.
NGSPM_API bool is_nonlinloc(const std::string& path, const std::string& format);

}  // namespace ngspm

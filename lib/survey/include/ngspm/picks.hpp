/// @file
/// Picks from files, and their rays, gradients and models to files.
#pragma once

#include <ngspm/export.h>

#include <ngspm/survey.hpp>
#include <ngspm/tomography.hpp>

namespace ngspm {

/// Where picks come from. docs/formats.md describes the files.
struct PickList {
  std::string file;  ///< A table, or pyGIMLi's `.sgt` [-picks].

  /// The sources that the file names. Their `points_crs` and `note` serve the file's own points
  /// too.
  SiteList sources{};

  SiteList receivers{};  ///< The receivers that the file names.
};

/// Picks, and the model in whose coordinates they are.
struct Survey {
  Model model;              ///< With the picks' ground, if they give one and it had none.
  std::vector<Pick> picks;  ///< One for each row, in order; some may have a problem.

  /// All that the picks were read from; no output replaces them.
  std::vector<std::string> files{};
};

/// Reads picks into a model's coordinates. Throws Error, naming the file and the line.
NGSPM_API Survey read_picks(const PickList& list, Model model);

/// Reads picks, and makes a model to start an inversion from: a grid round them, their ground, and
/// the speed that rises with depth and fits them best. The list's `note` is told what was chosen.
///
/// Of `grid`, only `extent`, `resolution`, `depth_range` and `depth_step` may be set. The speed is
/// called `velocity`, unless there are picks of P and S or `parameters` has another name for it.
NGSPM_API Survey start_from_picks(const PickList& list, const ReadOptions& grid = {},
                                  const std::vector<Parameter>& parameters = {});

/// Writes a ray for each pick, in their order and with their residuals, as `ngspm rays -picks`
/// does.
NGSPM_API Prediction write_rays(const std::string& path, const Survey& survey,
                                const PickOptions& options = {}, const RayFiles& files = {});

/// The same, with the table going to a stream.
NGSPM_API Prediction write_rays(std::ostream& table, const Survey& survey,
                                const PickOptions& options = {}, const RayFiles& files = {});

/// Writes what misfit_gradient() gives, as `ngspm gradient` does. Only a cluster's first process
/// writes. If one throws, the others wait for it, so end them all.
NGSPM_API Misfit write_gradient(const std::string& path, const Survey& survey,
                                const std::vector<Parameter>& parameters = {},
                                const PickOptions& options = {}, const WriteOptions& files = {},
                                const Cluster& cluster = {});

/// How to write an inversion's model, and which other files to write with it.
struct InversionFiles : WriteOptions {
  std::string residuals{};  ///< A CSV table with a row for each pick [-residuals].
};

/// Inverts the picks from the survey's model, and writes the result with its coverage, as
/// `ngspm invert` does. After a kill or a cancellation, the same call goes on from the last
/// iteration that was finished.
NGSPM_API Inversion write_inversion(const std::string& path, const Survey& survey,
                                    const InversionOptions& options = {},
                                    const InversionFiles& files = {});

}  // namespace ngspm

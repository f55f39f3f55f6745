/// @file
/// Pictures of maps, sections, slices and picks, as `ngspm plot` draws them.
#pragma once

#include <ngspm/export.h>

#include <functional>
#include <ngspm/picks.hpp>
#include <optional>
#include <string>

namespace ngspm {

/// What to draw. docs/commands.md describes the program's options of the same names.
struct PlotOptions {
  /// A plane through a volume.
  struct Slice {
    std::string axis;  ///< "x", "y" or "z", or another name for one, such as "depth".
    double value = 0;  ///< The plane's coordinate on that axis.
  };

  std::string source{};                ///< Which map of several. By default it is the first.
  std::optional<Slice> slice{};        ///< By default a volume is cut at the source's depth.
  std::string model{};                 ///< A model's file, whose speed then gives the colours.
  std::string rays{};                  ///< A vector file of paths, from write_rays().
  std::optional<double> interval{};    ///< The seconds between isochrones.
  std::optional<std::string> title{};  ///< By default it says where a volume was cut.
  int width = 1000;                    ///< In pixels, from 200 to 8000 [-size].
  bool overwrite = false;              ///< Otherwise an existing picture is an error.

  /// Told whatever had to be guessed about the model's file.
  std::function<void(const std::string&)> note{};

  bool plain = false;  ///< Leaves out a model's fast axes, and does not fade it by its coverage.
};

/// Draws `FILE` or `FILE@VARIABLE`, with its isochrones and sources, into a PNG file. Throws Error,
/// also if the library was built without Cairo.
NGSPM_API void plot(const std::string& map, const std::string& picture,
                    const PlotOptions& options = {});

/// Draws picks against the times that the survey's model predicts, above their residuals. Of the
/// options, `source` chooses one source's picks, and `title`, `width` and `overwrite` apply.
NGSPM_API void plot_picks(const Survey& survey, const std::string& picture,
                          const PlotOptions& options = {}, const PickOptions& solving = {});

}  // namespace ngspm

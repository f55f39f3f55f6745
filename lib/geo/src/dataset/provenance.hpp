// What outputs record about themselves, as NetCDF attributes or GDAL metadata.
#pragma once

#include <map>
#include <string>

#include "crs/layout.hpp"
#include "media/medium.hpp"

namespace ngspm::detail {

inline constexpr std::array kMethodNames{"ngspm", "classic", "oum"};  ///< in the order of Method

using Metadata = std::map<std::string, std::string>;

/// Raise it when the meaning of something already written changes, and keep reading the older ones.
/// A file has the lowest version that holds its meaning, so that older readers still open it.
constexpr int kPlainFormat = 1;
constexpr int kLayeredFormat = 2;  ///< a model with a ground or horizons
constexpr int kSettledFormat = 3;  ///< a model with its own interpolation or shear wave
constexpr int kFormatVersion = kSettledFormat;

/// What every output records: the program's version and the format's.
Metadata describe_versions();

/// The versions, and the command line if there is one, without its passwords and tokens.
Metadata describe_run(const std::string& command);

/// The method, the medium, the wave at the source, and the arrivals if any were asked for by code.
Metadata describe_solve(const Medium& medium, Method method,
                        const std::vector<std::string>& phases);

/// A model's format version, and its interpolation and its wave unless they are the default ones.
Metadata describe_model(const Model& model);

/// Read those back.
std::optional<Model::Interpolation> interpolation_in(const Metadata& metadata);
Wave wave_in(const Metadata& metadata);

/// The versions, and what of a layout the file formats have no place for.
Metadata describe_for_file(const Layout& layout);

/// Reads that back, over any CRS that the layout has from the file. Throws Error for a newer
/// format.
void restore_from_file(const Metadata& metadata, Layout& layout);

}  // namespace ngspm::detail

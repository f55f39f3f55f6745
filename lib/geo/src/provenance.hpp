// What outputs record about themselves, as NetCDF attributes or GDAL metadata.
#pragma once

#include <map>
#include <string>

#include "layout.hpp"

namespace ngspm::detail {

using Metadata = std::map<std::string, std::string>;

/// Raise it when the meaning of something already written changes, and keep reading the older ones.
constexpr int kFormatVersion = 1;

/// Whether other programs, given the CRS, would put the grid in its true place.
inline bool fits_its_crs(const Layout& layout) {
  return layout.rotation == 0 && layout.kind != Grid::Kind::section;
}

/// The versions, and what of a layout the file formats have no place for.
Metadata describe_for_file(const Layout& layout);

/// Reads that back. Throws Error for a newer format.
void restore_from_file(const Metadata& metadata, Layout& layout);

}  // namespace ngspm::detail

// Chooses one of NonLinLoc's transforms for a region, as the words of a TRANS statement.
#pragma once

#include <span>

#include "crs/layout.hpp"

namespace ngspm::detail {

/// An unrotated one of this kind, centred on some longitudes and latitudes. Its numbers are round,
/// since other programs want them typed again.
std::string fitted_transform(const std::string& kind, std::span<const Point> degrees);

/// The one with the formulas of a transverse Mercator or a Lambert CRS; otherwise nothing. Its
/// datum may differ, and it has no false origin and no scale factor, which other programs pass
/// over.
std::string transform_like(const std::string& crs);

/// The same as a grid's header has it. Throws Error for words that NonLinLoc could not use.
std::string header_line(const std::string& statement);

}  // namespace ngspm::detail

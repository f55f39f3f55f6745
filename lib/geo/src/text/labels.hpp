// What the names of variables, axes and columns say about them.
#pragma once

#include <string>
#include <utility>

#include "media/parameters.hpp"

namespace ngspm::detail {

/// A label as a plain name and a unit: "Depth (km)" and "depth_km" give {"depth", "km"}.
std::pair<std::string, std::string> name_and_unit(const std::string& label);

/// The axis that a dimension's or a column's name stands for: 'x', 'y', 'z', or 0.
char axis_named(const std::string& name);
bool names_degrees(const std::string& name);
bool names_height(const std::string& name);

/// In lower case: "depth" for "Depth below sea level [km]".
std::string first_word(const std::string& label);

/// Whether a label has this word, as "S-wave slowness" has "slowness".
bool has_word(const std::string& label, const std::string& word);

/// The wave in a label such as "Vs30", "P-wave speed" or "shear velocity".
DeclaredWave wave_named(const std::string& label);

}  // namespace ngspm::detail

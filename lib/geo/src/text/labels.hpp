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

/// For an axis: a reflection's two-way or one-way time; or any time.
bool names_reflection_time(const std::string& name);
bool names_time(const std::string& name);

/// What may be a unit in a label, the likeliest first: as in "vp (km/s)", "P speed in ft/s" and
/// "vp_ft_s".
std::vector<std::string> units_named(const std::string& label);

/// As "depth below earth surface" says, and "depth below sea surface" does not.
bool counts_from_ground(const std::string& label);

/// In lower case: "depth" for "Depth below sea level [km]".
std::string first_word(const std::string& label);

/// Whether a label has this word, as "S-wave slowness" has "slowness".
bool has_word(const std::string& label, const std::string& word);

/// Whether a label has one of these words, and is not that of an uncertainty or the like.
bool speaks_of(const std::string& label, const std::string& words);

/// The parameter that a name such as "theta" or "Thomsen epsilon" may stand for.
std::optional<Parameter> parameter_like(const std::string& label);

/// The wave in a label such as "Vs30", "P-wave speed" or "shear velocity".
DeclaredWave wave_named(const std::string& label);

}  // namespace ngspm::detail

// How outputs record a model's ground and horizons; see docs/formats.md.
#pragma once

#include "dataset/dataset.hpp"
#include "dataset/provenance.hpp"

namespace ngspm::detail {

/// The ground first, if there is one. A flat surface has one value.
std::vector<NamedSurface> surfaces_of(const Model& model);

/// The NetCDF variable that holds a surface that is not flat.
inline std::string variable_for(const NamedSurface& surface) { return "surface_" + surface.name; }

/// Their names, and the z of those that are flat or, with `whole`, of all.
Metadata describe_surfaces(const std::vector<NamedSurface>& surfaces, bool whole);

/// Reads that back. `read_variable` serves for a surface that the metadata only names.
std::vector<NamedSurface> surfaces_in(
    const Metadata& metadata,
    const std::function<std::vector<double>(const std::string&)>& read_variable = {});

}  // namespace ngspm::detail

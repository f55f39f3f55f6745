#include "provenance.hpp"

#include <ngspm/solver.hpp>

#include "crs.hpp"
#include "text.hpp"
#include "words.hpp"

namespace ngspm::detail {

Metadata describe_versions() {
  return {{"ngspm_version", version()}, {"ngspm_format_version", text(kFormatVersion)}};
}

Metadata describe_solve(const Medium& medium, Method method) {
  return {{"ngspm_method", kMethodNames.at(static_cast<std::size_t>(method))},
          {"ngspm_medium", medium.description},
          {"ngspm_wave", medium.shear ? "S" : "P"}};
}

Metadata describe_for_file(const Layout& layout) {
  Metadata metadata = describe_versions();
  if (layout.planar) metadata["ngspm_planar"] = "true";
  if (layout.radial) metadata["ngspm_radial"] = "true";
  if (layout.rotation != 0) metadata["ngspm_rotation"] = text(layout.rotation);
  if (!layout.crs.empty() && !fits_its_crs(layout)) metadata["ngspm_crs"] = layout.crs;
  if (layout.kind == Grid::Kind::section && layout.in_degrees())
    metadata["ngspm_sphere_radius"] = text(layout.sphere_radius);
  if (!layout.nonlinloc_transform.empty())
    metadata["ngspm_nonlinloc_transform"] = layout.nonlinloc_transform;
  return metadata;
}

void restore_from_file(const Metadata& metadata, Layout& layout) {
  const auto number = [&](const std::string& key, double otherwise) {
    return metadata.contains(key) ? need_number(metadata.at(key), key) : otherwise;
  };
  if (number("ngspm_format_version", 0) > kFormatVersion) {
    fail("it has format version ", metadata.at("ngspm_format_version"),
         ", and this ngspm reads up to ", kFormatVersion, "; upgrade ngspm");
  }
  layout.planar = metadata.contains("ngspm_planar");
  layout.radial = metadata.contains("ngspm_radial");
  layout.rotation = number("ngspm_rotation", 0);
  if (metadata.contains("ngspm_crs")) layout.crs = metadata.at("ngspm_crs");
  layout.sphere_radius = number("ngspm_sphere_radius", layout.sphere_radius);
  if (metadata.contains("ngspm_nonlinloc_transform"))
    layout.nonlinloc_transform = metadata.at("ngspm_nonlinloc_transform");
}

}  // namespace ngspm::detail

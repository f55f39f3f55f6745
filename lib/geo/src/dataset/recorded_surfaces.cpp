#include "dataset/recorded_surfaces.hpp"

#include <iomanip>

#include "media/layering.hpp"

namespace ngspm::detail {

std::vector<NamedSurface> surfaces_of(const Model& model) {
  const Layering& layering = Layering::of(model);
  std::vector<NamedSurface> surfaces;
  if (model.has_ground()) surfaces.push_back({"ground", layering.ground});
  for (const Layering::Horizon& horizon : layering.horizons)
    surfaces.push_back({horizon.name, horizon.z});
  return surfaces;
}

Metadata describe_surfaces(const std::vector<NamedSurface>& surfaces, bool whole) {
  Metadata metadata;
  for (const auto& [name, z] : surfaces) {
    std::string& names = metadata["ngspm_surfaces"];
    names += (names.empty() ? "" : " ") + name;
    if (z.size() > 1 && !whole) continue;
    std::ostringstream numbers;
    numbers.imbue(std::locale::classic());
    for (const double value : z) numbers << ' ' << std::setprecision(15) << value;
    metadata["ngspm_surface_" + lower(name)] = numbers.str().substr(1);
  }
  return metadata;
}

std::vector<NamedSurface> surfaces_in(
    const Metadata& metadata,
    const std::function<std::vector<double>(const std::string&)>& read_variable) {
  std::vector<NamedSurface> surfaces;
  if (!metadata.contains("ngspm_surfaces")) return surfaces;
  for (const std::string& name : split(metadata.at("ngspm_surfaces"), ' ')) {
    NamedSurface& surface = surfaces.emplace_back(NamedSurface{name, {}});
    const std::string key = "ngspm_surface_" + lower(name);
    if (metadata.contains(key)) {
      for (const std::string& word : split(metadata.at(key), ' '))
        surface.z.push_back(among(word, "nan -nan") ? kNaN : need_number(word, key));
    } else if (read_variable) {
      surface.z = read_variable(variable_for(surface));
    }
    if (surface.z.empty())
      fail("it lacks the values of its surface ", name, "; write the file again");
  }
  return surfaces;
}

}  // namespace ngspm::detail

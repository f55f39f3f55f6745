#include "writers/map_writer.hpp"

#include "field_reader.hpp"
#include "units.hpp"
#include "words.hpp"

namespace ngspm::detail {
namespace {

/// With the wave, if only the model's file gave that, so that it reads back.
std::string label_of(const Model& model, Parameter parameter) {
  const DeclaredWave wave = FieldReader::declared_wave(model);
  const bool general = parameter == Parameter::velocity || parameter == Parameter::slowness;
  if (!general || wave == DeclaredWave::none) return name_of(parameter);
  return text(wave == DeclaredWave::S ? "S" : "P", "-wave ", name_of(parameter));
}

}  // namespace

MapFormat map_format(const std::string& format, const std::string& path) {
  const std::string name = lower(format), extension = format.empty() ? lower_extension(path) : "";
  if (name == "netcdf" || extension == "nc" || extension == "nc4" || extension == "grd" ||
      extension == "cdf")
    return MapFormat::netcdf;
  if (name == "nonlinloc" || name == "nll" || extension == "hdr" || extension == "buf")
    return MapFormat::nonlinloc;
  return MapFormat::raster;
}

std::unique_ptr<MapWriter> make_writer(const std::string& format, const std::string& path,
                                       MapPlan plan) {
  switch (map_format(format, path)) {
    case MapFormat::netcdf:
      return make_netcdf_writer(path, std::move(plan));
    case MapFormat::nonlinloc:
      return make_nonlinloc_writer(path, std::move(plan));
    default:
      return make_raster_writer(format, path, std::move(plan));
  }
}

void write_model(const Model& model, const std::string& format, const std::string& path,
                 MapPlan plan) {
  const MapFormat kind = map_format(format, path);
  if (kind == MapFormat::nonlinloc ||
      (kind == MapFormat::raster && model.grid().dimensions() == 3)) {
    fail("this format cannot hold this model so that it reads back; write NetCDF (.nc)");
  }
  std::vector<Parameter> parameters = all_parameters();
  std::erase_if(parameters, [&](Parameter p) { return !model.has(p); });
  if (parameters.empty()) fail("the model has no parameters to write; set them first");
  for (const Parameter p : parameters)
    plan.layers.push_back({name_of(p), label_of(model, p), si_unit(quantity_of(p))});
  const std::unique_ptr<MapWriter> writer = make_writer(format, path, std::move(plan));
  for (std::size_t n = 0; n < parameters.size(); ++n)
    writer->write(0, n, model.values(parameters[n]));
  writer->close();
}

}  // namespace ngspm::detail

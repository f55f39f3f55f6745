#include "model_file.hpp"

#include "assembly/assembly.hpp"
#include "formats/formats.hpp"
#include "media/field_reader.hpp"
#include "media/layering.hpp"

namespace ngspm::detail {
namespace {

/// With the wave, if only the model's file gave that, so that it reads back.
std::string label_of(const Model& model, Parameter parameter) {
  const DeclaredWave wave = FieldReader::declared_wave(model);
  const bool general = parameter == Parameter::velocity || parameter == Parameter::slowness;
  if (!general || wave == DeclaredWave::none) return name_of(parameter);
  return text(wave == DeclaredWave::S ? "S" : "P", "-wave ", name_of(parameter));
}

/// Records what each layer was given, which the nodes' values cannot show of a thin one. Returns
/// the fields for the layers that this adds to the plan.
std::vector<const Field*> plan_layers(const Model& model, MapPlan& plan) {
  std::vector<const Field*> fields;
  std::vector<std::string> assignments;
  const auto add = [&](const std::string& surface, Parameter parameter, const Field& field) {
    const std::string prefix = surface == "ground" ? "" : surface + ":",
                      name = text(name_of(parameter), "_below_", surface);
    const FieldReader reader(field, model.grid(), name_of(parameter));
    const bool number = reader.constant() && std::isfinite(reader(0, 0, 0));
    assignments.push_back(
        text(prefix, name_of(parameter), "=", number ? text(reader(0, 0, 0)) : "@" + name));
    if (number) return;
    plan.layers.push_back({name, text(name_of(parameter), " as given below the ", surface),
                           unit_of(parameter), "", surface});
    fields.push_back(&field);
  };
  const Layering& layering = Layering::of(model);
  for (const auto& [parameter, field] : Layering::shared_fields(model)) {
    const auto sets = [own = parameter](const Layering::Horizon& horizon) {
      return horizon.fields.contains(own);
    };
    if (std::ranges::any_of(layering.horizons, sets)) add("ground", parameter, field);
  }
  for (const Layering::Horizon& horizon : layering.horizons) {
    for (const auto& [parameter, field] : horizon.fields) add(horizon.name, parameter, field);
  }
  if (!assignments.empty()) plan.metadata["ngspm_parameters"] = joined(assignments, " ");
  return fields;
}

MapPlan plan_parameters(const Model& model, const WriteOptions& options) {
  MapPlan plan(model.grid(), options);
  for (const Parameter p : model.parameters())
    plan.layers.push_back({name_of(p), label_of(model, p), unit_of(p)});
  for (const auto& [key, value] : describe_model(model)) plan.metadata[key] = value;
  plan.surfaces = surfaces_of(model);
  return plan;
}

}  // namespace

void require_model_format(const std::string& path, const Model& model,
                          const WriteOptions& options) {
  const MapFormat kind = map_format(options.format, path);
  if (kind != MapFormat::netcdf && (kind != MapFormat::raster || model.grid().dimensions() == 3))
    fail(path, ": this format cannot hold this model so that it reads back; write NetCDF (.nc)");
  if (model.parameters().empty())
    fail(path, ": the model has no parameters to write; set them first");
  require_metres(model.grid());
  MapPlan plan = plan_parameters(model, options);
  if (!plan_layers(model, plan).empty() && kind != MapFormat::netcdf)
    fail(path, ": this format cannot hold the samples of single layers; write NetCDF (.nc)");
  in_file(path, [&] { make_writer(options.format, path, std::move(plan)); });
}

void write_model(const std::string& file, const Model& model, const WriteOptions& options,
                 const std::vector<ExtraMap>& extras, const Metadata& metadata) {
  MapPlan plan = plan_parameters(model, options);
  const std::vector<const Field*> fields = plan_layers(model, plan);
  for (const ExtraMap& extra : extras) plan.layers.push_back(extra.layer);
  plan.metadata.insert(metadata.begin(), metadata.end());
  const auto writer = make_writer(options.format, file, std::move(plan));
  std::size_t layer = 0;
  for (const Parameter p : model.parameters()) writer->write(0, layer++, model.values(p));
  for (const Field* field : fields)
    writer->write(0, layer++, FieldReader(*field, model.grid(), "").copy(model.grid()));
  for (const ExtraMap& extra : extras) writer->write(0, layer++, *extra.values);
  writer->close();
}

}  // namespace ngspm::detail

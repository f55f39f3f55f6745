#include "formats/formats.hpp"
#include "model_file.hpp"
#include "pick_outputs.hpp"

namespace ngspm {
namespace detail {
namespace {

/// The unit of a derivative by this parameter, as CF spells it.
const char* unit_per(Parameter parameter) {
  constexpr std::array kUnits{"s m-1", "m s-1", "m2 s-2", "1", "degree-1", "Pa-1", "m3 kg-1"};
  return kUnits.at(static_cast<std::size_t>(quantity_of(parameter)));
}

void write_derivatives(const std::string& file, const Model& model, const Misfit& misfit,
                       const WriteOptions& files) {
  MapPlan plan(model.grid(), files);
  for (const auto& [parameter, values] : misfit.derivatives) {
    plan.layers.push_back({text("d_", name_of(parameter)),
                           text("derivative of the misfit by ", name_of(parameter)),
                           unit_per(parameter)});
  }
  plan.metadata["ngspm_misfit"] = text(misfit.value);
  plan.surfaces = surfaces_of(model);
  const auto writer = make_writer(files.format, file, std::move(plan));
  std::size_t layer = 0;
  for (const auto& [parameter, values] : misfit.derivatives)
    writer->write(0, layer++, std::vector<float>(values.begin(), values.end()));
  writer->close();
}

}  // namespace
}  // namespace detail

Misfit write_gradient(const std::string& path, const Survey& survey,
                      const std::vector<Parameter>& parameters, const PickOptions& options,
                      const WriteOptions& files, const Cluster& cluster) {
  using namespace detail;
  require_model_format(path, survey.model, files);
  std::optional<Staging> staging;
  if (cluster.rank == 0) staging.emplace(path, protection_of(survey, files));
  Misfit misfit = misfit_gradient(survey.model, survey.picks, parameters, options, cluster);
  if (!staging) return misfit;
  in_file(path, [&] { write_derivatives(staging->file(), survey.model, misfit, files); });
  commit({&*staging}, files);
  return misfit;
}

}  // namespace ngspm

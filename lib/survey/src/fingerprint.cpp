#include "fingerprint.hpp"

#include "media/field_reader.hpp"
#include "media/layering.hpp"

namespace ngspm::detail {

std::uint64_t fingerprint_of(const Model& model) {
  const Layout layout = layout_of(model.grid());
  std::string words =
      text(layout.crs, layout.planar, layout.sphere_radius, layout.x_per_row, layout.y_per_column,
           static_cast<int>(model.interpolation()), static_cast<int>(model.wave()));
  std::uint64_t result = 0;
  for (const Coordinate& axis : layout.axes) {
    words += text(axis.units, axis.up);
    result = hash(axis.values, result);
  }
  const auto add = [&](const Layering::Fields& fields) {
    for (const auto& [parameter, field] : fields) {
      words += name_of(parameter);
      result = hash(FieldReader(field, model.grid(), "").copy(model.grid()), result);
    }
  };
  add(Layering::shared_fields(model));
  const Layering& layering = Layering::of(model);
  result = hash(layering.ground, result);
  for (const Layering::Horizon& horizon : layering.horizons) {
    words += text(" ", horizon.name, " ");
    result = hash(horizon.z, result);
    add(horizon.fields);
  }
  return hash(words, result + (layering.outside ? fingerprint_of(*layering.outside) : 0));
}

std::uint64_t fingerprint_of(const Job& job) {
  const SurveyOptions& options = job.options();
  std::string words =
      text(version(), static_cast<int>(options.method), static_cast<int>(options.wave),
           options.max_time, joined(job.codes(), " "));
  std::uint64_t result = fingerprint_of(job.model());
  for (const Place& source : job.sources()) {
    words += text(static_cast<int>(source.kind), " ", source.delay);
    for (const std::vector<Point>& part : source.parts) result = hash(part, result);
    if (source.times)
      result = hash(FieldReader(*source.times, job.grid(), "times").copy(job.grid()), result);
  }
  return hash(words, result);
}

}  // namespace ngspm::detail

// The functions of <ngspm/geo.hpp> and <ngspm/nonlinloc.hpp>.
#include <ngspm/geo.hpp>
#include <ngspm/nonlinloc.hpp>

#include "assembly/assembly.hpp"
#include "formats/formats.hpp"
#include "media/field_reader.hpp"
#include "output/staging.hpp"
#include "points/control_file.hpp"
#include "rays/solution.hpp"

namespace ngspm {
namespace {

using namespace detail;

/// Writes one set of maps, whose values `layer` gives, whole or not at all.
void write_layers(const std::string& path, MapPlan plan, const WriteOptions& options,
                  const std::function<void(MapWriter&, std::size_t)>& layer) {
  Staging staging(path, {options.overwrite, options.keep});
  in_file(path, [&] {
    const auto writer = make_writer(options.format, staging.file(), std::move(plan));
    for (std::size_t n = 0; n < writer->plan().layers.size(); ++n) layer(*writer, n);
    writer->close();
  });
  if (options.cancelled && options.cancelled()) throw Cancelled();
  staging.commit();
}

/// With the wave, if only the model's file gave that, so that it reads back.
std::string label_of(const Model& model, Parameter parameter) {
  const DeclaredWave wave = FieldReader::declared_wave(model);
  const bool general = parameter == Parameter::velocity || parameter == Parameter::slowness;
  if (!general || wave == DeclaredWave::none) return name_of(parameter);
  return text(wave == DeclaredWave::S ? "S" : "P", "-wave ", name_of(parameter));
}

}  // namespace

Model read_model(const std::string& path, const ReadOptions& options) {
  return Assembly(path, options).read();
}

Point to_grid(const Grid& grid, const Point& point, const std::string& crs) {
  const Layout layout = layout_of(grid);
  if (grid.kind() == Grid::Kind::section || crs_of(layout).empty())
    fail("the grid has no CRS; read the model with `crs`");
  return Transformer(layout_in(crs), layout)(point);
}

void write(const std::string& path, const Traveltimes& times, const WriteOptions& options) {
  if (is_nonlinloc(path, options.format))
    fail(path, ": NonLinLoc's grids need a station's name; write them with write_tables()");
  const Solution& solution = Solution::of(times);
  MapPlan plan(times.grid(), options);
  plan.layers = {traveltime_layer()};
  plan.metadata.merge(describe_solve(*solution.medium, solution.method));
  if (const auto& point = solution.start.point_source) {
    Place& source = plan.sources.emplace_back();
    source.name = "source1";
    source.parts = {{solution.medium->geometry.point(point->index)}};
    source.delay = solution.start.origin_time;
  }
  write_layers(path, std::move(plan), options, [&](MapWriter& writer, std::size_t layer) {
    writer.write(0, layer, times.values());
  });
}

void write(const std::string& path, const Model& model, const WriteOptions& options) {
  const MapFormat kind = map_format(options.format, path);
  if (kind == MapFormat::nonlinloc || (kind == MapFormat::raster && model.grid().dimensions() == 3))
    fail(path, ": this format cannot hold this model so that it reads back; write NetCDF (.nc)");
  const std::vector<Parameter> parameters = model.parameters();
  if (parameters.empty()) fail(path, ": the model has no parameters to write; set them first");
  require_metres(model.grid());
  MapPlan plan(model.grid(), options);
  for (const Parameter p : parameters)
    plan.layers.push_back({name_of(p), label_of(model, p), unit_of(p)});
  write_layers(path, std::move(plan), options, [&](MapWriter& writer, std::size_t layer) {
    writer.write(0, layer, model.values(parameters[layer]));
  });
}

std::optional<Grid2TimeJob> read_grid2time_job(const std::string& path) {
  return in_file(path, [&] { return ControlFile::job_in(path); });
}

bool is_nonlinloc(const std::string& path, const std::string& format) {
  return map_format(format, path) == MapFormat::nonlinloc;
}

}  // namespace ngspm

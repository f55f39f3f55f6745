// The functions of <ngspm/geo.hpp> and <ngspm/nonlinloc.hpp>.
#include <ngspm/geo.hpp>
#include <ngspm/nonlinloc.hpp>

#include "assembly/assembly.hpp"
#include "formats/formats.hpp"
#include "media/field_reader.hpp"
#include "model_file.hpp"
#include "output/staging.hpp"
#include "points/control_file.hpp"
#include "rays/solution.hpp"

namespace ngspm {
namespace {

using namespace detail;

/// `fill` writes the staged file, which then appears whole or not at all. It replaces none of the
/// model's `files`.
void write_whole(const std::string& path, const WriteOptions& options,
                 const std::shared_ptr<const ModelFiles>& files,
                 const std::function<void(const std::string& file)>& fill) {
  Protection protection{options.overwrite, options.keep};
  if (files) std::ranges::copy(files->kept, std::back_inserter(protection.inputs));
  Staging staging(path, protection);
  in_file(path, [&] { fill(staging.file()); });
  if (options.cancelled && options.cancelled()) throw Cancelled();
  staging.commit();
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
  plan.destination = path;
  plan.metadata.merge(
      describe_solve(*solution.first_leg().medium, solution.method, {solution.phase}));
  if (!solution.phase.empty()) plan.layers[0].long_name = "traveltime of " + solution.phase;
  if (const auto& point = solution.first_leg().start.point_source) {
    Place& source = plan.sources.emplace_back();
    source.name = "source1";
    source.parts = {{solution.medium->geometry.point(point->index)}};
    source.delay = solution.start.origin_time;
  }
  write_whole(path, options, solution.first_leg().medium->files, [&](const std::string& file) {
    const auto writer = make_writer(options.format, file, std::move(plan));
    writer->write(0, 0, times.values());
    writer->close();
  });
}

void write(const std::string& path, const Model& model, const WriteOptions& options) {
  require_model_format(path, model, options);
  write_whole(path, options, FieldReader::files_of(model),
              [&](const std::string& file) { write_model(file, model, options); });
}

std::optional<Grid2TimeJob> read_grid2time_job(const std::string& path) {
  return in_file(path, [&] { return ControlFile::job_in(path); });
}

bool is_nonlinloc(const std::string& path, const std::string& format) {
  return map_format(format, path) == MapFormat::nonlinloc;
}

}  // namespace ngspm

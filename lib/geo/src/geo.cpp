#include <ngspm/geo.hpp>

#include "assembly.hpp"
#include "solution.hpp"
#include "writers/map_writer.hpp"
#include "writers/staging.hpp"

namespace ngspm {
namespace {

void write_staged(const std::string& path, const Grid& grid, const WriteOptions& options,
                  const std::function<void(const std::string&, detail::MapPlan)>& write) {
  detail::Staging staging(path, {options.overwrite, {}});
  detail::MapPlan plan(grid);
  plan.creation_options = options.creation_options;
  detail::in_file(path, [&] { write(staging.file(), plan); });
  staging.commit();
}

}  // namespace

Model read_model(const std::string& path, const ReadOptions& options) {
  return detail::Assembly(path, options).read(false);
}

Point to_grid(const Grid& grid, const Point& point, const std::string& crs) {
  const detail::Layout layout = detail::layout_of(grid);
  if (grid.kind() == Grid::Kind::section || detail::crs_of(layout).empty())
    detail::fail("the grid has no CRS; read the model with ReadOptions::crs");
  return detail::Transformer(detail::layout_in(crs), layout)(point);
}

void write(const std::string& path, const Traveltimes& times, const WriteOptions& options) {
  write_staged(path, times.grid(), options, [&](const std::string& file, detail::MapPlan plan) {
    if (detail::map_format(options.format, path) == detail::MapFormat::nonlinloc)
      detail::fail("NonLinLoc's grids need a station's name; write them with the ngspm program");
    const detail::Solution& solution = detail::Solution::of(times);
    plan.layers = {detail::traveltime_layer()};
    plan.metadata = detail::describe_solve(*solution.medium, solution.method);
    if (const auto& focus = solution.start.focus) {
      detail::Place& source = plan.sources.emplace_back();
      source.name = "source1";
      source.parts = {{solution.medium->geometry.point(focus->index)}};
      source.delay = solution.start.origin_time;
    }
    const auto writer = detail::make_writer(options.format, file, std::move(plan));
    writer->write(0, 0, times.values());
    writer->close();
  });
}

void write(const std::string& path, const Model& model, const WriteOptions& options) {
  write_staged(path, model.grid(), options, [&](const std::string& file, detail::MapPlan plan) {
    detail::write_model(model, options.format, file, std::move(plan));
  });
}

}  // namespace ngspm

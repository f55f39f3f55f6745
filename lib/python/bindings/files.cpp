// Models, sites and pictures.
#include <ngspm/geo.hpp>
#include <ngspm/inspect.hpp>
#include <ngspm/plot.hpp>
#include <ngspm/sites.hpp>

#include "files.hpp"

namespace ngspm::python {
namespace {

Model read(const std::string& path, const py::dict& keywords) {
  const Keywords given(keywords);
  ReadOptions options;
  std::optional<int> interpolation;
  given.take("parameters", options.parameters)
      .take("units", options.units)
      .take("open_options", options.open_options)
      .take("band", options.band)
      .take("crs", options.crs)
      .take("nodata", options.nodata)
      .take("extent", options.extent)
      .take("resolution", options.resolution)
      .take("depth_range", options.depth_range)
      .take("depth_step", options.depth_step)
      .take("dem", options.dem)
      .take("planar", options.planar)
      .take("north_up", options.north_up)
      .take("interpolation", interpolation)
      .take("horizons", options.horizons)
      .take("scales", options.scales)
      .take("reference", options.reference)
      .take("outside", options.outside);
  options.phases = given.phases();
  if (interpolation) options.interpolation = static_cast<Model::Interpolation>(*interpolation);
  options.note = given.listener("notes");
  options.warning = given.listener("warnings");
  const py::gil_scoped_release unlocked;
  return read_model(path, options);
}

std::vector<Site> read_sites(const Model& model, bool sources, const py::dict& keywords) {
  const Keywords given(keywords);
  SiteList list;
  std::vector<std::tuple<std::vector<double>, double, std::string>> points;
  given.take("points", points)
      .take("files", list.files)
      .take("masks", list.masks)
      .take("initial_times", list.initial_times)
      .take("points_crs", list.points_crs)
      .take("point_columns", list.point_columns);
  for (const auto& [coordinates, origin_time, name] : points)
    list.points.push_back({coordinates, origin_time, name});
  list.note = given.listener("warnings");
  const py::gil_scoped_release unlocked;
  return sources ? read_sources(model, list) : read_receivers(model, list);
}

py::dict describe_grid(const Grid& grid) {
  const GridInfo info = inspect(grid);
  py::list axes;
  for (int a = 0; a < grid.dimensions(); ++a) {
    const Axis& axis = grid.axis(a);
    axes.append(py::dict("name"_a = info.axes[a].name, "size"_a = axis.size,
                         "first"_a = axis.origin, "step"_a = axis.step,
                         "units"_a = info.axes[a].units, "up"_a = info.axes[a].up));
  }
  return py::dict("axes"_a = axes, "order"_a = info.order, "geotransform"_a = info.geotransform,
                  "wraps"_a = info.wraps, "distances"_a = info.distances,
                  "crs_name"_a = info.crs_name, "crs_wkt"_a = info.crs_wkt,
                  "axes_wkt"_a = info.axes_wkt);
}

py::dict describe_model(const Model& model, int wave) {
  const ModelInfo info = inspect(model, static_cast<Wave>(wave));
  py::dict parameters;
  for (const ModelInfo::Range& range : info.parameters) {
    parameters[name_of(range.parameter)] =
        py::dict("min"_a = range.min, "max"_a = range.max, "units"_a = range.units,
                 "from"_a = range.from, "read_as"_a = range.read_as);
  }
  py::dict surfaces;
  for (const auto& [name, min, max] : info.surfaces)
    surfaces[name.c_str()] = py::dict("min"_a = min, "max"_a = max);
  return py::dict("grid"_a = describe_grid(model.grid()), "medium"_a = info.medium,
                  "barrier_nodes"_a = info.barrier_nodes, "parameters"_a = parameters,
                  "files"_a = info.files, "surfaces"_a = surfaces);
}

template <class Thing>
void write_file(const std::string& path, const Thing& thing, const py::dict& keywords) {
  const WriteOptions options = write_options(Keywords(keywords));
  const py::gil_scoped_release unlocked;
  write(path, thing, options);
}

void draw(const std::string& map, const std::string& picture, const py::dict& keywords) {
  const Keywords given(keywords);
  PlotOptions options;
  std::optional<std::pair<std::string, double>> slice;
  given.take("source", options.source)
      .take("slice", slice)
      .take("model", options.model)
      .take("rays", options.rays)
      .take("interval", options.interval)
      .take("title", options.title)
      .take("width", options.width)
      .take("plain", options.plain)
      .take("overwrite", options.overwrite);
  if (slice) options.slice = {slice->first, slice->second};
  options.note = given.listener("warnings");
  const py::gil_scoped_release unlocked;
  plot(map, picture, options);
}

}  // namespace

WriteOptions write_options(const Keywords& given) {
  WriteOptions options;
  given.take("format", options.format)
      .take("creation_options", options.creation_options)
      .take("overwrite", options.overwrite)
      .take("float64", options.float64);
  return options;
}

void bind_files(py::module_& module) {
  py::class_<Site>(module, "Site")
      .def(py::init<std::string, const Source&>(), py::keep_alive<1, 3>())
      .def("name", &Site::name)
      .def("named", &Site::named, py::keep_alive<0, 1>())
      .def("position", &Site::position)
      .def("origin_time", &Site::origin_time)
      .def("source", &Site::source, py::keep_alive<0, 1>());
  module.def("read_model", &read);
  module.def("read_sites", &read_sites);
  module.def("describe_grid", &describe_grid);
  module.def("describe_model", &describe_model);
  module.def("to_grid", &to_grid);
  module.def("write", &write_file<Traveltimes>);
  module.def("write", &write_file<Model>);
  module.def("plot", &draw);
}

}  // namespace ngspm::python

// The private module ngspm._ngspm. ngspm/__init__.py gives it its public face.
//
// Arrays cross as plain buffers. pybind11's own array types read NumPy's structs, and before its
// version 2.12 they read those of NumPy 2 wrongly.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <ngspm/ngspm.hpp>
#include <ngspm/sensitivity.hpp>

#ifdef NGSPM_WITH_GEO
#include <ngspm/geo.hpp>

#include "crs.hpp"
#endif

namespace py = pybind11;
using namespace ngspm;

namespace {

using Unlocked = py::call_guard<py::gil_scoped_release>;

/// Looks at an aligned float32 or float64 array whose axes are the grid's, x first.
Field view_of(const py::buffer& array) {
  const py::buffer_info info = array.request();
  Field::Strides strides{};
  for (int a = 0; a < info.ndim; ++a) strides.at(a) = info.strides[a] / info.itemsize;
  if (info.itemsize == sizeof(float)) return {static_cast<const float*>(info.ptr), strides};
  return {static_cast<const double*>(info.ptr), strides};
}

/// A NumPy array with a copy of these numbers.
template <class Number>
py::object array_of(const Number* first, std::size_t count) {
  const py::bytearray bytes(reinterpret_cast<const char*>(first), count * sizeof(Number));
  return py::module_::import("numpy").attr("frombuffer")(bytes,
                                                         py::format_descriptor<Number>::format());
}

Grid make_grid(const std::string& letters,
               const std::vector<std::tuple<std::size_t, double, double>>& axes) {
  const auto made = [&](int a) {
    return std::apply([](auto... parts) { return Axis{parts...}; }, axes.at(a));
  };
  if (letters == "xyz") return Grid::volume(made(0), made(1), made(2));
  return letters == "xy" ? Grid::map(made(0), made(1)) : Grid::section(made(0), made(1));
}

/// Between two calls of the callback Python may run, and Ctrl-C is noticed.
Traveltimes solve_unlocked(const Solver& solver, const Source& source, int method, int threads,
                           double max_time, const py::object& progress) {
  Options options{static_cast<Method>(method), threads, max_time, {}};
  constexpr std::size_t kLongSolve = 1000000;  // a short one is not worth the waits for the lock
  if (!progress.is_none() || solver.grid().size() > kLongSolve) {
    options.progress = [&](double fraction) {
      const py::gil_scoped_acquire locked;
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (progress.is_none()) return true;
      const py::object answer = progress(fraction);
      return answer.is_none() || py::bool_(answer);
    };
  }
  const py::gil_scoped_release unlocked;
  return solver.solve(source, options);
}

/// The time and the slowness at each point, as rows of four. The points are the rows of a
/// contiguous float64 array.
py::object sample(const Traveltimes& times, const py::buffer& points, bool with_slowness) {
  const py::buffer_info info = points.request();
  std::vector<double> rows;
  {
    const py::gil_scoped_release unlocked;
    rows.reserve(4 * info.shape[0]);
    for (py::ssize_t n = 0; n < info.shape[0]; ++n) {
      Point point{};
      std::copy_n(static_cast<const double*>(info.ptr) + n * info.shape[1], info.shape[1],
                  point.begin());
      const Direction slowness = with_slowness ? times.slowness_at(point) : Direction{};
      rows.insert(rows.end(), {times.at(point), slowness[0], slowness[1], slowness[2]});
    }
  }
  return array_of(rows.data(), rows.size());
}

/// The values, the columns and the rows' starts, as SciPy's csr_matrix takes them.
py::tuple sensitivity_rows(const Model& model, const Solver& solver, const std::vector<Ray>& rays,
                           const std::string& name) {
  Eigen::SparseMatrix<double, Eigen::RowMajor> matrix;
  {
    const py::gil_scoped_release unlocked;
    matrix = sensitivity(model, solver, rays, parameter_named(name));
    matrix.makeCompressed();
  }
  return py::make_tuple(array_of(matrix.valuePtr(), matrix.nonZeros()),
                        array_of(matrix.innerIndexPtr(), matrix.nonZeros()),
                        array_of(matrix.outerIndexPtr(), rays.size() + 1));
}

void bind_core(py::module_& module) {
  py::class_<Grid>(module, "Grid")
      .def(py::init(&make_grid))
      .def("node", &Grid::node)
      .def("axes", [](const Grid& grid) {
        std::vector<std::tuple<std::size_t, double, double>> axes;
        axes.reserve(grid.dimensions());
        for (int a = 0; a < grid.dimensions(); ++a)
          axes.emplace_back(grid.axis(a).size, grid.axis(a).origin, grid.axis(a).step);
        return axes;
      });
  py::class_<Model>(module, "Model")
      .def(py::init<Grid>())
      .def("copy", [](const Model& model) { return model; })
      .def("has", [](const Model& model,
                     const std::string& name) { return model.has(parameter_named(name)); })
      .def("grid", &Model::grid, py::return_value_policy::copy)
      .def("view",
           [](Model& model, const std::string& name, const py::buffer& array) {
             model.set(parameter_named(name), view_of(array));
           })
      .def("values", [](const Model& model, const std::string& name) {
        const std::vector<float> values = model.values(parameter_named(name));
        return array_of(values.data(), values.size());
      });
  py::class_<Source>(module, "Source")
      .def(py::init<const Point&>())
      .def_static("lines", &Source::lines)
      .def_static("polygon", &Source::polygon)
      .def_static(
          "initial_times",
          [](const py::buffer& array) { return Source::initial_times(view_of(array)); },
          py::keep_alive<0, 1>())
      .def("delayed", &Source::delayed, py::keep_alive<0, 1>());
  py::class_<Ray>(module, "Ray")
      .def_property_readonly("status", [](const Ray& ray) { return static_cast<int>(ray.status); })
      .def_readonly("time", &Ray::time)
      .def_readonly("path_time", &Ray::path_time)
      .def_readonly("takeoff", &Ray::takeoff)
      .def_readonly("arrival", &Ray::arrival)
      .def_readonly("slowness", &Ray::slowness)
      .def_readonly("path", &Ray::path);
  py::class_<Traveltimes>(module, "Traveltimes", py::buffer_protocol())
      .def_buffer([](const Traveltimes& times) {
        return py::buffer_info(times.values().data(), std::ssize(times.values()));
      })
      .def("unreached", &Traveltimes::unreached)
      .def("sample", &sample)
      .def("ray_to", &Traveltimes::ray_to, Unlocked());
  py::class_<Solver>(module, "Solver")
      .def(py::init([](const Model& model, int wave, int threads) {
        const py::gil_scoped_release unlocked;
        return Solver(model, static_cast<Wave>(wave), threads);
      }))
      .def("solve", &solve_unlocked);
  module.def("sensitivity", &sensitivity_rows);
}

#ifdef NGSPM_WITH_GEO
Model read(const std::string& path, const py::dict& given, std::vector<std::string>& notes,
           std::vector<std::string>& warnings) {
  ReadOptions options;
  const auto take = [&](const char* key, auto& member) {
    try {
      if (!given[key].is_none())
        member = given[key].cast<std::remove_reference_t<decltype(member)>>();
    } catch (const py::cast_error&) {
      throw py::type_error(std::string(key) + " has the wrong type; see help(ngspm.read_model)");
    }
  };
  take("parameters", options.parameters);
  take("units", options.units);
  take("open_options", options.open_options);
  take("band", options.band);
  take("crs", options.crs);
  take("nodata", options.nodata);
  take("extent", options.extent);
  take("resolution", options.resolution);
  take("depth_range", options.depth_range);
  take("depth_step", options.depth_step);
  take("dem", options.dem);
  take("planar", options.planar);
  options.note = [&](const std::string& note) { notes.push_back(note); };
  options.warning = [&](const std::string& note) { warnings.push_back(note); };
  const py::gil_scoped_release unlocked;
  return read_model(path, options);
}

void bind_geo(py::module_& module) {
  module.def("read_model", [](const std::string& path, const py::dict& options) {
    std::vector<std::string> notes, warnings;
    Model model = read(path, options, notes, warnings);
    return std::tuple(std::move(model), notes, warnings);
  });
  module.def("describe", [](const Grid& grid) {
    const detail::Layout layout = detail::layout_of(grid);
    std::vector<std::pair<std::string, std::string>> labels;
    labels.reserve(grid.dimensions());
    for (int a = 0; a < grid.dimensions(); ++a)
      labels.emplace_back(layout.axes[a].name, layout.axes[a].units);
    return std::tuple(labels, layout.order, detail::crs_of_axes(layout), layout.rotated());
  });
  module.def("to_grid", &to_grid);
  module.def(
      "write",
      [](const std::string& path, const Traveltimes& times, const std::string& format,
         const std::vector<std::string>& creation_options, bool overwrite) {
        write(path, times, {format, creation_options, overwrite});
      },
      Unlocked());
}
#endif

}  // namespace

PYBIND11_MODULE(_ngspm, module) {
  const auto& error = py::register_exception<Error>(module, "Error", PyExc_ValueError);
  py::register_exception<Cancelled>(module, "Cancelled", error.ptr());
  py::register_exception<OutOfMemory>(module, "OutOfMemory",
                                      py::make_tuple(error, py::handle(PyExc_MemoryError)));
  for (const char* name : {"Error", "Cancelled", "OutOfMemory"})
    module.attr(name).attr("__module__") = "ngspm";
  module.def("version", &version);
  bind_core(module);
#ifdef NGSPM_WITH_GEO
  bind_geo(module);
#endif
}

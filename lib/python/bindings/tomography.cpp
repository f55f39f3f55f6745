// Gradients and inversions in memory.
#include "tomography.hpp"

#include <ngspm/gradient.hpp>

namespace ngspm::python {
namespace {

template <class Number>
py::object array_of(const std::vector<Number>& values) {
  return python::array_of(values.data(), values.size());
}

template <class Number>
py::dict by_name(const std::map<Parameter, std::vector<Number>>& maps) {
  py::dict named;
  for (const auto& [parameter, values] : maps) named[name_of(parameter)] = array_of(values);
  return named;
}

template <class Value>
std::map<Parameter, Value> by_parameter(const Keywords& given, const char* key) {
  std::map<std::string, Value> named;
  given.take(key, named);
  std::map<Parameter, Value> result;
  for (const auto& [name, value] : named) result[parameter_named(name)] = value;
  return result;
}

py::tuple as_tuple(const Prediction& prediction) {
  return py::make_tuple(array_of(prediction.times), prediction.problems);
}

py::tuple as_tuple(const Iteration& iteration) {
  return py::make_tuple(iteration.number, iteration.rms, iteration.chi, iteration.roughness,
                        iteration.weight);
}

py::tuple predicted(const Model& model, const py::iterable& rows, const py::object& progress,
                    const py::dict& keywords) {
  const Keywords given(keywords);
  const PickOptions options = pick_options(given, progress);
  const std::vector<Pick> picks = picks_from(rows);
  return as_tuple(unlocked([&] { return predict(model, picks, options); }));
}

py::tuple differentiated(const Model& model, const py::iterable& rows, const py::object& progress,
                         const py::object& sum, const py::dict& keywords) {
  const Keywords given(keywords);
  const PickOptions options = pick_options(given, progress);
  const std::vector<Pick> picks = picks_from(rows);
  const std::vector<Parameter> parameters = parameters_in(given);
  const Cluster cluster = given.cluster(sum);
  const Misfit misfit =
      unlocked([&] { return misfit_gradient(model, picks, parameters, options, cluster); });
  return py::make_tuple(misfit.value, as_tuple(misfit.prediction), by_name(misfit.derivatives));
}

py::dict inverted(const Model& start, const py::iterable& rows, const py::object& progress,
                  const py::object& report, const py::dict& keywords) {
  const Keywords given(keywords);
  const InversionOptions options = inversion_options(given, progress, report);
  const std::vector<Pick> picks = picks_from(rows);
  return as_dict(unlocked([&] { return invert(start, picks, options); }));
}

}  // namespace

std::vector<Pick> picks_from(const py::iterable& rows) {
  std::vector<Pick> picks;
  for (const py::handle row : rows)
    picks.push_back(
        std::apply([](auto&&... members) { return Pick{members...}; }, row.cast<Row>()));
  return picks;
}

PickOptions pick_options(const Keywords& given, const py::object& progress) {
  PickOptions options;
  int wave = 0;
  given.take("wave", wave).take("threads", options.threads).take("error", options.error);
  options.wave = static_cast<Wave>(wave);
  options.progress = reporting_to(progress);
  options.note = options.warning = given.listener("warnings");
  return options;
}

std::vector<Parameter> parameters_in(const Keywords& given) {
  std::vector<std::string> names;
  given.take("parameters", names);
  std::vector<Parameter> parameters(names.size());
  std::ranges::transform(names, parameters.begin(), parameter_named);
  return parameters;
}

InversionOptions inversion_options(const Keywords& given, const py::object& progress,
                                   const py::object& report) {
  InversionOptions options{pick_options(given, progress), parameters_in(given),
                           by_parameter<double>(given, "smoothing")};
  options.bounds = by_parameter<std::array<double, 2>>(given, "bounds");
  given.take("smoothing_along", options.smoothing_along)
      .take("damping", options.damping)
      .take("robust", options.robust)
      .take("coarsening", options.coarsening)
      .take("iterations", options.iterations)
      .take("checkerboard", options.checkerboard);
  options.report = [&report](const Iteration& iteration) {
    const py::gil_scoped_acquire locked;
    report(as_tuple(iteration));
  };
  return options;
}

py::dict as_dict(const Inversion& found) {
  return py::dict(
      "model"_a = found.model, "last"_a = as_tuple(found.last), "fits"_a = found.fits,
      "prediction"_a = as_tuple(found.prediction), "coverage"_a = array_of(found.coverage),
      "checkerboard"_a = array_of(found.checkerboard), "recovered"_a = by_name(found.recovered));
}

void bind_tomography(py::module_& module) {
  py::class_<Gradient>(module, "Gradient")
      .def(py::init<const Model&, const Solver&, int>())
      .def("add",
           py::overload_cast<const Traveltimes&, const std::vector<Point>&,
                             const std::vector<double>&>(&Gradient::add),
           Unlocked())
      .def("add_field",
           [](Gradient& gradient, const Traveltimes& times, const py::buffer& array) {
             const Field weights = view_of(array);
             return unlocked([&] { return gradient.add(times, weights); });
           })
      .def("by", [](const Gradient& gradient, const std::string& name) {
        return array_of(unlocked([&] { return gradient.by(parameter_named(name)); }));
      });
  module.def("predict", &predicted);
  module.def("misfit_gradient", &differentiated);
  module.def("invert", &inverted);
}

}  // namespace ngspm::python

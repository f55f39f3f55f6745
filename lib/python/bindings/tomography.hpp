#pragma once

#include <ngspm/tomography.hpp>

#include "bindings.hpp"

namespace ngspm::python {

/// A pick crosses as a tuple of its members, in their order.
using Row = std::tuple<Point, Point, double, double, std::string, double, std::string, std::string,
                       std::string, std::string>;
std::vector<Pick> picks_from(const py::iterable& rows);

/// The options refer to `given` and to the functions.
PickOptions pick_options(const Keywords& given, const py::object& progress);
InversionOptions inversion_options(const Keywords& given, const py::object& progress,
                                   const py::object& report);

std::vector<Parameter> parameters_in(const Keywords& given);
py::dict as_dict(const Inversion& found);

}  // namespace ngspm::python

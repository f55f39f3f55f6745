#pragma once

#include <ngspm/geo.hpp>

#include "bindings.hpp"

namespace ngspm::python {

WriteOptions write_options(const Keywords& given);

}  // namespace ngspm::python

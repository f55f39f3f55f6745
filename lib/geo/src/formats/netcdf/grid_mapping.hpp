// Where a NetCDF variable lies on the Earth.
#pragma once

#include "base/netcdf_file.hpp"
#include "dataset/dataset.hpp"

namespace ngspm::detail {

/// Gives a layout, whose axes are read, the CRS and any geotransform that the file declares for
/// the variable; or the reason why a CRS that it speaks of cannot be used.
void read_crs(const NetcdfVariable& variable, Layout& layout);

}  // namespace ngspm::detail

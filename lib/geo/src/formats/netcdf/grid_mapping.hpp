// Where a NetCDF variable lies on the Earth.
#pragma once

#include "base/netcdf_file.hpp"
#include "dataset/dataset.hpp"

namespace ngspm::detail {

/// Gives a layout, whose axes are read, the CRS and any geotransform that the file declares for
/// the variable.
void read_crs(const std::string& path, const NetcdfVariable& variable, const OpenOptions& options,
              Layout& layout);

}  // namespace ngspm::detail

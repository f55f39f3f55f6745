#pragma once

#include "base/netcdf_file.hpp"
#include "output/map_writer.hpp"

namespace ngspm::detail {

struct Chunking {
  int level = 0;           ///< of deflation; 0 stores plain arrays
  std::size_t planes = 0;  ///< of the slowest axis in a chunk
};

/// Defines a CF file's dimensions, coordinates, CRS, sources and layers, and writes all but the
/// layers' values. Returns the layers' variables.
std::vector<int> write_cf_header(const NetcdfFile& file, const MapPlan& plan, const Layout& layout,
                                 const Chunking& chunking, const std::string& scratch_path);

}  // namespace ngspm::detail

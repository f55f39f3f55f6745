// The numbers in a NetCDF variable, unpacked.
#pragma once

#include "base/netcdf_file.hpp"
#include "dataset/dataset.hpp"

namespace ngspm::detail {

/// Where a variable's samples lie in the file.
struct Hyperslab {
  int variable;
  std::vector<int> axis_of;          ///< for each dimension; -1 for one that is held
  std::vector<std::size_t> held_at;  ///< its index there
};

/// `order` lists the window's axes as the file has them, slowest first.
std::vector<float> read_window(const NetcdfGroup& file, const Hyperslab& slab,
                               const std::vector<int>& order, const Window& window,
                               const OpenOptions& options);

/// All of a small variable, in the file's order.
std::vector<double> read_list(const NetcdfVariable& variable);

}  // namespace ngspm::detail

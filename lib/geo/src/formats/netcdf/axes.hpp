// What the dimensions of a NetCDF variable stand for.
#pragma once

#include "base/netcdf_file.hpp"
#include "dataset/dataset.hpp"

namespace ngspm::detail {

class NetcdfDimension {
 public:
  /// Its coordinates are the variable of its own name, or else one that `owner` lists along it.
  NetcdfDimension(const NetcdfVariable& owner, int id, const OpenOptions& options);

  const std::string& name() const { return name_; }
  bool has_coordinates() const { return coordinates_.has_value(); }

  /// 'x', 'y', 'z' or 0: by attributes and names, never by position.
  char letter() const;

  Coordinate as_axis(char letter) const;

  /// The index at which it is held, if it is no axis.
  std::size_t held_index() const;

 private:
  std::string attribute(const char* name) const;
  std::vector<double> values() const;
  std::string units(char letter) const;
  bool is_height() const;
  void read_bounds(Coordinate& axis) const;

  NetcdfVariable owner_;
  const OpenOptions& options_;
  int id_;
  std::string name_;
  std::optional<NetcdfVariable> coordinates_;
  std::string label_;  ///< its coordinates' name, or else its own
};

}  // namespace ngspm::detail

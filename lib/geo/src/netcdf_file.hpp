// NetCDF-C with exceptions and ownership.
#pragma once

#include <netcdf.h>

#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace ngspm::detail {

/// NetCDF-C and HDF5 keep unguarded global state, so every call into them is made while one of
/// these lives. It also keeps HDF5 from printing, which NetCDF-C arranges for its first thread
/// only.
class NetcdfLock {
 public:
  NetcdfLock();
  ~NetcdfLock();
  NetcdfLock(const NetcdfLock&) = delete;
  NetcdfLock& operator=(const NetcdfLock&) = delete;

 private:
  std::unique_lock<std::recursive_mutex> lock_;
  std::function<void()> restore_printing_;
};

/// Use it under a NetcdfLock.
class NetcdfFile {
 public:
  enum class Mode { read, create };

  NetcdfFile(const std::string& path, Mode mode);
  ~NetcdfFile();
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;

  int id() const { return id_; }
  void check(int status) const;

  /// Unlike the destructor, reports a failure to write.
  void close();

  int variable_count() const;
  std::optional<int> find_variable(const std::string& name) const;
  std::string variable_name(int variable) const;
  nc_type type_of(int variable) const;
  std::vector<int> dimensions_of(int variable) const;
  std::string dimension_name(int dimension) const;
  std::size_t dimension_size(int dimension) const;

  std::vector<std::string> attribute_names(int variable) const;
  std::string words(int variable, const std::string& attribute) const;  ///< empty if absent
  std::vector<double> numbers(int variable,
                              const std::string& attribute) const;  ///< none if absent

  /// All of a scalar or a list of strings.
  std::vector<std::string> strings(int variable) const;

  void set(int variable, const std::string& attribute, const std::string& value) const;
  void set(int variable, const std::string& attribute, const std::vector<double>& values) const;

 private:
  void require_whole(const std::string& path) const;
  int id_ = -1;
  Mode mode_;
};

}  // namespace ngspm::detail

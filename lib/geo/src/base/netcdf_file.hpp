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

/// A group of an open file, which may be its root. Use it under a NetcdfLock.
class NetcdfGroup {
 public:
  enum class Mode { read, create };

  int id() const { return id_; }
  void check(int status) const;

  std::vector<NetcdfGroup> children() const;
  std::optional<NetcdfGroup> parent() const;
  std::string path() const;  ///< without the first slash, and so empty for the root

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

 protected:
  NetcdfGroup(int id, Mode mode) : id_(id), mode_(mode) {}

  int id_;
  Mode mode_;
};

/// A variable; or with NC_GLOBAL, its group's own attributes.
struct NetcdfVariable {
  NetcdfGroup group;
  int id;

  std::string name() const { return group.variable_name(id); }
  std::vector<int> dimensions() const { return group.dimensions_of(id); }

  /// An attribute, by its name in any letter case; empty if it is absent.
  std::string words(const std::string& attribute) const;

  /// The variable that an attribute here means by a name or a path. As CF says, a name is looked
  /// for in this group and then in those above it.
  std::optional<NetcdfVariable> find(const std::string& name) const;

  /// An attribute of this variable's group, or of the nearest one above that has it.
  std::string global(const std::string& attribute) const;
};

class NetcdfFile : public NetcdfGroup {
 public:
  NetcdfFile(const std::string& path, Mode mode);
  ~NetcdfFile();
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;

  /// Unlike the destructor, reports a failure to write.
  void close();

 private:
  void require_whole(const std::string& path) const;
};

}  // namespace ngspm::detail

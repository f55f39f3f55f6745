#include "base/netcdf_file.hpp"

#include <hdf5.h>

#include <array>
#include <filesystem>

#include "support/text.hpp"

namespace ngspm::detail {
namespace {

using Name = std::array<char, NC_MAX_NAME + 1>;

std::size_t padded(std::size_t bytes) { return (bytes + 3) / 4 * 4; }

std::vector<std::string> taken(std::vector<char*>& owned) {
  std::vector<std::string> result;
  result.reserve(owned.size());
  for (const char* item : owned) result.emplace_back(item ? item : "");
  nc_free_string(owned.size(), owned.data());
  return result;
}

}  // namespace

NetcdfLock::NetcdfLock() {
  static std::recursive_mutex mutex;
  lock_ = std::unique_lock(mutex);
  nc_initialize();  // first, so that its own choice is what gets restored
  H5E_auto2_t handler = nullptr;
  void* data = nullptr;
  H5Eget_auto2(H5E_DEFAULT, &handler, &data);
  restore_printing_ = [=] { H5Eset_auto2(H5E_DEFAULT, handler, data); };
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

NetcdfLock::~NetcdfLock() { restore_printing_(); }

NetcdfFile::NetcdfFile(const std::string& path, Mode mode) : NetcdfGroup(-1, mode) {
  // An absolute path is never mistaken for a URL.
  const std::string full = std::filesystem::absolute(path).string();
  if (mode == Mode::create) {
    check(nc_create(full.c_str(), NC_NETCDF4 | NC_CLOBBER, &id_));
    return;
  }
  check(nc_open(full.c_str(), NC_NOWRITE, &id_));
  try {
    require_whole(full);
  } catch (...) {
    nc_close(id_);
    throw;
  }
}

NetcdfFile::~NetcdfFile() {
  const NetcdfLock lock;
  if (id_ >= 0) nc_close(id_);
}

void NetcdfFile::close() {
  const int status = nc_close(id_);
  id_ = -1;
  check(status);
}

void NetcdfGroup::check(int status) const {
  if (status == NC_NOERR) return;
  if (mode_ == Mode::read)
    fail("it cannot be read as NetCDF (", nc_strerror(status),
         "); it may be truncated or damaged, so copy it again");
  fail("it cannot be written (", nc_strerror(status), "); check that the disk has room");
}

/// The library reads zeros past the end of a classic file, and those would become barriers. So
/// this adds up the least size that the header implies.
void NetcdfFile::require_whole(const std::string& path) const {
  int format = 0, dimensions = 0;
  check(nc_inq_format(id_, &format));
  if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC) return;
  const std::size_t count = format == NC_FORMAT_CDF5 ? 8 : 4,
                    offset = format == NC_FORMAT_CLASSIC ? 4 : 8;
  const auto bytes_of = [&](nc_type type) {
    std::size_t bytes = 0;
    check(nc_inq_type(id_, type, nullptr, &bytes));
    return bytes;
  };
  std::size_t header = 4 + count + 2 * (4 + count);
  double data = 0;
  check(nc_inq_ndims(id_, &dimensions));
  for (int d = 0; d < dimensions; ++d) header += 2 * count + padded(dimension_name(d).size());
  for (int v = NC_GLOBAL; v < variable_count(); ++v) {
    header += 4 + count;
    for (const std::string& name : attribute_names(v)) {
      nc_type type = NC_NAT;
      std::size_t length = 0;
      check(nc_inq_att(id_, v, name.c_str(), &type, &length));
      header += 2 * count + 4 + padded(name.size()) + padded(length * bytes_of(type));
    }
    if (v == NC_GLOBAL) continue;
    header += (3 + dimensions_of(v).size()) * count + padded(variable_name(v).size()) + 4 + offset;
    auto bytes = static_cast<double>(bytes_of(type_of(v)));
    for (const int d : dimensions_of(v)) bytes *= static_cast<double>(dimension_size(d));
    data += bytes;
  }
  const double least = static_cast<double>(header) + data,
               size = static_cast<double>(std::filesystem::file_size(path));
  if (size < least)
    fail("it is truncated: it has ", size, " bytes, and its header describes ", least,
         "; copy it again");
}

std::vector<NetcdfGroup> NetcdfGroup::children() const {
  int count = 0;
  check(nc_inq_grps(id_, &count, nullptr));
  std::vector<int> ids(count);
  check(nc_inq_grps(id_, nullptr, ids.data()));
  std::vector<NetcdfGroup> groups;
  groups.reserve(ids.size());
  for (const int id : ids) groups.push_back({id, mode_});
  return groups;
}

std::optional<NetcdfGroup> NetcdfGroup::parent() const {
  int id = 0;
  if (nc_inq_grp_parent(id_, &id) != NC_NOERR) return std::nullopt;
  return NetcdfGroup(id, mode_);
}

std::string NetcdfGroup::path() const {
  const std::optional<NetcdfGroup> above = parent();
  if (!above) return "";
  Name name{};
  check(nc_inq_grpname(id_, name.data()));
  return above->parent() ? above->path() + "/" + name.data() : name.data();
}

int NetcdfGroup::variable_count() const {
  int count = 0;
  check(nc_inq_nvars(id_, &count));
  return count;
}

std::optional<int> NetcdfGroup::find_variable(const std::string& name) const {
  int variable = 0;
  return nc_inq_varid(id_, name.c_str(), &variable) == NC_NOERR ? std::optional(variable)
                                                                : std::nullopt;
}

std::string NetcdfGroup::variable_name(int variable) const {
  Name name{};
  check(nc_inq_varname(id_, variable, name.data()));
  return name.data();
}

nc_type NetcdfGroup::type_of(int variable) const {
  nc_type type = NC_NAT;
  check(nc_inq_vartype(id_, variable, &type));
  return type;
}

std::vector<int> NetcdfGroup::dimensions_of(int variable) const {
  int count = 0;
  check(nc_inq_varndims(id_, variable, &count));
  std::vector<int> dimensions(count);
  check(nc_inq_vardimid(id_, variable, dimensions.data()));
  return dimensions;
}

std::string NetcdfGroup::dimension_name(int dimension) const {
  Name name{};
  check(nc_inq_dimname(id_, dimension, name.data()));
  return name.data();
}

std::size_t NetcdfGroup::dimension_size(int dimension) const {
  std::size_t size = 0;
  check(nc_inq_dimlen(id_, dimension, &size));
  return size;
}

std::vector<std::string> NetcdfGroup::attribute_names(int variable) const {
  int count = 0;
  check(nc_inq_varnatts(id_, variable, &count));
  std::vector<std::string> names;
  for (int n = 0; n < count; ++n) {
    Name name{};
    check(nc_inq_attname(id_, variable, n, name.data()));
    names.emplace_back(name.data());
  }
  return names;
}

std::string NetcdfGroup::words(int variable, const std::string& attribute) const {
  nc_type type = NC_NAT;
  std::size_t length = 0;
  if (nc_inq_att(id_, variable, attribute.c_str(), &type, &length) != NC_NOERR) return "";
  if (type == NC_STRING) {
    std::vector<char*> owned(length);
    check(nc_get_att_string(id_, variable, attribute.c_str(), owned.data()));
    return joined(taken(owned), " ");
  }
  if (type != NC_CHAR) return "";
  std::vector<char> letters(length + 1);
  check(nc_get_att_text(id_, variable, attribute.c_str(), letters.data()));
  return letters.data();
}

std::vector<double> NetcdfGroup::numbers(int variable, const std::string& attribute) const {
  nc_type type = NC_NAT;
  std::size_t length = 0;
  if (nc_inq_att(id_, variable, attribute.c_str(), &type, &length) != NC_NOERR || type == NC_CHAR ||
      type >= NC_STRING)
    return {};
  std::vector<double> values(length);
  check(nc_get_att_double(id_, variable, attribute.c_str(), values.data()));
  return values;
}

std::vector<std::string> NetcdfGroup::strings(int variable) const {
  const std::vector<int> dimensions = dimensions_of(variable);
  if (type_of(variable) != NC_STRING || dimensions.size() > 1) return {};
  std::vector<char*> owned(dimensions.empty() ? 1 : dimension_size(dimensions[0]));
  check(nc_get_var_string(id_, variable, owned.data()));
  return taken(owned);
}

void NetcdfGroup::set(int variable, const std::string& attribute, const std::string& value) const {
  check(nc_put_att_text(id_, variable, attribute.c_str(), value.size(), value.data()));
}

void NetcdfGroup::set(int variable, const std::string& attribute,
                      const std::vector<double>& values) const {
  check(
      nc_put_att_double(id_, variable, attribute.c_str(), NC_DOUBLE, values.size(), values.data()));
}

std::string NetcdfVariable::words(const std::string& attribute) const {
  std::string found = group.words(id, attribute);
  for (const std::string& name :
       found.empty() ? group.attribute_names(id) : std::vector<std::string>()) {
    if (lower(name) == lower(attribute)) found = group.words(id, name);
  }
  return found;
}

std::optional<NetcdfVariable> NetcdfVariable::find(const std::string& name) const {
  const std::size_t slash = name.find('/');
  const std::string head = name.substr(0, slash);
  const std::optional<NetcdfGroup> above = group.parent();
  if (slash == std::string::npos) {
    if (const std::optional<int> found = group.find_variable(name))
      return NetcdfVariable{group, *found};
  } else if (head == ".." || (head.empty() && !above)) {
    return NetcdfVariable{above.value_or(group), NC_GLOBAL}.find(name.substr(slash + 1));
  } else {
    for (const NetcdfGroup& child : group.children()) {
      if (std::filesystem::path(child.path()).filename() == head)
        return NetcdfVariable{child, NC_GLOBAL}.find(name.substr(slash + 1));
    }
  }
  return above ? NetcdfVariable{*above, NC_GLOBAL}.find(name) : std::nullopt;
}

std::string NetcdfVariable::global(const std::string& attribute) const {
  const std::string own = NetcdfVariable{group, NC_GLOBAL}.words(attribute);
  const std::optional<NetcdfGroup> above = group.parent();
  return own.empty() && above ? NetcdfVariable{*above, NC_GLOBAL}.global(attribute) : own;
}

}  // namespace ngspm::detail

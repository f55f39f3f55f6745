#include "formats/netcdf/samples.hpp"

#include <algorithm>
#include <cmath>

#include "base/words.hpp"
#include "dataset/slabs.hpp"

namespace ngspm::detail {
namespace {

/// From stored values to real ones, by the attributes of CF's sections 2.5.1 and 8.1.
class Unpacker {
 public:
  Unpacker(const NetcdfGroup& file, int variable)
      : missing_(file.numbers(variable, "missing_value")) {
    const auto first = [&](const char* name, double otherwise) {
      const std::vector<double> values = file.numbers(variable, name);
      return values.empty() ? to_number(file.words(variable, name)).value_or(otherwise) : values[0];
    };
    const nc_type type = file.type_of(variable);
    const std::map<nc_type, double> default_fill{{NC_SHORT, NC_FILL_SHORT},
                                                 {NC_USHORT, NC_FILL_USHORT},
                                                 {NC_INT, NC_FILL_INT},
                                                 {NC_UINT, NC_FILL_UINT},
                                                 {NC_INT64, static_cast<double>(NC_FILL_INT64)},
                                                 {NC_UINT64, static_cast<double>(NC_FILL_UINT64)},
                                                 {NC_FLOAT, NC_FILL_FLOAT},
                                                 {NC_DOUBLE, NC_FILL_DOUBLE}};
    missing_.push_back(
        first("_FillValue", default_fill.contains(type) ? default_fill.at(type) : kNaN));
    for (const char* name : {"missing_value", "nodata", "nodatavals"})
      missing_.push_back(first(name, kNaN));
    if (file.dimensions_of(variable).size() > 1)
      std::ranges::copy(file.numbers(NC_GLOBAL, "missing_value"), std::back_inserter(missing_));
    std::erase_if(missing_, [](double value) { return std::isnan(value); });
    for (double& value : missing_) value = type == NC_FLOAT ? static_cast<float>(value) : value;
    const std::vector<double> range = file.numbers(variable, "valid_range");
    low_ = range.size() == 2 ? range[0] : first("valid_min", -kInfinity);
    high_ = range.size() == 2 ? range[1] : first("valid_max", kInfinity);
    if (type == NC_FLOAT)
      std::tie(low_, high_) = std::pair(static_cast<float>(low_), static_cast<float>(high_));
    scale_ = first("scale_factor", 1);
    offset_ = first("add_offset", 0);
    if (lower(file.words(variable, "_Unsigned")) == "true")
      wrap_ = type == NC_BYTE ? 256 : type == NC_SHORT ? 65536 : 0;
    if (wrap_ > 0 && high_ < 0) high_ += wrap_;
  }

  double operator()(double stored) const {
    const double value = stored < 0 ? stored + wrap_ : stored;
    bool absent = value < low_ || value > high_;
    for (const double missing : missing_) absent = absent || stored == missing;
    return absent ? kNaN : value * scale_ + offset_;
  }

 private:
  std::vector<double> missing_;
  double low_, high_, scale_, offset_, wrap_ = 0;
};

/// Whole chunks at a time, so that none is decompressed twice.
std::size_t chunk_planes(const NetcdfGroup& file, const Hyperslab& slab, int slowest) {
  int storage = NC_CONTIGUOUS;
  std::vector<std::size_t> chunks(slab.axis_of.size());
  file.check(nc_inq_var_chunking(file.id(), slab.variable, &storage, chunks.data()));
  const auto found = std::ranges::find(slab.axis_of, slowest);
  if (storage != NC_CHUNKED || found == slab.axis_of.end()) return 1;
  file.check(nc_set_var_chunk_cache(file.id(), slab.variable, 0, 1,
                                    0));  // or each variable would keep megabytes
  return chunks[found - slab.axis_of.begin()];
}

}  // namespace

std::vector<float> read_window(const NetcdfGroup& file, const Hyperslab& slab,
                               const std::vector<int>& order, const Window& window,
                               const OpenOptions& options) {
  std::vector<float> samples = window.allocate();
  const NetcdfLock lock;
  const Unpacker unpack(file, slab.variable);
  const Slabs slabs(window, order, chunk_planes(file, slab, order.front()));
  std::vector<double> stored(slabs.thickness() * slabs.plane_size());
  for (std::size_t n = 0; n < slabs.count(); ++n) {
    std::vector<std::size_t> start = slab.held_at, count(start.size(), 1);
    for (std::size_t d = 0; d < start.size(); ++d) {
      const int axis = slab.axis_of[d];
      if (axis < 0) continue;
      start[d] = window.start[axis] + (axis == order.front() ? n * slabs.thickness() : 0);
      count[d] = axis == order.front() ? slabs.planes_in(n) : window.count[axis];
    }
    file.check(
        nc_get_vara_double(file.id(), slab.variable, start.data(), count.data(), stored.data()));
    slabs.for_each(n, [&](std::size_t from, std::size_t to) {
      samples[to] =
          static_cast<float>(options.is_nodata(stored[from]) ? kNaN : unpack(stored[from]));
    });
  }
  return samples;
}

std::vector<double> read_list(const NetcdfVariable& variable) {
  const NetcdfGroup& group = variable.group;
  std::size_t size = 1;
  for (const int dimension : variable.dimensions()) size *= group.dimension_size(dimension);
  std::vector<double> values(size);
  group.check(nc_get_var_double(group.id(), variable.id, values.data()));
  std::ranges::transform(values, values.begin(), Unpacker(group, variable.id));
  return values;
}

}  // namespace ngspm::detail

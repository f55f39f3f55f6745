// CF NetCDF. One map is a plain array. Many are chunked and compressed by the threads that solved
// them, and HDF5 stores those chunks as they are, so that writing does not hold the solves up.
#include <hdf5.h>

#include <cmath>
#include <utility>

#include "base/words.hpp"
#include "dataset/slabs.hpp"
#include "formats/formats.hpp"
#include "formats/netcdf/cf_header.hpp"

namespace ngspm::detail {
namespace {

int deflate_level(const MapPlan& plan) {
  int level = plan.per_source ? 1 : 0;
  for (const std::string& option : plan.creation_options) {
    const auto [key, value] = split_assignment(lower(option), "`creation_options`", "KEY=VALUE");
    if (key == "compress" && (value == "deflate" || value == "none")) {
      level = value == "none" ? 0 : std::max(level, 1);
    } else if (key == "zlevel" && value.size() == 1 && value[0] >= '1' && value[0] <= '9') {
      level = value[0] - '0';
    } else if (key != "format" || value != "nc4") {
      fail("`creation_options` ", option,
           " does not apply to NetCDF; it takes COMPRESS=DEFLATE or NONE, and ZLEVEL=1 to 9");
    }
  }
  return level;
}

class NetcdfWriter final : public MapWriter {
 public:
  NetcdfWriter(std::string path, MapPlan plan)
      : MapWriter(std::move(plan)),
        path_(std::move(path)),
        slabs_(Window::whole(layout_), layout_.order),
        level_(deflate_level(plan_)) {}

  ~NetcdfWriter() override {
    const NetcdfLock lock;
    if (hdf5_ >= 0) H5Fclose(hdf5_);
  }

  void write(std::size_t map, std::size_t layer, std::span<const float> values) override {
    const NetcdfLock lock;
    const NetcdfFile& file = open();
    float low = HUGE_VALF, high = -HUGE_VALF;
    std::vector<float> slab(slabs_.thickness() * slabs_.plane_size());
    for (std::size_t n = 0; n < slabs_.count(); ++n) {
      slabs_.for_each(n, [&](std::size_t to, std::size_t from) {
        slab[to] = values[from];
        low = values[from] < low ? values[from] : low;
        high = values[from] > high ? values[from] : high;
      });
      std::vector<std::size_t> count(plan_.per_source ? 1 : 0, 1);
      for (const int a : layout_.order)
        count.push_back(a == layout_.order.front() ? slabs_.planes_in(n) : layout_.axes[a].size());
      file.check(nc_put_vara_float(file.id(), variables_[layer],
                                   start_of<std::size_t>(map, n).data(), count.data(),
                                   slab.data()));
    }
    if (plan_.per_source || low > high) return;
    file.check(nc_put_att_float(file.id(), variables_[layer], "actual_range",
                                plan_.doubles ? NC_DOUBLE : NC_FLOAT, 2,
                                std::array{low, high}.data()));
  }

  std::string pack(std::span<const float> values) const override {
    if (!packs_chunks()) return pack_floats(values);
    return plan_.doubles ? pack_chunks<double>(values) : pack_chunks<float>(values);
  }

  void write_packed(std::size_t map, std::size_t layer, std::string_view packed) override {
    if (!packs_chunks()) return MapWriter::write_packed(map, layer, packed);
    const NetcdfLock lock;
    if (hdf5_ < 0) {
      open().close();
      hdf5_ = H5Fopen(path_.c_str(), H5F_ACC_RDWR, H5P_DEFAULT);
    }
    const hid_t dataset = H5Dopen2(hdf5_, plan_.layers[layer].name.c_str(), H5P_DEFAULT);
    const std::vector<std::string_view> chunks = chunks_in(packed);
    bool good = dataset >= 0 && chunks.size() == slabs_.count();
    for (std::size_t n = 0; good && n < chunks.size(); ++n) {
      good = H5Dwrite_chunk(dataset, H5P_DEFAULT, 0, start_of<hsize_t>(map, n).data(),
                            chunks[n].size(), chunks[n].data()) >= 0;
    }
    check(H5Dclose(dataset) >= 0 && good);
  }

  void close() override {
    const NetcdfLock lock;
    if (hdf5_ < 0) return open().close();
    check(H5Fclose(std::exchange(hdf5_, -1)) >= 0);
  }

 private:
  bool packs_chunks() const { return level_ == 1 && plan_.per_source; }

  static void check(bool good) {
    if (!good) fail("it cannot be written; check that the disk has room");
  }

  NetcdfFile& open() {
    if (file_) return *file_;
    file_ = std::make_unique<NetcdfFile>(path_, NetcdfFile::Mode::create);
    variables_ =
        write_cf_header(*file_, plan_, layout_, {level_, slabs_.thickness()}, path_ + ".crs.nc");
    return *file_;
  }

  template <class Index>
  std::vector<Index> start_of(std::size_t map, std::size_t slab) const {
    std::vector<Index> start(plan_.per_source ? 1 : 0, map);
    start.push_back(slab * slabs_.thickness());
    start.resize(start.size() + layout_.order.size() - 1);
    return start;
  }

  /// A chunk is stored whole, also where it reaches past the array's end.
  template <class Number>
  std::string pack_chunks(std::span<const float> values) const {
    std::string packed;
    for (std::size_t n = 0; n < slabs_.count(); ++n) {
      std::vector<Number> chunk(slabs_.thickness() * slabs_.plane_size());
      slabs_.for_each(n, [&](std::size_t to, std::size_t from) { chunk[to] = values[from]; });
      pack_chunk(std::as_bytes(std::span(chunk)), sizeof(Number), packed);
    }
    return packed;
  }

  std::string path_;
  Slabs slabs_;
  int level_;
  std::unique_ptr<NetcdfFile> file_;
  std::vector<int> variables_;
  hid_t hdf5_ = -1;
};

}  // namespace

std::unique_ptr<MapWriter> make_netcdf_writer(const std::string& path, MapPlan plan) {
  return std::make_unique<NetcdfWriter>(path, std::move(plan));
}

}  // namespace ngspm::detail

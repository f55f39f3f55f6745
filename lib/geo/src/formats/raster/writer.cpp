// GeoTIFF, and through it any format that GDAL writes. A band holds one layer of one map; a volume
// has one for each depth.
#include <cstring>
#include <filesystem>

#include "base/gdal_support.hpp"
#include "base/netcdf_file.hpp"
#include "formats/formats.hpp"
#include "output/staging.hpp"

namespace ngspm::detail {
namespace {

GDALDriver& raster_driver(const std::string& format, const std::string& path) {
  const std::string extension = format.empty() ? lower_extension(path) : "";
  GDALDriver& driver = driver_for(extension.starts_with("tif") ? "GTiff"
                                  : extension == "zarr"        ? "Zarr"
                                                               : format,
                                  path, GDAL_DCAP_RASTER);
  const std::string name = driver.GetDescription();
  const char* types = driver.GetMetadataItem(GDAL_DMD_CREATIONDATATYPES);
  if (name == "GPKG") fail("a GeoPackage cannot mark NaN as nodata; write GeoTIFF or NetCDF");
  if (name == "VRT" || name == "MEM" || (types && !std::strstr(types, "Float32"))) {
    fail("the format ", name,
         " cannot hold floating-point samples; write GeoTIFF or NetCDF, and draw that with ngspm "
         "plot");
  }
  return driver;
}

using Range = Eigen::Vector2d;

/// The least and the greatest value of the last band; nothing if it has none, or cannot be read.
std::optional<Range> range_in(GDALDataset& raster) {
  const GdalErrors quiet;
  Range range;
  GDALRasterBand* band = raster.GetRasterBand(raster.GetRasterCount());
  if (!band || band->ComputeRasterMinMax(FALSE, range.data()) != CE_None) return std::nullopt;
  return range;
}

void record(const Place& source, const std::string& prefix, GDALMajorObject& on) {
  const Point at = source.first();
  on.SetMetadataItem((prefix + "_name").c_str(), source.name.c_str());
  on.SetMetadataItem((prefix + "_position").c_str(), text(at[0], ",", at[1], ",", at[2]).c_str());
  on.SetMetadataItem((prefix + "_origin_time").c_str(), text(source.delay).c_str());
}

class RasterWriter final : public MapWriter {
 public:
  RasterWriter(const std::string& format, std::string path, MapPlan plan)
      : MapWriter(std::move(plan)),
        path_(std::move(path)),
        driver_(raster_driver(format, path_)),
        levels_(plan_.grid.axis(2).size),
        direct_(driver_.GetDescription() == std::string("GTiff")) {
    if (bands() > 65535)
      fail("it would have ", bands(), " bands, and GeoTIFF holds 65535; write NetCDF (.nc)");
    if (!layout_.follows_crs_axes())
      fail(
          "a raster cannot keep this NonLinLoc grid's transform; write NetCDF, or give "
          "`target_crs`");
    const GdalErrors errors;
    errors.check(GDALValidateCreationOptions(&driver_, to_list(plan_.creation_options).List()),
                 "a `creation_options` option does not apply",
                 "gdalinfo --format NAME lists those that do");
  }

  ~RasterWriter() override {
    const GdalErrors quiet;
    tiff_.reset();
  }

  void write(std::size_t map, std::size_t layer, std::span<const float> values) override {
    const GdalErrors errors;
    if (!tiff_) create(errors);
    const int columns = tiff_->GetRasterXSize(), rows = tiff_->GetRasterYSize();
    for (std::size_t level = 0; level < levels_; ++level) {
      GDALRasterBand& band = *tiff_->GetRasterBand(
          static_cast<int>((map * plan_.layers.size() + layer) * levels_ + level + 1));
      const std::size_t first =
          (level * rows + (flipped(1) ? rows - 1 : 0)) * columns + (flipped(0) ? columns - 1 : 0);
      auto* plane = const_cast<float*>(&values[first]);  // GDAL only reads it
      const GSpacing along = flipped(0) ? -4 : 4, down = (flipped(1) ? -4L : 4L) * columns;
      const bool good = band.RasterIO(GF_Write, 0, 0, columns, rows, plane, columns, rows,
                                      GDT_Float32, along, down, nullptr) == CE_None;
      errors.check(good && band.FlushCache() == CE_None, "it cannot be written",
                   "check that the disk has room");
    }
  }

  void close() override {
    const NetcdfLock lock;  // some of GDAL's drivers use HDF5
    const GdalErrors errors;
    bool good = true;
    if (!direct_)
      good = GDALDatasetUniquePtr(driver_.CreateCopy(path_.c_str(), tiff_.get(), FALSE,
                                                     to_list(plan_.creation_options).List(),
                                                     nullptr, nullptr)) != nullptr;
    const std::optional<Range> range = direct_ ? std::nullopt : range_in(*tiff_);
    tiff_.reset();
    good = good && has_room_left(path_);
    if (!direct_) std::filesystem::remove(tiff_path());
    const GDALDatasetUniquePtr written = open_last_part();
    errors.check(good && written && has_all_samples(*written), "it cannot be written",
                 "check that the disk has room and that the format suits, or write GeoTIFF");
    if (range &&
        !(range_in(*written).value_or(Range::Zero()) - *range).isZero(1e-5 * range->norm()))
      fail("the format ", driver_.GetDescription(), " changes the values; write GeoTIFF or NetCDF");
  }

 private:
  std::size_t bands() const { return plan_.maps() * plan_.layers.size() * levels_; }

  /// GIS tools expect a map to have north up and east to the right.
  bool flipped(int a) const {
    return !layout_.raster && !layout_.rotated() && layout_.kind != Grid::Kind::section &&
           (plan_.grid.axis(a).step > 0) == (a == 1);
  }

  /// The file as GDAL reads it back; or in Zarr, which makes an array of each band, the last of
  /// those.
  GDALDatasetUniquePtr open_last_part() const {
    GDALDatasetUniquePtr raster(GDALDataset::Open(path_.c_str(), GDAL_OF_RASTER));
    if (!raster || raster->GetRasterCount() > 0) return raster;
    // Each part is listed by its name and by a description.
    const int parts = CSLCount(raster->GetMetadata("SUBDATASETS")) / 2;
    const char* part =
        raster->GetMetadataItem(text("SUBDATASET_", parts, "_NAME").c_str(), "SUBDATASETS");
    return GDALDatasetUniquePtr(part ? GDALDataset::Open(part, GDAL_OF_RASTER) : nullptr);
  }

  std::string tiff_path() const { return direct_ ? path_ : path_ + ".scratch.tif"; }

  CPLStringList tiff_options() const {
    CPLStringList options = to_list(direct_ ? plan_.creation_options : std::vector<std::string>{});
    const auto suggest = [&](const char* key, const char* value) {
      if (!options.FetchNameValue(key)) options.SetNameValue(key, value);
    };
    suggest("INTERLEAVE", "BAND");
    suggest("BIGTIFF", "IF_SAFER");
    if (plan_.per_source && !options.FetchNameValue("COMPRESS")) {
      suggest("COMPRESS", "DEFLATE");
      suggest("PREDICTOR", "3");
      suggest("ZLEVEL", "1");
    }
    return options;
  }

  void create(const GdalErrors& errors) {
    const auto size = [&](int a) { return static_cast<int>(plan_.grid.axis(a).size); };
    tiff_.reset(gdal_drivers().GetDriverByName("GTiff")->Create(
        tiff_path().c_str(), size(0), size(1), static_cast<int>(bands()),
        plan_.doubles ? GDT_Float64 : GDT_Float32, tiff_options().List()));
    errors.check(tiff_ != nullptr, "it cannot be written", "check that the disk has room");
    georeference();
    if (layout_.kind == Grid::Kind::section)
      plan_.metadata.merge(describe_surfaces(plan_.surfaces, true));
    for (const auto& [name, value] : plan_.metadata)
      tiff_->SetMetadataItem(name.c_str(), value.c_str());
    if (!plan_.per_source && plan_.sources.size() > 1) {
      for (std::size_t n = 0; n < plan_.sources.size(); ++n)
        record(plan_.sources[n], text("source_", n), *tiff_);
    }
    for (std::size_t n = 0; n < bands(); ++n)
      label(*tiff_->GetRasterBand(static_cast<int>(n + 1)), n);
  }

  void georeference() {
    std::array<double, 6> transform = layout_.geotransform();
    for (const int a : {0, 1}) {
      if (!flipped(a)) continue;
      double& step = transform[a ? 5 : 1];
      transform[a ? 3 : 0] += step * static_cast<double>(plan_.grid.axis(a).size);
      step = -step;
    }
    const std::string wkt = layout_.kind == Grid::Kind::section ? "" : crs_of(layout_);
    if (wkt.empty()) {
      tiff_->SetMetadataItem("ngspm_x_units", layout_.axes[0].units.c_str());
      tiff_->SetMetadataItem("ngspm_y_units", layout_.axes[1].units.c_str());
    } else {
      const OGRSpatialReference crs = parse_crs(wkt);
      const Eigen::Matrix2d to_crs = to_crs_axes(layout_);
      for (int n = 0; n < 6; ++n) transform[n] *= to_crs(n / 3, n / 3);
      tiff_->SetSpatialRef(&crs);
    }
    if (layout_.kind == Grid::Kind::section) tiff_->SetMetadataItem("ngspm_axes", "z,x");
    if (layout_.has_depth())
      tiff_->SetMetadataItem("ngspm_positive", layout_.depth().up ? "up" : "down");
    if (levels_ > 1) tiff_->SetMetadataItem("ngspm_levels", text(levels_).c_str());
    if (!layout_.pixels) tiff_->SetMetadataItem(GDALMD_AREA_OR_POINT, GDALMD_AOP_POINT);
    tiff_->SetGeoTransform(transform.data());
  }

  void label(GDALRasterBand& band, std::size_t n) const {
    const Layer& layer = plan_.layers[n / levels_ % plan_.layers.size()];
    band.SetDescription(layer.name.c_str());
    if (layer.long_name != layer.name) band.SetMetadataItem("long_name", layer.long_name.c_str());
    band.SetUnitType(layer.units.c_str());
    band.SetNoDataValue(kNaN);
    if (layout_.kind == Grid::Kind::volume)
      band.SetMetadataItem(
          "z", text(layout_.depth().values[n % levels_], " ", layout_.depth().units).c_str());
    if (plan_.sources.empty() || (!plan_.per_source && plan_.sources.size() > 1)) return;
    record(plan_.sources[n / levels_ / plan_.layers.size()], "source", band);
  }

  std::string path_;
  GDALDriver& driver_;
  std::size_t levels_;
  bool direct_;
  GDALDatasetUniquePtr tiff_;
};

}  // namespace

std::unique_ptr<MapWriter> make_raster_writer(const std::string& format, const std::string& path,
                                              MapPlan plan) {
  return std::make_unique<RasterWriter>(format, path, std::move(plan));
}

}  // namespace ngspm::detail

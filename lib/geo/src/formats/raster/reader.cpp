// Any raster that GDAL opens. Each band is a variable.
#include <algorithm>
#include <filesystem>

#include "base/gdal_support.hpp"
#include "base/netcdf_file.hpp"
#include "base/words.hpp"
#include "crs/crs.hpp"
#include "dataset/provenance.hpp"
#include "formats/formats.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

void close_raster(GDALDataset* raster) {
  const NetcdfLock lock;
  const GdalErrors quiet;
  if (raster) GDALClose(raster);
}

Metadata raster_metadata(GDALDataset& raster) {
  Metadata metadata;
  for (CSLConstList item = raster.GetMetadata(); item && *item; ++item) {
    const std::string entry = *item;
    const std::size_t equals = entry.find('=');
    if (lower(entry).starts_with("ngspm_") && equals != std::string::npos)
      metadata[lower(entry.substr(0, equals))] = entry.substr(equals + 1);
  }
  return metadata;
}

/// The first of these that it has, in any letter case.
std::string metadata_item(GDALMajorObject& object, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    if (const char* value = object.GetMetadataItem(key)) return value;
  }
  return "";
}

/// A whole file's "units" may as well be those of its coordinates, so only a speed's counts.
std::string unit_of_file(GDALDataset& raster) {
  const std::string unit = metadata_item(raster, {"units", "unit"});
  return factor_to_si(unit, Quantity::speed) || factor_to_si(unit, Quantity::slowness) ? unit : "";
}

Layout raster_layout(GDALDataset& raster, const Metadata& metadata, const OpenOptions& options) {
  Layout layout;
  layout.raster = true;
  std::array<double, 6> transform{};
  layout.located =
      raster.GetGeoTransform(transform.data()) == CE_None || metadata.contains("ngspm_axes");
  if (!layout.located) transform = {-0.5, 1, 0, -0.5, 0, 1};
  layout.set_geotransform(transform, raster.GetRasterXSize(), raster.GetRasterYSize());
  // GDAL has already moved a PixelIsPoint file's geotransform to the pixel's corner.
  const char* meaning = raster.GetMetadataItem(GDALMD_AREA_OR_POINT);
  layout.pixels = !meaning || lower(meaning) != "point";

  const auto recorded = [&](const char* key) {
    return metadata.contains(key) ? metadata.at(key) : std::string();
  };
  const std::string given =
      options.axes_if([](const std::string& axes) { return among(axes, "zx yx"); });
  const bool section = given.empty() ? recorded("ngspm_axes") == "z,x" : given == "zx";
  layout.set_kind(section ? Grid::Kind::section : Grid::Kind::map);
  // GeoTIFF makes up a local CRS in metres for a file of ours that has only units.
  if (const OGRSpatialReference* crs = raster.GetSpatialRef();
      crs && !crs->IsEmpty() && !(crs->IsLocal() && metadata.contains("ngspm_x_units")))
    layout.crs = wkt_of(*crs);
  const bool geographic = !layout.crs.empty() && raster.GetSpatialRef()->IsGeographic();
  layout.axes[0].name = geographic ? "lon" : "x";
  layout.axes[1].name = layout.has_depth() ? "z" : geographic ? "lat" : "y";
  layout.axes[0].units = recorded("ngspm_x_units");
  layout.axes[1].units = recorded("ngspm_y_units");
  // A section that is drawn north up has heights for rows.
  layout.axes[1].up =
      layout.has_depth() &&
      (metadata.contains("ngspm_positive") ? recorded("ngspm_positive") == "up" : transform[5] < 0);
  restore_from_file(metadata, layout);
  if (!layout.located) options.place(layout);
  return layout;
}

/// Returns whether there was one.
bool add_source(GDALMajorObject& from, const std::string& prefix, Dataset& dataset) {
  const char *name = from.GetMetadataItem((prefix + "_name").c_str()),
             *position = from.GetMetadataItem((prefix + "_position").c_str());
  const std::vector<std::string> numbers = split(position ? position : "", ',');
  if (!name || numbers.size() != 3) return false;
  const auto number = [&](int n) { return to_number(numbers[n]).value_or(kNaN); };
  dataset.sources.push_back({name, {number(0), number(1), number(2)}});
  return true;
}

/// Before version 3.7, GDAL hands out signed bytes as unsigned.
void restore_signs(GDALRasterBand& band, std::span<float> samples) {
  const char* type = band.GetRasterDataType() == GDT_Byte
                         ? band.GetMetadataItem("PIXELTYPE", "IMAGE_STRUCTURE")
                         : nullptr;
  if (!type || std::string(type) != "SIGNEDBYTE") return;
  int has_nodata = 0;
  const double nodata = band.GetNoDataValue(&has_nodata);
  for (float& sample : samples) {
    if (sample > 127) sample -= 256;
    if (has_nodata && sample == nodata) sample = static_cast<float>(kNaN);
  }
}

std::vector<float> read_band(GDALRasterBand& band, const Window& window,
                             const OpenOptions& options) {
  const NetcdfLock lock;  // a VRT or a subdataset may lead GDAL to that library
  const GdalErrors errors;
  std::vector<float> samples = window.allocate();
  const int x = static_cast<int>(window.start[0]), columns = static_cast<int>(window.count[0]);
  const double scale = band.GetScale(), offset = band.GetOffset();
  const bool masked = band.GetMaskFlags() != GMF_ALL_VALID;
  int block_columns = 0, block_rows = 0;
  band.GetBlockSize(&block_columns, &block_rows);
  const auto strip = static_cast<std::size_t>(std::max(block_rows, 256));
  std::vector<unsigned char> valid;
  for (std::size_t done = 0; done < window.count[1]; done += strip) {
    const int y = static_cast<int>(window.start[1] + done),
              rows = static_cast<int>(std::min(strip, window.count[1] - done));
    float* part = &samples[done * columns];
    valid.assign(static_cast<std::size_t>(rows) * columns, 255);
    bool good = band.RasterIO(GF_Read, x, y, columns, rows, part, columns, rows, GDT_Float32, 0, 0,
                              nullptr) == CE_None;
    if (good && masked)
      good = band.GetMaskBand()->RasterIO(GF_Read, x, y, columns, rows, valid.data(), columns, rows,
                                          GDT_Byte, 0, 0, nullptr) == CE_None;
    errors.check(good, text("the rows from ", y, " on cannot be read"),
                 "it may be truncated or damaged, so copy it again");
    restore_signs(band, {part, valid.size()});
    for (std::size_t n = 0; n < valid.size(); ++n) {
      part[n] = static_cast<float>(
          valid[n] && !options.is_nodata(part[n]) ? part[n] * scale + offset : kNaN);
    }
    band.FlushCache();  // or GDAL would keep a second copy of the model
  }
  return samples;
}

}  // namespace

Dataset open_raster(const std::string& path, const OpenOptions& options) {
  gdal_drivers();
  const NetcdfLock lock;
  const GdalErrors errors;
  const CPLStringList open_options = to_list(options.for_gdal());
  const std::shared_ptr<GDALDataset> raster(
      GDALDataset::Open(path.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, nullptr,
                        open_options.List()),
      close_raster);
  std::error_code ignored;
  if (!raster && !std::filesystem::exists(path, ignored) && path.find(':') == std::string::npos &&
      !path.starts_with("/vsi")) {
    fail("there is no such file; check its name");
  }
  errors.check(
      raster != nullptr, "it is in no format that can be read, or it is truncated or damaged",
      "for raw binary give `open_options` SIZE, and for a text table `open_options` COLUMNS");
  if (raster->GetRasterCount() == 0)
    fail("it has no bands; name one of the subdatasets that gdalinfo lists");
  if (!has_all_samples(*raster))
    fail("it is truncated: it is shorter than its header says; copy it again");
  std::ranges::for_each(errors.warnings(), options.notes(path));

  Dataset dataset;
  dataset.metadata = raster_metadata(*raster);
  dataset.files = files_of(*raster);
  const Layout layout = raster_layout(*raster, dataset.metadata, options);
  while (add_source(*raster, text("source_", dataset.sources.size()), dataset)) {
  }
  for (int n = 1; n <= raster->GetRasterCount(); ++n) {
    GDALRasterBand& band = *raster->GetRasterBand(n);
    if (band.GetColorInterpretation() == GCI_AlphaBand) continue;
    const std::string name = trimmed(band.GetDescription());
    if (name == "traveltime") add_source(band, "source", dataset);
    std::string unit = band.GetUnitType();
    if (unit.empty()) unit = metadata_item(band, {"units", "unit"});
    if (unit.empty() && raster->GetRasterCount() == 1) unit = unit_of_file(*raster);
    const auto read = [raster, n, &options](const Window& window) {
      return read_band(*raster->GetRasterBand(n), window, options);
    };
    dataset.variables.push_back({name.empty() ? text("band ", n) : name,
                                 unit,
                                 layout,
                                 read,
                                 {},
                                 metadata_item(band, {"long_name"}),
                                 "",
                                 lower(metadata_item(band, {"positive"})) == "down"});
    for (const char* key : {"z", "source_name", "source_position", "source_origin_time"}) {
      if (const char* value = band.GetMetadataItem(key)) dataset.variables.back().tags[key] = value;
    }
  }
  return dataset;
}

}  // namespace ngspm::detail

#include "base/gdal_support.hpp"

#include <filesystem>
#include <mutex>

#include "base/netcdf_file.hpp"
#include "base/words.hpp"

namespace ngspm::detail {

GdalErrors::GdalErrors() { CPLPushErrorHandlerEx(keep, this); }
GdalErrors::~GdalErrors() { CPLPopErrorHandler(); }

void GdalErrors::keep(CPLErr kind, CPLErrorNum /*number*/, const char* message) {
  auto& self = *static_cast<GdalErrors*>(CPLGetErrorHandlerUserData());
  if (kind == CE_Warning) self.warnings_.emplace_back(message);
  if (kind >= CE_Failure && self.failure_.empty()) self.failure_ = message;
}

void GdalErrors::check(bool good, const std::string& doing, const std::string& remedy) const {
  if (good && failure_.empty()) return;
  const std::string& cause = failure_.empty() && !warnings_.empty() ? warnings_.front() : failure_;
  fail(doing, cause.empty() ? "" : " (" + cause + ")", "; ", remedy);
}

GDALDriverManager& gdal_drivers() {
  static std::once_flag registered;
  std::call_once(registered, [] {
    const GdalErrors quiet;
    GDALAllRegister();
  });
  return *GetGDALDriverManager();
}

CPLStringList to_list(const std::vector<std::string>& words) {
  CPLStringList list;
  for (const std::string& word : words) list.AddString(word.c_str());
  return list;
}

bool has_all_samples(GDALDataset& raster) {
  GDALDataset::RawBinaryLayout raw;
  VSIStatBufL file;
  if (raster.GetDriverName() != std::string("ENVI") || !raster.GetRawBinaryLayout(raw) ||
      CPLTestBool(CSLFetchNameValueDef(raster.GetMetadata("ENVI"), "file_compression", "0")) ||
      VSIStatL(raw.osRawFilename.c_str(), &file) != 0)
    return true;
  const GIntBig samples =
      GIntBig{raster.GetRasterXSize()} * raster.GetRasterYSize() * raster.GetRasterCount();
  return file.st_size >=
         static_cast<GIntBig>(raw.nImageOffset) + samples * GDALGetDataTypeSizeBytes(raw.eDataType);
}

std::vector<std::string> files_of(GDALDataset& dataset) {
  const CPLStringList files(dataset.GetFileList());
  std::vector<std::string> result(files.size());
  for (int n = 0; n < files.size(); ++n) result[n] = files[n];
  return result;
}

std::vector<std::string> files_of(const std::string& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return {};  // a pipe can be read only once
  gdal_drivers();
  const NetcdfLock lock;
  const GdalErrors quiet;
  const GDALDatasetUniquePtr dataset(
      GDALDataset::Open(path.c_str(), GDAL_OF_RASTER | GDAL_OF_VECTOR));
  return dataset ? files_of(*dataset) : std::vector<std::string>();
}

GDALDriver& driver_for(const std::string& format, const std::string& path, const char* capability) {
  GDALDriverManager& drivers = gdal_drivers();
  const std::string extension = lower_extension(path);
  std::vector<std::string> names;
  for (int n = 0; n < drivers.GetDriverCount(); ++n) {
    GDALDriver& driver = *drivers.GetDriver(n);
    const bool writes =
        driver.GetMetadataItem(GDAL_DCAP_CREATE) || driver.GetMetadataItem(GDAL_DCAP_CREATECOPY);
    if (!writes || !driver.GetMetadataItem(capability)) continue;
    names.emplace_back(driver.GetDescription());
    const char* extensions = driver.GetMetadataItem(GDAL_DMD_EXTENSIONS);
    const bool by_extension =
        extensions &&
        CPLStringList(CSLTokenizeString(extensions)).FindString(extension.c_str()) >= 0;
    if (format.empty() ? by_extension : lower(format) == lower(names.back())) return driver;
  }
  if (!format.empty())
    fail("no format '", format, "' can hold this output; did you mean '",
         Error::likely(format, names), "'? --formats lists them");
  fail("the extension '", extension,
       "' names no format that can hold this output; change it, or give `format`");
}

}  // namespace ngspm::detail

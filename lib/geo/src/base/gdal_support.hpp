// GDAL with exceptions in place of printed errors.
#pragma once

#include <cpl_string.h>
#include <gdal_priv.h>

#include <string>
#include <vector>

namespace ngspm::detail {

/// While one lives, this thread's GDAL and PROJ messages are kept here and not printed.
class GdalErrors {
 public:
  GdalErrors();
  ~GdalErrors();
  GdalErrors(const GdalErrors&) = delete;
  GdalErrors& operator=(const GdalErrors&) = delete;

  /// Throws Error if `good` is false or GDAL has reported a failure.
  void check(bool good, const std::string& doing, const std::string& remedy) const;

  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  static void CPL_STDCALL keep(CPLErr kind, CPLErrorNum number, const char* message);
  std::string failure_;
  std::vector<std::string> warnings_;
};

/// Registers the drivers on first use, which a NetCDF run never pays for.
GDALDriverManager& gdal_drivers();

CPLStringList to_list(const std::vector<std::string>& words);

/// The driver of this name, or else one that writes files with this path's extension.
/// `capability` is GDAL_DCAP_RASTER or GDAL_DCAP_VECTOR.
GDALDriver& driver_for(const std::string& format, const std::string& path, const char* capability);

/// False for an ENVI raster that ends early, whose missing part GDAL would read as zeros.
bool has_all_samples(GDALDataset& raster);

/// A dataset's own files, such as a shapefile's .prj; none if GDAL cannot open it.
std::vector<std::string> files_of(GDALDataset& dataset);
std::vector<std::string> files_of(const std::string& path);

}  // namespace ngspm::detail

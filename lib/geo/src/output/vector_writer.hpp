#pragma once

#include <variant>

#include "base/gdal_support.hpp"
#include "crs/crs.hpp"
#include "dataset/provenance.hpp"

class OGRLayer;

namespace ngspm::detail {

using Value = std::variant<std::string, double>;

/// A CSV cell. Text that a spreadsheet would run as a formula gets an apostrophe first, and NaN is
/// empty.
std::string csv_cell(const Value& value);

/// Lines with attributes, in any format that OGR writes.
class VectorWriter {
 public:
  /// A field's type is that of its example value.
  using Fields = std::vector<std::pair<std::string, Value>>;

  /// Points will come in the layout's coordinates, and go out in its CRS or in `target_crs`.
  VectorWriter(const std::string& format, const std::string& path, const std::string& name,
               const Layout& layout, const std::string& target_crs, const Fields& fields,
               const std::vector<std::string>& creation_options);
  ~VectorWriter();

  /// Keeps these with the layer, in a format that has a place for them inside its file.
  void record(const Metadata& metadata);

  /// With fewer than two points, the feature has no geometry.
  void add(std::vector<Point> line, const std::vector<Value>& values);
  void close();

 private:
  std::string path_;
  std::size_t count_ = 0;
  GDALDatasetUniquePtr dataset_;
  OGRLayer* layer_ = nullptr;
  std::vector<int> fields_;
  std::optional<Transformer> transformer_;
  double z_factor_ = 0;  ///< 0 for 2D lines
  bool in_transaction_ = false, is_table_ = false;
  bool needs_altitude_mode_ = false;  ///< or KML would lay its lines on the ground
};

}  // namespace ngspm::detail

#include "output/vector_writer.hpp"

#include <ogrsf_frmts.h>

#include <iomanip>

#include "base/words.hpp"
#include "output/staging.hpp"

namespace ngspm::detail {
namespace {

/// By reading each, since a header's count would not show that the last are missing.
std::size_t features_in(const std::string& path) {
  const GDALDatasetUniquePtr dataset(GDALDataset::Open(path.c_str(), GDAL_OF_VECTOR));
  if (!dataset || dataset->GetLayerCount() == 0) return 0;
  std::size_t count = 0;
  while (OGRFeatureUniquePtr(dataset->GetLayer(0)->GetNextFeature())) ++count;
  return count;
}

/// Whether one of a driver's lists of options has this KEY=VALUE's key.
bool offers(GDALDriver& driver, const char* list, const std::string& option) {
  const char* found = driver.GetMetadataItem(list);
  std::string xml = lower(found ? found : "");
  std::ranges::replace(xml, '"', '\'');
  return xml.find(text("name='", lower(split(option, '=')[0]), "'")) != std::string::npos;
}

/// Those of the dataset, and those of its layer.
std::pair<CPLStringList, CPLStringList> sort_options(GDALDriver& driver,
                                                     const std::vector<std::string>& options) {
  std::pair<CPLStringList, CPLStringList> sorted;
  for (const std::string& option : options) {
    const bool of_layer = offers(driver, GDAL_DS_LAYER_CREATIONOPTIONLIST, option);
    if (!of_layer && !offers(driver, GDAL_DMD_CREATIONOPTIONLIST, option))
      fail("`creation_options` ", option, " does not apply; ogrinfo --format '",
           driver.GetDescription(), "' lists those that do");
    (of_layer ? sorted.second : sorted.first).AddString(option.c_str());
  }
  return sorted;
}

std::string defused(const std::string& word) {
  return !word.empty() && std::string_view("=+-@\t\r").find(word[0]) != std::string_view::npos
             ? "'" + word
             : word;
}

}  // namespace

std::string csv_cell(const Value& value) {
  if (const double* number = std::get_if<double>(&value)) {
    const int digits = std::abs(*number) < 1e4 ? 10 : 16;  // for a time after a late origin
    return std::isnan(*number) ? "" : text(std::setprecision(digits), *number + 0.0);
  }
  std::string word = defused(std::get<std::string>(value));
  if (word.find_first_of(",;\t\"\r\n") == std::string::npos) return word;
  std::string quoted = "\"";
  for (const char c : word) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

VectorWriter::VectorWriter(const std::string& format, const std::string& path,
                           const std::string& name, const Layout& layout,
                           const std::string& target_crs, const Fields& fields,
                           const std::vector<std::string>& creation_options)
    : path_(path) {
  const std::string extension = format.empty() ? lower_extension(path) : "";
  GDALDriver& driver = driver_for(extension == "json" ? "GeoJSON" : format, path, GDAL_DCAP_VECTOR);
  is_table_ = driver.GetDescription() == std::string("CSV");
  const std::string own_crs = layout.kind == Grid::Kind::section ? "" : crs_of(layout);
  if (own_crs.empty() && !target_crs.empty())
    fail("the model has no CRS to transform from; give `crs`, or leave out `target_crs`");
  std::optional<OGRSpatialReference> crs;
  if (!own_crs.empty()) {
    crs = parse_crs(target_crs.empty() ? own_crs : target_crs);
    // GeoJSON can name a CRS only by its code, and otherwise means WGS 84.
    if (std::string_view(driver.GetDescription()).starts_with("GeoJSON") &&
        !crs->GetAuthorityCode(nullptr))
      crs = parse_crs("EPSG:4326");
    transformer_.emplace(layout, layout_in(wkt_of(*crs)));
  }
  // In a CRS, z is a height in metres, as GIS has it.
  if (layout.kind == Grid::Kind::volume)
    z_factor_ = crs ? layout.depth().metres * (layout.depth().up ? 1 : -1) : 1;

  const GdalErrors errors;
  auto [dataset_options, layer_options] = sort_options(driver, creation_options);
  dataset_.reset(driver.Create(path.c_str(), 0, 0, 0, GDT_Unknown, dataset_options.List()));
  if (is_table_) layer_options.SetNameValue("GEOMETRY", "AS_WKT");
  // Some drivers keep the CRS by its count of references, so it must be on the heap.
  OGRSpatialReference* shared = crs ? crs->Clone() : nullptr;
  if (dataset_)
    layer_ = dataset_->CreateLayer(name.c_str(), shared,
                                   z_factor_ != 0 ? wkbLineString25D : wkbLineString,
                                   layer_options.List());
  if (shared) shared->Release();
  errors.check(layer_ != nullptr, "it cannot be created",
               "choose another format, such as GPKG or GeoJSON");
  needs_altitude_mode_ = z_factor_ != 0 && driver.GetDescription() == std::string("LIBKML");
  Fields all = fields;
  if (needs_altitude_mode_) all.insert(all.begin(), {"altitudeMode", std::string()});
  for (const auto& [field, example] : all) {
    OGRFieldDefn definition(field.c_str(),
                            std::holds_alternative<double>(example) ? OFTReal : OFTString);
    errors.check(layer_->CreateField(&definition) == OGRERR_NONE, "it cannot hold attributes",
                 "choose another format, such as GPKG or GeoJSON");
  }
  in_transaction_ =
      dataset_->TestCapability(ODsCTransactions) && dataset_->StartTransaction() == OGRERR_NONE;
  for (const auto& field : fields) {
    // A format may have fields of its own, or shorten the names of these.
    const int found = layer_->GetLayerDefn()->GetFieldIndex(field.first.c_str());
    fields_.push_back(found >= 0 ? found
                                 : static_cast<int>(layer_->GetLayerDefn()->GetFieldCount() -
                                                    fields.size() + fields_.size()));
  }
}

VectorWriter::~VectorWriter() {
  const GdalErrors quiet;
  dataset_.reset();
}

void VectorWriter::record(const Metadata& metadata) {
  const GdalErrors quiet;
  for (const auto& [name, value] : metadata) layer_->SetMetadataItem(name.c_str(), value.c_str());
}

void VectorWriter::add(std::vector<Point> line, const std::vector<Value>& values) {
  ++count_;
  if (transformer_) transformer_->apply(line);
  const GdalErrors errors;
  OGRFeature feature(layer_->GetLayerDefn());
  for (std::size_t n = 0; n < values.size(); ++n) {
    if (const auto* word = std::get_if<std::string>(&values[n]))
      feature.SetField(fields_[n], (is_table_ ? defused(*word) : *word).c_str());
    if (const double* number = std::get_if<double>(&values[n]); number && !std::isnan(*number))
      feature.SetField(fields_[n], *number);
  }
  if (needs_altitude_mode_) feature.SetField("altitudeMode", "absolute");
  OGRLineString geometry;
  for (const Point& point : line)
    z_factor_ != 0 ? geometry.addPoint(point[0], point[1], point[2] * z_factor_)
                   : geometry.addPoint(point[0], point[1]);
  if (line.size() > 1) feature.SetGeometry(&geometry);
  errors.check(layer_->CreateFeature(&feature) == OGRERR_NONE, "it cannot be written",
               "check that the disk has room");
}

void VectorWriter::close() {
  const GdalErrors errors;
  const bool good = !in_transaction_ || dataset_->CommitTransaction() == OGRERR_NONE;
  dataset_.reset();
  errors.check(good && has_room_left(path_) && (count_ == 0 || features_in(path_) == count_),
               "it cannot be written", "check that the disk has room");
}

}  // namespace ngspm::detail

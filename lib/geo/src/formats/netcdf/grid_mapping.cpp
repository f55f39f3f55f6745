#include "formats/netcdf/grid_mapping.hpp"

#include <netcdf.h>
#include <netcdf_mem.h>

#include <algorithm>

#include "base/gdal_support.hpp"
#include "crs/crs.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

/// The attribute is one name, or a list such as "crs: x y wgs84: lat lon".
std::string mapping_named(const std::string& attribute, const Layout& layout) {
  std::string mapping;
  for (const std::string& word : split(attribute, ' ')) {
    if (word.ends_with(':')) mapping = word.substr(0, word.size() - 1);
    if (word == layout.axes[0].name && !mapping.empty()) return mapping;
  }
  return mapping.empty() ? trimmed(attribute) : "";
}

/// WKT, a PROJ string or a code, in the attributes that CF, GDAL, rasterio and others use.
std::string definition_in(const NetcdfVariable& holder) {
  for (const char* name : {"crs_wkt", "spatial_ref", "esri_pe_string", "crs", "proj4", "proj4text",
                           "proj4_string", "epsg_code", "epsg", "EPSG"}) {
    const std::vector<double> code = holder.group.numbers(holder.id, name);
    const std::string words = code.size() == 1 ? text(code[0]) : holder.words(name);
    if (!words.empty()) return to_number(words) ? "EPSG:" + words : words;
  }
  for (const char* name : {"srs", "proj", "pyproj_srs", "projection"}) {  // these may be mere words
    std::string words = holder.words(name);
    if (lower(words).starts_with("epsg:") || words.starts_with('+') || words.ends_with("]]"))
      return words;
  }
  // EarthScope's EMC has words such as "UTM 60S / EPSG 32760".
  const std::string datum = lower(holder.words("geodetic_datum"));
  const std::size_t code = datum.find_first_of("0123456789", datum.find("epsg"));
  if (code == std::string::npos) return "";
  return "EPSG:" + datum.substr(code, datum.find_first_not_of("0123456789", code) - code);
}

/// Where `grid_mapping` is lost, as after many of xarray's operations, the mapping is among the
/// variable's coordinates, or at least the only one near it.
std::vector<NetcdfVariable> stray_mappings(const NetcdfVariable& variable) {
  const auto is_mapping = [](const NetcdfVariable& other) {
    return other.dimensions().size() < 2 && axis_named(other.name()) == 0 &&
           !(definition_in(other) + other.words("grid_mapping_name")).empty();
  };
  for (const std::string& name : split(variable.words("coordinates"), ' ')) {
    const std::optional<NetcdfVariable> found = name.empty() ? std::nullopt : variable.find(name);
    if (found && is_mapping(*found)) return {*found};
  }
  std::vector<NetcdfVariable> found;
  for (std::optional group = variable.group; group && found.empty(); group = group->parent()) {
    for (int v = 0; v < group->variable_count(); ++v) {
      if (is_mapping({*group, v})) found.push_back({*group, v});
    }
  }
  return found;
}

/// The bytes of a classic NetCDF file of four samples that have this grid mapping.
std::string describe_alone(const NetcdfVariable& mapping) {
  const NetcdfGroup& from = mapping.group;
  int file = 0, crs = 0, samples = 0;
  std::array<int, 2> dimensions{};
  NC_memio memory{};
  from.check(nc_create_mem("mapping", 0, 0, &file));
  std::array<int, 2> axes{};
  for (const int a : {0, 1}) {
    const std::string name = a ? "x" : "y", standard = text("projection_", name, "_coordinate");
    nc_def_dim(file, name.c_str(), 2, &dimensions.at(a));
    nc_def_var(file, name.c_str(), NC_DOUBLE, 1, &dimensions.at(a), &axes.at(a));
    nc_put_att_text(file, axes.at(a), "standard_name", standard.size(), standard.data());
  }
  nc_def_var(file, "crs", NC_INT, 0, nullptr, &crs);
  nc_def_var(file, "samples", NC_BYTE, 2, dimensions.data(), &samples);
  nc_put_att_text(file, samples, "grid_mapping", 3, "crs");
  for (const std::string& name : from.attribute_names(mapping.id)) {
    const std::string words = mapping.words(name);
    const std::vector<double> numbers = from.numbers(mapping.id, name);
    if (name.starts_with('_')) continue;
    numbers.empty()
        ? nc_put_att_text(file, crs, name.c_str(), words.size(), words.data())
        : nc_put_att_double(file, crs, name.c_str(), NC_DOUBLE, numbers.size(), numbers.data());
  }
  nc_enddef(file);
  for (const int axis : axes) nc_put_var_double(file, axis, std::array{0.0, 1.0}.data());
  from.check(nc_close_memio(file, &memory));
  const std::unique_ptr<char, void (*)(void*)> bytes(static_cast<char*>(memory.memory), std::free);
  return {bytes.get(), memory.size};
}

/// GDAL knows CF's projections by their parameters. It is given them in a tiny file of their own,
/// where nothing else can mislead it.
std::string crs_by_parameters(const NetcdfVariable& mapping, const Layout& layout) {
  if (mapping.words("grid_mapping_name") == "rotated_latitude_longitude")
    fail("a grid with a rotated pole cannot be read; warp it to EPSG:4326");
  gdal_drivers();
  const GdalErrors quiet;
  std::string bytes = describe_alone(mapping);
  const std::string name = text("/vsimem/ngspm-", static_cast<const void*>(&bytes), ".nc");
  VSIFCloseL(VSIFileFromMemBuffer(name.c_str(), reinterpret_cast<GByte*>(bytes.data()),
                                  bytes.size(), FALSE));
  std::optional<OGRSpatialReference> crs;
  if (const GDALDatasetUniquePtr raster{GDALDataset::Open(name.c_str(), GDAL_OF_RASTER)};
      raster && raster->GetSpatialRef())
    crs = *raster->GetSpatialRef();
  VSIUnlink(name.c_str());
  if (!crs) return "";
  // False eastings are in the unit of the axes.
  const double metres = metres_in(layout.axes[0].units).value_or(0);
  if (crs->IsProjected() && metres > 0 && metres != crs->GetLinearUnits())
    crs->SetLinearUnits(length_unit_name(metres).c_str(), metres);
  return wkt_of(*crs);
}

void use_geotransform(const std::string& words, Layout& layout) {
  const std::vector<std::string> parts = split(trimmed(words), ' ');
  std::array<double, 6> transform{};
  if (parts.size() != transform.size() || (layout.has_depth() && !layout.depth().even)) return;
  for (std::size_t n = 0; n < parts.size(); ++n)
    transform[n] = need_number(parts[n], "GeoTransform");
  layout.set_geotransform(transform, layout.axes[0].size(), layout.axes[1].size());
  layout.located = true;
}

bool has_degrees(const Layout& layout) {
  const std::vector<double>& x = layout.axes[0].values;
  return metres_in(layout.axes[0].units) == 0 && !x.empty() &&
         std::max(std::abs(x.front()), std::abs(x.back())) <= 720;
}

class CrsReader {
 public:
  explicit CrsReader(Layout& layout) : layout_(layout) {}

  void read(const NetcdfVariable& variable) {
    const std::string name = mapping_named(variable.words("grid_mapping"), layout_);
    if (const std::optional<NetcdfVariable> mapping =
            name.empty() ? std::nullopt : variable.find(name)) {
      use_mapping(*mapping);
      // A projection beside longitudes is that of other coordinates, or of an earlier grid.
      if (!layout_.crs.empty() && has_degrees(layout_) && parse_crs(layout_.crs).IsProjected())
        layout_.crs.clear();
    } else if (layout_.kind != Grid::Kind::section && !layout_.axes[0].values.empty()) {
      use_what_remains(variable, name);
    }
  }

 private:
  void doubt(const std::string& reason) const {
    if (!has_degrees(layout_)) layout_.crs_doubt = reason;
  }

  void use_mapping(const NetcdfVariable& mapping) {
    const std::string kind = mapping.words("grid_mapping_name"),
                      definition = definition_in(mapping);
    const bool has_wkt = !(mapping.words("crs_wkt") + mapping.words("spatial_ref")).empty();
    if (!has_wkt && !kind.empty()) layout_.crs = crs_by_parameters(mapping, layout_);
    if (layout_.crs.empty() && !definition.empty())
      layout_.crs = wkt_of(parse_crs(definition, false));
    if (layout_.crs.empty() && !kind.empty() && kind != "latitude_longitude")
      doubt(text("its grid mapping '", kind, "' is not understood"));
    if (!layout_.located) use_geotransform(mapping.words("GeoTransform"), layout_);
  }

  /// A CRS that is not tied to the variable counts only if it fits the axes.
  void use_what_remains(const NetcdfVariable& variable, const std::string& missing) {
    const std::vector<NetcdfVariable> mappings = stray_mappings(variable);
    std::string definition = definition_in(variable);
    if (definition.empty() && mappings.empty())
      definition = definition_in({variable.group, NC_GLOBAL});
    try {
      if (!definition.empty()) layout_.crs = wkt_of(parse_crs(definition, false));
    } catch (const Error&) {
      return doubt(text("its CRS '", definition.substr(0, 60), "' is not known"));
    }
    const bool true_degrees = lower(layout_.axes[0].units).ends_with("east");
    if (definition.empty() && mappings.size() == 1 &&
        !(true_degrees && mappings[0].words("grid_mapping_name").starts_with("rotated")))
      use_mapping(mappings[0]);
    if (definition.empty() && mappings.size() > 1)
      doubt("it has several grid mappings, and names none");
    if (layout_.crs.empty()) {
      if (!missing.empty()) doubt(text("its grid mapping '", missing, "' is missing"));
      return;
    }
    settle_stray(!definition.empty());
  }

  /// A mere attribute is weaker evidence than a mapping that axes without a unit are the CRS's.
  void settle_stray(bool from_attribute) {
    const OGRSpatialReference crs = parse_crs(layout_.crs);
    const bool doubtful = from_attribute && layout_.axes[0].units.empty();
    if (crs.IsGeographic() ? metres_in(layout_.axes[0].units) > 0 || doubtful
                           : has_degrees(layout_))
      layout_.crs.clear();
  }

  Layout& layout_;
};

}  // namespace

void read_crs(const NetcdfVariable& variable, Layout& layout) { CrsReader(layout).read(variable); }

}  // namespace ngspm::detail

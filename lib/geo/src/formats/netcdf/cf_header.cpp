#include "formats/netcdf/cf_header.hpp"

#include <algorithm>
#include <filesystem>
#include <iomanip>

#include "base/gdal_support.hpp"

namespace ngspm::detail {
namespace {

class CfHeader {
 public:
  CfHeader(const NetcdfFile& file, const MapPlan& plan, const Layout& layout)
      : file_(file), plan_(plan), layout_(layout) {}

  void define_globals() const {
    file_.set(NC_GLOBAL, "Conventions", "CF-1.8");
    file_.set(NC_GLOBAL, "source", text("ngspm ", version()));
    if (plan_.metadata.contains("ngspm_command"))
      file_.set(NC_GLOBAL, "history", plan_.metadata.at("ngspm_command"));
    for (const auto& [name, value] : plan_.metadata) file_.set(NC_GLOBAL, name, value);
    const int one = 1;
    if (layout_.pixels)
      file_.check(nc_put_att_int(file_.id(), NC_GLOBAL, "node_offset", NC_INT, 1, &one));
  }

  void define_axes() {
    for (const int a : layout_.order) {
      dimensions_.push_back(dimension(layout_.axes[a].name, layout_.axes[a].size()));
      if (!layout_.rotated() || a == 2) define_axis(a, dimensions_.back());
    }
    if (layout_.rotated()) define_rotated_coordinates();
  }

  void define_crs(const std::string& scratch_path) {
    std::string wkt = crs_of_axes(layout_);
    if (wkt.empty() && !layout_.rotated()) return;
    // GDAL takes a geotransform only beside a CRS.
    if (wkt.empty())
      wkt = text("LOCAL_CS[\"Cartesian\",UNIT[\"", layout_.axes[0].units, "\",",
                 layout_.axes[0].metres, "]]");
    const int crs = variable("crs", NC_INT, {});
    has_crs_ = true;
    if (layout_.rotated()) {
      std::ostringstream numbers;
      numbers.imbue(std::locale::classic());
      for (const double number : layout_.geotransform())
        numbers << std::setprecision(17) << number << ' ';
      file_.set(crs, "GeoTransform", numbers.str());
    }
    const OGRSpatialReference parsed = parse_crs(wkt);
    if (parsed.IsGeographic()) {
      file_.set(crs, "grid_mapping_name", "latitude_longitude");
      file_.set(crs, "semi_major_axis", std::vector{parsed.GetSemiMajor()});
      file_.set(crs, "inverse_flattening", std::vector{parsed.GetInvFlattening()});
    } else if (parsed.IsProjected()) {
      copy_projection(parsed, crs, scratch_path);
    }
    file_.set(crs, "crs_wkt", wkt);
    file_.set(crs, "spatial_ref", wkt);
  }

  /// One source is a set of scalars, so that its map has no further dimension.
  void define_sources() {
    const std::vector<Place>& sources = plan_.sources;
    if (sources.empty()) return;
    std::vector<int> along;
    if (sources.size() > 1) along.push_back(define_source_axis(sources.size()));
    if (plan_.per_source) dimensions_.insert(dimensions_.begin(), along.begin(), along.end());
    std::vector<const char*> names;
    names.reserve(sources.size());
    for (const Place& source : sources) names.push_back(source.name.c_str());
    file_.check(
        nc_put_var_string(file_.id(), variable("source_name", NC_STRING, along), names.data()));
    const auto column = [&](const std::string& name, const std::string& units,
                            const std::function<double(const Place&)>& value) {
      std::vector<double> values(sources.size());
      std::ranges::transform(sources, values.begin(), value);
      put(variable(name, NC_DOUBLE, along), units, values);
    };
    for (int a = 0; a < layout_.dimensions(); ++a) {
      column(text("source_", letter(a)), layout_.axes[a].units,
             [a](const Place& source) { return source.first()[a]; });
    }
    column("source_origin_time", "s", [](const Place& source) { return source.delay; });
    if (plan_.per_source) auxiliary_.emplace_back("source_name");
  }

  /// As auxiliary coordinates, which readers of the maps pass over.
  void define_surfaces() {
    for (const auto& [name, value] : describe_surfaces(plan_.surfaces, false))
      file_.set(NC_GLOBAL, name, value);
    std::vector<int> along;
    for (int a = layout_.horizontal_axes() - 1; a >= 0; --a)
      along.push_back(dimensions_[std::ranges::find(layout_.order, a) - layout_.order.begin()]);
    for (const NamedSurface& surface : plan_.surfaces) {
      if (surface.z.size() == 1) continue;
      const int v = variable(auxiliary_.emplace_back(variable_for(surface)), NC_DOUBLE, along);
      file_.check(nc_put_att_double(file_.id(), v, "_FillValue", NC_DOUBLE, 1, &kNaN));
      file_.set(v, "long_name",
                text(layout_.depth().up ? "elevation" : "depth", " of the ", surface.name));
      put(v, layout_.depth().units, surface.z);
    }
  }

  int define_layer(const Layer& layer, const Chunking& chunking) const {
    const int v = variable(layer.name, plan_.doubles ? NC_DOUBLE : NC_FLOAT, dimensions_);
    if (chunking.level > 0) {
      std::vector<std::size_t> chunk(dimensions_.size() - layout_.order.size(), 1);
      for (const int a : layout_.order)
        chunk.push_back(a == layout_.order.front() ? chunking.planes : layout_.axes[a].size());
      file_.check(nc_def_var_chunking(file_.id(), v, NC_CHUNKED, chunk.data()));
      file_.check(nc_def_var_deflate(file_.id(), v, 1, 1, chunking.level));
    }
    // Every value gets written, so the library need not fill first.
    file_.check(nc_def_var_fill(file_.id(), v, NC_NOFILL, nullptr));
    file_.check(nc_put_att_double(file_.id(), v, "_FillValue", plan_.doubles ? NC_DOUBLE : NC_FLOAT,
                                  1, &kNaN));
    file_.set(v, "long_name", layer.long_name);
    file_.set(v, "units", layer.units);
    if (!layer.of_layer.empty()) file_.set(v, "ngspm_layer", layer.of_layer);
    if (has_crs_) file_.set(v, "grid_mapping", "crs");
    if (!auxiliary_.empty()) file_.set(v, "coordinates", joined(auxiliary_, " "));
    return v;
  }

 private:
  char letter(int a) const {
    return a < layout_.horizontal_axes() ? static_cast<char>('x' + a) : 'z';
  }

  int dimension(const std::string& name, std::size_t size) const {
    int id = 0;
    file_.check(nc_def_dim(file_.id(), name.c_str(), size, &id));
    return id;
  }

  int variable(const std::string& name, nc_type type, const std::vector<int>& dimensions) const {
    int id = 0;
    file_.check(nc_def_var(file_.id(), name.c_str(), type, static_cast<int>(dimensions.size()),
                           dimensions.data(), &id));
    return id;
  }

  void put(int v, const std::string& units, const std::vector<double>& values) const {
    file_.set(v, "units", units);
    file_.check(nc_put_var_double(file_.id(), v, values.data()));
  }

  std::string standard_name(int a) const {
    if (letter(a) == 'z') return layout_.axes[a].up ? "height" : "depth";
    if (layout_.kind == Grid::Kind::section) return "";
    return layout_.in_degrees() ? (a ? "latitude" : "longitude")
                                : text("projection_", letter(a), "_coordinate");
  }

  void define_axis(int a, int along) const {
    const Coordinate& axis = layout_.axes[a];
    const int v = variable(axis.name, NC_DOUBLE, {along});
    file_.set(v, "axis", std::string(1, static_cast<char>(letter(a) - 'x' + 'X')));
    if (!standard_name(a).empty()) file_.set(v, "standard_name", standard_name(a));
    file_.set(v, "long_name", axis.name);
    if (letter(a) == 'z') file_.set(v, "positive", axis.up ? "up" : "down");
    // GMT tells pixels from nodes by this range.
    const std::vector<double> even = axis.even_values();
    const double margin = layout_.pixels && a < 2 ? std::abs(plan_.grid.axis(a).step) / 2 : 0;
    file_.set(v, "actual_range",
              std::vector{std::ranges::min(even) - margin, std::ranges::max(even) + margin});
    put(v, axis.units, even);
  }

  /// GMT cannot open a dimension that has no coordinate variable.
  int define_source_axis(std::size_t count) const {
    const int along = dimension("source", count), v = variable("source", NC_INT, {along});
    file_.set(v, "long_name", "number of the source, counted from 0");
    put(v, "1", Coordinate::regular("", "", {count, 0, 1}).values);
    return along;
  }

  /// A rotated grid has no axes of its own, only a place for each node.
  void define_rotated_coordinates() {
    const std::size_t columns = layout_.axes[0].size() * layout_.axes[1].size();
    for (int a = 0; a < 2; ++a) {
      auxiliary_.push_back(text(letter(a), "_of_node"));
      const int v =
          variable(auxiliary_.back(), NC_DOUBLE, {dimensions_.end() - 2, dimensions_.end()});
      std::vector<double> values(columns);
      for (std::size_t n = 0; n < columns; ++n) values[n] = plan_.grid.node(n)[a];
      file_.set(v, "standard_name", standard_name(a));
      put(v, layout_.axes[a].units, values);
    }
  }

  /// GDAL knows CF's parameters for each projection, so they are taken from a tiny file of its
  /// making.
  void copy_projection(const OGRSpatialReference& crs, int to,
                       const std::string& scratch_path) const {
    GDALDriver* driver = gdal_drivers().GetDriverByName("netCDF");
    if (!driver) return;
    const GdalErrors quiet;
    GDALDatasetUniquePtr sample(driver->Create(scratch_path.c_str(), 2, 2, 1, GDT_Byte, nullptr));
    if (!sample) return;
    std::array<double, 6> transform{0, 1, 0, 0, 0, -1};
    sample->SetGeoTransform(transform.data());
    sample->SetSpatialRef(&crs);
    sample.reset();
    const NetcdfFile scratch(scratch_path, NetcdfFile::Mode::read);
    std::filesystem::remove(scratch_path);
    const std::optional<int> from = scratch.find_variable(
        scratch.words(scratch.find_variable("Band1").value_or(0), "grid_mapping"));
    for (const std::string& name :
         from ? scratch.attribute_names(*from) : std::vector<std::string>{}) {
      if (name != "GeoTransform")
        file_.check(nc_copy_att(scratch.id(), from.value_or(0), name.c_str(), file_.id(), to));
    }
  }

  const NetcdfFile& file_;
  const MapPlan& plan_;
  const Layout& layout_;
  std::vector<int> dimensions_;
  std::vector<std::string> auxiliary_;
  bool has_crs_ = false;
};

}  // namespace

std::vector<int> write_cf_header(const NetcdfFile& file, const MapPlan& plan, const Layout& layout,
                                 const Chunking& chunking, const std::string& scratch_path) {
  CfHeader header(file, plan, layout);
  header.define_globals();
  header.define_axes();
  header.define_crs(scratch_path);
  header.define_surfaces();
  header.define_sources();
  std::vector<int> variables;
  variables.reserve(plan.layers.size());
  for (const Layer& layer : plan.layers) variables.push_back(header.define_layer(layer, chunking));
  return variables;
}

}  // namespace ngspm::detail

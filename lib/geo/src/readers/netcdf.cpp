// NetCDF by the conventions of CF, EarthScope's EMC and GMT.
#include <algorithm>
#include <cmath>
#include <filesystem>

#include "crs.hpp"
#include "gdal_support.hpp"
#include "netcdf_file.hpp"
#include "parameters.hpp"
#include "provenance.hpp"
#include "readers/netcdf_samples.hpp"
#include "text_table.hpp"
#include "units.hpp"

namespace ngspm::detail {
namespace {

class NetcdfReader {
 public:
  NetcdfReader(const std::string& path, const OpenOptions& options)
      : path_(path),
        options_(options),
        file_(std::make_shared<NetcdfFile>(path, NetcdfFile::Mode::read)) {
    for (const std::string& name : file_->attribute_names(NC_GLOBAL)) {
      if (name.starts_with("ngspm_")) dataset_.metadata[name] = file_->words(NC_GLOBAL, name);
    }
  }

  Dataset read() {
    const std::set<std::string> auxiliary = auxiliary_names();
    for (int v = 0; v < file_->variable_count(); ++v) {
      const std::string name = file_->variable_name(v);
      const bool numeric = file_->type_of(v) != NC_CHAR && file_->type_of(v) < NC_STRING;
      const bool gridded = file_->dimensions_of(v).size() >= 2 && !names_degrees(name);
      if (!numeric || auxiliary.contains(name) || !(gridded || find_parameter(name))) continue;
      try {
        dataset_.variables.push_back(variable(v));
      } catch (const Error& error) {
        dataset_.variables.push_back({name, "", {}, {}, text(name, ": ", error.what())});
      }
    }
    if (!dataset_.metadata.empty()) read_sources();
    return dataset_;
  }

 private:
  void read_sources() {
    const std::optional<int> names = file_->find_variable("source_name");
    if (!names) return;
    for (const std::string& name : file_->strings(*names)) dataset_.sources.push_back({name, {}});
    int axis = 0;
    for (const char* name : {"source_x", "source_y", "source_z"}) {
      const std::optional<int> v = file_->find_variable(name);
      if (!v || file_->dimensions_of(*v) != file_->dimensions_of(*names)) continue;
      for (std::size_t n = 0; n < dataset_.sources.size(); ++n)
        file_->check(nc_get_var1_double(file_->id(), *v, &n, &dataset_.sources[n].second[axis]));
      ++axis;
    }
  }

  std::set<std::string> auxiliary_names() const {
    std::set<std::string> names;
    for (int v = 0; v < file_->variable_count(); ++v) {
      for (const char* attribute : {"coordinates", "bounds", "grid_mapping"}) {
        for (const std::string& name : split(file_->words(v, attribute), ' ')) names.insert(name);
      }
    }
    return names;
  }

  std::optional<int> coordinate_variable(int dimension) const {
    const std::optional<int> found = file_->find_variable(file_->dimension_name(dimension));
    return found && file_->dimensions_of(*found) == std::vector{dimension} ? found : std::nullopt;
  }

  std::string attribute(int dimension, const char* name) const {
    const std::optional<int> variable = coordinate_variable(dimension);
    return variable ? file_->words(*variable, name) : "";
  }

  std::vector<double> values_along(int dimension) const {
    const std::optional<int> variable = coordinate_variable(dimension);
    if (variable && file_->type_of(*variable) < NC_STRING) return read_list(*file_, *variable);
    return Coordinate::regular("", "", {file_->dimension_size(dimension), 0, 1}).values;
  }

  /// 'x', 'y', 'z' or 0: by attributes and names, never by position.
  char letter_of(int dimension) const {
    const std::string axis = lower(attribute(dimension, "axis")),
                      units = lower(attribute(dimension, "units"));
    const std::string standard = lower(attribute(dimension, "standard_name"));
    if (!attribute(dimension, "positive").empty()) return 'z';
    if (axis == "x" || axis == "y" || axis == "z") return axis[0];
    if (units.starts_with("degree") && (units.ends_with("east") || units.ends_with("_e")))
      return 'x';
    if (units.starts_with("degree") && (units.ends_with("north") || units.ends_with("_n")))
      return 'y';
    if (standard.starts_with("projection_") && standard.size() > 11) return standard[11];
    for (const std::string& name :
         {standard, file_->dimension_name(dimension), attribute(dimension, "long_name")}) {
      if (const char letter = axis_named(name_and_unit(name).first)) return letter;
    }
    return 0;
  }

  Coordinate coordinate(int dimension, char letter) const {
    const std::string name = file_->dimension_name(dimension);
    const auto [long_name, long_unit] = name_and_unit(attribute(dimension, "long_name"));
    std::string units = attribute(dimension, "units");
    if (says_nothing(units)) units = metres_in(long_unit) ? long_unit : "";
    if (units.empty() && (names_degrees(name) || names_degrees(long_name)))
      units = axis_named(names_degrees(name) ? name : long_name) == 'x' ? "degrees_east"
                                                                        : "degrees_north";
    std::vector<double> values = values_along(dimension);
    for (std::size_t n = 1; n < values.size() && letter == 'x' && metres_in(units) == 0; ++n) {
      if (std::abs(values[n] - values[n - 1]) > 180)
        values[n] -= 360 * std::round((values[n] - values[n - 1]) / 360);
    }
    Coordinate result = Coordinate::listed(name, units, std::move(values));
    const std::string positive = lower(attribute(dimension, "positive"));
    const std::string standard = attribute(dimension, "standard_name");
    const bool height = names_height(name) || names_height(split(standard, '_')[0]) ||
                        (lower(name) == "z" && names_height(split(long_name, '_')[0]));
    result.up = letter == 'z' && (positive.empty() ? height : positive == "up");
    return result;
  }

  /// The index at which a dimension that is no axis is held.
  std::size_t held_index(int dimension) const {
    const std::string name = file_->dimension_name(dimension);
    const std::optional<std::string> wanted = options_.selection(name);
    if (!wanted && file_->dimension_size(dimension) == 1) return 0;
    if (!wanted) {
      fail("its dimension '", name,
           "' is not known as x, y or z; name the axes with -oo AXES=z,x or the like, or hold it "
           "with -oo SELECT=",
           name, "=VALUE");
    }
    const std::optional<int> labels = file_->find_variable(name + "_name");
    const std::vector<std::string> names =
        labels ? file_->strings(*labels) : std::vector<std::string>{};
    const std::vector<double> values = values_along(dimension);
    if (const auto named = std::ranges::find(names, *wanted); named != names.end())
      return named - names.begin();
    for (std::size_t n = 0; n < values.size(); ++n) {
      if (static_cast<float>(values[n]) == static_cast<float>(to_number(*wanted).value_or(kNaN)))
        return n;
    }
    fail("its dimension '", name, "' has no value ", *wanted, "; choose one from ", values.front(),
         " to ", values.back());
  }

  std::string letters_of(const std::vector<int>& dimensions) const {
    std::string letters;
    for (const int d : dimensions)
      letters += options_.selection(file_->dimension_name(d)) ? '\0' : letter_of(d);
    if (std::ranges::count(letters, 'y') == 1 && std::ranges::count(letters, 'x') == 0 &&
        std::ranges::count(letters, 'z') == 1) {
      std::ranges::replace(letters, 'y', 'x');  // a section along y
    }
    const std::string given =
        options_.axes_if([&](const std::string& axes) { return axes.size() == dimensions.size(); });
    return given.empty() ? letters : given;
  }

  Variable variable(int v) const {
    const std::vector<int> dimensions = file_->dimensions_of(v);
    const std::string letters = letters_of(dimensions);
    Layout layout;
    const auto has = [&](char letter) { return letters.find(letter) != std::string::npos; };
    layout.set_kind(!has('z')               ? Grid::Kind::map
                    : has('x') && !has('y') ? Grid::Kind::section
                                            : Grid::Kind::volume);
    Hyperslab slab{v, {}, {}};
    std::vector<int> order;
    for (std::size_t d = 0; d < dimensions.size(); ++d) {
      const int axis = letters[d] == 'z'                        ? layout.dimensions() - 1
                       : letters[d] == 'x' || letters[d] == 'y' ? letters[d] - 'x'
                                                                : -1;
      if (std::ranges::count(order, axis))
        fail("two of its dimensions are both ", letters[d],
             "; name the axes with -oo AXES=z,x or the like");
      slab.axis_of.push_back(axis);
      slab.held_at.push_back(axis < 0 ? held_index(dimensions[d]) : 0);
      if (axis < 0) continue;
      order.push_back(axis);
      layout.axes[axis] = coordinate(dimensions[d], letters[d]);
      layout.located = layout.located && coordinate_variable(dimensions[d]);
    }
    if (layout.kind != Grid::Kind::section && has('x') != has('y'))
      fail("it varies along ", has('x') ? "x" : "y",
           " alone; give it both axes of a map or a section");
    if (static_cast<int>(order.size()) == layout.dimensions()) layout.order = order;
    georeference(v, layout);
    const auto read = [file = file_, slab, order = layout.order,
                       &options = options_](const Window& window) {
      return read_window(*file, slab, order, window, options);
    };
    return {file_->variable_name(v), file_->words(v, "units"), layout, read, {}};
  }

  void georeference(int v, Layout& layout) const {
    restore_from_file(dataset_.metadata, layout);
    const bool cells = lower(file_->words(NC_GLOBAL, "data_layout")) == "cell";
    layout.pixels = cells || file_->numbers(NC_GLOBAL, "node_offset") == std::vector{1.0} ||
                    file_->numbers(v, "node_offset") == std::vector{1.0};
    if (cells && layout.has_depth() && !layout.depth().even) set_midway_edges(layout.depth());
    if (const std::optional<int> mapping =
            file_->find_variable(mapping_for(file_->words(v, "grid_mapping"), layout))) {
      layout.crs = crs_in(*mapping, v, layout);
      if (!layout.located) use_geotransform(file_->words(*mapping, "GeoTransform"), layout);
    }
    if (!layout.located) options_.place(layout);
    require_measurable(layout);
    guess_gmt_degrees(v, layout);
  }

  /// The attribute is one name, or a list such as "crs: x y wgs84: lat lon".
  static std::string mapping_for(const std::string& attribute, const Layout& layout) {
    std::string mapping;
    for (const std::string& word : split(attribute, ' ')) {
      if (word.ends_with(':')) mapping = word.substr(0, word.size() - 1);
      if (word == layout.axes[0].name && !mapping.empty()) return mapping;
    }
    return mapping.empty() ? trimmed(attribute) : "";
  }

  static void set_midway_edges(Coordinate& axis) {
    const std::vector<double>& v = axis.values;
    axis.edges = {v[0] - (v[1] - v[0]) / 2};
    for (std::size_t n = 1; n < v.size(); ++n) axis.edges.push_back((v[n - 1] + v[n]) / 2);
    axis.edges.push_back(2 * v.back() - axis.edges.back());
  }

  static void use_geotransform(const std::string& words, Layout& layout) {
    const std::vector<std::string> parts = split(trimmed(words), ' ');
    std::array<double, 6> transform{};
    if (parts.size() != transform.size() || (layout.has_depth() && !layout.depth().even)) return;
    for (std::size_t n = 0; n < parts.size(); ++n)
      transform[n] = need_number(parts[n], "GeoTransform");
    layout.set_geotransform(transform, layout.axes[0].size(), layout.axes[1].size());
    layout.located = true;
  }

  /// GDAL knows CF's projections by their parameters.
  std::string crs_in(int mapping, int v, const Layout& layout) const {
    for (const char* name : {"crs_wkt", "spatial_ref"}) {
      if (const std::string wkt = file_->words(mapping, name); !wkt.empty())
        return wkt_of(parse_crs(wkt, false));
    }
    const std::string kind = file_->words(mapping, "grid_mapping_name");
    if (kind.empty()) return "";
    if (kind == "rotated_latitude_longitude")
      fail("a grid with a rotated pole cannot be read; warp it to EPSG:4326");
    gdal_drivers();
    const GdalErrors quiet;
    const std::string name = text("NETCDF:\"", std::filesystem::absolute(path_).string(),
                                  "\":", file_->variable_name(v));
    const GDALDatasetUniquePtr raster(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER));
    if (raster && raster->GetSpatialRef()) {
      // False eastings are in the axes' unit, which GDAL sees only if x and y are the last
      // dimensions.
      OGRSpatialReference crs(*raster->GetSpatialRef());
      const double metres = metres_in(layout.axes[0].units).value_or(0);
      if (crs.IsProjected() && metres > 0 && metres != crs.GetLinearUnits())
        crs.SetLinearUnits(length_unit_name(metres).c_str(), metres);
      return wkt_of(crs);
    }
    if (kind != "latitude_longitude")
      options_.note(text(path_, ": its grid mapping '", kind,
                         "' is not understood, so distances are Cartesian; -a_srs gives a CRS"));
    return "";
  }

  /// GMT writes degrees as plain x and y unless it is told that they are degrees.
  void guess_gmt_degrees(int v, Layout& layout) const {
    const bool gmt =
        !file_->words(NC_GLOBAL, "GMT_version").empty() || file_->variable_name(v) == "z";
    const auto within = [&](int a, double most) {
      const Coordinate& axis = layout.axes[a];
      return axis.units.empty() && !axis.values.empty() &&
             std::max(std::abs(axis.values.front()), std::abs(axis.values.back())) <= most;
    };
    layout.may_be_degrees = gmt && layout.located && layout.crs.empty() &&
                            layout.kind == Grid::Kind::map && within(0, 360) && within(1, 90);
  }

  std::string path_;
  const OpenOptions& options_;
  std::shared_ptr<NetcdfFile> file_;
  Dataset dataset_;
};

}  // namespace

Dataset open_netcdf(const std::string& path, const OpenOptions& options) {
  const NetcdfLock lock;
  Dataset dataset = NetcdfReader(path, options).read();
  // GMT's old layout keeps its grid in one dimension, and other files keep theirs in a group.
  return dataset.variables.empty() ? open_raster(path, options) : dataset;
}

}  // namespace ngspm::detail

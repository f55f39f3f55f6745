// NetCDF by the conventions of CF, EarthScope's EMC and GMT.
#include <algorithm>
#include <cmath>

#include "dataset/provenance.hpp"
#include "dataset/recorded_surfaces.hpp"
#include "formats/formats.hpp"
#include "formats/netcdf/axes.hpp"
#include "formats/netcdf/grid_mapping.hpp"
#include "formats/netcdf/samples.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

/// What this program recorded in a group, or in those above it.
Metadata own_metadata(const NetcdfGroup& group) {
  const std::optional<NetcdfGroup> parent = group.parent();
  Metadata metadata = parent ? own_metadata(*parent) : Metadata();
  for (const std::string& name : group.attribute_names(NC_GLOBAL)) {
    if (name.starts_with("ngspm_")) metadata[name] = group.words(NC_GLOBAL, name);
  }
  return metadata;
}

/// The variables that only describe others.
std::set<std::string> auxiliary_names(const NetcdfGroup& group) {
  std::set<std::string> names;
  for (int v = NC_GLOBAL; v < group.variable_count(); ++v) {
    for (const char* attribute : {"coordinates", "bounds", "grid_mapping"}) {
      for (const std::string& name : split(group.words(v, attribute), ' ')) names.insert(name);
    }
  }
  return names;
}

class NetcdfReader {
 public:
  NetcdfReader(const std::string& path, const OpenOptions& options)
      : options_(options), file_(std::make_shared<NetcdfFile>(path, NetcdfFile::Mode::read)) {}

  Dataset read() {
    dataset_.metadata = own_metadata(*file_);
    read_group(*file_);
    if (!dataset_.metadata.empty()) read_sources();
    dataset_.surfaces =
        surfaces_in(dataset_.metadata, [&](const std::string& name) { return read_surface(name); });
    return dataset_;
  }

 private:
  void read_group(const NetcdfGroup& group) {
    const std::set<std::string> auxiliary = auxiliary_names(group);
    for (int v = 0; v < group.variable_count(); ++v) {
      const std::string name = group.variable_name(v);
      const bool numeric = group.type_of(v) != NC_CHAR && group.type_of(v) < NC_STRING;
      const bool gridded = group.dimensions_of(v).size() >= 2 && !names_degrees(name);
      if (!numeric || auxiliary.contains(name) ||
          !(gridded || find_parameter(name) || parameter_like(name)))
        continue;
      try {
        dataset_.variables.push_back(variable({group, v}));
      } catch (const Error& error) {
        dataset_.variables.push_back({name, "", {}, {}, text(name, ": ", error.what())});
      }
      dataset_.variables.back().group = group.path();
    }
    for (const NetcdfGroup& child : group.children()) read_group(child);
  }

  std::vector<double> read_surface(const std::string& name) const {
    const std::optional<int> v = file_->find_variable(name);
    if (!v) fail("it lacks the variable ", name, " of one of its surfaces; write the file again");
    double count = 1;
    for (const int dimension : file_->dimensions_of(*v))
      count *= static_cast<double>(file_->dimension_size(dimension));
    require_memory(8 * count, "the surface " + name);
    std::vector<double> z(static_cast<std::size_t>(count));
    file_->check(nc_get_var_double(file_->id(), *v, z.data()));
    return z;
  }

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
    const std::optional<int> times = file_->find_variable("source_origin_time");
    if (times && file_->dimensions_of(*times) == file_->dimensions_of(*names))
      dataset_.origin_times = read_list({*file_, *times});
  }

  std::string letters_of(const std::vector<NetcdfDimension>& dimensions) const {
    std::string letters;
    for (const NetcdfDimension& dimension : dimensions)
      letters += options_.selection(dimension.name()) ? '\0' : dimension.letter();
    if (std::ranges::count(letters, 'y') == 1 && std::ranges::count(letters, 'x') == 0 &&
        std::ranges::count(letters, 'z') == 1) {
      std::ranges::replace(letters, 'y', 'x');  // a section along y
    }
    const std::string given =
        options_.axes_if([&](const std::string& axes) { return axes.size() == dimensions.size(); });
    return given.empty() ? letters : given;
  }

  /// Also says where in the variable the grid's samples lie.
  Layout read_axes(const NetcdfVariable& variable, Hyperslab& slab) const {
    std::vector<NetcdfDimension> dimensions;
    for (const int id : variable.dimensions()) dimensions.emplace_back(variable, id, options_);
    const std::string letters = letters_of(dimensions);
    Layout layout;
    const auto has = [&](char letter) { return letters.find(letter) != std::string::npos; };
    layout.set_kind(!has('z')               ? Grid::Kind::map
                    : has('x') && !has('y') ? Grid::Kind::section
                                            : Grid::Kind::volume);
    std::vector<int> order;
    for (std::size_t d = 0; d < dimensions.size(); ++d) {
      const int axis = letters[d] == 'z'                        ? layout.dimensions() - 1
                       : letters[d] == 'x' || letters[d] == 'y' ? letters[d] - 'x'
                                                                : -1;
      if (std::ranges::count(order, axis))
        fail("two of its dimensions are both ", letters[d],
             "; name the axes with `open_options` AXES=z,x or the like");
      slab.axis_of.push_back(axis);
      slab.held_at.push_back(axis < 0 ? dimensions[d].held_index() : 0);
      if (axis < 0) continue;
      order.push_back(axis);
      layout.axes[axis] = dimensions[d].as_axis(letters[d]);
      layout.located = layout.located && dimensions[d].has_coordinates();
    }
    if (layout.kind != Grid::Kind::section && has('x') != has('y'))
      fail("it varies along ", has('x') ? "x" : "y",
           " alone; give it both axes of a map or a section");
    if (static_cast<int>(order.size()) == layout.dimensions()) layout.order = order;
    return layout;
  }

  Variable variable(const NetcdfVariable& stored) const {
    Hyperslab slab{stored.id, {}, {}};
    Layout layout = read_axes(stored, slab);
    layout.pixels = stored.group.numbers(NC_GLOBAL, "node_offset") == std::vector{1.0} ||
                    stored.group.numbers(stored.id, "node_offset") == std::vector{1.0};
    if (lower(stored.global("data_layout")) == "cell") take_as_cells(layout);
    read_crs(stored, layout);
    restore_from_file(own_metadata(stored.group), layout);
    if (!layout.located) options_.place(layout);
    require_measurable(layout);
    layout.gmt = !stored.global("GMT_version").empty() || stored.name() == "z";

    const auto read = [file = file_, group = stored.group, slab, order = layout.order,
                       &options = options_](const Window& window) {
      return read_window(group, slab, order, window, options);
    };
    const auto either = [&](const char* first, const char* second) {
      return stored.words(first).empty() ? stored.words(second) : stored.words(first);
    };
    Variable result{stored.name(),
                    either("units", "unit"),
                    layout,
                    read,
                    {},
                    either("long_name", "standard_name")};
    result.down = lower(stored.words("positive")) == "down";
    result.up = lower(stored.words("positive")) == "up";
    result.of_a_layer = !stored.words("ngspm_layer").empty();
    if (!slab.axis_of.empty() && slab.axis_of[0] < 0 &&
        stored.group.dimension_name(stored.dimensions()[0]) == "source") {
      result.read_of_source = [file = file_, group = stored.group, slab, order = layout.order,
                               &options = options_](std::size_t source, const Window& window) {
        Hyperslab own = slab;
        own.held_at[0] = source;
        return read_window(group, own, order, window, options);
      };
    }
    return result;
  }

  const OpenOptions& options_;
  std::shared_ptr<NetcdfFile> file_;  ///< open for as long as any variable can be read
  Dataset dataset_;
};

}  // namespace

Dataset open_netcdf(const std::string& path, const OpenOptions& options) {
  const NetcdfLock lock;
  Dataset dataset = NetcdfReader(path, options).read();
  // GMT's old layout keeps its grid in one dimension.
  return dataset.variables.empty() ? open_raster(path, options) : dataset;
}

}  // namespace ngspm::detail

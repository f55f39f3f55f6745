#include "stored/table_file.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "assembly/unit_choices.hpp"
#include "formats/formats.hpp"
#include "formats/nonlinloc/grid_file.hpp"
#include "output/map_writer.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

namespace fs = std::filesystem;
using Variables = std::vector<const Variable*>;

constexpr Point kNowhere{kNaN, kNaN, kNaN};

Layout settled(Layout layout) {
  UnitChoices().settle_declared(layout, true);
  for (int a = 0; a < layout.dimensions(); ++a) {
    if (!layout.located || !layout.axes[a].even || std::isnan(layout.axes[a].metres))
      fail("its axis ", layout.axes[a].name,
           " is uneven or has no unit; give a table that ngspm wrote");
  }
  return layout;
}

// NonLinLoc

/// The time grids that have this root, unless the path is one itself.
std::vector<std::string> time_grids(const std::string& path) {
  std::error_code ignored;
  if (fs::is_regular_file(path, ignored)) {
    if (!among(lower_extension(path), "hdr buf")) return {};
    return {path};
  }
  if (fs::is_regular_file(path + ".hdr", ignored)) return {path + ".hdr"};
  const fs::path root(path);
  std::vector<std::string> paths;
  for (const auto& entry :
       fs::directory_iterator(root.has_parent_path() ? root.parent_path() : ".", ignored)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with(root.filename().string() + ".") && name.ends_with(".time.hdr"))
      paths.push_back((root.parent_path() / name).string());
  }
  std::ranges::sort(paths);
  return paths;
}

/// From a name ROOT.PHASE.STATION.time.hdr.
std::string phase_in(const std::string& path, const std::string& station) {
  std::string name = fs::path(path).stem().string();
  const std::string end = "." + station + ".time";
  if (!name.ends_with(end)) return "";
  name.resize(name.size() - end.size());
  return name.substr(name.rfind('.') + 1);
}

void add_time_grid(const std::string& path, const OpenOptions& options, TableFile& file) {
  const GridFile grid(path, options);
  if (!among(lower(grid.type), "time time2d"))
    fail("it is a grid of ", grid.type, ", not of times; give the .time.hdr file");
  const Layout layout = settled(grid.layout(lower(grid.type) == "time2d"));
  if (file.maps.empty()) file.layout = layout;
  if (layout.kind != file.layout.kind || !same_grid(layout, file.layout) ||
      layout.crs != file.layout.crs || layout.rotation != file.layout.rotation)
    fail("its grid is not that of ", file.samples[0].path, "; give the files one at a time");
  const auto [name, at] = grid.station();
  file.maps.push_back({name, phase_in(path, name), layout.radial ? Point{0, at[2], 0} : at, 0});
  // Checking a file's samples takes time, which only those that are looked up should.
  const auto read = [grid, radial = layout.radial, &options,
                     whole = std::optional<Variable>()](const Window& window) mutable {
    if (!whole) whole = grid.samples(radial, options);
    std::vector<float> times = whole->read(window);
    std::ranges::replace_if(
        times, [](float time) { return time < 0 || time > 1e20F; }, NAN);
    return times;
  };
  file.samples.push_back({path, read, layout.radial ? std::optional(at) : std::nullopt});
  file.paths.insert(file.paths.end(), {grid.header_path, grid.array.path});
}

// Our own files

/// The code of the arrival whose times have this name; nothing if they are no times.
std::optional<std::string> arrival_in(const std::string& name, const Dataset& dataset) {
  const auto recorded = dataset.metadata.find("ngspm_arrivals");
  const std::vector<std::string> codes =
      split(recorded == dataset.metadata.end() ? "" : recorded->second, ' ');
  if (name == "traveltime") return codes[0];
  for (const std::string& code : codes) {
    if (name == "traveltime_" + code_as_word(code)) return code;
  }
  return std::nullopt;
}

/// A raster has a band for each depth of a volume.
Layout with_levels(const Variables& bands, const Dataset& dataset) {
  Layout layout = bands[0]->layout;
  if (!bands[0]->tags.contains("z")) return layout;
  std::vector<double> depths;
  for (const Variable* band : bands)
    depths.push_back(need_number(split(band->tags.at("z"), ' ')[0], "a band's z"));
  layout.set_kind(Grid::Kind::volume);
  layout.axes[2] = Coordinate::listed("z", split(bands[0]->tags.at("z"), ' ').back(), depths);
  const auto positive = dataset.metadata.find("ngspm_positive");
  layout.axes[2].up = positive != dataset.metadata.end() && positive->second == "up";
  return layout;
}

/// A raster is in its CRS's unit, and records its sources in the model's.
Point in_rasters_unit(const Point& position, const Layout& layout) {
  const Grid grid = make_grid(layout);
  for (const double scale : {1.0, 1000 / layout.axes[0].metres, 1 / layout.axes[0].metres}) {
    const Point point{scale * position[0], scale * position[1], position[2]};
    if (!layout.crs.empty() && !layout.in_degrees() &&
        grid.contains({point[0], point[1], grid.axis(2).origin}))
      return point;
  }
  return position;
}

void add_bands(const Variables& bands, const std::string& arrival, const Dataset& dataset,
               TableFile& file) {
  if (file.maps.empty()) file.layout = settled(with_levels(bands, dataset));
  const std::map<std::string, std::string>& tags = bands[0]->tags;
  StoredTables::Map& map =
      file.maps.emplace_back(StoredTables::Map{"earliest", arrival, kNowhere, 0});
  if (tags.contains("source_name") && tags.contains("source_position") &&
      tags.contains("source_origin_time")) {
    const std::vector<std::string> numbers = split(tags.at("source_position"), ',');
    for (std::size_t a = 0; a < 3 && a < numbers.size(); ++a)
      map.position[a] = to_number(numbers[a]).value_or(kNaN);
    map = {tags.at("source_name"), arrival, in_rasters_unit(map.position, file.layout),
           need_number(tags.at("source_origin_time"), "source_origin_time")};
  }
  std::vector<decltype(Variable::read)> levels;
  for (const Variable* band : bands) levels.push_back(band->read);
  file.samples.push_back({file.paths[0], [levels](const Window& window) {
                            std::vector<float> times;
                            for (std::size_t k = window.start[2];
                                 k < window.start[2] + window.count[2]; ++k) {
                              const Window level{{window.start[0], window.start[1], 0},
                                                 {window.count[0], window.count[1], 1}};
                              std::ranges::copy(levels.at(k)(level), std::back_inserter(times));
                            }
                            return times;
                          }});
}

void add_variable(const Variable& variable, const std::string& arrival, const Dataset& dataset,
                  TableFile& file) {
  if (file.maps.empty()) file.layout = settled(variable.layout);
  const std::size_t sources = dataset.sources.size();
  if (sources != 1 && !variable.read_of_source) {
    file.maps.push_back({sources == 0 ? "source1" : "earliest", arrival, kNowhere, 0});
    return file.samples.push_back({file.paths[0], variable.read});
  }
  for (std::size_t n = 0; n < sources; ++n) {
    const double origin_time = n < dataset.origin_times.size() ? dataset.origin_times[n] : 0;
    file.maps.push_back(
        {dataset.sources[n].first, arrival, dataset.sources[n].second, origin_time});
    file.samples.push_back({file.paths[0], variable.read});
    if (variable.read_of_source)
      file.samples.back().read = [read = variable.read_of_source, n](const Window& w) {
        return read(n, w);
      };
  }
}

void add_dataset(const Dataset& dataset, TableFile& file) {
  const auto recorded = dataset.metadata.find("ngspm_levels");
  const std::size_t levels =
      recorded == dataset.metadata.end()
          ? 1
          : need_count(need_number(recorded->second, "ngspm_levels"), "ngspm_levels");
  Variables bands;
  for (const Variable& variable : dataset.variables) {
    const std::optional<std::string> arrival = arrival_in(variable.name, dataset);
    if (!arrival) continue;
    if (!variable.problem.empty()) fail(variable.problem);
    if (!variable.units.empty() && seconds_in(variable.units) != 1)
      fail("its times are in '", variable.units, "'; convert them to seconds");
    if (!variable.layout.raster) {
      add_variable(variable, *arrival, dataset, file);
      continue;
    }
    if (levels > 1 && !variable.tags.contains("z"))
      fail("a band has lost its z; give the file as ngspm wrote it");
    bands.push_back(&variable);
    if (bands.size() == levels) add_bands(std::exchange(bands, {}), *arrival, dataset, file);
  }
  if (file.maps.empty())
    fail(
        "it holds no traveltime; give a NetCDF or GeoTIFF file from ngspm traveltime, or "
        "NonLinLoc's time grids");
  for (const auto& [name, z] : dataset.surfaces) {
    if (!file.layout.has_depth() || (z.size() != 1 && z.size() * file.layout.depth().size() !=
                                                          Window::whole(file.layout).size()))
      fail("its surface ", name, " does not fit its grid; write the file again");
    (name == "ground" ? file.ground : file.horizons.emplace_back()) = z;
  }
}

/// Whatever the format's own order, each source's arrivals come together.
TableFile by_source(TableFile file) {
  std::map<std::string, std::size_t> firsts;
  std::multimap<std::size_t, std::size_t> order;
  for (std::size_t n = 0; n < file.maps.size(); ++n)
    order.emplace(firsts.emplace(file.maps[n].source, n).first->second, n);
  auto maps = std::exchange(file.maps, {});
  auto samples = std::exchange(file.samples, {});
  for (const auto& [first, n] : order) {
    file.maps.push_back(std::move(maps[n]));
    file.samples.push_back(std::move(samples[n]));
  }
  return file;
}

}  // namespace

TableFile open_tables(const std::string& path, const OpenOptions& options) {
  TableFile file;
  for (const std::string& grid : time_grids(path))
    in_file(grid, [&] { add_time_grid(grid, options, file); });
  if (!file.maps.empty()) return by_source(std::move(file));
  if (const MapFormat format = map_format("", path);
      format == MapFormat::npy || format == MapFormat::rsf || format == MapFormat::segy)
    fail(path,
         ": a migration table does not record its grid and sources; write NetCDF for look-ups");
  const Dataset dataset = open_dataset(path, options);
  file.paths = dataset.files;
  file.paths.insert(file.paths.begin(), path);
  in_file(path, [&] { add_dataset(dataset, file); });
  return by_source(std::move(file));
}

}  // namespace ngspm::detail

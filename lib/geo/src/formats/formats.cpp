#include "formats/formats.hpp"

#include <filesystem>
#include <fstream>

#include "dataset/provenance.hpp"
#include "points/control_file.hpp"
#include "readings/readings.hpp"
#include "text/fortran_lines.hpp"

namespace ngspm::detail {
namespace {

using Reader = Dataset (*)(const std::string&, const OpenOptions&);

/// For a name that says little. `otherwise` serves unless the text is that of a locator's model.
Reader by_opening(const std::string& path, Reader otherwise) {
  const std::string opening = opening_of(path);
  if (ControlFile::recognises(opening)) return open_control_layers;
  if (starts_as_nodes(opening)) return open_nodes;
  if (starts_as_velest(opening)) return open_velest;
  const std::string name = lower(std::filesystem::path(path).filename().string());
  if (name != "mod" && !name.ends_with(".mod"))
    return starts_as_layer_table(opening) ? open_table : otherwise;
  const std::vector<NumberLine> lines = number_lines(opening);
  if (lines.size() < 2) return otherwise;
  return lines[0].numbers.size() >= 4   ? open_nodes
         : lines[1].numbers.size() == 1 ? open_velest
                                        : open_table;
}

Reader reader_for(const std::string& path, const OpenOptions& options) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored))
    return open_raster;  // GDAL has paths of its own
  std::string start(8, '\0');
  if (!std::ifstream(path, std::ios::binary).read(start.data(), 8) &&
      std::filesystem::file_size(path) == 0) {
    fail("the file is empty; copy or export it again");
  }
  const std::string extension = lower_extension(path);
  if (start.starts_with("CDF") || (start.starts_with("\x89HDF") && !among(extension, "kea bag")))
    return open_netcdf;
  if (start.starts_with("\x93NUMPY")) return open_npy;
  if (extension == "npz") return open_npz;
  if (among(extension, "yaml yml")) return open_tomoatt;
  if (extension == "crh") return open_hypoinverse_crust;
  if (among(extension, "sgy segy seg")) return open_segy;
  if (extension == "rsf") return open_rsf;
  if (among(extension, "tvel nd")) return open_layers;
  const auto beside = [&](const char* other) {
    return std::filesystem::exists(std::filesystem::path(path).replace_extension(other));
  };
  if (extension == "buf" || (extension == "hdr" && beside("buf"))) return open_nonlinloc;
  const bool described = beside("hdr");  // ENVI's and ESRI's raw rasters
  if (among(extension, "csv tsv")) return open_table;
  if (among(extension, "txt dat tab inv") && !described && !options.word("size"))
    return options.has("columns") ? open_table : by_opening(path, open_table);
  if (among(extension, "tif tiff vrt asc") || described) return open_raster;
  if (options.word("size") || among(extension, "bin raw f32")) return open_raw;
  return options.word("columns") ? open_table : by_opening(path, open_raster);
}

/// An axis is usually a depth. But one that ends at zero and is never positive is a height, and one
/// that stays below zero may be either.
void settle_direction(const OpenOptions& options, Coordinate& vertical) {
  if (const std::optional<std::string> given = options.either("positive", "up", "down")) {
    vertical.up = *given == "up";
  } else if (!vertical.directed && vertical.size() > 1 && std::ranges::max(vertical.values) <= 0) {
    const double step = vertical.span() / static_cast<double>(vertical.size() - 1);
    vertical.up = 0 == choose(text(vertical.name, " is never positive, and has no direction"),
                              {{"heights", "give `open_options` POSITIVE=up", Fit::usual},
                               {"depths", "give `open_options` POSITIVE=down",
                                usual_if(std::ranges::max(vertical.values) < -step)}},
                              options.notes());
  }
}

}  // namespace

Dataset open_dataset(const std::string& path, const OpenOptions& options) {
  Dataset dataset = in_file(path, [&] { return reader_for(path, options)(path, options); });
  if (dataset.surfaces.empty())
    dataset.surfaces = in_file(path, [&] { return surfaces_in(dataset.metadata); });
  in_file(path, [&] {
    dataset.interpolation = interpolation_in(dataset.metadata).value_or(dataset.interpolation);
    for (Variable& variable : dataset.variables) {
      if (variable.layout.has_depth()) settle_direction(options, variable.layout.depth());
    }
  });
  return dataset;
}

MapFormat map_format(const std::string& format, const std::string& path) {
  const std::string name = lower(format), extension = format.empty() ? lower_extension(path) : "";
  if (name == "netcdf" || extension == "nc" || extension == "nc4" || extension == "grd" ||
      extension == "cdf")
    return MapFormat::netcdf;
  if (name == "nonlinloc" || name == "nll" || extension == "hdr" || extension == "buf")
    return MapFormat::nonlinloc;
  if (among(name, "npy numpy") || extension == "npy") return MapFormat::npy;
  if (name == "rsf" || extension == "rsf") return MapFormat::rsf;
  if (among(name, "segy seg-y") || among(extension, "sgy segy")) return MapFormat::segy;
  return MapFormat::raster;
}

std::unique_ptr<MapWriter> make_writer(const std::string& format, const std::string& path,
                                       MapPlan plan) {
  switch (map_format(format, path)) {
    case MapFormat::netcdf:
      return make_netcdf_writer(path, std::move(plan));
    case MapFormat::nonlinloc:
      return make_nonlinloc_writer(path, std::move(plan));
    case MapFormat::npy:
      return make_npy_writer(path, std::move(plan));
    case MapFormat::rsf:
      return make_rsf_writer(path, std::move(plan));
    case MapFormat::segy:
      return make_segy_writer(path, std::move(plan));
    default:
      return make_raster_writer(format, path, std::move(plan));
  }
}

}  // namespace ngspm::detail

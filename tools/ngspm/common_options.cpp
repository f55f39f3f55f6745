#include "common_options.hpp"

#include "console.hpp"
#include "decoding.hpp"
#include "words.hpp"

namespace ngspm::program {
namespace {

constexpr auto kMany = Option::Count::repeatable;

}  // namespace

OptionGroup model_options() {
  return {"The model",
          {{"p", "NAME=VALUE|FILE[@VARIABLE]",
            "Sets a parameter, over what MODEL holds. Files on other grids are resampled.", kMany},
           {"wave", "qP|qSV|qSH|P|S", "Default: qP, or the only speed that the model has."},
           {"b", "BAND", "Reads only this band or variable of MODEL, counted from 1."},
           {"units", "NAME=UNIT",
            "The unit of a parameter, or of the axes x, y, xy or z, over what the files say. A "
            "lone UNIT is that of all speeds.",
            kMany},
           {"a_srs", "CRS", "The model's CRS, over what its file says."},
           {"a_nodata", "VALUE", "A further value in the files that means nodata."},
           {"oo", "KEY=VALUE",
            "How to open the files: SIZE, SPACING, ORIGIN, AXES, TYPE, ENDIAN, OFFSET, COLUMNS, "
            "SELECT, POSITIVE, RADIUS, or a GDAL driver's option.",
            kMany},
           {"dem", "FILE", "Heights of a volume's free surface. What lies above it is air."},
           {"planar", "",
            "Measures plain grid distances, and azimuths from grid north, whatever the CRS."}}};
}

OptionGroup grid_options() {
  return {"The grid to solve on (default: the model's own)",
          {{"te", "XMIN YMIN [XMAX YMAX]",
            "The extent, in the model's coordinates. A section takes XMIN XMAX."},
           {"tr", "DX [DY]", "The horizontal steps."},
           {"zrange", "ZMIN ZMAX", "The range of the vertical axis."},
           {"dz", "DZ", "The vertical step."}}};
}

OptionGroup source_options() {
  return {"Sources",
          {{"source", "X,Y[,Z][@SECONDS]",
            "A point in the model's coordinates, X,Z in a section, and its origin time.", kMany},
           {"sources", "FILE",
            "Named points from a table; or points, lines and polygons from a vector file.", kMany},
           {"source_mask", "FILE", "A raster whose nonzero samples fire together.", kMany},
           {"source_times", "FILE", "A raster of firing times in seconds; nodata does not fire.",
            kMany},
           {"points_srs", "CRS",
            "The CRS of points that carry none. Longitude or easting comes first."},
           {"point_columns", "TITLE,...",
            "The columns of point tables that have no titles, as in name,lat,lon,elevation."}}};
}

OptionGroup solver_options() {
  return {"The solver",
          {{"method", "ngspm|classic|oum",
            "The second-order default, or one of the paper's first-order 2D methods."},
           {"max_time", "SECONDS", "Stops there; later nodes get no time."},
           {"threads", "N", "Default: all cores. The result does not depend on it."}}};
}

OptionGroup output_options(std::vector<Option> own) {
  own.push_back({"overwrite", "", "Replaces an existing output."});
  own.push_back({"q", "", "Prints no progress and no notes."});
  return {"Output", own};
}

Option format_option() {
  return {"of", "FORMAT", "Default: by OUTPUT's extension. ngspm --formats lists them."};
}
Option creation_option() { return {"co", "KEY=VALUE", "A creation option of that format.", kMany}; }
Option type_option() {
  return {"ot", "Float32|Float64", "The type of the samples. Default: Float32."};
}

ReadOptions read_options(const Arguments& arguments) {
  ReadOptions options;
  options.parameters = arguments.all("p");
  options.units = arguments.all("units");
  options.open_options = arguments.all("oo");
  options.band = arguments.whole_number("b", 1, 1000000, 0);
  options.crs = arguments.word("a_srs");
  if (lower(arguments.word("a_nodata")) != "nan") options.nodata = arguments.number("a_nodata");
  options.extent = arguments.numbers("te");
  options.resolution = arguments.numbers("tr");
  options.depth_range = arguments.numbers("zrange");
  options.depth_step = arguments.number("dz").value_or(0);
  if (arguments.has("dz") && options.depth_step == 0) fail("-dz is 0; it must be positive");
  options.dem = arguments.word("dem");
  options.planar = arguments.has("planar");
  options.note = notes_for(arguments);
  return options;
}

Wave wave_of(const Arguments& arguments) {
  constexpr std::array kWaves{Wave::qP, Wave::qSV, Wave::qSH, Wave::qP, Wave::S};
  return arguments.has("wave") ? kWaves.at(arguments.choice("wave", {"qP", "qSV", "qSH", "P", "S"}))
                               : Wave::automatic;
}

Metadata describe_run(const Arguments& arguments) {
  Metadata metadata = describe_versions();
  bool guessed = false;
  metadata["ngspm_command"] = decode(arguments.command_line(), guessed);
  return metadata;
}

MapPlan plan_for(const Arguments& arguments, const Grid& grid) {
  MapPlan plan(grid);
  plan.metadata = describe_run(arguments);
  plan.note = notes_for(arguments);
  plan.creation_options = arguments.all("co");
  plan.doubles = arguments.choice("ot", {"Float32", "Float64"}) == 1;
  return plan;
}

}  // namespace ngspm::program

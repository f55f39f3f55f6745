#include "cli/common_options.hpp"

#include <cmath>
#include <filesystem>
#include <ngspm/nonlinloc.hpp>

namespace ngspm::program {
namespace {

constexpr auto kMany = Option::Count::repeatable;

/// Such as Pn or PmP, and not a wave alone.
bool names_later_arrival(const std::string& word) {
  if (word.size() < 2 || word[0] == 'q' || word[0] == 'Q') return false;
  try {
    return !Phase(word).code().empty();
  } catch (const Error&) {
    return false;
  }
}

/// X,Y[,Z][@SECONDS]
SiteList::Given parse_point(const std::string& argument, const std::string& role) {
  const std::string place = text("-", role, " ", argument, ": ");
  const std::vector<std::string> halves = split(argument, '@');
  if (halves.size() > 2) fail(place, "it has two origin times; give X,Y[,Z][@SECONDS]");
  if (std::error_code ignored;
      !to_number(halves[0]) && std::filesystem::is_regular_file(argument, ignored))
    fail(place, "that is a file; give it with -", role, "s");
  SiteList::Given point;
  for (const std::string& word : split(halves[0], ','))
    point.coordinates.push_back(need_number(word, place + "a coordinate"));
  if (halves.size() == 2) point.origin_time = need_number(halves[1], place + "the origin time");
  return point;
}

std::vector<Phase> phases_of(const Arguments& arguments) {
  std::vector<Phase> phases;
  for (const std::string& code : arguments.all("arrival")) phases.emplace_back(code);
  return phases;
}

}  // namespace

OptionGroup model_options() {
  return {
      "The model",
      {{"p", "[HORIZON:]NAME=VALUE|FILE[@VARIABLE]",
        "Sets a parameter, or overrides the one in MODEL; with HORIZON, from there down to the "
        "next. Files on other grids are resampled.",
        kMany},
       {"wave", "qP|qSV|qSH|P|S", "Default: qP, or the only speed that the model has."},
       {"b", "BAND", "Reads only this band or variable of MODEL, counted from 1."},
       {"units", "NAME=UNIT",
        "The unit of a parameter, a horizon, or the axes x, y, z, xy or xyz. It overrides the "
        "files. A lone UNIT is that of all speeds.",
        kMany},
       {"a_srs", "CRS", "Sets the model's CRS, or overrides the one in its file."},
       {"a_nodata", "VALUE", "A further value in the files that means nodata."},
       {"oo", "KEY=VALUE",
        "How to open the files: SIZE, SPACING, ORIGIN, AXES, TYPE, ENDIAN, OFFSET, COLUMNS, "
        "SELECT, POSITIVE, RADIUS, CENTER, X, LAYERS, DATUM, MODEL, or a GDAL driver's option.",
        kMany},
       {"interpolation", "slowness|speed|cubic",
        "What lies between the samples: a linear slowness, a linear speed, or a smooth field. "
        "Default: what MODEL says, or slowness."},
       {"dem", "FILE",
        "Heights of the ground: a map for a volume, and a table or a line for a section. What lies "
        "above it is air."},
       {"horizon", "NAME=FILE|DEPTH",
        "A surface at which the medium jumps. Give them from the top down. With none, MODEL's own "
        "jumps make no horizons.",
        kMany},
       {"scale", "NAME=FACTOR", "Multiplies the values of a parameter, a horizon or the ground.",
        kMany},
       {"reference", "FILE", "The model that perturbations such as dvp and dvs are about."},
       {"vpvs", "RATIO", "Gives vs from the P speed, or vp to a model of S. It is -p vpvs=RATIO."},
       {"outside", "FILE",
        "A layered Earth, through which the wave of a source beyond the grid comes to its faces."},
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
           points_crs_option(),
           point_columns_option()}};
}

OptionGroup solver_options() {
  return {"The solver",
          {{"arrival", "CODE",
            "Which arrival, instead of the first: a wave, a name such as PmP, Pn or pP, or legs "
            "and events as in P,reflect=moho,S. It takes the place of -wave.",
            kMany},
           {"method", "ngspm|classic|oum",
            "The second-order default, or one of the paper's first-order 2D methods."},
           {"max_time", "SECONDS", "Stops there; later nodes get no time."},
           threads_option()}};
}

OptionGroup output_options(std::vector<Option> own) {
  own.push_back({"overwrite", "", "Replaces an existing output."});
  own.push_back({"q", "", "Prints no progress and no notes."});
  return {"Output", own};
}

Option points_crs_option() {
  return {"points_srs", "CRS",
          "The CRS of points that carry none. Longitude or easting comes first. With none, a "
          "vector file is in the model's coordinates, whatever it claims."};
}
Option point_columns_option() {
  return {"point_columns", "TITLE,...",
          "The columns of point tables that have no titles, as in name,lat,lon,elevation."};
}
Option threads_option() {
  return {"threads", "N", "Default: all cores. The result does not depend on it."};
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
  if (arguments.has("vpvs")) options.parameters.push_back("vpvs=" + arguments.word("vpvs"));
  options.reference = arguments.word("reference");
  options.units = arguments.all("units");
  options.open_options = arguments.all("oo");
  options.band = arguments.whole_number("b", 1, 1000000, 0);
  options.crs = arguments.word("a_srs");
  options.nodata = lower(arguments.word("a_nodata")) == "nan" ? NAN : arguments.number("a_nodata");
  options.extent = arguments.numbers("te");
  options.resolution = arguments.numbers("tr");
  options.depth_range = arguments.numbers("zrange");
  options.depth_step = arguments.number("dz").value_or(0);
  if (arguments.has("dz") && options.depth_step == 0) fail("-dz is 0; it must be positive");
  options.dem = arguments.word("dem");
  options.horizons = arguments.all("horizon");
  options.scales = arguments.all("scale");
  options.outside = arguments.word("outside");
  options.planar = arguments.has("planar");
  if (arguments.has("interpolation"))
    options.interpolation = static_cast<Model::Interpolation>(
        arguments.choice("interpolation", {"slowness", "speed", "cubic"}));
  options.note = notes_for(arguments);
  return options;
}

Wave wave_of(const Arguments& arguments) {
  constexpr std::array kWaves{Wave::qP, Wave::qSV, Wave::qSH, Wave::qP, Wave::S};
  if (const std::string word = arguments.word("wave"); names_later_arrival(word))
    fail("-wave takes a kind of wave, and ", word, " is a later arrival; give it with -arrival");
  return arguments.has("wave") ? kWaves.at(arguments.choice("wave", {"qP", "qSV", "qSH", "P", "S"}))
                               : Wave::automatic;
}

WriteOptions write_options(const Arguments& arguments) {
  WriteOptions options{arguments.word("of"), arguments.all("co"), arguments.has("overwrite")};
  options.float64 = arguments.choice("ot", {"Float32", "Float64"}) == 1;
  options.command = arguments.command_line();
  options.cancelled = interrupted;
  return options;
}

Options solve_options(const Arguments& arguments, ProgressLine& progress) {
  constexpr std::array kMethods{Method::ngspm, Method::classic, Method::oum};
  Options options;
  options.method = kMethods.at(arguments.choice("method", {"ngspm", "classic", "oum"}));
  options.threads = lower(arguments.word("threads")) == "all_cpus"
                        ? 0
                        : arguments.whole_number("threads", 0, 4096, 0);
  options.max_time = arguments.number("max_time").value_or(options.max_time);
  options.progress = progress.callback();
  return options;
}

SurveyOptions survey_options(const Arguments& arguments, ProgressLine& progress) {
  SurveyOptions options{solve_options(arguments, progress), wave_of(arguments), progress.notes(),
                        phases_of(arguments)};
  if (!arguments.has("source") && !arguments.has("sources") && !arguments.has("source_mask") &&
      !arguments.has("source_times"))
    fail("no source is given; add -source X,Y or -sources FILE");
  return options;
}

Model read_for_solving(const Arguments& arguments) {
  ReadOptions options = read_options(arguments);
  options.for_solving = true;
  options.phases = phases_of(arguments);
  options.north_up = is_nonlinloc(arguments.operand(1), arguments.word("of"));
  return read_model(arguments.operand(0), options);
}

SiteList site_files(const Arguments& arguments, const std::string& role) {
  SiteList list;
  list.files = arguments.all(role + "s");
  list.masks = arguments.all(role + "_mask");
  list.initial_times = arguments.all(role + "_times");
  list.points_crs = arguments.word("points_srs");
  if (arguments.has("point_columns"))
    list.point_columns = split(arguments.word("point_columns"), ',');
  list.note = notes_for(arguments);
  return list;
}

SiteList site_list(const Arguments& arguments, const std::string& role) {
  SiteList list = site_files(arguments, role);
  for (const std::string& argument : arguments.all(role))
    list.points.push_back(parse_point(argument, role));
  return list;
}

}  // namespace ngspm::program

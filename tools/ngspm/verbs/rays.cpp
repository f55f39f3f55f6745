// ngspm rays: times, angles, paths and sensitivities at receivers.
#include <iostream>

#include "cli/pick_options.hpp"
#include "verbs/verbs.hpp"

namespace ngspm::program {
namespace {

RayFiles files_of(const Arguments& arguments) {
  RayFiles files{write_options(arguments)};
  files.target_crs = arguments.word("t_srs");
  for (const std::string& argument : arguments.all("sensitivity")) {
    const auto [name, path] = split_assignment(argument, "-sensitivity", "NAME=FILE");
    files.sensitivities.emplace_back(parameter_named(name), path);
  }
  return files;
}

void run_picks(const Arguments& arguments, const std::string& output, ProgressLine& progress) {
  for (const char* name : {"source", "receiver", "arrival"}) {
    if (arguments.has(name)) fail("-picks has its own pairs and phases; leave out -", name);
  }
  const RayFiles files = files_of(arguments);
  const PickOptions options = pick_options(arguments, progress);
  const Survey survey =
      read_picks(pick_list(arguments, arguments.word("picks")), read_for_solving(arguments));
  output.empty() ? write_rays(std::cout, survey, options, files)
                 : write_rays(output, survey, options, files);
  progress.finish();
}

void run_rays(const Arguments& arguments) {
  const std::string output = arguments.operand(1);
  ProgressLine progress(arguments, !output.empty());
  if (arguments.has("picks")) return run_picks(arguments, output, progress);
  const SurveyOptions options = survey_options(arguments, progress);
  if (!arguments.has("receiver") && !arguments.has("receivers"))
    fail("no receiver is given; add -receiver X,Y or -receivers FILE");
  const RayFiles files = files_of(arguments);
  Model model = read_for_solving(arguments);
  const std::vector<Site> sources = read_sources(model, site_list(arguments, "source")),
                          receivers = read_receivers(model, site_list(arguments, "receiver"));
  if (output.empty()) {
    write_rays(std::cout, std::move(model), sources, receivers, options, files);
  } else {
    write_rays(output, std::move(model), sources, receivers, options, files);
  }
  progress.finish();
}

}  // namespace

Verb rays_verb() {
  constexpr auto kMany = Option::Count::repeatable;
  return {
      "rays",
      "MODEL [OUTPUT]",
      "Gives the time, the angles and the slowness for each source and receiver: as CSV, on "
      "standard output\nif there is no OUTPUT; or with the ray's path, in a vector format.",
      {source_options(),
       {"Receivers",
        {{"receiver", "X,Y[,Z]", "A point, as for -source.", kMany},
         {"receivers", "FILE", "Named points from a table or a vector file.", kMany},
         {"picks", "FILE",
          "Traces these pairs alone, and adds their residuals. -sources and -receivers place the "
          "points that it only names."}}},
       model_options(),
       grid_options(),
       solver_options(),
       output_options({{"sensitivity", "NAME=FILE",
                        "Also writes the times' derivatives by slowness or another parameter, in "
                        "Matrix Market format.",
                        kMany},
                       {"t_srs", "CRS", "The CRS of the paths. Default: the model's."},
                       format_option(),
                       creation_option()})},
      {"ngspm rays -source 4600,25 -receivers geophones.csv marmousi.nc",
       "ngspm rays -sources events.csv -receivers stations.csv crust.nc rays.gpkg",
       "ngspm rays -picks line.sgt model.nc residuals.csv",
       "ngspm rays -sources a.csv -receivers b.csv -sensitivity slowness=G.mtx wells.nc times.csv"},
      run_rays};
}

}  // namespace ngspm::program

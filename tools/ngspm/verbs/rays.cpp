// ngspm rays: times, angles, paths and sensitivities at receivers.
#include <iostream>

#include "cli/common_options.hpp"
#include "verbs/verbs.hpp"

namespace ngspm::program {
namespace {

void run(const Arguments& arguments) {
  const std::string output = arguments.operand(1);
  ProgressLine progress(arguments, !output.empty());
  const SurveyOptions options = survey_options(arguments, progress);
  if (!arguments.has("receiver") && !arguments.has("receivers"))
    fail("no receiver is given; add -receiver X,Y or -receivers FILE");

  RayFiles files{write_options(arguments)};
  files.target_crs = arguments.word("t_srs");
  for (const std::string& argument : arguments.all("sensitivity")) {
    const auto [name, path] = split_assignment(argument, "-sensitivity", "NAME=FILE");
    files.sensitivities.emplace_back(parameter_named(name), path);
  }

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
         {"receivers", "FILE", "Named points from a table or a vector file.", kMany}}},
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
       "ngspm rays -sources a.csv -receivers b.csv -sensitivity slowness=G.mtx wells.nc times.csv"},
      run};
}

}  // namespace ngspm::program

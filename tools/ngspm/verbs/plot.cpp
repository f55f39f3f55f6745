// ngspm plot: a picture of a map, a section or a slice.
#include <ngspm/plot.hpp>

#include "cli/common_options.hpp"
#include "cli/console.hpp"
#include "verbs/verbs.hpp"

namespace ngspm::program {
namespace {

void run(const Arguments& arguments) {
  PlotOptions options;
  options.source = arguments.word("source");
  if (arguments.has("slice")) {
    const auto [axis, value] = split_assignment(arguments.word("slice"), "-slice", "AXIS=VALUE");
    options.slice = {axis, need_number(value, "-slice")};
  }
  options.model = arguments.word("model");
  options.rays = arguments.word("rays");
  options.interval = arguments.number("interval");
  if (arguments.has("title")) options.title = arguments.word("title");
  options.width = arguments.whole_number("size", 200, 8000, options.width);
  options.overwrite = arguments.has("overwrite");
  options.note = notes_for(arguments);
  plot(arguments.operand(0), arguments.operand(1), options);
}

}  // namespace

Verb plot_verb() {
  return {
      "plot",
      "MAP OUTPUT.png",
      "Draws a map, a section or a slice, with its isochrones and sources. MAP@NAME draws another "
      "variable.",
      {{"The picture",
        {{"source", "NAME", "Which map of several. Default: the first."},
         {"slice", "AXIS=VALUE",
          "Where to cut a volume, along x, y or z. Default: at the source's depth."},
         {"model", "FILE", "Colours by this model's speed, and not by time."},
         {"rays", "FILE", "Adds the paths that ngspm rays wrote."},
         {"interval", "SECONDS", "The time between isochrones."},
         {"title", "TEXT", "A heading."},
         {"size", "PIXELS", "The width. Default: 1000."}}},
       output_options({})},
      {"ngspm plot times.tif times.png",
       "ngspm plot -source ALNG -slice y=46.5 -model crust.nc -rays rays.gpkg tables.nc slice.png"},
      run};
}

}  // namespace ngspm::program

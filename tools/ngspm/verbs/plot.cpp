// ngspm plot: a picture of a map, a section or a slice.
#include <ngspm/plot.hpp>

#include "cli/pick_options.hpp"
#include "verbs/verbs.hpp"

namespace ngspm::program {
namespace {

OptionGroup picks_to_draw() {
  return pick_group(
      {{"picks", "FILE", "Draws these against the times that MAP, a model, predicts."},
       {"wave", "qP|qSV|qSH|P|S", "That of the picks which name no phase."}});
}

void run_plot(const Arguments& arguments) {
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
  options.plain = arguments.has("plain");
  if (!arguments.has("picks")) {
    for (const Option& option : picks_to_draw().options) {
      if (arguments.has(option.name))
        fail("-", option.name, " goes with -picks; add that, or leave it out");
    }
    return plot(arguments.operand(0), arguments.operand(1), options);
  }
  ProgressLine progress(arguments, false);
  plot_picks(read_picks(pick_list(arguments, arguments.word("picks")),
                        read_model(arguments.operand(0), read_options(arguments))),
             arguments.operand(1), options, pick_options(arguments, progress));
}

}  // namespace

Verb plot_verb() {
  return {
      "plot",
      "MAP OUTPUT.png",
      "Draws a map, a section or a slice, of times or of a model. MAP@NAME draws another variable.",
      {{"The picture",
        {{"source", "NAME", "Which map of several. Default: the first."},
         {"slice", "AXIS=VALUE",
          "Where to cut a volume, along x, y or z. Default: at the source's depth."},
         {"model", "FILE", "Colours by this model's speed, and not by time."},
         {"rays", "FILE", "Adds the paths that ngspm rays wrote."},
         {"interval", "SECONDS", "The time between isochrones."},
         {"plain", "", "Leaves out a model's fast axes, and does not fade it by its coverage."},
         {"title", "TEXT", "A heading."},
         {"size", "PIXELS", "The width. Default: 1000."}}},
       picks_to_draw(),
       output_options({})},
      {"ngspm plot times.tif times.png", "ngspm plot model.nc@epsilon epsilon.png",
       "ngspm plot -picks line.sgt model.nc fit.png",
       "ngspm plot -source ALNG -slice y=46.5 -model crust.nc -rays rays.gpkg tables.nc slice.png"},
      run_plot};
}

}  // namespace ngspm::program

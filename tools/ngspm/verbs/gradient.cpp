// ngspm gradient: the derivatives of the picks' misfit.
#include "cli/cluster.hpp"
#include "cli/pick_options.hpp"
#include "verbs/verbs.hpp"

namespace ngspm::program {
namespace {

void run_gradient(const Arguments& arguments) {
  if (!arguments.has("picks")) fail("no picks are given; add -picks FILE");
  ProgressLine progress(arguments, true);
  const PickOptions options = pick_options(arguments, progress);
  const std::vector<Parameter> parameters = parameters_of(arguments);
  const Survey survey =
      read_picks(pick_list(arguments, arguments.word("picks")), read_for_solving(arguments));
  const Misfit misfit = write_gradient(arguments.operand(1), survey, parameters, options,
                                       write_options(arguments), cluster());
  progress.finish();
  options.note(text("the misfit is ", misfit.value));
}

}  // namespace

Verb gradient_verb() {
  return {
      "gradient",
      "MODEL OUTPUT",
      "Maps d_NAME: the derivative of half the sum of ((t - time) / error)^2 by each node's "
      "value.",
      {pick_group({{"picks", "FILE", "A table, or pyGIMLi's .sgt."}, error_option()}),
       {"The gradient",
        {{"for", "NAME,...", "The parameters, or slowness. Default: the speed.",
          Option::Count::repeatable},
         threads_option()}},
       model_options(),
       grid_options(),
       output_options({format_option(), creation_option(), type_option()})},
      {"ngspm gradient -picks picks.csv -for vp,epsilon shale.nc gradient.nc",
       "mpirun ngspm gradient -picks p.csv -sources events.csv -receivers stations.csv a.nc g.nc"},
      run_gradient};
}

}  // namespace ngspm::program

// ngspm model: the assembled, resampled model.
#include <ngspm/inspect.hpp>

#include "cli/common_options.hpp"
#include "cli/console.hpp"
#include "verbs/verbs.hpp"

namespace ngspm::program {
namespace {

void run_model(const Arguments& arguments) {
  Model model = read_model(arguments.operand(0), read_options(arguments));
  inspect(model, wave_of(arguments));  // which checks every node
  if (arguments.has("wave")) model.set_wave(wave_of(arguments));
  catch_interrupts();
  write(arguments.operand(1), model, write_options(arguments));
}

}  // namespace

Verb model_verb() {
  return {"model",
          "MODEL OUTPUT",
          "Writes the model as it is solved: assembled, resampled and in SI units.",
          {model_options(), grid_options(),
           output_options({format_option(), creation_option(), type_option()})},
          {"ngspm model -p epsilon=eps.tif -p delta=0.05 vp.tif shale.nc",
           "ngspm model -te 5 40 15 48 -tr 0.1 -zrange 0 200 -dz 2 ak135.tvel alps.nc"},
          run_model};
}

}  // namespace ngspm::program

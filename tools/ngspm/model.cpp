// ngspm model: the assembled, resampled model.
#include "common_options.hpp"
#include "console.hpp"
#include "inspection.hpp"
#include "verbs.hpp"

namespace ngspm::program {
namespace {

void run(const Arguments& arguments) {
  const std::string output = arguments.operand(1);
  Assembly assembly(arguments.operand(0), read_options(arguments));
  const Model model = assembly.read(false);
  in_file(origin_of(assembly), [&] { inspect(model, wave_of(arguments)); });
  catch_interrupts();
  Staging staging(output, {arguments.has("overwrite"), assembly.files()});
  in_file(output, [&] {
    write_model(model, arguments.word("of"), staging.file(), plan_for(arguments, model.grid()));
  });
  stop_if_interrupted();
  staging.commit();
  if (arguments.has("wave"))
    notes_for(arguments)(
        "the file holds the model for every wave; give -wave again when you solve on it");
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
          run};
}

}  // namespace ngspm::program

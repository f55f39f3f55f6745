// ngspm traveltime: maps of the times.
#include <ngspm/nonlinloc.hpp>

#include "cli/cluster.hpp"
#include "cli/common_options.hpp"
#include "verbs/verbs.hpp"

namespace ngspm::program {
namespace {

void run_traveltime(const Arguments& arguments) {
  ProgressLine progress(arguments, true);
  TableOptions options{survey_options(arguments, progress)};
  options.combine = arguments.has("combine");
  for (const std::string& name : split(joined(arguments.all("extra"), ","), ',')) {
    if (name.empty()) continue;
    (choose("extra", name, {"slowness", "angles"}) == 0 ? options.slowness : options.angles) = true;
  }
  options.target_crs = arguments.word("t_srs");
  options.output_extent = arguments.numbers("out_te");
  options.output_resolution = arguments.numbers("out_tr");
  options.output_depth_range = arguments.numbers("out_zrange");
  options.output_depth_step = arguments.number("out_dz").value_or(0);
  if (arguments.has("out_dz") && options.output_depth_step == 0)
    fail("-out_dz is 0; it must be positive");

  TableFiles files{write_options(arguments)};
  files.isochrones = arguments.word("isochrones");
  files.interval = arguments.number("interval");
  files.summary = arguments.word("summary");
  files.phase = arguments.word("phase");
  files.cluster = cluster();

  Model model = read_for_solving(arguments);
  const std::vector<Site> sources = read_sources(model, site_list(arguments, "source"));
  write_tables(arguments.operand(1), std::move(model), sources, options, files);
  progress.finish();
}

/// With no operands, a NonLinLoc control file among the sources gives the job, as for Grid2Time.
std::vector<std::string> job_of_control_file(const Arguments& arguments) {
  for (const std::string& path : arguments.all("sources")) {
    const std::optional<Grid2TimeJob> job = read_grid2time_job(path);
    if (!job) continue;
    std::vector<std::string> words;
    const auto imply = [&](bool wanted, const std::string& option, const std::string& value) {
      if (wanted) words.insert(words.end(), {"-" + option, value});
    };
    imply(!arguments.has("of"), "of", "NonLinLoc");
    imply(!arguments.has("of") && !arguments.has("phase"), "phase", job->phase);
    imply(job->angles, "extra", "angles");
    imply(job->swapped, "oo", "ENDIAN=big");
    words.insert(words.end(), {"--", job->model, job->root});
    notes_for(arguments)(
        text(path, ": its GTFILES gives the model ", job->model, " and the output ", job->root));
    return words;
  }
  return {};
}

}  // namespace

Verb traveltime_verb() {
  return {
      "traveltime",
      "MODEL OUTPUT",
      "Maps the first arrival from each source, or a later one.",
      {source_options(), model_options(), grid_options(), solver_options(),
       output_options(
           {{"combine", "",
             "One map of the earliest arrival from all sources, with the winner's index."},
            {"extra", "slowness|angles",
             "Adds the slowness vector, or the take-off angles towards the source.",
             Option::Count::repeatable},
            {"isochrones", "FILE", "Also writes lines of equal time, in any vector format."},
            {"interval", "SECONDS", "The time between isochrones."},
            {"summary", "FILE", "Also writes JSON about the run."},
            {"t_srs", "CRS", "Samples the times on a grid in this CRS."},
            {"out_te", "XMIN YMIN [XMAX YMAX]",
             "Stores only this extent; the solve keeps its own."},
            {"out_tr", "DX [DY]", "The horizontal steps that are stored."},
            {"out_zrange", "ZMIN ZMAX", "The vertical range that is stored."},
            {"out_dz", "DZ", "The vertical step that is stored."},
            {"phase", "NAME",
             "The phase in NonLinLoc's file names. Default: the arrival's code, or P or S."},
            format_option(),
            creation_option(),
            type_option()})},
      {"ngspm traveltime -source 1520000,5190000 vs30.tif times.tif",
       "ngspm traveltime -p epsilon=eps.tif -p delta=0.05 -source 4600,25 vp.sgy times.nc",
       "ngspm traveltime -sources stations.csv -wave S -tr 0.05 0.05 -dz 2 cascadia.nc tables.nc",
       "ngspm traveltime -sources stations.in -of NonLinLoc -extra angles a.P.mod.hdr time/a",
       "ngspm traveltime -sources stations.xml -of NonLinLoc -co TRANSFORM=LAMBERT m.nc layer",
       "ngspm traveltime -sources shots.csv -out_tr 25 -out_dz 25 vp.sgy tables.npy",
       "ngspm traveltime -sources nlloc.in   # its GTFILES gives MODEL and OUTPUT"},
      run_traveltime,
      job_of_control_file};
}

}  // namespace ngspm::program

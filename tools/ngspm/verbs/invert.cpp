// ngspm invert: the smoothest model that fits some picks.
#include <algorithm>
#include <cmath>
#include <csignal>
#include <iomanip>
#include <iostream>

#include "cli/pick_options.hpp"
#include "verbs/verbs.hpp"

namespace ngspm::program {
namespace {

/// NAME=WEIGHT for a parameter or an axis.
void read_smoothing(const Arguments& arguments, const Grid& grid, InversionOptions& options) {
  const std::string axes = grid.kind() == Grid::Kind::map       ? "xy"
                           : grid.kind() == Grid::Kind::section ? "xz"
                                                                : "xyz";
  for (const std::string& list : arguments.all("smoothing")) {
    for (const std::string& entry : split(list, ',')) {
      const auto [name, value] = split_assignment(entry, "-smoothing", "NAME=WEIGHT");
      const double weight = need_number(value, "-smoothing");
      if (name.size() > 1) {
        options.smoothing[parameter_named(name)] = weight;
      } else if (const std::size_t axis = axes.find(lower(name)); axis != std::string::npos) {
        options.smoothing_along.at(axis) = weight;
      } else {
        fail("-smoothing ", name, " is none of the model's axes ", axes, "; correct it");
      }
    }
  }
}

/// NAME=LEAST,MOST, of which either may be left out.
void read_bounds(const Arguments& arguments, InversionOptions& options) {
  for (const std::string& entry : arguments.all("bounds")) {
    const auto [name, values] = split_assignment(entry, "-bounds", "NAME=LEAST,MOST");
    const std::vector<std::string> ends = split(values, ',');
    if (ends.size() != 2)
      fail("-bounds '", entry, "' is not of the form NAME=LEAST,MOST; correct it");
    options.bounds[parameter_named(name)] = {
        ends[0].empty() ? -HUGE_VAL : need_number(ends[0], "-bounds"),
        ends[1].empty() ? HUGE_VAL : need_number(ends[1], "-bounds")};
  }
}

void read_coarsening(const Arguments& arguments, const Grid& grid, InversionOptions& options) {
  const std::vector<double> cells = arguments.numbers("coarsen");
  if (cells.size() > 1 && std::ssize(cells) != grid.dimensions())
    fail("-coarsen has ", cells.size(), " numbers; give one, or one for each of the ",
         grid.dimensions(), " axes");
  for (std::size_t a = 0; a < 3 && !cells.empty(); ++a) {
    const double own = cells[std::min(a, cells.size() - 1)];
    if (own < 1 || own > 1e6 || own != std::floor(own))
      fail("-coarsen is ", own, "; give a whole number of cells");
    options.coarsening.at(a) = static_cast<int>(own);
  }
}

void print_iteration(const Iteration& iteration) {
  std::cout << std::setprecision(3) << "iteration " << iteration.number << ": rms " << iteration.rms
            << " s, chi " << iteration.chi << ", roughness " << iteration.roughness << std::endl;
  std::cout.clear();  // the work goes on when nothing reads this any more
}

Survey survey_of(const Arguments& arguments, const std::vector<Parameter>& parameters) {
  const PickList list = pick_list(arguments, arguments.operand(0));
  ReadOptions options = read_options(arguments);
  options.for_solving = true;
  return arguments.has("start") ? read_picks(list, read_model(arguments.word("start"), options))
                                : start_from_picks(list, options, parameters);
}

void run_invert(const Arguments& arguments) {
  ProgressLine progress(arguments, false);
  InversionOptions options{pick_options(arguments, progress)};
  options.parameters = parameters_of(arguments);
  options.damping = arguments.number("damping").value_or(options.damping);
  options.robust = arguments.has("robust");
  options.iterations = arguments.whole_number("iterations", 0, 10000, options.iterations);
  options.checkerboard = arguments.numbers("checkerboard");
  read_bounds(arguments, options);
  if (!arguments.has("q") && !arguments.pipes_output()) {
    std::signal(SIGPIPE, SIG_IGN);
    options.report = print_iteration;
  }
  const InversionFiles files{write_options(arguments), arguments.word("residuals")};
  const Survey survey = survey_of(arguments, options.parameters);
  read_smoothing(arguments, survey.model.grid(), options);
  read_coarsening(arguments, survey.model.grid(), options);
  if (write_inversion(arguments.operand(1), survey, options, files).fits)
    options.note("the picks are fitted to their errors");
}

}  // namespace

Verb invert_verb() {
  constexpr auto kMany = Option::Count::repeatable;
  return {
      "invert",
      "PICKS OUTPUT",
      "Finds the smoothest model that fits the picks to their errors. PICKS is a table, or "
      "pyGIMLi's .sgt.",
      {pick_group({error_option()}),
       {"The inversion",
        {{"start", "MODEL", "Default: a grid and a rising speed that are chosen from the picks."},
         {"for", "NAME,...", "The parameters to solve for. Default: the speed.", kMany},
         {"smoothing", "NAME=WEIGHT,...",
          "How much roughness counts in a parameter, or along x, y or z. Default: 1, and 3 for an "
          "anisotropy.",
          kMany},
         {"damping", "WEIGHT", "How much a change from the start counts. Default: 0."},
         {"bounds", "NAME=LEAST,MOST", "In SI units and degrees. Either may be left out.", kMany},
         {"robust", "", "Gives little weight to outliers."},
         {"coarsen", "CELLS [CELLS CELLS]",
          "Puts the unknowns this far apart, along all axes or along each."},
         {"iterations", "N", "The most to make. Default: 30. With 0, the start is written."},
         threads_option()}},
       model_options(),
       grid_options(),
       output_options({{"residuals", "FILE.csv", "Also writes each pick's residual."},
                       {"checkerboard", "SIDE [SIDE SIDE]",
                        "Adds what the picks recover of a pattern of such squares."},
                       format_option(),
                       creation_option(),
                       type_option()})},
      {"ngspm invert -error 0.0007 picks.sgt model.nc",
       "ngspm invert -start wells.nc -for vp,epsilon,delta -residuals left.csv picks.csv shale.nc",
       "ngspm invert -for velocity,cos2psi,sin2psi -error 1.3 -checkerboard 1 paths.csv map.nc"},
      run_invert};
}

}  // namespace ngspm::program

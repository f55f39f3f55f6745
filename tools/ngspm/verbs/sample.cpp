// ngspm sample: times and gradients at points, from stored tables.
#include <iostream>
#include <ngspm/stored.hpp>

#include "cli/common_options.hpp"
#include "verbs/verbs.hpp"

namespace ngspm::program {
namespace {

std::vector<std::size_t> chosen_maps(const Arguments& arguments, const StoredTables& tables) {
  const auto or_any = [&](const char* option) {
    return arguments.has(option) ? arguments.all(option) : std::vector<std::string>{""};
  };
  std::vector<std::size_t> maps;
  for (const std::string& source : or_any("source")) {
    for (const std::string& arrival : or_any("arrival")) {
      const std::vector<std::size_t> found = tables.find(source, arrival);
      maps.insert(maps.end(), found.begin(), found.end());
    }
  }
  return maps;
}

void run_sample(const Arguments& arguments) {
  if (!arguments.has("receiver") && !arguments.has("receivers"))
    fail("no receiver is given; add -receiver X,Y or -receivers FILE");
  const StoredTables tables(arguments.operand(0), {arguments.all("oo")});
  const std::vector<std::size_t> maps = chosen_maps(arguments, tables);
  const std::vector<Site> receivers = tables.read_receivers(site_list(arguments, "receiver"));
  const std::string output = arguments.operand(1);
  const std::size_t timeless =
      output.empty() ? write_samples(std::cout, tables, maps, receivers)
                     : write_samples(output, tables, maps, receivers, write_options(arguments));
  if (timeless > 0)
    notes_for(arguments)(text(timeless, " of ", maps.size() * receivers.size(),
                              " rows have no time; their status says why"));
}

}  // namespace

Verb sample_verb() {
  constexpr auto kMany = Option::Count::repeatable;
  return {
      "sample",
      "TABLES [OUTPUT]",
      "Gives the time and the slowness at each receiver from stored tables, as CSV. TABLES is a "
      "file from\nngspm traveltime, or one of NonLinLoc's time grids, or their root.",
      {{"Receivers",
        {{"receiver", "X,Y[,Z]", "A point in the tables' coordinates; X,Z in a section.", kMany},
         {"receivers", "FILE", "Named points from a table or a vector file.", kMany},
         points_crs_option(),
         point_columns_option()}},
       {"The tables",
        {{"source", "NAME", "Only this source's maps. Default: all.", kMany},
         {"arrival", "CODE", "Only this arrival's, or this phase's of NonLinLoc.", kMany},
         {"oo", "KEY=VALUE", "How to open the files, as in ENDIAN=big.", kMany}}},
       output_options({})},
      {"ngspm sample -receiver 11.2,45.1,8 tables.nc",
       "ngspm sample -receivers events.xml -arrival P time/layer times.csv"},
      run_sample};
}

}  // namespace ngspm::program

#include <gdal_priv.h>

#include <algorithm>
#include <csignal>
#include <iomanip>
#include <iostream>
#include <ngspm/solver.hpp>

#include "cli/cluster.hpp"
#include "cli/console.hpp"
#include "verbs/verbs.hpp"

namespace ngspm::program {
namespace {

void print_usage(std::ostream& out) {
  out << "Seismic traveltimes in anisotropic media.\n\nUsage:\n";
  for (const Verb& verb : all_verbs())
    out << "  ngspm " << std::left << std::setw(11) << verb.name << "[options] " << verb.operands
        << "\n";
  out << "\nngspm VERB --help gives a verb's options and examples. Options take one dash or two, "
         "and may\nstand anywhere. These work with any verb:\n"
         "  --config KEY VALUE   Sets a GDAL configuration option.\n  --formats            Lists "
         "the file formats.\n  --version            Prints the version.\n";
}

void print_formats() {
  std::cout
      << "ngspm's own readers and writers:\n  netCDF (rw): CF, EMC and GMT; maps, sections and "
         "volumes\n  NonLinLoc (rw): model, time and angle grids\n"
         "  SEGY, RSF, NPY (rw): models in, migration tables out\n"
         "  .npz, raw binary, gridded text tables, SIMULPS and tomoDD nodes, TomoATT (r)\n"
         "  .tvel, .nd, layer tops, LAYER lines, VELEST, Hypoinverse and GrowClust crusts (r)\n"
         "  StationXML, QuakeML, FDSN text, hypoDD, Hypoinverse, .sgt (r): points\nThrough GDAL:\n";
  GDALAllRegister();
  for (int n = 0; n < GetGDALDriverManager()->GetDriverCount(); ++n) {
    GDALDriver& driver = *GetGDALDriverManager()->GetDriver(n);
    const auto can = [&](const char* capability) {
      return driver.GetMetadataItem(capability) != nullptr;
    };
    std::cout << "  " << driver.GetDescription() << (can(GDAL_DCAP_RASTER) ? " raster" : "")
              << (can(GDAL_DCAP_VECTOR) ? " vector" : "")
              << (can(GDAL_DCAP_CREATE) || can(GDAL_DCAP_CREATECOPY) ? " (rw)" : " (r)") << "\n";
  }
}

/// Applies and removes each --config KEY VALUE or KEY=VALUE. They may hold passwords, so outputs do
/// not record them.
void take_config(std::vector<std::string>& words) {
  for (auto word = words.begin(); word != words.end();) {
    if (!is_option(*word, "config")) {
      ++word;
      continue;
    }
    const bool joint = word + 1 != words.end() && word[1].find('=') != std::string::npos;
    if (words.end() - word < (joint ? 2 : 3)) fail("--config takes KEY VALUE; give both");
    const auto [key, value] =
        joint ? split_assignment(word[1], "--config", "KEY=VALUE") : std::pair(word[1], word[2]);
    CPLSetConfigOption(key.c_str(), value.c_str());
    word = words.erase(word, word + (joint ? 2 : 3));
  }
}

void run(std::vector<std::string> words) {
  take_config(words);
  const auto given = [&](const char* name) {
    return std::ranges::any_of(words,
                               [&](const std::string& word) { return is_option(word, name); });
  };
  if (given("version"))
    return void(std::cout << "ngspm " << version() << ", with GDAL "
                          << GDALVersionInfo("RELEASE_NAME") << "\n");
  if (given("formats")) return print_formats();
  const bool help = given("help") || given("h") || (!words.empty() && words[0] == "help");

  const std::vector<Verb> verbs = all_verbs();
  std::vector<std::string> names(verbs.size());
  std::ranges::transform(verbs, names.begin(), &Verb::name);
  const auto named = std::ranges::find_first_of(words, names);
  if (named == words.end()) {
    if (help) return print_usage(std::cout);
    print_usage(std::cerr);
    fail(words.empty() ? "no verb is given"
                       : text("'", words[0], "' is no verb; did you mean ",
                              Error::likely(words[0], names), "?"));
  }
  const Verb& verb = *std::ranges::find(verbs, *named, &Verb::name);
  if (help) return void(std::cout << help_for(verb));
  words.erase(named);
  join_cluster(joined(words, " "));
  if (cluster().rank == 0 || verb.name == "traveltime" || verb.name == "gradient")
    verb.run(Arguments(verb, words, verbs));
}

}  // namespace
}  // namespace ngspm::program

int main(int count, char** words) {
  using namespace ngspm::program;
  std::signal(SIGXFSZ, SIG_IGN);  // a file that grows too large is then an error like a full disk
  try {
    run({words + 1, words + count});
    if (!std::cout.flush()) fail("standard output cannot be written; check that the disk has room");
    leave_cluster(false);
    return 0;
  } catch (const ngspm::Cancelled&) {
    std::cerr << "ngspm: interrupted, and no output was changed; traveltime takes up any finished "
                 "maps when it is run again, and invert its iterations\n";
  } catch (const std::bad_alloc&) {
    std::cerr << "ngspm: error: there is not enough memory; use a smaller or coarser grid, or "
                 "fewer -threads\n";
  } catch (const std::exception& error) {
    std::cerr << "ngspm: error: " + for_command_line(error.what()) + "\n";
  }
  std::cout.flush();
  leave_cluster(true);
  // HDF5's exit handler can crash on a file that it failed to write.
  std::_Exit(1);
}

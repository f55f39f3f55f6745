/// @file
/// Many sources on one model: traveltime tables and rays, in memory or in files.
///
/// These functions take the model by value, and free its samples as soon as they can. Pass it with
/// std::move() if memory is short. Every source is checked before any is solved.
#pragma once

#include <ngspm/export.h>

#include <functional>
#include <iosfwd>
#include <ngspm/cluster.hpp>
#include <ngspm/geo.hpp>
#include <ngspm/sites.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ngspm {

/// The choices for a set of solves. Here `threads` serve them all together, and `progress` is the
/// fraction of the whole job. Any of the threads may call it, but only one at a time.
struct SurveyOptions : Options {
  /// Which wave to solve for.
  Wave wave = Wave::automatic;

  /// Told what a user should know about the result, such as that some nodes were not reached.
  std::function<void(const std::string&)> note{};

  /// The arrivals to solve for, in the place of the first of `wave` [-arrival]. With several, each
  /// source has tables or rays for each in turn.
  std::vector<Phase> phases{};
};

/// What a set of solves did.
struct SurveySummary {
  std::string medium;               ///< The kind of medium, in words that may change.
  std::string vector_target;        ///< The instruction set, in words that may change.
  std::size_t sources = 0;          ///< How many there are.
  std::size_t resumed_sources = 0;  ///< How many of them an earlier run had finished.
  std::size_t unreached_nodes = 0;  ///< The most that any one map has.
  int threads = 1;                  ///< In each process.
  double solve_seconds = 0;         ///< The wall time from samples in memory to times in memory.
  Traveltimes::Counts counts;       ///< Summed over all the sources.
};

/// Solves from each source, several at once if the cores and the memory allow. `use` gets the
/// source's place in the list and its times. It is called on several threads, in no fixed order,
/// and with several phases for each of them in turn.
NGSPM_API SurveySummary solve_each(Model model, const std::vector<Site>& sources,
                                   const std::function<void(std::size_t, const Traveltimes&)>& use,
                                   const SurveyOptions& options = {});

/// What traveltime tables hold. docs/commands.md describes the program's options in brackets.
struct TableOptions : SurveyOptions {
  bool combine = false;      ///< One map of the earliest arrival from any source [-combine].
  bool slowness = false;     ///< Adds the slowness vector [-extra slowness].
  bool angles = false;       ///< Adds the take-off angles towards the source [-extra angles].
  std::string target_crs{};  ///< Samples the maps on a grid in this CRS [-t_srs].

  /// The tables' own window, as xmin ymin xmax ymax or a section's xmin xmax [-out_te]. It is in
  /// `target_crs` if that is set. The solve still covers the whole model.
  std::vector<double> output_extent{};
  std::vector<double> output_resolution{};   ///< Their dx and dy, or one for both [-out_tr].
  std::vector<double> output_depth_range{};  ///< Their zmin and zmax [-out_zrange].
  double output_depth_step = 0;              ///< Their dz; 0 keeps the model's [-out_dz].
};

/// Traveltime tables in memory.
struct Tables {
  /// One quantity.
  struct Table {
    std::string name;           ///< Such as "traveltime" or "takeoff_angle".
    std::string description;    ///< In words.
    std::string units;          ///< Such as "s".
    std::vector<float> values;  ///< A map for each source in turn, or the one combined map.
  };

  Grid grid;                  ///< The model's, unless the options ask for another.
  std::vector<Site> sources;  ///< In that grid's coordinates.
  std::vector<Table> tables;  ///< The times come first.
  SurveySummary summary;      ///< What the solves did.
};

/// Computes what write_tables() writes. Throws OutOfMemory if the tables will not fit.
NGSPM_API Tables compute_tables(Model model, const std::vector<Site>& sources,
                                const TableOptions& options = {});

/// How to write tables, and which other files to write with them.
struct TableFiles : WriteOptions {
  std::string isochrones{};          ///< A vector file for lines of equal time [-isochrones].
  std::optional<double> interval{};  ///< The seconds between those lines [-interval].
  std::string summary{};             ///< A JSON file about the run [-summary].
  std::string phase{};               ///< The phase in NonLinLoc's file names [-phase].

  /// Each process must make the same call and see the output's folder. The first one writes the
  /// files, and only its SurveySummary is complete. If one throws, the others wait for it, so end
  /// them all.
  Cluster cluster{};
};

/// Writes a map for each source, as `ngspm traveltime` does. The files appear whole or not at all,
/// and never replace an input. Memory does not grow with the sources. After a kill or a
/// cancellation, the same call takes up the maps that were finished.
NGSPM_API SurveySummary write_tables(const std::string& path, Model model,
                                     const std::vector<Site>& sources,
                                     const TableOptions& options = {},
                                     const TableFiles& files = {});

/// A direction as seismologists give it, in degrees.
struct NGSPM_API Angles {
  /// Takes components towards east, north and down.
  explicit Angles(const Direction& direction);

  double from_down;  ///< 0 is straight down, and 180 straight up.
  double azimuth;    ///< Clockwise from north. In a section, it is 90 along x and 270 against it.
};

/// A ray for each source, phase and receiver, with the receivers running fastest. They can be
/// passed to sensitivity() with any Solver of this model and their wave or phase. Where the
/// receivers are fewer and the phase allows it, the solves start from those.
NGSPM_API std::vector<Ray> trace_rays(Model model, const std::vector<Site>& sources,
                                      const std::vector<Site>& receivers,
                                      const SurveyOptions& options = {});

/// How to write rays, and which matrices to write with them.
struct RayFiles : WriteOptions {
  /// The CRS of the paths. By default it is the model's [-t_srs].
  std::string target_crs{};

  /// Parameters, each with the Matrix Market file for the times' derivatives by it [-sensitivity].
  std::vector<std::pair<Parameter, std::string>> sensitivities{};
};

/// Writes the same rays as `ngspm rays` does: a table if the format is CSV, and otherwise their
/// paths in a vector file. Memory grows with the sources only where the solves start from the
/// receivers, and then by about a quarter of what is free at most.
NGSPM_API SurveySummary write_rays(const std::string& path, Model model,
                                   const std::vector<Site>& sources,
                                   const std::vector<Site>& receivers,
                                   const SurveyOptions& options = {}, const RayFiles& files = {});

/// The same, with the table going to a stream.
NGSPM_API SurveySummary write_rays(std::ostream& table, Model model,
                                   const std::vector<Site>& sources,
                                   const std::vector<Site>& receivers,
                                   const SurveyOptions& options = {}, const RayFiles& files = {});

}  // namespace ngspm

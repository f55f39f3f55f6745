// Picks as their files give them; see docs/formats.md.
#pragma once

#include "points/places.hpp"

namespace ngspm::detail {

/// The two ends of a pick, in the order of every pair below.
inline constexpr std::array kEnds{"source", "receiver"};

struct GivenPicks {
  static constexpr std::size_t kNowhere = -1;  ///< an end that is no place

  struct Row {
    std::array<std::size_t, 2> ends;  ///< in `places`
    int line;
    double time, error;  ///< seconds; NaN if there is none
    std::string phase{}, problem{};
    double origin_time = kNaN;  ///< in the place of the source's own
  };

  /// The sources and the receivers, each once. One that is only named has no parts.
  std::array<std::vector<GivenPlace>, 2> places;
  std::vector<Row> rows;
  bool timed = false;  ///< the file gives the unit of its times

  /// Whether the places stand on the ground, unless they are in boreholes; and more points that do.
  bool on_the_ground = false;
  std::vector<GivenPlace> ground;
};

/// A table, or pyGIMLi's format by its extension or its first line. Errors name the line.
GivenPicks read_given_picks(const std::string& path, const Layout& model, const Note& note);

/// Whether its first line is a count, and nothing else.
bool starts_as_sgt(const std::string& bytes);

// One per format.
GivenPicks read_pick_table(std::string bytes, const Layout& model, const Note& note);
GivenPicks read_sgt(std::string bytes, const Note& note);

}  // namespace ngspm::detail

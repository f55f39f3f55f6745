// Stations and events in the formats of networks and locators; see docs/formats.md.
#pragma once

#include "points/places.hpp"

namespace ngspm::detail {

/// A point in degrees, and in metres above sea level.
GivenPlace on_the_earth(std::string name, int line, double latitude, double longitude,
                        double elevation);

/// Among the places that share a name, puts the latest epochs first, since the first keeps the
/// name.
void put_latest_first(std::vector<GivenPlace>& places);

/// Channels and epochs at one place are one point. A station's further places get their location
/// codes.
class StationPlaces {
 public:
  void add(GivenPlace place, const std::string& location);
  std::vector<GivenPlace> take();

 private:
  std::vector<GivenPlace> places_;
};

/// StationXML or QuakeML, by its root.
std::vector<GivenPlace> read_place_xml(std::string bytes, const Note& note);

/// Whether the first station is in the columns of one of Hypoinverse's three layouts.
bool starts_as_hypoinverse(std::string bytes);
std::vector<GivenPlace> read_hypoinverse_stations(std::string bytes);

}  // namespace ngspm::detail

#include "points/seismic_lists.hpp"

#include <algorithm>
#include <utility>

namespace ngspm::detail {

GivenPlace on_the_earth(std::string name, int line, double latitude, double longitude,
                        double elevation) {
  if (std::abs(latitude) > 90 || std::abs(longitude) > 360) {
    fail("line ", line, ": latitude ", latitude, " and longitude ", longitude,
         " are no place on the Earth; correct them");
  }
  GivenPlace place;
  place.name = std::move(name);
  place.origin = text("line ", line);
  place.parts = {{{longitude, latitude, 0 - elevation}}};
  place.degrees = place.by_height = true;
  place.vertical = GivenPlace::Vertical::metres_down;
  return place;
}

void put_latest_first(std::vector<GivenPlace>& places) {
  if (std::ranges::all_of(places, &std::string::empty, &GivenPlace::until)) return;
  std::map<std::string, std::size_t> firsts;
  for (const GivenPlace& place : places) firsts.emplace(place.name, firsts.size());
  std::ranges::stable_sort(places, [&](const GivenPlace& a, const GivenPlace& b) {
    if (a.name != b.name) return firsts.at(a.name) < firsts.at(b.name);
    return !b.until.empty() && (a.until.empty() || a.until > b.until);
  });
}

void StationPlaces::add(GivenPlace place, const std::string& location) {
  place.location = location == "--" ? "" : location;
  places_.push_back(std::move(place));
}

std::vector<GivenPlace> StationPlaces::take() {
  put_latest_first(places_);
  std::map<std::string, std::set<Point>> known;
  std::vector<GivenPlace> kept;
  for (GivenPlace& place : places_) {
    std::set<Point>& own = known[place.name];
    if (!own.insert(place.first()).second) continue;
    if (own.size() > 1 && !place.location.empty()) place.name += "." + place.location;
    kept.push_back(std::move(place));
  }
  return kept;
}

}  // namespace ngspm::detail

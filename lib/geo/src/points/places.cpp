#include "points/places.hpp"

#include <algorithm>
#include <fstream>
#include <set>
#include <tuple>
#include <utility>

#include "base/gdal_support.hpp"
#include "base/words.hpp"
#include "points/control_file.hpp"
#include "points/place_text.hpp"
#include "readings/readings.hpp"
#include "text/decoding.hpp"
#include "text/xml.hpp"

namespace ngspm::detail {
namespace {

using Vertical = GivenPlace::Vertical;

bool has_wkt_column(const std::string& path) {
  std::string header;
  if (lower_extension(path) == "csv") std::getline(std::ifstream(path), header);
  std::ranges::replace_if(
      header, [](char c) { return !std::isalnum(c, std::locale::classic()); }, ' ');
  return among("wkt", lower(header));
}

/// From the units that a file gives for x and y to those of these axes.
Point in_units_of(const Layout& map, const GivenPlace& given, Point point) {
  for (int a = 0; a < 2; ++a) {
    if (given.metres[a] > 0 && map.in_degrees())
      fail(
          "its coordinates are lengths, where degrees are wanted; give their CRS with "
          "`points_crs`");
    if ((given.metres[a] == 0 || given.degrees) && !map.in_degrees())
      fail("its coordinates are degrees, where lengths are wanted; give lengths, as in x_km");
    // People write "ft" for the US survey foot too, which is longer by two parts in a million.
    const double factor = given.metres[a] / map.axes[a].metres;
    if (std::abs(factor - 1) > 1e-5) point[a] *= factor;
  }
  return point;
}

/// Repeats of one station, such as its epochs or channels, are dropped; others get a number.
void make_unique(std::vector<Place>& places, const Note& note) {
  std::set<std::tuple<std::string, std::vector<std::vector<Point>>, Point, double>> seen;
  Names names, used;
  for (const Place& place : places) names.take(place.name);
  std::vector<Place> kept;
  std::vector<std::string> repeats, renamed;
  for (Place& place : places) {
    if (!seen.emplace(place.name, place.parts, place.on_map, place.delay).second) {
      repeats.push_back(place.origin + " (" + place.name + ")");
      continue;
    }
    if (!used.take(place.name)) {
      place.name = names.unique(place.name);
      renamed.push_back(place.origin + " (now " + place.name + ")");
    }
    kept.push_back(std::move(place));
  }
  places = std::move(kept);
  if (!renamed.empty())
    note(first_of(renamed) + ": numbered, as an earlier point has the same name at another place");
  if (!repeats.empty())
    note(first_of(repeats) + ": left out, as an earlier point has the same name and place");
}

}  // namespace

bool is_vector_file(const std::string& path) {
  return among(lower_extension(path),
               "shp gpkg geojson json geojsonl kml kmz gml gpx fgb sqlite gdb mif dxf vrt xlsx ods "
               "zip") ||
         has_wkt_column(path);
}

Place Place::from(std::string name, const Source& source) {
  Place place;
  place.name = place.origin = std::move(name);
  place.kind = source.times_                           ? Kind::raster
               : source.kind_ == Source::Kind::lines   ? Kind::lines
               : source.kind_ == Source::Kind::polygon ? Kind::polygon
                                                       : Kind::point;
  place.parts = source.parts_;
  place.times = source.times_;
  place.delay = source.delay_;
  return place;
}

Source Place::source() const {
  return (times                 ? Source::initial_times(*times)
          : kind == Kind::point ? Source(first())
          : kind == Kind::lines ? Source::lines(parts)
                                : Source::polygon(parts))
      .delayed(delay);
}

PlaceReader::PlaceReader(const Model& model, const SiteList& list)
    : grid_(model.grid()),
      layout_(layout_of(grid_)),
      terrain_(model.has_ground() ? std::optional(Terrain(model)) : std::nullopt),
      list_(list),
      points_crs_(points_crs_of(list)),
      note_(list.note ? list.note : [](const std::string& /*words*/) {}) {}

std::vector<Place> PlaceReader::read(Role role) {
  std::vector<Place> places = place(given(role), role);
  make_unique(places, note_);
  return places;
}

std::vector<GivenPlace> PlaceReader::given(Role role) {
  const char* noun = role == Role::source ? "source" : "receiver";
  std::vector<GivenPlace> given;
  for (const SiteList::Given& point : list_.points) {
    std::vector<std::string> numbers(point.coordinates.size());
    std::ranges::transform(point.coordinates, numbers.begin(), text<double>);
    const std::string origin = text("`", noun, "` ", joined(numbers, ","),
                                    point.origin_time == 0 ? "" : text("@", point.origin_time));
    given.push_back(in_file(origin, [&] { return as_given(point); }));
    given.back().origin = origin;
  }
  for (const std::string& path : list_.files) {
    const std::string shown = without_secrets(path);
    for (GivenPlace& place : in_file(path, [&] { return read_file(path); })) {
      place.origin = shown + ", " + place.origin;
      place.from_file = true;
      given.push_back(std::move(place));
    }
  }
  return given;
}

std::vector<Place> PlaceReader::place(const std::vector<GivenPlace>& given, Role role) {
  const char* noun = role == Role::source ? "source" : "receiver";
  std::vector<Place> places;
  for (const GivenPlace& place : given) {
    if (place.parts.empty()) {
      places.push_back(place);
      continue;
    }
    places.push_back(in_file(place.origin, [&] { return convert(place, role); }));
    if (place.name.empty()) places.back().name = text(noun, places.size());
    if (!grid_.contains(places.back().first())) places.back().hint = hint_for(places.back());
  }
  if (const double deepest = std::exchange(deepest_footing_, 0);
      layout_.has_depth() && deepest > 1e-3 * std::abs(grid_.axis(layout_.dimensions() - 1).step))
    note_(text(noun, "s just above the ground were lowered onto it, by at most ", brief(deepest),
               " ", layout_.depth().units));
  return places;
}

GivenPlace PlaceReader::as_given(const SiteList::Given& given) const {
  const std::size_t count = given.coordinates.size();
  const bool section = layout_.kind == Grid::Kind::section;
  if (count != 2 && !(count == 1 && section && terrain_) &&
      !(count == 3 && (layout_.kind == Grid::Kind::volume || layout_.radial)))
    fail("the model is a ", section               ? "section; give X,Z"
                            : layout_.has_depth() ? "volume; give X,Y,Z"
                                                  : "map; give X,Y");
  GivenPlace place;
  place.name = given.name;
  place.has_y = !section || count == 3;
  Point point{};
  for (std::size_t n = 0; n < count; ++n)
    point[n == 1 && !place.has_y ? 2 : n] = given.coordinates[n];
  if (!std::isfinite(point[0] + point[1] + point[2] + given.origin_time))
    fail("it has a number that is not finite; correct it");
  place.parts = {{point}};
  place.vertical = count == 3 || (section && count == 2) ? Vertical::own : Vertical::none;
  place.delay = given.origin_time;
  return place;
}

bool PlaceReader::is_over_model(const GivenPlace& given) {
  if (layout_.kind == Grid::Kind::section)
    return !given.has_y || (layout_.radial && std::abs(given.first()[1]) <= 90);
  try {
    const Point point = horizontal(given, given.first());
    return grid_.contains(
        {point[0], point[1], layout_.has_depth() ? layout_.depth().values[0] : 0});
  } catch (const Error&) {
    return false;  // it has no place in the model's CRS
  }
}

std::vector<GivenPlace> PlaceReader::read_text(const std::string& path, const Note& note) {
  require_modest_xml(path);
  std::string bytes = read_bytes(path);
  if (starts_as_xml(bytes) || !ControlFile::recognises(bytes)) {
    const auto is_over = [&](const GivenPlace& given) { return is_over_model(given); };
    return PlaceText{layout_, joined(list_.point_columns, ","), terrain_.has_value(), is_over, note}
        .read(std::move(bytes), lower_extension(path) == "sgt");
  }
  const ControlFile control(path, bytes);
  std::ranges::copy(control.included(), std::back_inserter(files_));
  return control.stations(note);
}

std::vector<GivenPlace> PlaceReader::read_file(const std::string& path) {
  files_.push_back(path);
  const Note note = [&](const std::string& words) { note_(about_file(path, words)); };
  const VectorOptions how{false, points_crs_ != list_.points_crs};
  const bool vectors = is_vector_file(path);
  std::vector<GivenPlace> places;
  try {
    places = vectors ? read_place_vectors(path, layout_, note, how) : read_text(path, note);
  } catch (const Error&) {
    // Another of OGR's formats may have any name; but its CSV driver must not overrule the message.
    gdal_drivers();
    const GdalErrors quiet;
    GDALDriverH driver = GDALIdentifyDriverEx(path.c_str(), GDAL_OF_VECTOR, nullptr, nullptr);
    if (vectors || path.starts_with("/vsi") || !driver ||
        GDALGetDescription(driver) == std::string("CSV"))
      throw;
    places = read_place_vectors(path, layout_, note, how);
    if (places.empty()) throw;
  }
  if (places.empty()) fail("it holds no points; check its format");
  return places;
}

/// Through a control file's TRANS: from its x and y to a model on the Earth, or from degrees to a
/// model that has only that TRANS to place it.
Point PlaceReader::from_frame(const Layout& frame, const GivenPlace& given, const Point& point,
                              const Layout& map) {
  const std::string key = text(given.degrees, frame.nonlinloc_transform);
  if (!systems_.contains(key)) {
    systems_.emplace(key,
                     std::pair(frame, given.degrees ? Transformer(layout_in("EPSG:4326"), frame)
                                                    : Transformer(frame, map)));
  }
  Point moved = systems_.at(key).second(point);
  for (int a = 0; a < 2 && given.degrees; ++a) moved[a] *= 1000 / map.axes[a].metres;
  return moved;
}

/// A distance-depth section is the same everywhere, so it needs no CRS to serve a place on the
/// Earth.
bool PlaceReader::stays_in_degrees(const GivenPlace& given) const {
  return layout_.radial && !layout_.in_degrees() && layout_.crs.empty() && given.has_y &&
         !given.frame && (given.degrees || !given.crs.empty() || !points_crs_.empty());
}

Point PlaceReader::horizontal(const GivenPlace& given, const Point& point) {
  Layout map = stays_in_degrees(given) ? layout_in("EPSG:4326") : layout_;
  if (map.kind == Grid::Kind::section) map = map_under(map);
  std::string crs = !given.crs.empty() ? given.crs : points_crs_;
  if (given.frame && (given.degrees ? crs_of(map).empty() : crs.empty() && !crs_of(map).empty()))
    return from_frame(*given.frame, given, point, map);
  const bool degrees = given.degrees || given.metres[0] == 0;
  if (degrees && !map.in_degrees() && (crs.empty() || !parse_crs(crs).IsGeographic()))
    crs = "EPSG:4326";
  if (crs.empty() || !given.has_y) return in_units_of(map, given, point);
  if (crs_of(map).empty())
    fail(
        "it has geographic or projected coordinates, and the model has no CRS; give the model one "
        "with `crs`");
  if (!systems_.contains(crs)) {
    const Layout own = layout_in(crs);
    systems_.emplace(crs, std::pair(own, Transformer(own, map)));
  }
  const auto& [own, to_map] = systems_.at(crs);
  return to_map(in_units_of(own, given, point));
}

/// Where a DEM has no height, the model's top is the ground.
double PlaceReader::ground_at(const GivenPlace& given, const Point& point) {
  if (!terrain_ && given.vertical == Vertical::none)
    fail(
        "it has no depth or elevation, and the model has depth; add one, or stand it on the ground "
        "with `dem`");
  const Coordinate& axis = layout_.depth();
  const auto [low, high] = std::minmax(axis.values.front(), axis.values.back());
  const double top = axis.up ? high : low;
  const bool level = std::abs(top) <= 0.51 * std::abs(axis.even.value_or(Axis{}).step);
  if (!terrain_ && !level) {
    ask("KML stands it on the ground, and the model has none",
        {{"the true ground", "give its heights with `dem`", Fit::usual},
         {"sea level", "give `dem` 0", Fit::usual}});
  }
  const double ground = terrain_ ? terrain_->ground_at(point) : 0;
  if (std::isnan(ground) && !level)
    fail(
        "it stands on the ground, whose height is not known there; give its elevation, or fill "
        "that part of `dem`");
  return std::isnan(ground) ? top : ground;
}

double PlaceReader::vertical(const GivenPlace& given, const Point& point, double value) {
  const Coordinate& axis = layout_.depth();
  if (given.vertical == Vertical::own_in_metres || given.vertical == Vertical::metres_down)
    value /= axis.metres;
  if (axis.up &&
      (given.vertical == Vertical::depth_in_own_unit || given.vertical == Vertical::metres_down))
    value = -value;
  if (given.vertical == Vertical::none || given.altitude == GivenPlace::Altitude::ignored)
    value = 0;
  if (given.vertical == Vertical::none || given.altitude != GivenPlace::Altitude::absolute)
    value += ground_at(given, point);
  if (!terrain_) return value;
  const double footing = terrain_->footing({point[0], point[1], value});
  deepest_footing_ = std::max(deepest_footing_, std::abs(footing - value));
  return footing;
}

Place PlaceReader::convert(const GivenPlace& given, Role role) {
  const bool section = layout_.kind == Grid::Kind::section;
  if (role != Role::source && given.kind != Place::Kind::point)
    fail("a receiver must be a point; give points only");
  if (!section && !given.has_y) fail("it has no y or latitude; add that column");
  if (section && given.has_y && (!layout_.radial || role == Role::receiver))
    fail("it has two horizontal coordinates, and the model is a section; give x and z");
  Place place = static_cast<const Place&>(given);
  place.has_map = section && given.has_y;
  place.on_map_in_degrees = stays_in_degrees(given);
  for (std::vector<Point>& part : place.parts) {
    for (Point& point : part) {
      const Point before = point;
      point = horizontal(given, before);
      if (layout_.has_depth()) point[2] = vertical(given, point, before[2]);
      if (!section && !grid_.contains(point) &&
          grid_.contains(horizontal(given, {before[1], before[0], point[2]})))
        swapped_.insert(given.origin);
      place.on_map = given.has_y ? point : Point{};
      if (section) point = {given.has_y ? 0 : point[0], point[2], 0};
    }
  }
  return place;
}

std::string PlaceReader::hint_for(const Place& place) const {
  if (swapped_.contains(place.origin))
    return " It would be inside with its first two coordinates swapped: longitude or easting comes "
           "first, then latitude or northing.";
  Point lowered = place.first();
  if (!layout_.in_degrees() && !layout_.crs.empty() && !layout_.planar &&
      !grid_.contains(lowered) && std::abs(lowered[0]) <= 360 && std::abs(lowered[1]) <= 90) {
    return " If that is a longitude and a latitude, add `points_crs` EPSG:4326.";
  }
  if (layout_.radial && !grid_.contains({lowered[0], layout_.depth().values.front(), 0}))
    return " `extent` sets the distances that are solved for.";
  if (place.kind != Place::Kind::point || grid_.contains(lowered) || !layout_.has_depth())
    return "";
  const Coordinate& depth = layout_.depth();
  const double z = std::exchange(lowered[layout_.dimensions() - 1], depth.values.front());
  const bool above = (z < depth.values.front()) != depth.up;
  if (!grid_.contains(lowered)) return "";
  if (const std::string remedy = how_to_reach_surface(layout_); above && z >= 0 && !remedy.empty())
    return " The model starts below the surface; " + remedy + ".";
  return above ? " It is above the model's top, which `depth_range` or `dem` can raise."
               : " It is below the grid, whose depths `depth_range` sets as far as the model goes.";
}

}  // namespace ngspm::detail

// Points, lines and polygons in any of OGR's formats.
#include <ogrsf_frmts.h>

#include <Eigen/Geometry>

#include "base/gdal_support.hpp"
#include "base/netcdf_file.hpp"
#include "base/words.hpp"
#include "points/columns.hpp"
#include "readings/readings.hpp"

namespace ngspm::detail {
namespace {

/// A straight side is curved in another CRS, so sides are cut into this many pieces of the whole.
constexpr double kPieces = 200;

std::vector<Point> points_of(const OGRSimpleCurve& curve) {
  std::vector<Point> points;
  points.reserve(curve.getNumPoints());
  for (int n = 0; n < curve.getNumPoints(); ++n)
    points.push_back({curve.getX(n), curve.getY(n), curve.getZ(n)});
  return points;
}

/// Longitudes go the short way from each point to the next, unless that is a whole turn.
std::vector<Point> subdivided(std::vector<Point> line, bool in_degrees) {
  Eigen::AlignedBox2d box(Eigen::Vector2d(line[0][0], line[0][1]));
  double shift = 0;
  for (std::size_t n = 1; n < line.size(); ++n) {
    const double longitude = line[n][0] + shift, before = line[n - 1][0];
    if (in_degrees && std::abs(longitude - before) != 360)
      shift += wrapped_near(longitude, before) - longitude;
    line[n][0] += shift;
    box.extend(Eigen::Vector2d(line[n][0], line[n][1]));
  }
  std::vector<Point> points{line[0]};
  for (std::size_t n = 1; n < line.size(); ++n) {
    const Vector from = Vector::Map(line[n - 1].data()), side = Vector::Map(line[n].data()) - from;
    const double share = side.head<2>().norm() / box.diagonal().norm();
    const int pieces = share > 0 ? 1 + static_cast<int>(kPieces * share) : 1;
    for (int piece = 1; piece <= pieces; ++piece)
      Vector::Map(points.emplace_back().data()) = from + side * piece / pieces;
  }
  return points;
}

void add_parts(const OGRGeometry& geometry, GivenPlace& place) {
  if (geometry.IsEmpty()) return;
  switch (wkbFlatten(geometry.getGeometryType())) {
    case wkbPoint:
      place.parts.push_back(
          {{geometry.toPoint()->getX(), geometry.toPoint()->getY(), geometry.toPoint()->getZ()}});
      break;
    case wkbLineString:
      place.kind = Place::Kind::lines;
      place.parts.push_back(points_of(*geometry.toLineString()));
      break;
    case wkbPolygon:
      place.kind = Place::Kind::polygon;
      for (const OGRLinearRing* ring : *geometry.toPolygon())
        if (!ring->IsEmpty()) place.parts.push_back(points_of(*ring));
      break;
    case wkbMultiPoint:
    case wkbMultiLineString:
    case wkbMultiPolygon:
      for (const OGRGeometry* part : *geometry.toGeometryCollection()) add_parts(*part, place);
      break;
    default:
      fail("a ", geometry.getGeometryName(), " cannot be a source; give points, lines or polygons");
  }
}

/// On a model with a CRS, a geometry's z is a height in units of `metres`, as GIS has it; else it
/// is the model's.
GivenPlace from_geometry(const OGRGeometry& given, const std::string& crs, double metres,
                         const Layout& model) {
  const std::unique_ptr<OGRGeometry> geometry(given.getLinearGeometry());
  GivenPlace place;
  add_parts(*geometry, place);
  for (std::vector<Point>& part : place.parts) {
    if (!crs.empty() && part.size() > 1) part = subdivided(part, parse_crs(crs).IsGeographic());
  }
  place.has_y = model.kind != Grid::Kind::section ||
                (model.radial && !crs.empty() && place.kind == Place::Kind::point);
  if (place.has_y) place.crs = crs;
  const bool height = place.has_y && !crs_of(model).empty();
  if (geometry->Is3D() || !place.has_y)
    place.vertical = height ? GivenPlace::Vertical::metres_down : GivenPlace::Vertical::own;
  for (std::vector<Point>& part : place.parts) {
    for (Point& point : part)
      point[2] = !place.has_y ? point[1] : height ? -metres * point[2] : point[2];
  }
  return place;
}

/// KML ignores an altitude unless `altitudeMode` says otherwise.
GivenPlace::Altitude altitude_in_kml(const OGRFeature& feature) {
  const int field = feature.GetFieldIndex("altitudeMode");
  const std::string mode = field < 0 ? "" : feature.GetFieldAsString(field);
  if (mode == "absolute") return GivenPlace::Altitude::absolute;
  return mode.starts_with("relativeTo") ? GivenPlace::Altitude::above_ground
                                        : GivenPlace::Altitude::ignored;
}

/// Metres of height in a unit of z, which a compound CRS may count in feet or downward.
double height_per_z(const OGRSpatialReference* crs) {
  if (!crs || !crs->IsCompound()) return 1;
  OGRAxisOrientation way = OAO_Up;
  double metres = 1;
  crs->GetAxis(nullptr, 2, &way, &metres);
  return way == OAO_Down ? -metres : metres;
}

/// The layer's CRS, if the model has one to relate it to, or is the same everywhere. Otherwise
/// lengths are the model's own, and degrees have no place; but GeoJSON claims those for any
/// numbers.
const OGRSpatialReference* crs_to_use(OGRLayer& layer, const Layout& model) {
  const OGRSpatialReference* crs = layer.GetSpatialRef();
  if (!crs || crs->IsLocal() || crs->IsEmpty()) return nullptr;
  if (!crs_of(model).empty()) return crs;
  OGREnvelope box;
  if (!crs->IsGeographic() || model.in_degrees() || layer.GetExtent(&box) != OGRERR_NONE ||
      std::max(-box.MinX, box.MaxX) > 360 || std::max(-box.MinY, box.MaxY) > 90)
    return nullptr;
  if (model.radial) return crs;
  ask(text("it is in degrees of ", crs->GetName(), ", and the model has no CRS"),
      {{"places on the Earth", "give the model's with `crs`", Fit::usual},
       {"the model's own coordinates", "give `points_crs` none", Fit::usual}});
}

/// A field's values that are numbers.
std::vector<double> numbers_in(OGRLayer& layer, std::size_t field) {
  std::vector<double> values;
  for (const OGRFeatureUniquePtr& feature : layer) {
    if (const auto value = to_number(trimmed(feature->GetFieldAsString(static_cast<int>(field)))))
      values.push_back(*value);
  }
  return values;
}

std::vector<std::string> titles_of(OGRLayer& layer) {
  std::vector<std::string> titles;
  const OGRFeatureDefn& fields = *layer.GetLayerDefn();
  titles.reserve(fields.GetFieldCount());
  for (int n = 0; n < fields.GetFieldCount(); ++n)
    titles.emplace_back(fields.GetFieldDefn(n)->GetNameRef());
  return titles;
}

void read_layer(OGRLayer& layer, const std::string& driver, const Layout& model, const Note& note,
                const VectorOptions& options, std::vector<GivenPlace>& places) {
  PlaceColumns columns(titles_of(layer));
  // A section's lines, and points that have a z, need no field for it.
  const bool placed = model.kind == Grid::Kind::section ? layer.GetGeomType() != wkbNone
                                                        : wkbHasZ(layer.GetGeomType());
  if (layer.GetGeomType() == wkbNone) columns.note_unused(note);
  columns.fit_to(model, placed);
  columns.settle_units(
      model, [&](std::size_t field) { return numbers_in(layer, field); }, note);
  const OGRSpatialReference* crs = options.own_frame ? nullptr : crs_to_use(layer, model);
  const OGRSpatialReference* claimed = options.own_frame ? nullptr : layer.GetSpatialRef();
  const double metres =
      !crs && claimed && claimed->IsProjected() && model.kind != Grid::Kind::section
          ? claimed->GetLinearUnits()
          : kNaN;
  const std::string wkt = crs ? wkt_of(*crs) : "";

  for (const OGRFeatureUniquePtr& feature : layer) {
    const std::string origin = text("feature ", feature->GetFID());
    const auto word = [&](std::size_t n) {
      return trimmed(feature->GetFieldAsString(static_cast<int>(n)));
    };
    const PlaceColumns::Row row{word, [&](std::size_t n, const std::string& what) {
                                  return need_number(word(n), text(origin, ", ", what));
                                }};
    const OGRGeometry* geometry = feature->GetGeometryRef();
    const bool empty = !geometry || geometry->IsEmpty();
    if (empty && options.skip_empty) continue;
    if (empty && !columns.has_coordinates())
      fail(origin, " has no geometry; remove it, or give it one");
    GivenPlace place =
        empty ? columns.read(row) : from_geometry(*geometry, wkt, height_per_z(crs), model);
    if (driver.ends_with("KML") && place.vertical == GivenPlace::Vertical::metres_down)
      place.altitude = altitude_in_kml(*feature);
    if (!empty) place.metres = {metres, metres};
    columns.describe(row, place);
    place.origin = origin;
    if (place.kind != Place::Kind::point) places.push_back(place);
    for (std::size_t n = 0; n < place.parts.size() && place.kind == Place::Kind::point; ++n) {
      places.push_back(place);
      places.back().parts = {place.parts[n]};
    }
  }
}

}  // namespace

std::vector<GivenPlace> read_place_vectors(const std::string& path, const Layout& model,
                                           const Note& note, const VectorOptions& options) {
  gdal_drivers();
  const NetcdfLock lock;  // OGR reads NetCDF too
  const GdalErrors errors;
  const GDALDatasetUniquePtr dataset(
      GDALDataset::Open(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR));
  errors.check(dataset != nullptr, "it cannot be read as a vector file",
               "check its name and its format");
  std::vector<GivenPlace> places;
  std::vector<std::string> tables;  // with neither geometry nor coordinates, such as QGIS's styles
  for (OGRLayer* layer : dataset->GetLayers()) {
    if (layer->GetGeomType() != wkbNone || PlaceColumns(titles_of(*layer)).has_coordinates()) {
      read_layer(*layer, dataset->GetDriverName(), model, note, options, places);
    } else if (layer->GetName() != std::string("layer_styles") && layer->GetFeatureCount() != 0) {
      tables.emplace_back(layer->GetName());
    }
  }
  if (!tables.empty() && places.empty())
    fail("there is no geometry and no pair of coordinates in ", joined(tables),
         "; title the columns x, y, z or lon, lat, depth_km");
  if (!tables.empty() && note) note("not used, having no coordinates: " + joined(tables));
  errors.check(true, "it cannot be read to its end", "it may be truncated, so copy it again");
  return places;
}

}  // namespace ngspm::detail

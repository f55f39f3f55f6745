#include "crs/crs.hpp"

#include <Eigen/Geometry>
#include <Eigen/LU>

#include "base/gdal_support.hpp"
#include "crs/nonlinloc_transform.hpp"
#include "support/text.hpp"

namespace ngspm::detail {

OGRSpatialReference parse_crs(const std::string& definition, bool may_be_file) {
  const GdalErrors errors;
  OGRSpatialReference crs;
  const std::array<const char*, 3> limits{"ALLOW_NETWORK_ACCESS=NO",
                                          may_be_file ? nullptr : "ALLOW_FILE_ACCESS=NO", nullptr};
  const bool known = crs.SetFromUserInput(definition.c_str(), limits.data()) == OGRERR_NONE;
  errors.check(known, text("'", definition.substr(0, 80), "' is not a known CRS"),
               "give an EPSG code such as EPSG:4326, WKT or a PROJ string");
  crs.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return crs;
}

std::string wkt_of(const OGRSpatialReference& crs) {
  const GdalErrors errors;
  char* wkt = nullptr;
  const std::array<const char*, 2> options{"FORMAT=WKT2_2018", nullptr};
  const bool written = crs.exportToWkt(&wkt, options.data()) == OGRERR_NONE;
  std::string result = written ? wkt : "";
  CPLFree(wkt);
  errors.check(written, "the CRS cannot be written out", "give another with `crs`");
  return result;
}

std::string crs_of(const Layout& layout) {
  if (!layout.crs.empty()) return layout.crs;
  return layout.in_degrees() && (layout.kind != Grid::Kind::section || layout.radial)
             ? SRS_WKT_WGS84_LAT_LONG
             : "";
}

std::string crs_of_axes(const Layout& layout) {
  std::string wkt = fits_its_crs(layout) ? crs_of(layout) : "";
  if (wkt.empty()) return wkt;
  OGRSpatialReference crs = parse_crs(wkt);
  const Coordinate& x = layout.axes[0];
  if (!crs.IsProjected() || std::abs(crs.GetLinearUnits() / x.metres - 1) < 1e-9) return wkt;
  crs.SetLinearUnitsAndUpdateParameters(x.units.c_str(), x.metres);  // false eastings too
  return wkt_of(crs);
}

void require_plain_degrees(const OGRSpatialReference& crs) {
  if (crs.IsGeographic() && std::abs(crs.GetAngularUnits() / kDegree - 1) > 1e-9)
    fail("the CRS ", crs.GetName(), " measures angles in other units than degrees; use EPSG:4326");
}

Layout layout_in(const std::string& crs) {
  const OGRSpatialReference parsed = parse_crs(crs);
  require_plain_degrees(parsed);
  Layout layout;
  layout.set_kind(Grid::Kind::map);
  layout.crs = wkt_of(parsed);
  layout.axes[0].metres = layout.axes[1].metres =
      parsed.IsGeographic() ? 0 : parsed.GetLinearUnits();
  return layout;
}

Eigen::Matrix2d to_crs_axes(const Layout& layout) {
  Eigen::Matrix2d result = Eigen::Rotation2Dd(layout.rotation * kDegree).toRotationMatrix();
  if (layout.crs.empty()) return result;
  const OGRSpatialReference crs = parse_crs(layout.crs);
  if (crs.IsGeographic()) return result;
  const double y_metres = layout.axes[layout.horizontal_axes() - 1].metres;
  return result * Eigen::Vector2d(layout.axes[0].metres, y_metres).asDiagonal() /
         crs.GetLinearUnits();
}

Transformer::Transformer(const Layout& from, const Layout& to)
    : before_(Eigen::Matrix2d::Identity()),
      after_(before_),
      axes_(std::min(from.horizontal_axes(), to.horizontal_axes())) {
  const std::string source = crs_of(from), target = crs_of(to);
  if (source.empty() || target.empty() || axes_ == 1) {
    if (from.in_degrees() != to.in_degrees()) {
      fail(
          "one set of coordinates is in degrees, and the other has no CRS to relate them; give the "
          "model one with `crs`");
    }
    for (int a = 0; a < axes_ && !from.in_degrees(); ++a)
      before_(a, a) = from.axes[a].metres / to.axes[a].metres;
    return;
  }
  before_ = to_crs_axes(from);
  after_ = to_crs_axes(to).inverse();
  sdc_from_ = from.sdc_latitude;
  sdc_to_ = to.sdc_latitude;
  if (source == target) return;
  const OGRSpatialReference source_crs = parse_crs(source), target_crs = parse_crs(target);
  const GdalErrors errors;
  if (source_crs.IsSame(&target_crs)) return;
  transformation_.reset(OGRCreateCoordinateTransformation(&source_crs, &target_crs));
  errors.check(
      transformation_ != nullptr,
      text("no transformation leads from ", source_crs.GetName(), " to ", target_crs.GetName()),
      "check both CRSs");
}

void Transformer::apply(std::span<Point> points) const {
  std::vector<double> x(points.size()), y(points.size());
  std::vector<int> good(points.size(), 1);
  for (std::size_t n = 0; n < points.size(); ++n) {
    Eigen::Vector2d moved = before_ * Eigen::Vector2d(points[n][0], points[n][1]);
    if (sdc_from_) moved = from_sdc(*sdc_from_, moved);
    x[n] = moved[0];
    y[n] = moved[1];
  }
  if (transformation_) {
    const GdalErrors quiet;
    transformation_->Transform(static_cast<int>(points.size()), x.data(), y.data(), nullptr,
                               good.data());
  }
  for (std::size_t n = 0; n < points.size(); ++n) {
    const Eigen::Vector2d place(x[n], y[n]),
        moved = after_ * (sdc_to_ ? to_sdc(*sdc_to_, place) : place);
    for (int a = 0; a < axes_; ++a) points[n][a] = good[n] && moved.allFinite() ? moved[a] : kNaN;
  }
}

Point Transformer::operator()(Point point) const {
  apply({&point, 1});
  return point;
}

}  // namespace ngspm::detail

// Coordinate reference systems. PROJ does the work, through GDAL's wrappers.
#pragma once

#include <ogr_spatialref.h>

#include <memory>
#include <span>
#include <string>

#include "crs/layout.hpp"

namespace ngspm::detail {

/// From an EPSG code, WKT, a PROJ string or, where a user gives it, a file. Longitude or easting
/// comes first.
OGRSpatialReference parse_crs(const std::string& definition, bool may_be_file = true);

std::string wkt_of(const OGRSpatialReference& crs);

/// A layout's CRS; WGS 84 if it is in degrees and names none; otherwise empty.
std::string crs_of(const Layout& layout);

/// Whether other programs, given the CRS, would put the grid in its true place.
inline bool fits_its_crs(const Layout& layout) {
  return layout.follows_crs_axes() && layout.kind != Grid::Kind::section;
}

/// The CRS in which the axes' own values place the grid, such as UTM in km; empty if there is none.
std::string crs_of_axes(const Layout& layout);

/// Throws Error for a geographic CRS in grads or the like.
void require_plain_degrees(const OGRSpatialReference& crs);

/// A layout that stands for plain coordinates in a CRS.
Layout layout_in(const std::string& crs);

/// Moves the horizontal coordinates of points from one layout's system to another's. Without a
/// CRS on both sides, only the unit changes. One thread at a time may use it.
class Transformer {
 public:
  Transformer(const Layout& from, const Layout& to);

  /// Whether x depends only on x, and y on y.
  bool separable() const {
    return !transformation_ && sdc_from_ == sdc_to_ && (after_ * before_).isDiagonal();
  }

  /// A point that has no image becomes NaN.
  void apply(std::span<Point> points) const;
  Point operator()(Point point) const;

 private:
  struct Destroy {
    void operator()(OGRCoordinateTransformation* t) const {
      OGRCoordinateTransformation::DestroyCT(t);
    }
  };
  Eigen::Matrix2d before_, after_;
  std::optional<double> sdc_from_, sdc_to_;  ///< Layout::sdc_latitude on either side
  std::unique_ptr<OGRCoordinateTransformation, Destroy> transformation_;
  int axes_;
};

/// From a layout's x and y to its CRS's own units and axes.
Eigen::Matrix2d to_crs_axes(const Layout& layout);

/// The Earth's surface under a grid; null where distances are Cartesian.
std::shared_ptr<const Surface> make_surface(const Layout& layout, const GridData& grid);

}  // namespace ngspm::detail

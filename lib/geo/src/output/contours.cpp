#include "output/contours.hpp"

#include <gdal_alg.h>

#include <algorithm>

#include "base/gdal_support.hpp"
#include "support/text.hpp"

namespace ngspm::detail {
namespace {

CPLErr keep_line(double level, int count, double* x, double* y, void* contours) {
  Contour contour{level, {}};
  for (int n = 0; n < count; ++n)
    contour.indices.emplace_back(x[n] - 0.5, y[n] - 0.5, 0);  // GDAL counts from a pixel's corner
  if (count > 1) static_cast<std::vector<Contour>*>(contours)->push_back(std::move(contour));
  return CE_None;
}

/// GDAL carries lines on to the outer pixels' edges by repeating those samples, which bends them.
/// A line at the least value outlines nothing.
std::vector<Contour> between_nodes(const std::vector<Contour>& contours, double least,
                                   const Vector& last_node) {
  std::vector<Contour> kept;
  for (const Contour& contour : contours) {
    bool drawing = false;
    for (const Vector& index : contour.indices) {
      const bool inside = contour.level > least && (index.array() > -1e-6).all() &&
                          (index.array() < last_node.array() + 1e-6).all();
      if (inside && !drawing) kept.push_back({contour.level, {}});
      if (inside) kept.back().indices.push_back(index);
      drawing = inside;
    }
  }
  std::erase_if(kept, [](const Contour& contour) { return contour.indices.size() < 2; });
  return kept;
}

}  // namespace

std::vector<Contour> contours_of(std::span<const float> plane, std::size_t columns,
                                 double interval) {
  const auto [low, high] = range_of(plane);
  if (!(interval > 0) || std::max(-low, high) / interval > 1e8 || (high - low) / interval > 1e4) {
    fail("an interval of ", interval, " does not suit values from ", low, " to ", high,
         "; give a positive one that makes at most 10000 levels");
  }
  constexpr double kNodata = -1e300;
  const GdalErrors errors;
  std::vector<Contour> contours;
  GDALContourGeneratorH generator =
      GDAL_CG_Create(static_cast<int>(columns), static_cast<int>(plane.size() / columns), TRUE,
                     kNodata, interval, 0, keep_line, &contours);
  std::vector<double> row(columns);
  for (std::size_t start = 0; start < plane.size(); start += columns) {
    std::ranges::transform(plane.subspan(start, columns), row.begin(),
                           [&](float value) { return std::isfinite(value) ? value : kNodata; });
    GDAL_CG_FeedLine(generator, row.data());
  }
  GDAL_CG_Destroy(generator);
  errors.check(true, "the isochrones cannot be drawn", "give a larger interval");
  return between_nodes(
      contours, low,
      Eigen::Matrix<std::size_t, 3, 1>(columns - 1, plane.size() / columns - 1, 0).cast<double>());
}

double round_interval(double span, int parts) {
  if (!(span > 0 && span < kInfinity)) return 1;
  const double least = span / parts, decade = std::pow(10, std::floor(std::log10(least)));
  return decade * (least <= decade ? 1 : least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10);
}

std::pair<double, double> range_of(std::span<const float> values) {
  double low = kInfinity, high = -kInfinity;
  for (const float value : values) {
    low = value < low ? value : low;
    high = value > high ? value : high;
  }
  return {low, high};
}

}  // namespace ngspm::detail

#include "model_marks.hpp"

#include <Eigen/Geometry>

#include "median.hpp"

namespace ngspm::detail {
namespace {

/// Ticks along the longer side.
constexpr double kTicks = 28;

/// A running mean along both axes.
void blur(Eigen::Map<Eigen::ArrayXXf> values, Eigen::Index radius) {
  const auto along_columns = [&](auto plane) {
    const Eigen::ArrayXXf before = plane;
    for (Eigen::Index n = 0; n < before.cols(); ++n) {
      const Eigen::Index first = std::max<Eigen::Index>(n - radius, 0),
                         end = std::min(n + radius + 1, before.cols());
      plane.col(n) = before.middleCols(first, end - first).rowwise().mean();
    }
  };
  along_columns(values);
  along_columns(values.transpose());
}

/// At a sample, the fast direction in the plane. Its length is the tick's strength.
using FastAxis = std::function<Spot(std::size_t)>;

Spot towards(double azimuth) { return {std::sin(azimuth), std::cos(azimuth)}; }

FastAxis azimuthal_axis(const Samples& samples, const char* speed) {
  const std::vector<float> cosines = samples("cos2psi"), sines = samples("sin2psi"),
                           shares = samples("anisotropy"), azimuths = samples("fast_azimuth");
  const auto at = [](const std::vector<float>& values, std::size_t n) {
    return values.empty() ? 0 : values[n];
  };
  if (!shares.empty())
    return [=](std::size_t n) -> Spot {
      return 2 * std::abs(shares[n]) *
             towards((at(azimuths, n) + (shares[n] < 0 ? 90 : 0)) * kDegree);
    };
  if (cosines.empty() && sines.empty()) return {};
  const double power = std::string(speed) == "slowness" ? 1 : -1;
  return [=, speeds = samples(speed)](std::size_t n) -> Spot {
    return 2 * std::hypot(at(cosines, n), at(sines, n)) * std::pow(speeds[n], power) *
           towards(std::atan2(at(sines, n), at(cosines, n)) / 2);
  };
}

/// Where epsilon is positive, that is the line in which the bedding cuts the plane.
FastAxis transverse_axis(const Samples& samples, const Plane& plane) {
  const std::vector<float> epsilons = samples("epsilon"), tilts = samples("tilt"),
                           azimuths = samples("azimuth");
  if (epsilons.empty()) return {};
  return [=](std::size_t n) -> Spot {
    const double tilt = tilts.empty() ? 0 : tilts[n] * kDegree;
    const Spot heading =
        towards(azimuths.empty() ? (plane.section ? 90 * kDegree : 0) : azimuths[n] * kDegree);
    const Vector axis(std::sin(tilt) * heading[0], std::sin(tilt) * heading[1], std::cos(tilt));
    const Spot seen(axis.dot(plane.across), axis.dot(plane.up));
    return std::abs(epsilons[n]) * seen.norm() * (epsilons[n] > 0 ? Spot(-seen[1], seen[0]) : seen);
  };
}

}  // namespace

void fade_uncovered(std::vector<float> coverage, Figure& figure) {
  const auto columns = static_cast<Eigen::Index>(figure.columns),
             rows = std::ssize(coverage) / columns;
  std::ranges::replace_if(
      coverage, [](float length) { return !(length > 0); }, 0.0F);
  for (int pass = 0; pass < 2; ++pass)
    blur({coverage.data(), columns, rows}, 1 + std::max(columns, rows) / 80);
  std::vector<float> covered = coverage;
  std::erase(covered, 0.0F);
  const double enough = covered.empty() ? 1 : 0.1 * median(std::move(covered));
  for (float& length : coverage) length = static_cast<float>(std::min(length / enough, 1.0));
  figure.opacities = std::move(coverage);
}

void add_fast_axes(const Samples& samples, const char* speed, const Plane& plane, Figure& figure) {
  FastAxis fast = plane.up[2] == 0 ? azimuthal_axis(samples, speed) : FastAxis();
  if (!fast) fast = transverse_axis(samples, plane);
  if (!fast) return;
  const std::size_t rows = figure.colours.size() / figure.columns;
  const Spot cell(figure.steps.col(0).norm(), figure.steps.col(1).norm() * figure.aspect),
      sides = cell.cwiseProduct(Spot(figure.columns, rows));
  // The page stretches a sliver, whose ticks then stand closer.
  const Spot counts = (kTicks * sides / sides.maxCoeff()).cwiseMax(kTicks / 5);
  const auto across = static_cast<std::size_t>(
                 std::ceil(static_cast<double>(figure.columns) / counts[0])),
             down = static_cast<std::size_t>(std::ceil(static_cast<double>(rows) / counts[1]));
  for (std::size_t j = down / 2; j < rows; j += down) {
    for (std::size_t i = across / 2; i < figure.columns; i += across) {
      const std::size_t n = j * figure.columns + i;
      const Spot axis = fast(n);
      const bool shown =
          !std::isnan(figure.colours[n]) && (figure.opacities.empty() || figure.opacities[n] > 0.9);
      if (shown && axis.norm() > 1e-4) {
        figure.ticks.push_back({figure.origin + figure.steps * Spot(i, j),
                                Spot(axis[0], axis[1] / figure.aspect), axis.norm()});
      }
    }
  }
}

}  // namespace ngspm::detail

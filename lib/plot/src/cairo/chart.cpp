#include "cairo/page.hpp"

namespace ngspm::detail {
namespace {

/// Neighbouring sources differ clearly.
Vector colour_of(std::size_t source) {
  const std::array<Vector, 6> colours{Vector(0.0, 0.45, 0.70), Vector(0.84, 0.37, 0.0),
                                      Vector(0.0, 0.62, 0.45), Vector(0.80, 0.47, 0.65),
                                      Vector(0.90, 0.62, 0.0), Vector(0.34, 0.71, 0.91)};
  return colours.at(source % colours.size());
}

Eigen::AlignedBox2d with_margin(const Eigen::AlignedBox2d& box) {
  const Spot margin = (box.sizes().array() > 0).select(0.03 * box.sizes(), 1);
  return {box.min() - margin, box.max() + margin};
}

}  // namespace

std::string draw(const Chart& chart) {
  Eigen::AlignedBox2d times, residuals;
  std::size_t count = 0;
  for (const std::vector<Chart::Mark>& curve : chart.curves) {
    count += curve.size();
    for (const auto& [x, observed, predicted] : curve) {
      times.extend(Spot(x, observed)).extend(Spot(x, predicted));
      residuals.extend(Spot(x, observed - predicted)).extend(Spot(x, predicted - observed));
    }
  }
  const Panel upper{with_margin(times), {105, 48}, {860, 440}},
      lower{with_margin(residuals), {105, 530}, {860, 150}};
  const double radius = count > 5000 ? 1.2 : 2.2;
  Page page(chart.width, 742);
  page.stroke({lower.on_page({lower.box.min().x(), 0}), lower.on_page({lower.box.max().x(), 0})},
              Vector::Zero(), 1, 0.5);
  for (std::size_t n = 0; n < chart.curves.size(); ++n) {
    std::vector<Spot> line;
    for (const auto& [x, observed, predicted] : chart.curves[n]) {
      page.dot(upper.on_page({x, observed}), colour_of(n), radius);
      page.dot(lower.on_page({x, observed - predicted}), colour_of(n), radius);
      line.push_back(upper.on_page({x, predicted}));
      if (!chart.joined) page.dot(line.back(), Vector::Zero(), radius / 2);
    }
    if (chart.joined) page.stroke(line, 0.7 * colour_of(n), 1.1);
  }
  page.draw_axes(upper, "", "time (" + chart.time_unit + ")", chart.title);
  page.draw_axes(lower, chart.x_label, "residual (" + chart.time_unit + ")", "");
  return page.png();
}

}  // namespace ngspm::detail

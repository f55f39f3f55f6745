#include "figure.hpp"

#include <algorithm>

#include "cairo/page.hpp"
#include "support/text.hpp"

namespace ngspm::detail {
namespace {

/// Dark blue through teal to pale yellow: lightness rises evenly, so it also reads in grey.
Vector colour_at(double share) {
  const std::array<Vector, 6> stops{Vector(0.16, 0.15, 0.38), Vector(0.17, 0.35, 0.58),
                                    Vector(0.15, 0.55, 0.60), Vector(0.38, 0.72, 0.52),
                                    Vector(0.76, 0.84, 0.47), Vector(0.99, 0.94, 0.68)};
  const double place = std::clamp(share, 0.0, 1.0) * (stops.size() - 1);
  const std::size_t n = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  return stops[n] + (place - static_cast<double>(n)) * (stops[n + 1] - stops[n]);
}

Eigen::AlignedBox2d extent_of(const Figure& figure) {
  Eigen::AlignedBox2d box;
  const std::size_t rows = figure.colours.size() / figure.columns;
  for (const double i : {-0.5, static_cast<double>(figure.columns) - 0.5}) {
    for (const double j : {-0.5, static_cast<double>(rows) - 0.5})
      box.extend(figure.origin + figure.steps * Spot(i, j));
  }
  return box;
}

/// True to scale, unless that would leave a sliver.
Panel panel_for(const Figure& figure) {
  constexpr double kWidest = 770;
  const Eigen::AlignedBox2d box = extent_of(figure);
  const double shape = std::clamp(figure.aspect * box.sizes().y() / box.sizes().x(), 0.2, 3.0);
  const Spot size(std::min(kWidest, kWidest / shape), std::min(kWidest * shape, kWidest));
  const bool headed = !figure.title.empty() || !figure.ticks.empty();
  return {box, {105 + (kWidest - size.x()) / 2, headed ? 48 : 20}, size, figure.y_down};
}

/// Of the samples that are not faded.
std::pair<double, double> colour_range(const Figure& figure) {
  std::vector<float> shown = figure.colours;
  for (std::size_t n = 0; n < figure.opacities.size(); ++n) {
    if (figure.opacities[n] < 0.5) shown[n] = NAN;
  }
  const auto [low, high] = range_of(shown);
  if (low < high) return {low, high};
  return std::isfinite(low) ? std::pair(low - 1, low + 1) : std::pair(0.0, 1.0);
}

class Painter : Page {
 public:
  Painter(const Figure& figure, const Panel& panel)
      : Page(figure.width, panel.corner.y() + panel.size.y() + 62),
        figure_(figure),
        panel_(panel),
        rows_(figure.colours.size() / figure.columns),
        range_(colour_range(figure)) {}

  std::string paint() {
    within(panel_, [&] {
      draw_samples();
      draw_lines();
      draw_ticks();
    });
    draw_axes(panel_, figure_.x_label, figure_.y_label, figure_.title);
    draw_colour_bar();
    draw_key();
    for (const Spot& source : figure_.sources) draw_star(panel_.on_page(source));
    return png();
  }

 private:
  Spot sample_on_page(const Vector& index) const {
    return panel_.on_page(figure_.origin + figure_.steps * index.head<2>());
  }

  /// A grid much finer than the page is thinned first.
  void draw_samples() {
    const std::size_t most = 2 * static_cast<std::size_t>(figure_.width),
                      thin_x = figure_.columns / most + 1, thin_y = rows_ / most + 1;
    const std::size_t width = (figure_.columns + thin_x - 1) / thin_x,
                      height = (rows_ + thin_y - 1) / thin_y;
    std::vector<std::uint32_t> pixels(width * height);
    for (std::size_t n = 0; n < pixels.size(); ++n) {
      const std::size_t sample = n / width * thin_y * figure_.columns + n % width * thin_x;
      const float value = figure_.colours[sample];
      const double opacity = figure_.opacities.empty() ? 1 : figure_.opacities[sample];
      const Vector colour = std::isnan(value)
                                ? Vector(0.85, 0.85, 0.85)
                                : Vector(opacity * colour_at((value - range_.first) /
                                                             (range_.second - range_.first)) +
                                         (1 - opacity) * Vector::Ones());
      pixels[n] = 255;
      for (const double part : colour)
        pixels[n] = pixels[n] << 8U | static_cast<std::uint32_t>(std::lround(255 * part));
    }
    const Image image(
        cairo_image_surface_create_for_data(reinterpret_cast<unsigned char*>(pixels.data()),
                                            CAIRO_FORMAT_ARGB32, static_cast<int>(width),
                                            static_cast<int>(height), static_cast<int>(4 * width)),
        cairo_surface_destroy);
    const Spot first = sample_on_page({-0.5, -0.5, 0});
    const Spot along = sample_on_page({static_cast<double>(thin_x) - 0.5, -0.5, 0}) - first,
               down = sample_on_page({-0.5, static_cast<double>(thin_y) - 0.5, 0}) - first;
    const cairo_matrix_t matrix{along.x(), along.y(), down.x(), down.y(), first.x(), first.y()};
    cairo_save(pen());
    cairo_transform(pen(), &matrix);
    cairo_set_source_surface(pen(), image.get(), 0, 0);
    cairo_pattern_set_filter(cairo_get_source(pen()), std::min(along.norm(), down.norm()) > 1
                                                          ? CAIRO_FILTER_NEAREST
                                                          : CAIRO_FILTER_GOOD);
    cairo_paint(pen());
    cairo_restore(pen());
  }

  void draw_lines() {
    std::vector<std::pair<Spot, double>> labels;
    for (const Contour& contour : figure_.isochrones) {
      std::vector<Spot> spots;
      for (const Vector& index : contour.indices) spots.push_back(sample_on_page(index));
      stroke(spots, Vector::Zero(), 2.4, 0.45);
      stroke(spots, Vector::Ones(), 1.1);
      place_label(spots, contour.level, labels);
    }
    for (const std::vector<Spot>& line : figure_.surfaces)
      stroke(on_page(line), Vector::Zero(), 1.6);
    for (const std::vector<Spot>& ray : figure_.rays) stroke(on_page(ray), {0.86, 0.22, 0.16}, 1.2);
    for (const auto& [spot, level] : labels) label(brief(level) + " s", spot, 0.5, 11, 0, true);
  }

  std::vector<Spot> on_page(std::vector<Spot> line) const {
    for (Spot& spot : line) spot = panel_.on_page(spot);
    return line;
  }

  /// On a long line, near its middle, clear of the edges and of other labels.
  void place_label(const std::vector<Spot>& spots, double level,
                   std::vector<std::pair<Spot, double>>& labels) const {
    Eigen::AlignedBox2d extent;
    for (const Spot& spot : spots) extent.extend(spot);
    const Eigen::AlignedBox2d inside(panel_.corner + Spot(22, 10),
                                     panel_.corner + panel_.size - Spot(22, 10));
    for (std::size_t n = spots.size() / 2; n < spots.size() && extent.diagonal().norm() > 90; ++n) {
      const auto crowds = [&](const auto& other) {
        return (other.first - spots[n]).norm() < (other.second == level ? 300 : 42);
      };
      if (!inside.contains(spots[n]) || std::ranges::any_of(labels, crowds)) continue;
      labels.emplace_back(spots[n], level);
      return;
    }
  }

  /// The longest tick, in the page's measure and as an anisotropy.
  static constexpr double kTick = 24;
  double strongest() const {
    return std::ranges::max(figure_.ticks, {}, &Figure::Tick::strength).strength;
  }

  void draw_ticks() {
    const double most = figure_.ticks.empty() ? 1 : strongest();
    for (const Figure::Tick& tick : figure_.ticks) {
      const Spot centre = panel_.on_page(tick.centre),
                 way = panel_.on_page(tick.centre + tick.direction) - centre,
                 half = way.normalized() * kTick / 2 * tick.strength / most;
      stroke({centre - half, centre + half}, Vector::Ones(), 3.4, 0.6);
      stroke({centre - half, centre + half}, Vector::Zero(), 1.6);
    }
  }

  void draw_key() {
    if (figure_.ticks.empty()) return;
    const double key = round_interval(strongest(), 2);
    const Spot end = panel_.corner + Spot(panel_.size.x(), -10);
    stroke({end - Spot(kTick * key / strongest(), 0), end}, Vector::Zero(), 1.6);
    label(text("fast axes, ", brief(100 * key), "%"), end - Spot(kTick + 10, 0), 1, 12);
  }

  void draw_colour_bar() {
    const Spot corner = panel_.corner + Spot(panel_.size.x() + 18, 0), size(18, panel_.size.y());
    const auto at = [&](double share) {
      return Spot(corner.x() + size.x(), corner.y() + size.y() * (1 - share));
    };
    const int stripes = static_cast<int>(size.y());
    for (int n = 1; n < stripes; ++n) {
      const double share = static_cast<double>(n) / stripes;
      stroke({at(share) - Spot(size.x(), 0), at(share)}, colour_at(share), 2.2);
    }
    frame(corner, size);
    for (const double value :
         ticks_between(range_.first, range_.second, static_cast<int>(size.y() / 60) + 2)) {
      const Spot tick = at((value - range_.first) / (range_.second - range_.first));
      stroke({tick, tick + Spot(4, 0)}, Vector::Zero(), 1);
      label(brief(value), tick + Spot(7, 0), 0);
    }
    label(figure_.colour_label, at(0.5) + Spot(70, 0), 0.5, 15, -90 * kDegree);
  }

  void draw_star(const Spot& centre) {
    if (!Eigen::AlignedBox2d(panel_.corner - Spot(1, 1), panel_.corner + panel_.size + Spot(1, 1))
             .contains(centre))
      return;
    std::vector<Spot> spots;
    for (int n = 0; n <= 11; ++n)
      spots.emplace_back(centre + (n % 2 ? 4.2 : 10) * Spot(std::sin(36 * n * kDegree),
                                                            -std::cos(36 * n * kDegree)));
    trace(spots);
    cairo_set_source_rgb(pen(), 0.95, 0.25, 0.15);
    cairo_fill(pen());
    stroke(spots, Vector::Ones(), 1.2);
  }

  const Figure& figure_;
  Panel panel_;
  std::size_t rows_;
  std::pair<double, double> range_;
};

}  // namespace

std::string draw(const Figure& figure) { return Painter(figure, panel_for(figure)).paint(); }

}  // namespace ngspm::detail

#include "figure.hpp"

#include <cairo.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <memory>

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

std::vector<double> ticks_between(double low, double high, int most) {
  const double step = round_interval(high - low, most), first = std::ceil(low / step - 1e-9);
  std::vector<double> ticks;
  for (int n = 0; n <= most && (first + n) * step <= high + 1e-9 * step; ++n)
    ticks.push_back((first + n) * step + 0.0);
  return ticks;
}

using Image = std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)>;

Image new_surface(int width, int height) {
  return {cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height), cairo_surface_destroy};
}

/// Lays a figure out on a page 1000 wide, and scales that to its pixels.
class Painter {
 public:
  explicit Painter(const Figure& figure)
      : figure_(figure),
        rows_(figure.colours.size() / figure.columns),
        range_(range_of(figure.colours)) {
    for (const double i : {-0.5, static_cast<double>(figure.columns) - 0.5}) {
      for (const double j : {-0.5, static_cast<double>(rows_) - 0.5})
        box_.extend(figure.origin + figure.steps * Spot(i, j));
    }
    if (!(range_.first < range_.second))
      range_ = {std::isfinite(range_.first) ? range_.first - 1 : 0,
                std::isfinite(range_.first) ? range_.first + 1 : 1};
    // True to scale, unless that would leave a sliver.
    const double shape = std::clamp(figure.aspect * box_.sizes().y() / box_.sizes().x(), 0.2, 3.0);
    size_ = {std::min(kWidest, kWidest / shape), std::min(kWidest * shape, kWidest)};
    corner_ = {105 + (kWidest - size_.x()) / 2, figure.title.empty() ? 20 : 48};
    const double scale = figure.width / 1000.0;
    page_ = new_surface(figure.width, static_cast<int>(scale * (corner_.y() + size_.y() + 62)));
    pen_ = cairo_create(page_.get());
    cairo_scale(pen_, scale, scale);
    cairo_set_line_join(pen_, CAIRO_LINE_JOIN_ROUND);
    cairo_select_font_face(pen_, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  }
  ~Painter() { cairo_destroy(pen_); }
  Painter(const Painter&) = delete;
  Painter& operator=(const Painter&) = delete;

  std::string png() {
    cairo_set_source_rgb(pen_, 1, 1, 1);
    cairo_paint(pen_);
    cairo_save(pen_);
    cairo_rectangle(pen_, corner_.x(), corner_.y(), size_.x(), size_.y());
    cairo_clip(pen_);
    draw_samples();
    draw_lines();
    cairo_restore(pen_);
    draw_axes();
    draw_colour_bar();
    for (const Spot& source : figure_.sources) draw_star(on_page(source));
    std::string bytes;
    const auto append = [](void* to, const unsigned char* data, unsigned length) {
      static_cast<std::string*>(to)->append(data, data + length);
      return CAIRO_STATUS_SUCCESS;
    };
    const cairo_status_t status =
        cairo_status(pen_) ? cairo_status(pen_)
                           : cairo_surface_write_to_png_stream(page_.get(), append, &bytes);
    if (status)
      fail("the picture cannot be drawn (", cairo_status_to_string(status),
           "); check `title` and `width`");
    return bytes;
  }

 private:
  static constexpr double kWidest = 770;

  Spot on_page(const Spot& spot) const {
    const Spot share = (spot - box_.min()).cwiseQuotient(box_.sizes());
    return corner_ +
           size_.cwiseProduct(Spot(share.x(), figure_.y_down ? share.y() : 1 - share.y()));
  }
  Spot sample_on_page(const Vector& index) const {
    return on_page(figure_.origin + figure_.steps * index.head<2>());
  }

  void trace(const std::vector<Spot>& spots) {
    cairo_new_path(pen_);
    for (const Spot& spot : spots) cairo_line_to(pen_, spot.x(), spot.y());
  }

  void stroke(const std::vector<Spot>& spots, const Vector& colour, double width,
              double opacity = 1) {
    trace(spots);
    cairo_set_source_rgba(pen_, colour[0], colour[1], colour[2], opacity);
    cairo_set_line_width(pen_, width);
    cairo_stroke(pen_);
  }

  /// `anchor` is 0 for the text's start, 0.5 for its middle and 1 for its end.
  void label(const std::string& words, const Spot& at, double anchor, double size = 14,
             double angle = 0, bool halo = false) {
    cairo_save(pen_);
    cairo_set_font_size(pen_, size);
    cairo_text_extents_t extents;
    cairo_text_extents(pen_, words.c_str(), &extents);
    cairo_translate(pen_, at.x(), at.y());
    cairo_rotate(pen_, angle);
    cairo_move_to(pen_, -anchor * extents.x_advance, 0.36 * size);
    cairo_text_path(pen_, words.c_str());
    cairo_set_source_rgba(pen_, 1, 1, 1, halo ? 0.9 : 0);
    cairo_set_line_width(pen_, 3);
    cairo_stroke_preserve(pen_);
    cairo_set_source_rgb(pen_, 0.1, 0.1, 0.1);
    cairo_fill(pen_);
    cairo_restore(pen_);
  }

  /// A grid much finer than the page is thinned first.
  void draw_samples() {
    const std::size_t most = 2 * static_cast<std::size_t>(figure_.width),
                      thin_x = figure_.columns / most + 1, thin_y = rows_ / most + 1;
    const std::size_t width = (figure_.columns + thin_x - 1) / thin_x,
                      height = (rows_ + thin_y - 1) / thin_y;
    std::vector<std::uint32_t> pixels(width * height);
    for (std::size_t n = 0; n < pixels.size(); ++n) {
      const float value =
          figure_.colours[n / width * thin_y * figure_.columns + n % width * thin_x];
      const Vector colour =
          std::isnan(value) ? Vector(0.85, 0.85, 0.85)
                            : colour_at((value - range_.first) / (range_.second - range_.first));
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
    cairo_save(pen_);
    cairo_transform(pen_, &matrix);
    cairo_set_source_surface(pen_, image.get(), 0, 0);
    cairo_pattern_set_filter(cairo_get_source(pen_), std::min(along.norm(), down.norm()) > 1
                                                         ? CAIRO_FILTER_NEAREST
                                                         : CAIRO_FILTER_GOOD);
    cairo_paint(pen_);
    cairo_restore(pen_);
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
    for (const std::vector<Spot>& ray : figure_.rays) {
      std::vector<Spot> spots(ray.size());
      std::ranges::transform(ray, spots.begin(), [&](const Spot& spot) { return on_page(spot); });
      stroke(spots, {0.86, 0.22, 0.16}, 1.2);
    }
    for (const auto& [spot, level] : labels) label(brief(level) + " s", spot, 0.5, 11, 0, true);
  }

  /// On a long line, near its middle, clear of the edges and of other labels.
  void place_label(const std::vector<Spot>& spots, double level,
                   std::vector<std::pair<Spot, double>>& labels) const {
    Eigen::AlignedBox2d extent;
    for (const Spot& spot : spots) extent.extend(spot);
    const Eigen::AlignedBox2d inside(corner_ + Spot(22, 10), corner_ + size_ - Spot(22, 10));
    for (std::size_t n = spots.size() / 2; n < spots.size() && extent.diagonal().norm() > 90; ++n) {
      const auto crowds = [&](const auto& other) {
        return (other.first - spots[n]).norm() < (other.second == level ? 300 : 42);
      };
      if (!inside.contains(spots[n]) || std::ranges::any_of(labels, crowds)) continue;
      labels.emplace_back(spots[n], level);
      return;
    }
  }

  void frame(const Spot& corner, const Spot& size) {
    stroke({corner, corner + Spot(size.x(), 0), corner + size, corner + Spot(0, size.y()), corner},
           Vector::Zero(), 1);
  }

  void draw_axes() {
    frame(corner_, size_);
    const double bottom = corner_.y() + size_.y();
    for (const double x :
         ticks_between(box_.min().x(), box_.max().x(), static_cast<int>(size_.x() / 85))) {
      const Spot at(on_page({x, 0}).x(), bottom);
      stroke({at, at + Spot(0, 5)}, Vector::Zero(), 1);
      label(text(x), at + Spot(0, 17), 0.5);
    }
    for (const double y :
         ticks_between(box_.min().y(), box_.max().y(), static_cast<int>(size_.y() / 60) + 2)) {
      const Spot at(corner_.x(), on_page({0, y}).y());
      stroke({at, at - Spot(5, 0)}, Vector::Zero(), 1);
      label(text(y), at - Spot(9, 0), 1);
    }
    label(figure_.x_label, {corner_.x() + size_.x() / 2, bottom + 43}, 0.5, 15);
    label(figure_.y_label, corner_ + Spot(-88, size_.y() / 2), 0.5, 15, -90 * kDegree);
    label(figure_.title, corner_ + Spot(size_.x() / 2, -24), 0.5, 17);
  }

  void draw_colour_bar() {
    const Spot corner = corner_ + Spot(size_.x() + 18, 0), size(18, size_.y());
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
    if (!Eigen::AlignedBox2d(corner_ - Spot(1, 1), corner_ + size_ + Spot(1, 1)).contains(centre))
      return;
    std::vector<Spot> spots;
    for (int n = 0; n <= 11; ++n)
      spots.emplace_back(centre + (n % 2 ? 4.2 : 10) * Spot(std::sin(36 * n * kDegree),
                                                            -std::cos(36 * n * kDegree)));
    trace(spots);
    cairo_set_source_rgb(pen_, 0.95, 0.25, 0.15);
    cairo_fill(pen_);
    stroke(spots, Vector::Ones(), 1.2);
  }

  const Figure& figure_;
  std::size_t rows_;
  std::pair<double, double> range_;
  Eigen::AlignedBox2d box_;
  Spot corner_, size_;
  Image page_{nullptr, cairo_surface_destroy};
  cairo_t* pen_ = nullptr;
};

}  // namespace

std::string draw(const Figure& figure) { return Painter(figure).png(); }

}  // namespace ngspm::detail

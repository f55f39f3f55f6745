#include "cairo/page.hpp"

#include "support/text.hpp"

namespace ngspm::detail {

std::vector<double> ticks_between(double low, double high, int most) {
  const double step = round_interval(high - low, most), first = std::ceil(low / step - 1e-9);
  std::vector<double> ticks;
  for (int n = 0; n <= most && (first + n) * step <= high + 1e-9 * step; ++n)
    ticks.push_back((first + n) * step + 0.0);
  return ticks;
}

Page::Page(int pixels, double height)
    : image_(cairo_image_surface_create(CAIRO_FORMAT_ARGB32, pixels,
                                        static_cast<int>(pixels / 1000.0 * height)),
             cairo_surface_destroy),
      pen_(cairo_create(image_.get())) {
  cairo_scale(pen_, pixels / 1000.0, pixels / 1000.0);
  cairo_set_line_join(pen_, CAIRO_LINE_JOIN_ROUND);
  cairo_select_font_face(pen_, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_source_rgb(pen_, 1, 1, 1);
  cairo_paint(pen_);
}

void Page::within(const Panel& panel, const std::function<void()>& draw) {
  cairo_save(pen_);
  cairo_new_path(pen_);
  cairo_rectangle(pen_, panel.corner.x(), panel.corner.y(), panel.size.x(), panel.size.y());
  cairo_clip(pen_);
  draw();
  cairo_restore(pen_);
}

void Page::dot(const Spot& centre, const Vector& colour, double radius) {
  cairo_new_path(pen_);
  cairo_arc(pen_, centre.x(), centre.y(), radius, 0, 360 * kDegree);
  cairo_set_source_rgb(pen_, colour[0], colour[1], colour[2]);
  cairo_fill(pen_);
}

void Page::trace(const std::vector<Spot>& spots) {
  cairo_new_path(pen_);
  for (const Spot& spot : spots) cairo_line_to(pen_, spot.x(), spot.y());
}

void Page::stroke(const std::vector<Spot>& spots, const Vector& colour, double width,
                  double opacity) {
  trace(spots);
  cairo_set_source_rgba(pen_, colour[0], colour[1], colour[2], opacity);
  cairo_set_line_width(pen_, width);
  cairo_stroke(pen_);
}

void Page::label(const std::string& words, const Spot& at, double anchor, double size, double angle,
                 bool halo) {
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

void Page::frame(const Spot& corner, const Spot& size) {
  stroke({corner, corner + Spot(size.x(), 0), corner + size, corner + Spot(0, size.y()), corner},
         Vector::Zero(), 1);
}

void Page::draw_axes(const Panel& panel, const std::string& x_label, const std::string& y_label,
                     const std::string& title) {
  frame(panel.corner, panel.size);
  const double bottom = panel.corner.y() + panel.size.y();
  for (const double x : ticks_between(panel.box.min().x(), panel.box.max().x(),
                                      static_cast<int>(panel.size.x() / 85))) {
    const Spot at(panel.on_page({x, 0}).x(), bottom);
    stroke({at, at + Spot(0, 5)}, Vector::Zero(), 1);
    label(text(x), at + Spot(0, 17), 0.5);
  }
  for (const double y : ticks_between(panel.box.min().y(), panel.box.max().y(),
                                      static_cast<int>(panel.size.y() / 60) + 2)) {
    const Spot at(panel.corner.x(), panel.on_page({0, y}).y());
    stroke({at, at - Spot(5, 0)}, Vector::Zero(), 1);
    label(text(y), at - Spot(9, 0), 1);
  }
  label(x_label, {panel.corner.x() + panel.size.x() / 2, bottom + 43}, 0.5, 15);
  label(y_label, panel.corner + Spot(-88, panel.size.y() / 2), 0.5, 15, -90 * kDegree);
  label(title, panel.corner + Spot(panel.size.x() / 2, -24), 0.5, 17);
}

std::string Page::png() {
  std::string bytes;
  const auto append = [](void* to, const unsigned char* data, unsigned length) {
    static_cast<std::string*>(to)->append(data, data + length);
    return CAIRO_STATUS_SUCCESS;
  };
  const cairo_status_t status =
      cairo_status(pen_) ? cairo_status(pen_)
                         : cairo_surface_write_to_png_stream(image_.get(), append, &bytes);
  if (status)
    fail("the picture cannot be drawn (", cairo_status_to_string(status),
         "); check `title` and `width`");
  return bytes;
}

}  // namespace ngspm::detail

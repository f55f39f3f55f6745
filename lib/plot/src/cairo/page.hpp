// A page 1000 wide, which Cairo scales to its pixels, and what every picture draws on it.
#pragma once

#include <cairo.h>

#include <Eigen/Geometry>
#include <functional>
#include <memory>

#include "figure.hpp"

namespace ngspm::detail {

using Image = std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)>;

/// Round numbers, and no more than `most` steps.
std::vector<double> ticks_between(double low, double high, int most);

/// A part of the page that has axes.
struct Panel {
  Eigen::AlignedBox2d box;  ///< in the axes' coordinates
  Spot corner, size;        ///< on the page
  bool y_down = false;

  Spot on_page(const Spot& spot) const {
    const Spot share = (spot - box.min()).cwiseQuotient(box.sizes());
    return corner + size.cwiseProduct(Spot(share.x(), y_down ? share.y() : 1 - share.y()));
  }
};

class Page {
 public:
  Page(int pixels, double height);
  ~Page() { cairo_destroy(pen_); }
  Page(const Page&) = delete;
  Page& operator=(const Page&) = delete;

  cairo_t* pen() const { return pen_; }

  /// Nothing that `draw` draws shows outside the panel.
  void within(const Panel& panel, const std::function<void()>& draw);

  void trace(const std::vector<Spot>& spots);
  void stroke(const std::vector<Spot>& spots, const Vector& colour, double width,
              double opacity = 1);
  void dot(const Spot& centre, const Vector& colour, double radius);
  void frame(const Spot& corner, const Spot& size);

  /// `anchor` is 0 for the text's start, 0.5 for its middle and 1 for its end.
  void label(const std::string& words, const Spot& at, double anchor, double size = 14,
             double angle = 0, bool halo = false);

  void draw_axes(const Panel& panel, const std::string& x_label, const std::string& y_label,
                 const std::string& title);

  /// The bytes of the file.
  std::string png();

 private:
  Image image_;
  cairo_t* pen_;
};

}  // namespace ngspm::detail

#pragma once

#include <algorithm>

#include "dataset/dataset.hpp"

namespace ngspm::detail {

/// Steps through a window in the file's order of axes, a slab of the slowest at a time.
class Slabs {
 public:
  /// Slabs hold about a quarter of a million samples, in a multiple of `grain` planes.
  Slabs(const Window& window, std::vector<int> order, std::size_t grain = 1)
      : window_(window),
        order_(std::move(order)),
        planes_(window.count[order_.front()]),
        thickness_(std::min(
            planes_, std::max<std::size_t>((1U << 18U) / plane_size() / grain, 1) * grain)) {}

  std::size_t thickness() const { return thickness_; }  ///< planes in all but the last slab
  std::size_t count() const { return (planes_ + thickness_ - 1) / thickness_; }
  std::size_t planes_in(std::size_t slab) const {
    return std::min(thickness_, planes_ - slab * thickness_);
  }
  std::size_t plane_size() const { return window_.size() / planes_; }

  /// Calls visit(place in the slab, place in the window's x-fastest array) for each sample.
  template <class Visit>
  void for_each(std::size_t slab, const Visit& visit) const {
    const std::array<std::size_t, 3> strides{1, window_.count[0],
                                             window_.count[0] * window_.count[1]};
    const int outer = order_.front(), inner = order_.back();
    const std::size_t rows = order_.size() == 3 ? window_.count[order_[1]] : 1,
                      length = window_.count[inner], step = strides[inner];
    for (std::size_t row = 0; row < planes_in(slab) * rows; ++row) {
      const std::size_t first =
          (slab * thickness_ + row / rows) * strides[outer] + row % rows * strides[order_[1]];
      for (std::size_t n = 0; n < length; ++n) visit(row * length + n, first + n * step);
    }
  }

 private:
  Window window_;
  std::vector<int> order_;
  std::size_t planes_, thickness_;
};

}  // namespace ngspm::detail

#include "resample/one_layer.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace ngspm::detail {
namespace {

/// One column of samples, with their depths from the top down.
class Column {
 public:
  explicit Column(const Coordinate& axis) : sign_(axis.up ? -1 : 1), exact_(!axis.edges.empty()) {
    for (std::size_t n = 0; n < (exact_ ? axis.edges.size() - 1 : axis.size()); ++n)
      depths_.push_back(sign_ *
                        (exact_ ? (axis.edges[n] + axis.edges[n + 1]) / 2 : axis.values[n]));
    reversed_ = depths_.front() > depths_.back();
    if (reversed_) std::ranges::reverse(depths_);
    tolerance_ = 1e-6 * std::max(std::abs(depths_.front()), std::abs(depths_.back()));
  }

  /// `top` and `bottom` are NaN where the layer has no bound.
  void carry(float* samples, std::size_t stride, double top, double bottom, bool under_air) const {
    const auto at = [&](int n) -> float& {
      return samples[(reversed_ ? depths_.size() - 1 - n : n) * stride];
    };
    const int size = static_cast<int>(depths_.size());
    int first = 0, last = size - 1;
    while (first < size && depths_[first] < sign_ * top - tolerance_) ++first;
    while (last >= 0 && depths_[last] > sign_ * bottom + tolerance_) --last;
    // Of two samples on a surface, each belongs to one side. A lone one could be meant for either.
    if (first < last && !under_air && depths_[first] < sign_ * top + tolerance_) ++first;
    if (first < last && depths_[last] > sign_ * bottom - tolerance_) --last;
    for (int buried = 0; under_air && buried < 2 && first < last && std::isnan(at(first)); ++buried)
      ++first;
    if (first > last) return;
    for (const int way : {1, -1}) {
      const int edge = way > 0 ? first : last, count = std::min(last + 1 - first, 3);
      const auto slope = [&](int n) {
        const double gap = depths_[edge + way * (n + 1)] - depths_[edge + way * n];
        return gap == 0 ? 0 : (at(edge + way * (n + 1)) - at(edge + way * n)) / gap;
      };
      const double near = count < 2 || exact_ ? 0 : slope(0), far = count < 3 ? near : slope(1);
      const double trend = near * far > 0 ? (std::abs(near) < std::abs(far) ? near : far) : 0;
      const double own = at(edge), most = std::isfinite(own) ? std::abs(own) / 2 : 0;
      for (int n = edge - way; n >= 0 && n < size; n -= way)
        at(n) =
            static_cast<float>(own + std::clamp(trend * (depths_[n] - depths_[edge]), -most, most));
    }
  }

 private:
  double sign_, tolerance_ = 0;
  bool exact_;  ///< each sample fills a cell
  bool reversed_ = false;
  std::vector<double> depths_;
};

}  // namespace

Variable carried_beyond(const Variable& variable, const LayerBounds& bounds) {
  Variable result = variable;
  result.read = [&variable, bounds](const Window& wanted) {
    const Layout& layout = variable.layout;
    const int vertical = layout.dimensions() - 1;
    Window whole = wanted;
    whole.start[vertical] = 0;
    whole.count[vertical] = layout.depth().size();
    std::vector<float> samples = variable.read(whole);
    const std::size_t plane = whole.size() / whole.count[vertical];
    const Column column(layout.depth());
    for (std::size_t n = 0; n < plane; ++n) {
      const std::size_t own =
          whole.start[0] + n % whole.count[0] +
          (vertical == 2 ? (whole.start[1] + n / whole.count[0]) * layout.axes[0].size() : 0);
      const auto at = [&](const std::vector<float>& z) {
        return z.empty() ? kNaN : z[z.size() == 1 ? 0 : own];
      };
      column.carry(&samples[n], plane, at(bounds.top), at(bounds.bottom), bounds.under_air);
    }
    const auto part = std::span(samples).subspan(wanted.start[vertical] * plane, wanted.size());
    return std::vector<float>(part.begin(), part.end());
  };
  return result;
}

bool keeps_samples(const Layout& source, const Layout& target) {
  if (!source.located) return true;
  if (source.crs != target.crs || source.kind != target.kind ||
      source.x_per_row != target.x_per_row)
    return false;
  for (int a = 0; a < source.dimensions(); ++a) {
    const Coordinate &from = source.axes[a], &to = target.axes[a];
    if (!from.even || !to.even || !from.edges.empty() || from.metres != to.metres ||
        from.up != to.up)
      return false;
    const double step = from.even->step;
    if (std::abs(to.even->step - step) > 1e-6 * std::abs(step) ||
        std::abs(std::remainder(to.even->origin - from.even->origin, step)) > 2e-3 * std::abs(step))
      return false;
  }
  return true;
}

}  // namespace ngspm::detail

#include "resample/weights.hpp"

#include <algorithm>
#include <cmath>

namespace ngspm::detail {

void Weights::add(std::vector<Tap> taps) {
  std::erase_if(taps, [](const Tap& tap) { return tap.weight <= 0; });
  std::ranges::stable_sort(taps, std::greater(), &Tap::weight);
  taps_.insert(taps_.end(), taps.begin(), taps.end());
  ends_.push_back(taps_.size());
}

bool Weights::is_identity(std::size_t samples) const {
  for (std::size_t n = 0; n < size(); ++n) {
    if (ends_[n] != n + 1 || taps_[n].index != n) return false;
  }
  return size() == samples;
}

Line::Line(const Coordinate& axis, bool longitude) : longitude_(longitude) {
  // A cell is a pair of equal samples on its edges.
  for (std::size_t n = 1; n < axis.edges.size(); ++n) {
    place_.insert(place_.end(), {axis.edges[n - 1], axis.edges[n]});
    index_.insert(index_.end(), {n - 1, n - 1});
  }
  const bool even = axis.even && axis.edges.empty();
  for (std::size_t n = 0; n < axis.size() && axis.edges.empty(); ++n) {
    place_.push_back(even ? axis.even->origin + static_cast<double>(n) * axis.even->step
                          : axis.values[n]);
    index_.push_back(n);
  }
  if (place_.front() > place_.back()) {
    std::ranges::reverse(place_);
    std::ranges::reverse(index_);
  }
  even_step_ = even ? std::abs(axis.even->step) : 0;
  const std::size_t last = place_.size() - 1;
  tolerance_ = even ? 2e-3 * even_step_ : 1e-6 * (place_.back() - place_.front());
  if (longitude && even &&
      std::abs(place_.back() + even_step_ - place_.front() - 360) < 0.01 * even_step_) {
    place_.push_back(place_.front() + 360);
    index_.push_back(index_.front());
  }
  wraps_ = longitude && std::abs(place_.back() - place_.front() - 360) <= tolerance_;
  const bool has_margin = axis.edges.empty() && last > 0;
  low_ = place_.front() - (has_margin ? place_[1] - place_[0] : even_step_) / 2 - tolerance_;
  high_ =
      place_.back() + (has_margin ? place_[last] - place_[last - 1] : even_step_) / 2 + tolerance_;
}

double Line::within_turn(double place) const {
  const bool inside = place >= place_.front() - tolerance_ && place <= place_.back() + tolerance_;
  return longitude_ && !inside ? wrapped_near(place, (place_.front() + place_.back()) / 2) : place;
}

std::size_t Line::segment_of(double place) const {
  const std::ptrdiff_t after = std::ranges::upper_bound(place_, place) - place_.begin();
  return std::max<std::ptrdiff_t>(0, std::min(after - 1, std::ssize(place_) - 2));
}

std::vector<Tap> Line::between(std::size_t segment, double place) const {
  if (place_.size() == 1 || place <= place_[segment] + tolerance_) return {{index_[segment], 1}};
  if (place >= place_[segment + 1] - tolerance_) return {{index_[segment + 1], 1}};
  const double share = (place - place_[segment]) / (place_[segment + 1] - place_[segment]);
  return {{index_[segment], 1 - share}, {index_[segment + 1], share}};
}

std::vector<Tap> Line::at(double place) const {
  place = within_turn(place);
  return place >= low_ && place <= high_ ? between(segment_of(place), place) : std::vector<Tap>{};
}

std::vector<Tap> Line::mean(double place, double from, double to) const {
  from = std::max(from, place_.front());
  to = std::min(to, place_.back());
  const std::size_t first = segment_of(from + tolerance_), last = segment_of(to - tolerance_);
  if (first >= last) return between(first, place);
  std::vector<Tap> taps;
  const auto add = [&](std::size_t n, double weight) {
    if (taps.empty() || taps.back().index != index_[n])
      taps.push_back({index_[n], 0, keeps_walls_ && place_[n] >= from && place_[n] <= to});
    taps.back().weight += weight;
  };
  for (std::size_t n = first; n <= last; ++n) {
    const double low = std::max(from, place_[n]), high = std::min(to, place_[n + 1]);
    if (high <= low) continue;
    const double share = ((low + high) / 2 - place_[n]) / (place_[n + 1] - place_[n]);
    add(n, (high - low) / (to - from) * (1 - share));
    add(n + 1, (high - low) / (to - from) * share);
  }
  return taps;
}

/// The same where the interval may cross the seam of an axis that goes round.
std::vector<Tap> Line::mean_round(double place, double from, double to) const {
  const double over = to - place_.back(), under = place_.front() - from;
  if (!wraps_ || std::max(over, under) <= tolerance_) return mean(place, from, to);
  const double start = under > over ? from + 360 : from, end = under > over ? to : to - 360;
  std::vector<Tap> taps;
  for (const auto& [low, high] : {std::pair(start, place_.back()), {place_.front(), end}}) {
    for (const Tap& tap : mean((low + high) / 2, low, high))
      taps.push_back({tap.index, tap.weight * (high - low) / (to - from), tap.vetoes});
  }
  return taps;
}

/// Whether interpolation keeps every kink: each sample among the places is on one, and none is
/// repeated.
bool Line::lies_on(const std::vector<double>& places, double step) const {
  const auto [low, high] = std::minmax(places.front(), places.back());
  for (std::size_t n = 0; n < place_.size(); ++n) {
    if (place_[n] < low - tolerance_ || place_[n] > high + tolerance_) continue;
    if (std::abs(std::remainder(place_[n] - low, step)) > tolerance_ ||
        (n > 0 && place_[n] == place_[n - 1]))
      return false;
  }
  return true;
}

Weights Line::onto(const std::vector<double>& places) const {
  const double step = places.size() > 1 ? std::abs(places[1] - places[0]) : 0;
  const bool interpolate =
      step == 0 || (even_step_ > 0 ? step <= even_step_ + tolerance_ : lies_on(places, step));
  const auto [low, high] = std::minmax(places.front(), places.back());
  // The outer nodes have half a pixel each, unless they meet round the Earth.
  const double beyond = wraps_ && high - low + 1.01 * step > 360 ? step : 0;
  Weights weights;
  for (const double given : places) {
    const double place = within_turn(given);
    if (interpolate || !(place >= low_ && place <= high_)) {
      weights.add(at(given));
    } else {
      weights.add(mean_round(place, place - std::min(step / 2, given - low + beyond),
                             place + std::min(step / 2, high - given + beyond)));
    }
  }
  return weights;
}

}  // namespace ngspm::detail

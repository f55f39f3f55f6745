#include "resample/weights.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace ngspm::detail {

void Weights::add(std::vector<Tap> taps) {
  std::erase_if(taps, [](const Tap& tap) { return tap.role != Tap::kBend && tap.weight <= 0; });
  const auto is_bend = [](const Tap& tap) { return tap.role == Tap::kBend; };
  const auto first = static_cast<std::ptrdiff_t>(taps_.size());
  std::ranges::remove_copy_if(taps, std::back_inserter(taps_), is_bend);
  const std::span own(taps_.begin() + first, taps_.end());
  if (!own.empty()) std::swap(own[0], *std::ranges::max_element(own, {}, &Tap::weight));
  std::ranges::copy_if(taps, std::back_inserter(taps_), is_bend);
  ends_.push_back(taps_.size());
}

bool Weights::is_identity(std::size_t samples) const {
  for (std::size_t n = 0; n < size(); ++n) {
    if (ends_[n] != n + 1 || taps_[n].index != n) return false;
  }
  return size() == samples;
}

Line::Line(const Coordinate& axis, bool longitude, bool smooth)
    : longitude_(longitude), smooth_(smooth) {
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
  std::vector<Tap> taps{{index_[segment], 1 - share}, {index_[segment + 1], share}};
  if (smooth_) add_bends(segment, place, taps);
  return taps;
}

/// A sample's index and place. The numbers go on round the Earth.
std::optional<std::pair<std::size_t, double>> Line::sample(std::ptrdiff_t n) const {
  const std::ptrdiff_t last = std::ssize(place_) - 1;
  if (n >= 0 && n <= last) return std::pair(index_[n], place_[n]);
  if (!wraps_ || last < 4) return std::nullopt;
  const std::ptrdiff_t same = n < 0 ? n + last : n - last;
  return std::pair(index_[same], place_[same] + (n < 0 ? -360 : 360));
}

/// From the cubic through four samples, and the parabolas through the first and the last three.
/// At an end of the axis or at a discontinuity, the four lie further to the other side.
void Line::add_bends(std::size_t segment, double place, std::vector<Tap>& taps) const {
  for (const int back : {1, 0, 2}) {
    std::array<std::size_t, 4> index{};
    std::array<double, 4> x{};
    int count = 0;
    for (; count < 4; ++count) {
      const auto found = sample(static_cast<std::ptrdiff_t>(segment) - back + count);
      if (!found || (count > 0 && found->second <= x[count - 1])) break;
      std::tie(index[count], x[count]) = *found;
    }
    if (count < 4) continue;
    // Newton's form: this product times a second divided difference, which for a cubic is linear
    // in the sum of its three places.
    const double product = (place - x[back]) * (place - x[back + 1]);
    const double last_share = (place + x[back] + x[back + 1] - x[0] - x[1] - x[2]) / (x[3] - x[0]);
    for (int side = 0; side < 2; ++side) {
      for (int n = side; n < side + 3; ++n) {
        double weight = product;
        for (int k = side; k < side + 3; ++k) weight /= k == n ? 1 : x[n] - x[k];
        taps.push_back(
            {index[n], weight * (side ? last_share : 1 - last_share), false, Tap::kBend, 0});
        taps.push_back({index[n], weight, false, Tap::kBend, static_cast<unsigned char>(1 + side)});
      }
    }
    return;
  }
}

std::vector<Tap> Line::at(double place) const {
  place = within_turn(place);
  return place >= low_ && place <= high_ ? between(segment_of(place), place) : std::vector<Tap>{};
}

void Line::list_around(double place, double distance,
                       std::vector<std::pair<std::size_t, double>>& list) const {
  place = within_turn(place);
  list.clear();
  for (const std::ptrdiff_t way : {-1, 1}) {
    for (auto n = static_cast<std::ptrdiff_t>(segment_of(place)) + (way > 0);
         list.size() < place_.size(); n += way) {
      const auto found = sample(n);
      if (!found || static_cast<double>(way) * (found->second - place) > distance) break;
      list.emplace_back(found->first, found->second - place);
    }
  }
}

double Line::step() const {
  return place_.size() > 1
             ? (place_.back() - place_.front()) / static_cast<double>(place_.size() - 1)
             : kInfinity;
}

/// Whether no segment that meets this pixel is shorter than it.
bool Line::resolves(double from, double to) const {
  for (std::size_t n = segment_of(from + tolerance_); n <= segment_of(to - tolerance_); ++n) {
    if (place_[n + 1] - place_[n] < to - from) return false;
  }
  return true;
}

std::vector<Tap> Line::mean(double place, double from, double to) const {
  from = std::max(from, place_.front());
  to = std::min(to, place_.back());
  const std::size_t first = segment_of(from + tolerance_), last = segment_of(to - tolerance_);
  if (first >= last) return between(first, place);
  if (smooth_ && resolves(from, to)) return between(segment_of(place), place);
  std::vector<Tap> taps;
  const auto add = [&](std::size_t n, double weight) {
    if (taps.empty() || taps.back().index != index_[n])
      taps.push_back(
          {index_[n], 0, keeps_walls_ && place_[n] >= from && place_[n] <= to, Tap::kMean});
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
    for (const Tap& tap : mean((low + high) / 2, low, high)) {
      if (tap.role != Tap::kBend)
        taps.push_back(
            {tap.index, tap.weight * (high - low) / (to - from), tap.vetoes, Tap::kMean});
    }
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

/// A pixel's mean exceeds a smooth field's value by a 24th of the second difference, and the
/// straight lines between samples add a 12th of their own.
void Line::sharpen(std::vector<std::vector<Tap>>& nodes, double step) const {
  const std::vector<std::vector<Tap>> means = nodes;
  const double share = 1.0 / 24 + std::pow(even_step_ / step, 2) / 12;
  const auto is_mean = [](const std::vector<Tap>& taps) {
    return !taps.empty() && taps[0].role == Tap::kMean;
  };
  // The outer nodes have half a pixel each, and are left out.
  for (std::size_t n = 1; n + 1 < nodes.size() && nodes.size() >= 7; ++n) {
    const std::size_t middle = std::clamp<std::size_t>(n, 3, nodes.size() - 4);
    if (!std::all_of(&means[middle - 2], &means[middle + 2] + 1, is_mean)) continue;
    const std::array centres{middle, middle - 1, middle + 1};
    for (unsigned char estimate = 0; estimate < 3; ++estimate) {
      for (std::size_t k = 0; k < 3; ++k) {
        for (const Tap& tap : means[centres[estimate] + k - 1])
          nodes[n].push_back(
              {tap.index, tap.weight * share * (k == 1 ? 2 : -1), false, Tap::kBend, estimate});
      }
    }
  }
}

Weights Line::onto(const std::vector<double>& places) const {
  const double step = places.size() > 1 ? std::abs(places[1] - places[0]) : 0;
  const bool interpolate =
      step == 0 || (even_step_ > 0 ? step <= even_step_ + tolerance_ : lies_on(places, step));
  const auto [low, high] = std::minmax(places.front(), places.back());
  // The outer nodes have half a pixel each, unless they meet round the Earth.
  const double beyond = wraps_ && high - low + 1.01 * step > 360 ? step : 0;
  std::vector<std::vector<Tap>> nodes;
  for (const double given : places) {
    const double place = within_turn(given);
    if (interpolate || !(place >= low_ && place <= high_)) {
      nodes.push_back(at(given));
    } else {
      nodes.push_back(mean_round(place, place - std::min(step / 2, given - low + beyond),
                                 place + std::min(step / 2, high - given + beyond)));
    }
  }
  if (smooth_ && !interpolate) sharpen(nodes, step);
  Weights weights;
  for (std::vector<Tap>& taps : nodes) weights.add(std::move(taps));
  return weights;
}

}  // namespace ngspm::detail

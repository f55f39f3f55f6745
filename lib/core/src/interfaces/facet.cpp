#include "interfaces/facet.hpp"

#include <Eigen/LU>

#include "grid/hermite-inl.hpp"

namespace ngspm::detail {
namespace {

constexpr std::array<std::pair<int, int>, 3> kEdges{{{0, 1}, {0, 2}, {1, 2}}};

Vector all_three(const Eigen::Vector2d& pair) { return {1 - pair.sum(), pair[0], pair[1]}; }

}  // namespace

EdgeSag::EdgeSag(const Known& from, const Known& to) {
  const Vector edge = to.offset - from.offset;
  const HWY_NAMESPACE::Sag<double> sag((to.time - from.time) * (to.time + from.time),
                                       2 * from.time * from.gradient.dot(edge),
                                       2 * to.time * to.gradient.dot(edge));
  mean = (sag.start + sag.end) / 2;
  tilt = (sag.end - sag.start) / 2;
}

Facet::Facet(std::span<const Corner> corners, bool sags)
    : count_(static_cast<int>(corners.size())),
      first_time_(corners[0].known.time),
      least_time_(first_time_) {
  for (int n = 0; n < 3; ++n) {
    const Corner& corner = corners[n < count_ ? n : 0];
    squares_[n] = (corner.known.time - first_time_) * (corner.known.time + first_time_);
    slower_[n] = corner.slower;
    local_.col(n) = corner.local;
    least_time_ = std::min(least_time_, corner.known.time);
  }
  for (int e = 0; e < 3; ++e) {
    const auto [from, to] = kEdges[e];
    if (to >= count_) continue;
    sags_[e] = EdgeSag(corners[from].known, corners[to].known);
    if (!sags && sags_[e].mean > 0) sags_[e] = {};
  }
}

Facet::Trial Facet::at(const Pair& place) const {
  const Vector w = all_three(place);
  double square = w.dot(squares_);
  Vector by_weight = squares_;
  for (int e = 0; e < 3; ++e) {
    const auto [i, j] = kEdges[e];
    const double depth = sags_[e].mean + (w[j] - w[i]) * sags_[e].tilt, both = w[i] * w[j];
    square -= both * depth;
    by_weight[i] -= w[j] * depth - both * sags_[e].tilt;
    by_weight[j] -= w[i] * depth + both * sags_[e].tilt;
  }
  const Vector foot = local_ * w;
  Trial trial;
  trial.length = std::max(foot.norm(), 1e-30);
  trial.start = std::sqrt(std::max(first_time_ * first_time_ + square, 0.0));
  const double scale = 1 + w.dot(slower_),
               per_time = 1 / std::max(trial.start, 1e-3 * trial.length);
  trial.time = trial.start + trial.length * scale;

  const Eigen::Matrix<double, 3, 2> edges = local_.rightCols<2>().colwise() - local_.col(0);
  const Pair along = edges.transpose() * foot / trial.length,
             rise = (by_weight.tail<2>().array() - by_weight[0]) * (per_time / 2);
  trial.slope =
      rise + along * scale + (slower_.tail<2>().array() - slower_[0]).matrix() * trial.length;
  const Eigen::Matrix2d squares = edges.transpose() * edges;
  const Eigen::Matrix2d ray =
      (squares * (1 + 1e-6) - along * along.transpose()) * (scale / trial.length);
  const double mixed = (sags_[0].mean + sags_[1].mean - sags_[2].mean) / 2;
  Eigen::Matrix2d front;
  front << sags_[0].mean, mixed, mixed, sags_[1].mean;
  front = (front - rise * rise.transpose()) * per_time;
  // Where fronts converge, their curvature may cancel only half of the ray's own.
  const Eigen::Matrix2d rest = ray / 2 + front;
  const bool convex = rest(0, 0) > 0 && (count_ < 3 || rest.determinant() > 0);
  trial.curvature = convex ? Eigen::Matrix2d(ray + front) : ray;
  return trial;
}

Facet::Pair Facet::free_step(const Trial& trial) const {
  const Pair step = count_ == 3 ? Pair(-trial.curvature.inverse() * trial.slope)
                                : Pair(-trial.slope[0] / trial.curvature(0, 0), 0);
  return step.allFinite() ? step : Pair::Zero();
}

/// To the least of the parabola within the facet.
Facet::Pair Facet::bounded_step(const Pair& place, const Trial& trial) const {
  Pair best = free_step(trial);
  if (all_three(place + best).minCoeff() >= 0) return best;
  const std::array<Pair, 3> corners{Pair(0, 0), Pair(1, 0), Pair(0, 1)};
  double least = 0;
  best.setZero();
  for (int e = 0; e < (count_ == 3 ? 3 : 1); ++e) {
    const Pair start = corners[kEdges[e].first] - place,
               edge = corners[kEdges[e].second] - corners[kEdges[e].first];
    const double share =
        -(trial.slope + trial.curvature * start).dot(edge) / edge.dot(trial.curvature * edge);
    const Pair step = start + edge * std::clamp(share, 0.0, 1.0);
    const double change = step.dot(trial.slope + trial.curvature * step / 2);
    if (!(change < least)) continue;
    least = change;
    best = step;
  }
  return best;
}

Facet::Foot Facet::best_foot(const Vector& weights) const {
  Pair place = weights.tail<2>();
  Trial trial = at(place);
  if (count_ == 1) return {weights, trial.start, trial.time, weights, 0};
  for (int round = 0; round < 8; ++round) {
    Pair step = bounded_step(place, trial);
    const double gain = -step.dot(trial.slope) / trial.length;
    if (gain < 1e-11) break;
    Trial next = at(place + step);
    for (int halvings = 0; halvings < 4 && next.time > trial.time; ++halvings)
      next = at(place + (step /= 2));
    if (next.time > trial.time) break;
    place += step;
    trial = next;
    if (gain < 1e-5) break;
  }
  Pair step = free_step(trial);
  const double moved = (local_ * (all_three(place + step) - all_three(place))).norm();
  if (moved > 0.7 * trial.length)
    step *= 0.7 * trial.length / moved;  // turns the ray by 45 degrees
  const bool leaves = all_three(place + step).minCoeff() < 0;
  // No cone is more than this much earlier than the linear time; see earliest_possible().
  const double start = std::max(trial.start, 0.7 * least_time_);
  return {all_three(place).cwiseMax(0.0), start, trial.time + start - trial.start,
          all_three(place + step), leaves ? -step.dot(trial.slope) / 2 / trial.length : 0};
}

}  // namespace ngspm::detail

#include "interfaces/approach.hpp"

#include <Eigen/Geometry>

#include "paths/segment.hpp"

namespace ngspm::detail {
namespace {

/// A foot that its facet's bounds keep from saving this share of the ray's time tries the next one.
constexpr double kWorthAFacet = 1e-6;

/// If there is none, and the share is this large, the node waits for more neighbours.
constexpr double kWorthWaiting = 2e-5;

/// Beside a pole, columns are so narrow that a ray or its bend could go round and round it.
constexpr double kMostColumns = 4;

/// Two gradients belong to different fronts if they differ by this share, squared: 10 degrees.
constexpr double kOtherFront = 0.03;

/// The two rows round a pole that has none of its own. Their rays curve so sharply in index space
/// that the gradients would make a facet sag too far.
bool circles_pole(const Lattice& lattice, const Vector& place) {
  return std::ranges::any_of(lattice.poles, [&](const Pole& pole) {
    return !pole.has_row() && std::abs(place[1] - pole.edge_row) < 1.5;
  });
}

}  // namespace

void Approach::look_round(int node, const Vector& place, int layer) {
  node_ = node;
  place_ = place;
  layer_ = layer;
  reach_ = reach_at(strata_, medium_.lattice, place);
  // A reopened node leans only on earlier ones, so that no two lower each other without end.
  latest_ = nodes_[node].accepted() ? nodes_[node].time : kInfinity;
  known_.clear();
  estimates_.clear();
  edges_.clear();
  strata_.visit_near(layer, place, reach_,
                     [&](int other, const Vector& offset) { add(other, offset); });
  favourite_ = static_cast<int>(std::ranges::min_element(estimates_) - estimates_.begin());
  if (known_.empty()) favourite_ = -1;
  if (favourite_ >= 0) guess_ = ray_of(favourite_);
}

/// A seed serves before it is accepted: its time is that of a real path.
void Approach::add(int node, const Vector& offset) {
  const Node& other = nodes_[node];
  if (node == node_ || !(other.accepted() || (other.time < 0 && other.waiting.has_seed > 0)))
    return;
  // A pole's row is one point, so its other columns would make facets that have no width.
  for (const Pole& pole : medium_.lattice.poles) {
    if (pole.has_row() && std::abs(place_[1] + offset[1] - pole.edge_row) < kOnSurface &&
        std::abs(offset[0]) > 0.5)
      return;
  }
  const int dimensions = medium_.lattice.dimensions;
  Known known{node, offset, 0, Vector::Zero()};
  if (other.accepted()) {
    known.time = other.precise_time(dimensions);
    known.gradient = other.gradient(dimensions);
  } else {
    const Seed& seed = *start_.seed_at(node);
    known.time = seed.time;
    known.gradient = seed.gradient;
  }
  if (known.time >= latest_) return;
  edges_.push_back(edge_time(medium_, node_, node, offset));
  estimates_.push_back(predicted(known.time, -known.gradient.dot(offset), edges_.back()));
  known_.push_back(known);
}

/// Swung to pass through the node as if from a point source.
Vector Approach::ray_of(int neighbour) const {
  const Known& known = known_[neighbour];
  return medium_.probe->group_velocity(node_, known.gradient) * known.time - known.offset;
}

double Approach::outwardness() const {
  const Vector behind = place_ - 0.25 * guess_ / (guess_.lpNorm<Eigen::Infinity>() + 1e-30);
  return (strata_.clamped(layer_, behind) - behind).norm();
}

int Approach::rival_of(const Vector& gradient) const {
  int rival = -1;
  for (int n = 0; n < std::ssize(known_); ++n) {
    if (rival >= 0 && estimates_[n] >= estimates_[rival]) continue;
    double apart = 0;
    for (int a = 0; a < medium_.lattice.dimensions; ++a)
      apart += std::pow((known_[n].gradient[a] - gradient[a]) / medium_.step(node_, a), 2);
    if (apart > kOtherFront) rival = n;
  }
  return rival;
}

Approach::Result Approach::solve() {
  if (favourite_ < 0) return {};
  const double quickest = medium_.quickest_step(node_);
  int nearest = 0;
  for (int n = 1; n < std::ssize(known_); ++n) {
    if (known_[n].time + edges_[n] < known_[nearest].time + edges_[nearest]) nearest = n;
  }
  // Each with the time from which it is worth trying. A trial may forget some of the neighbours.
  const int rival = rival_of(known_[favourite_].gradient);
  const std::array<std::pair<double, Vector>, 2> others{
      {{rival < 0 ? kInfinity : estimates_[rival] - 0.05 * quickest,
        rival < 0 ? guess_ : ray_of(rival)},
       {known_[nearest].time + edges_[nearest] + 1e-3 * quickest, -known_[nearest].offset}}};
  Result best = follow(guess_);
  for (const auto& [time, direction] : others) {
    if (time >= best.time) continue;
    Result result = follow(direction);
    const bool complete = best.complete;
    if (result.time < best.time) best = result;
    best.complete = best.complete && complete;
  }
  return best;
}

Approach::Result Approach::follow(const Vector& direction) {
  if (!(direction.squaredNorm() > 0)) return {};
  for (int attempt = 0; attempt < 12 && !known_.empty(); ++attempt) {
    const Foot foot = find_foot(direction);
    if (foot.count == 0) break;
    if (const std::optional<Result> result = arrive_from(foot)) return *result;
    forget_blocked(foot);
  }
  return {};
}

Vector Approach::Foot::offset(const Vector& weights) const {
  Vector sum = Vector::Zero();
  for (int n = 0; n < count; ++n) sum += weights[n] * corners[n].known.offset;
  return sum;
}

Approach::Foot Approach::find_foot(Vector direction) {
  const bool elliptic = medium_.elliptic();
  Foot best;
  for (int round = 0, stage = 0; round < 4; ++round) {
    const RayFrame frame = frame_along(direction);
    Enclosure enclosure = enclose_in(frame);
    const bool lacks = enclosure.missed && !leads_out(direction);
    while (lacks && enclosure.missed && look_further(frame.unit, ++stage))
      enclosure = enclose_in(frame);
    if (enclosure.count == 0) break;
    Foot foot = foot_on(enclosure, frame);
    const Facet::Foot& found = foot.found;
    foot.complete = !(lacks && enclosure.missed &&
                      (found.lost > kWorthWaiting || foot.count < medium_.lattice.dimensions));
    const Vector local = frame.to_local * foot.offset(found.weights);
    const bool gains = best.count == 0 || found.time < best.found.time - 1e-9 * local.norm();
    // The frame holds for other directions only if the medium is elliptic.
    const bool turned = !elliptic && local.tail<2>().norm() > 0.02 * local[0];
    if (gains || !elliptic) best = foot;
    best.complete = foot.complete;
    const bool on_rim =
        enclosure.missed && (found.weights.array() > 0).count() >= medium_.lattice.dimensions - 1;
    const bool leaves = gains && found.lost > kWorthAFacet && !on_rim;
    if (!leaves && !turned) break;
    direction = -foot.offset(leaves ? found.wanted : found.weights);
  }
  return best;
}

Approach::RayFrame Approach::frame_along(const Vector& direction) const {
  RayFrame frame;
  const Arrival own = medium_.probe->straight_ray(node_, direction, frame.metric);
  frame.unit = direction / own.time;
  // The last axis is as near to the vertical as may be, since that is where the surfaces are.
  const bool steep = std::abs(own.gradient[strata_.vertical] * frame.unit[strata_.vertical]) > 0.9;
  const int axis = steep ? 0 : strata_.vertical;
  const Vector up = Vector::Unit(axis) - frame.unit * own.gradient[axis];
  frame.to_local.row(0) = -own.gradient;
  frame.to_local.row(2) = frame.metric * up / std::sqrt(up.dot(frame.metric * up));
  frame.to_local.row(1).setZero();
  if (strata_.vertical == 2) {
    const Vector side = own.gradient.cross(frame.to_local.row(2).transpose());
    frame.to_local.row(1) = frame.metric * side / std::sqrt(side.dot(frame.metric * side));
  }
  return frame;
}

Enclosure Approach::enclose_in(const RayFrame& frame) {
  local_.resize(known_.size());
  for (std::size_t n = 0; n < known_.size(); ++n) local_[n] = frame.to_local * known_[n].offset;
  return enclose(local_, medium_.slowest_step(node_));
}

Approach::Foot Approach::foot_on(const Enclosure& enclosure, const RayFrame& frame) const {
  Foot foot;
  foot.count = enclosure.count;
  foot.places = enclosure.point;
  foot.metric = frame.metric;
  for (int n = 0; n < foot.count; ++n) {
    const Known& known = known_[enclosure.point[n]];
    const double ratio = medium_.compact() ? medium_.slowness(known.node) / medium_.slowness(node_)
                                           : medium_.probe->time(known.node, frame.unit);
    foot.corners[n] = {known, local_[enclosure.point[n]], (ratio - 1) / 2};
  }
  keep_one_front(frame, foot);
  const bool sags = latest_ == kInfinity && !circles_pole(medium_.lattice, place_);
  foot.found = Facet(std::span(foot.corners).first(foot.count), sags)
                   .best_foot(Vector(enclosure.weight.data()));
  return foot;
}

/// Between two fronts the time has a ridge, under which any interpolation passes. So a corner that
/// lies behind the other front takes the time of the ray's own, carried on to it.
void Approach::keep_one_front(const RayFrame& frame, Foot& foot) const {
  const std::span corners(foot.corners.data(), foot.count);
  const Known own = std::ranges::max(corners, {}, [&](const Facet::Corner& corner) {
                      return corner.known.gradient.dot(frame.unit);
                    }).known;
  for (Facet::Corner& corner : corners) {
    if (!fronts_collide(medium_, own, corner.known)) continue;
    const Vector edge = corner.known.offset - own.offset, pull = frame.metric * edge;
    const double time = predicted(own.time, own.gradient.dot(edge), std::sqrt(edge.dot(pull)));
    if (time <= corner.known.time) continue;
    corner.known.time = time;
    corner.known.gradient = (own.time * own.gradient + pull) / time;
  }
}

/// Whether a ray from this direction would come from beyond the layer or the grid, or graze those.
bool Approach::leads_out(const Vector& direction) const {
  const Vector behind = place_ - 0.25 * direction / direction.lpNorm<Eigen::Infinity>();
  if (strata_.clamped(layer_, behind) == behind &&
      (medium_.lattice.clamped(behind) - behind).head(strata_.vertical).norm() > 0)
    return true;
  const Strata::Prism prism = strata_.prism_at(behind);
  const double level = strata_.level_of(behind), margin = strata_.is_interface(node_) ? 5e-3 : 0;
  return level < strata_.level(layer_, prism) + margin ||
         level > strata_.level(layer_ + 1, prism) - margin;
}

/// In flat cells and in anisotropy, the known nodes round a ray may lie several cells back.
bool Approach::look_further(const Vector& unit, int stage) {
  const double slowest = medium_.slowest_step(node_);
  const bool plain =
      medium_.hamiltonian == Hamiltonian::isotropic && slowest < 1.5 * medium_.quickest_step(node_);
  if (stage > 3 || plain) return false;
  const double to_column = 1 / unit.head(strata_.vertical).lpNorm<Eigen::Infinity>();
  const Vector behind = strata_.clamped(
      layer_,
      medium_.lattice.clamped(place_ - unit * stage *
                                           std::min(std::clamp(to_column, slowest / 2, slowest),
                                                    kMostColumns * to_column)));
  strata_.visit_box(layer_, behind, Vector::Unit(strata_.vertical) * 1.5,
                    [&](int node, const Vector& offset) {
                      const Vector whole = behind + offset - place_;
                      if (std::ranges::count(known_, node, &Known::node) == 0 &&
                          nodes_[node].accepted() && strata_.holds(layer_, place_, whole))
                        add(node, whole);
                    });
  return true;
}

/// Nothing if the ray is blocked, or the facet has no area.
std::optional<Approach::Result> Approach::arrive_from(const Foot& foot) const {
  const Vector& weights = foot.found.weights;
  if (!weights.allFinite()) return std::nullopt;
  Result result;
  result.complete = foot.complete;
  result.on_surface = true;
  Vector gradient = Vector::Zero();
  for (int n = 0; n < foot.count; ++n) {
    const Known& known = foot.corners[n].known;
    gradient += weights[n] * known.gradient;
    result.corners[n] = known.node;
    result.weights[n] = weights[n];
    if (weights[n] > 0.01 && !strata_.is_interface(known.node)) result.on_surface = false;
  }
  // A flat facet leaves a twisted surface a little.
  const Vector flat = place_ + foot.offset(weights), from = strata_.clamped(layer_, flat);
  if ((from - flat).norm() > 0.2 * reach_) return std::nullopt;
  result.path = place_ - from;
  const std::optional<Arrival> ray = straight_arrival(medium_, from, result.path, layer_);
  if (!ray || ray->time == 0) return std::nullopt;
  result.start = foot.found.start + gradient.dot(from - flat);
  result.rise = gradient.dot(result.path);
  result.time = result.start + ray->time;
  result.gradient = ray->gradient;
  bend(foot.metric, result);
  return result;
}

/// Takes off what a parabola saves, as in equation (8) of docs/theory.md. It stays in the layer.
void Approach::bend(const Matrix& metric, Result& result) const {
  const Vector &path = result.path, middle = place_ - path / 2;
  const Vector velocity = medium_.probe->group_velocity(node_, result.gradient);
  const Vector wanted =
      velocity * (result.gradient.dot(path) / result.gradient.dot(velocity)) - path;
  const double length = path.dot(metric * path), angle = wanted.dot(metric * wanted) / length;
  Vector swing = Vector::Zero();
  if (angle > 1e-14 && angle < 0.25 && wanted.head(strata_.vertical).norm() < kMostColumns) {
    const auto inside = [&](const Vector& place) {
      return strata_.clamped(layer_, medium_.lattice.clamped(place));
    };
    const Vector apex = inside(middle - wanted / 4);
    swing = 4 * (inside(middle) - apex);
    const double chord = result.time - result.start;
    double gain = chord / 6 * swing.dot(metric * (2 * wanted - swing)) / length;
    // The medium's slope may not hold as far as a strong bend goes; see short_ray().
    if (angle > 1e-3) {
      gain = 4.0 / 3 *
             (chord - time_along(medium_, place_ - path, apex, layer_) -
              time_along(medium_, apex, place_, layer_));
    }
    if (gain > 0) result.time -= gain;
    if (!(gain > 0)) swing.setZero();
  }
  result.gradient = medium_.probe->straight_ray(node_, path + swing).gradient;
}

/// Drops a corner that the node cannot see; or else the lightest, so that the foot moves.
void Approach::forget_blocked(const Foot& foot) {
  int worst = 0;
  double least = kInfinity;
  for (int n = 0; n < foot.count; ++n) {
    const Vector& offset = foot.corners[n].known.offset;
    const double weight = foot.found.weights[n];
    const double merit = !clear_path(medium_, place_ + offset, -offset, layer_) ? -1
                         : weight > 0                                           ? weight
                                                                                : 2;
    if (merit >= least) continue;
    least = merit;
    worst = foot.places[n];
  }
  known_.erase(known_.begin() + worst);
}

}  // namespace ngspm::detail

// Makes a Ray of a traced path: checks its time against the map's, and finds its angles.
#include "paths/bending.hpp"
#include "rays/tracer.hpp"

namespace ngspm::detail {
namespace {

/// A ray whose own time differs from the map's by more than this share is lost.
constexpr double kMostMisfit = 0.1;

/// A path is nearly straight if its chord takes less than this share longer.
constexpr double kStraight = 0.002;

/// After the origin time. It is not zero for a node that was given a time of its own.
double firing_time(const Stretch& first) {
  const Medium& medium = *first.leg->medium;
  if (first.leg->start.enters)
    return first.leg->sample(first.places[0], first.layer).value_or(Arrival{kNaN, {}}).time;
  const Seed* seed = first.leg->start.seed_at(medium.node_near(first.places[0], first.layer));
  return seed && first.leg->start.fires_itself(medium, *seed) ? seed->time : 0;
}

double own_time(const std::vector<Stretch>& stretches) {
  double time = firing_time(stretches[0]);
  for (const Stretch& stretch : stretches)
    time += time_along(*stretch.leg->medium, stretch.places, stretch.layer);
  return time;
}

/// The furthest point, within a step's time of the source, up to which the ray is nearly straight.
/// A nearer one would show the trace's errors, or may only lead onto a node.
Vector end_of_first_arc(const Medium& medium, const std::vector<Vector>& places, int layer) {
  const double step = medium.slowest_step(medium.record_near(places[0], layer));
  double time = 0;
  std::size_t end = 0;
  while (end + 1 < places.size() && time < 0.9 * step) {
    time += time_along(medium, places[end], places[end + 1], layer);
    const bool bends =
        !(time_along(medium, places[0], places[end + 1], layer) < (1 + kStraight) * time);
    if (bends && (places[end] - places[0]).norm() > 0.2) break;
    ++end;
  }
  return places[end];
}

/// The tangent at the source.
Vector takeoff_step(const Stretch& first) {
  const Vector& source = first.places[0];
  if (const std::optional<Vector> slowness = takeoff_slowness(first))
    return first.leg->ray_direction(source, *slowness, first.layer);
  return end_of_first_arc(*first.leg->medium, first.places, first.layer) - source;
}

void set_path(const std::vector<Stretch>& stretches, Ray& ray) {
  const Medium& medium = *stretches[0].leg->medium;
  ray.path = {medium.geometry.point(stretches[0].places[0])};
  for (const Stretch& stretch : stretches) {
    if (ray.path.size() == 1 && stretch.places.size() > 1)
      ray.takeoff = medium.geometry.bearing(stretch.places[0], takeoff_step(stretch));
    for (std::size_t n = 1; n < stretch.places.size(); ++n) {
      ray.path.push_back(medium.geometry.point(stretch.places[n]));
      if (medium.strata) ray.pieces.push_back({stretch.leg->leg, stretch.layer});
    }
  }
}

}  // namespace

/// That of the first arc's chord, less the bend that it gathers on its way.
std::optional<Vector> takeoff_slowness(const Stretch& first) {
  const Medium& medium = *first.leg->medium;
  if (medium.one_way()) return std::nullopt;
  const Vector next = end_of_first_arc(medium, first.places, first.layer);
  const std::optional<Arrival> backward =
      straight_arrival(medium, next, first.places[0] - next, first.layer);
  return backward ? std::optional<Vector>(-backward->gradient) : std::nullopt;
}

Ray trace_ray(const Solution& solution, const Point& receiver) {
  const Medium& medium = *solution.medium;
  const GridData& grid = medium.geometry;
  const Direction none{kNaN, kNaN, kNaN};
  Ray ray{Ray::Status::outside, kNaN, kNaN, {}, none, none, none};
  if (!grid.holds(grid.index(receiver))) return ray;
  const Vector end = on_ground(medium, grid.index(receiver));
  ray.status = Ray::Status::unreached;
  const std::optional<Solution::Found> arrival = solution.find(end);
  if (!arrival) return ray;

  ray.status = Ray::Status::lost;
  ray.time = solution.start.origin_time + arrival->time;
  ray.slowness = solution.slowness(end, arrival->gradient);
  ray.arrival = grid.bearing(end, solution.ray_direction(end, arrival->gradient, arrival->layer));
  std::vector<Stretch> stretches = trace_back(solution, end, *arrival);
  if (stretches.empty()) return ray;

  std::ranges::reverse(stretches);
  for (Stretch& stretch : stretches) std::ranges::reverse(stretch.places);
  double time = own_time(stretches);
  for (int pass = 0; pass < 2 && time > (1 + kMostMisfit / 5) * arrival->time; ++pass) {
    for (Stretch& stretch : stretches) {
      if (stretch.places.size() > 2)
        stretch.places = bent(*stretch.leg->medium, stretch.places, stretch.layer);
    }
    time = own_time(stretches);
  }
  ray.path_time = solution.start.origin_time + time;
  const double step = medium.quickest_step(medium.record_near(end, arrival->layer));
  if (!(std::abs(time - arrival->time) <= kMostMisfit * std::max(arrival->time, step))) return ray;
  ray.status = Ray::Status::ok;
  set_path(stretches, ray);
  return ray;
}

}  // namespace ngspm::detail

// Makes a Ray of a traced path: checks its time against the map's, and finds its angles.
#include "rays/rays.hpp"

#include <numeric>
#include <utility>

#include "paths/bending.hpp"
#include "paths/many_segments.hpp"
#include "rays/turns.hpp"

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

double time_of(const Stretch& stretch) {
  if (!std::isnan(stretch.seconds)) return stretch.seconds;
  std::vector<Segment> segments;
  for (std::size_t n = 1; n < stretch.places.size(); ++n)
    segments.push_back({stretch.places[n - 1], stretch.places[n], stretch.layer});
  const std::vector<double> times = times_along(*stretch.leg->medium, segments);
  return std::accumulate(times.begin(), times.end(), 0.0);
}

double own_time(const std::vector<Stretch>& stretches) {
  double time = firing_time(stretches[0]);
  for (const Stretch& stretch : stretches) time += time_of(stretch);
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

/// Sets the take-off direction, and returns the slowness that goes with it.
Direction set_takeoff(const Stretch& first, Ray& ray) {
  const Solution& leg = *first.leg;
  const Vector& source = first.places[0];
  const std::optional<Vector> slowness = takeoff_slowness(first);
  ray.takeoff = leg.medium->geometry.bearing(
      source, slowness ? leg.ray_direction(source, *slowness, first.layer)
                       : end_of_first_arc(*leg.medium, first.places, first.layer) - source);
  return leg.slowness(source, slowness.value_or(Vector::Constant(kNaN)));
}

void set_path(const std::vector<Stretch>& stretches, Ray& ray) {
  const Medium& medium = *stretches[0].leg->medium;
  ray.path.reserve(stretches[0].places.size());
  ray.path.push_back(medium.geometry.point(stretches[0].places[0]));
  for (const Stretch& stretch : stretches) {
    for (std::size_t n = 1; n < stretch.places.size(); ++n) {
      ray.path.push_back(medium.geometry.point(stretch.places[n]));
      if (medium.strata) ray.pieces.push_back({stretch.leg->leg, stretch.layer});
    }
  }
}

/// Turns a traced path to run from the source, and bends it if it is late. Returns whether it then
/// takes the map's time.
bool settle(const Solution& solution, const Receiver& receiver, std::vector<Stretch>& stretches,
            Ray& ray) {
  if (stretches.empty()) return false;
  std::ranges::reverse(stretches);
  for (Stretch& stretch : stretches) std::ranges::reverse(stretch.places);
  mend_first_turns(stretches);
  const double wanted = receiver.arrival.time;
  double time = own_time(stretches);
  for (int pass = 0; pass < 2 && time > (1 + kMostMisfit / 5) * wanted; ++pass) {
    for (Stretch& stretch : stretches) {
      if (stretch.places.size() > 2)
        stretch = {stretch.leg, stretch.layer,
                   bent(*stretch.leg->medium, stretch.places, stretch.layer)};
    }
    time = own_time(stretches);
  }
  ray.path_time = solution.start.origin_time + time;
  const Medium& medium = *solution.medium;
  const int record = medium.record_near(receiver.place, receiver.arrival.layer);
  // On a pole, a step along x has no length.
  const double least = medium.lattice.poles.empty() ? 0 : medium.slowest_step(record) / 100;
  const double step = std::max<double>(medium.quickest_step(record), least);
  return std::abs(time - wanted) <= kMostMisfit * std::max(wanted, step);
}

/// `leaving` is the slowness at the source.
void turn_round(Ray& ray, const Direction& leaving, int last_leg) {
  const auto against = [](const Direction& d) { return Direction{0 - d[0], 0 - d[1], 0 - d[2]}; };
  ray.arrival = against(std::exchange(ray.takeoff, against(ray.arrival)));
  ray.slowness = against(leaving);
  std::ranges::reverse(ray.path);
  std::ranges::reverse(ray.pieces);
  for (Ray::Piece& piece : ray.pieces) piece.leg = last_leg - piece.leg;
}

Ray ray_along(const Solution& solution, const Receiver& receiver, std::vector<Stretch> stretches,
              Way way) {
  const auto& [end, arrival] = receiver;
  Ray ray = no_ray(Ray::Status::lost);
  ray.time = solution.start.origin_time + arrival.time;
  ray.slowness = solution.slowness(end, arrival.gradient);
  ray.arrival = solution.medium->geometry.bearing(
      end, solution.ray_direction(end, arrival.gradient, arrival.layer));
  Direction leaving{kNaN, kNaN, kNaN};
  if (settle(solution, receiver, stretches, ray)) {
    ray.status = Ray::Status::ok;
    set_path(stretches, ray);
    const auto first =
        std::ranges::find_if(stretches, [](const Stretch& one) { return one.places.size() > 1; });
    leaving = first == stretches.end() ? ray.slowness : set_takeoff(*first, ray);
  }
  if (way == Way::to_source) turn_round(ray, leaving, solution.leg);
  return ray;
}

void add_rays(const Solution& solution, std::span<const Point> points, Way way,
              std::vector<Ray>& rays) {
  const Medium& medium = *solution.medium;
  std::vector<Receiver> receivers;
  std::vector<std::size_t> numbers;
  for (const Point& point : points) {
    const Vector index = medium.geometry.index(point);
    const bool inside = medium.geometry.holds(index);
    const Vector end = inside ? on_ground(medium, index) : index;
    if (const auto arrival = inside ? solution.find(end) : std::nullopt) {
      receivers.push_back({end, *arrival});
      numbers.push_back(rays.size());
    }
    rays.push_back(no_ray(inside ? Ray::Status::unreached : Ray::Status::outside));
  }
  std::vector<std::vector<Stretch>> paths = trace_back(solution, receivers);
  for (std::size_t n = 0; n < paths.size(); ++n)
    rays[numbers[n]] = ray_along(solution, receivers[n], std::move(paths[n]), way);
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

Ray no_ray(Ray::Status status) {
  const Direction none{kNaN, kNaN, kNaN};
  return {status, kNaN, kNaN, {}, none, none, none};
}

std::vector<Ray> rays_of(const Solution& solution, std::span<const Point> points, Way way,
                         const std::function<void()>& between) {
  constexpr std::size_t kTogether = 256;  // they fill the lanes, and their tips stay in the cache
  std::vector<Ray> rays;
  rays.reserve(points.size());
  while (rays.size() < points.size()) {
    if (between) between();
    add_rays(solution,
             points.subspan(rays.size(), std::min(kTogether, points.size() - rays.size())), way,
             rays);
  }
  return rays;
}

}  // namespace ngspm::detail

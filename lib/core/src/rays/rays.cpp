// Traces a ray from a receiver back to the source, against the group velocity.
//
// Along a true ray the map's time falls by just what each step takes. Where the interpolated
// direction does not do that, as on an interface or at a barrier's corner, other steps are tried
// and the one that comes nearest is taken. Every step lowers the time, so the trace ends.
#include <utility>

#include "paths/polar_cap.hpp"
#include "rays/solution.hpp"

namespace ngspm::detail {
namespace {

constexpr double kStep = 0.5;  // in cells
constexpr double kSmallFlaw = 0.002, kLargeFlaw = 0.05;

class Tracer {
 public:
  Tracer(const Solution& solution, const Vector& receiver, const Arrival& arrival)
      : solution_(solution),
        medium_(*solution.medium),
        lattice_(medium_.lattice),
        caps_(PolarCap::of(medium_)),
        places_{receiver},
        here_(arrival) {}

  /// Receiver first; empty if the trace lost its way.
  std::vector<Vector> run() {
    for (long steps = 0; steps < 8L * medium_.open_nodes + 100; ++steps) {
      if (reach_source()) return places_;
      const Step step = best_step();
      if (step.places.empty()) break;
      places_.insert(places_.end(), step.places.begin(), step.places.end());
      here_ = step.arrival;
    }
    return {};
  }

 private:
  /// Ends with a straight ray, if the source is close and that ray explains the time here. From a
  /// line or a polygon, it runs beside the nearest node's.
  bool reach_source() {
    const Vector place = places_.back();
    const Cell cell = lattice_.nearest(place);
    const Seed* seed = solution_.start.seed_at(lattice_.node(cell));
    if (!seed) return false;
    const Vector seed_path = lattice_.offset(seed->from, cell.cast<double>());
    const bool fires_itself = !solution_.start.point_source && seed_path.norm() < 1e-9;
    const double fired = fires_itself ? seed->time : 0, slack = medium_.slowest_step(seed->node);
    if (fires_itself && solution_.nodes[seed->node].time < fired - 1e-3 * slack) return false;
    if (fires_itself && here_.time <= fired) return true;

    Vector path = lattice_.offset(seed->from, place);
    if (!solution_.start.point_source && !fires_itself && here_.time < slack)
      path = here_.time * medium_.probe->group_velocity(seed->node, seed->gradient);
    const std::optional<Arrival> straight = straight_arrival(medium_, place - path, path);
    if (!straight) return false;
    const bool there =
        fires_itself || path.lpNorm<Eigen::Infinity>() < kStep || straight->time < 0.01 * slack;
    if (!there && (straight->time > 1.002 * here_.time || (path.norm() > 2 && !on_rim(place))))
      return false;
    if (path.norm() > 0) places_.emplace_back(place - path);
    return true;
  }

  bool on_rim(const Vector& place) const {
    const std::optional<PointSource>& point_source = solution_.start.point_source;
    return point_source &&
           ((lattice_.clamped(point_source->index) - point_source->index).array() != 0 &&
            (lattice_.clamped(place) - lattice_.clamped(point_source->index)).array().abs() < 0.5)
               .any();
  }

  struct Step {
    std::vector<Vector> places;  ///< the last is its end
    Arrival arrival{0, Vector::Zero()};
    double loss = kInfinity;  ///< the step's own time less the fall of the map's: 0 on a ray
    double time = 1;

    double flaw() const { return std::abs(loss) / time; }
  };

  Step best_step() const {
    const Vector place = places_.back();
    Step best = through_polar_cap();
    const auto good_with = [&](const Step& step) {
      if (step.flaw() < best.flaw()) best = step;
      return best.flaw() < kSmallFlaw;
    };
    if (best.flaw() < 10 * kSmallFlaw || good_with(follow_ray(place, kStep))) return best;
    good_with(follow_ray(place, kStep / 4));
    for (int a = 0; a < lattice_.dimensions; ++a) {
      good_with(along_plane(a, std::floor(place[a])));
      if (place[a] != std::floor(place[a])) good_with(along_plane(a, std::ceil(place[a])));
    }
    if (best.flaw() < kSmallFlaw) return best;
    const Step jump = to_best_node();
    return best.flaw() < std::min(jump.flaw(), kLargeFlaw) || jump.places.empty() ? best : jump;
  }

  /// By Fermat's principle. The search widens if it must: in strong anisotropy a node may be
  /// earlier than all its neighbours.
  Step to_best_node() const {
    const Cell centre = lattice_.nearest(places_.back());
    Step best;
    for (int radius = 2; radius <= 64 && best.places.empty(); radius *= 2) {
      const int levels = lattice_.dimensions == 3 ? radius : 0;
      for (Cell move(0, 0, -levels); move[2] <= levels; ++move[2]) {
        for (move[1] = -radius; move[1] <= radius; ++move[1]) {
          for (move[0] = -radius; move[0] <= radius; ++move[0]) {
            Step step = step_to((centre + move).cast<double>());
            if (step.loss < best.loss) best = std::move(step);
          }
        }
      }
    }
    return best;
  }

  /// One chord, from the source or from the cap's rim, as the march takes it.
  Step through_polar_cap() const {
    const std::optional<PointSource>& point_source = solution_.start.point_source;
    for (const PolarCap& cap : caps_) {
      const Vector place = places_.back();
      if (!cap.holds(place[1])) continue;
      if (point_source && cap.holds(point_source->index[1]))
        return step_along(cap.path(place, point_source->index));
      if (const auto entry = cap.entry_for(place, solution_.nodes.data()))
        return step_along(cap.path(place, entry->cast<double>()));
    }
    return {};
  }

  /// A step that would leave the grid slides along its face.
  Vector step_back(const Vector& place, const Vector& velocity, double length) const {
    const Vector moved = place - length * velocity / velocity.lpNorm<Eigen::Infinity>();
    return lattice_.clamped(place) == place ? lattice_.clamped(moved) : moved;
  }

  /// By the midpoint rule.
  Step follow_ray(const Vector& place, double length) const {
    const Vector middle =
        step_back(place, solution_.ray_direction(place, here_.gradient), length / 2);
    const std::optional<Arrival> halfway = sample(middle);
    return halfway ? step_to(step_back(place, solution_.ray_direction(middle, halfway->gradient),
                                       length))
                   : Step{};
  }

  /// Onto a plane of nodes and along it, as a head wave runs.
  Step along_plane(int axis, double plane) const {
    Vector start = places_.back();
    start[axis] = plane;
    const std::optional<Arrival> there = sample(start);
    if (!there) return {};
    Vector along = solution_.ray_direction(start, there->gradient);
    along[axis] = 0;
    return step_to(step_back(start, along, kStep));
  }

  Step step_to(const Vector& place) const {
    return (places_.back() - place).lpNorm<Eigen::Infinity>() < kStep / 16 ? Step{}
                                                                           : step_along({place});
  }

  Step step_along(std::vector<Vector> places) const {
    const std::optional<Arrival> there = sample(places.back());
    if (!there || there->time >= here_.time) return {};
    double time = 0;
    Vector later = places_.back();
    for (const Vector& place : places) {
      const std::optional<Arrival> piece =
          straight_arrival(medium_, place, std::exchange(later, place) - place);
      if (!piece) return {};
      time += piece->time;
    }
    return {std::move(places), *there, time - (here_.time - there->time), time};
  }

  std::optional<Arrival> sample(const Vector& place) const {
    return medium_.geometry.holds(place) ? solution_.sample(place) : std::nullopt;
  }

  const Solution& solution_;
  const Medium& medium_;
  const Lattice& lattice_;
  std::vector<PolarCap> caps_;
  std::vector<Vector> places_;
  Arrival here_;
};

/// The tangent at the source. A chord's slowness, less the bend that it gathers on its way, gives
/// it.
Vector takeoff_step(const Solution& solution, const Vector& source, const Vector& next) {
  const Medium& medium = *solution.medium;
  const std::optional<Arrival> backward = straight_arrival(medium, next, source - next);
  if (medium.one_way() || !backward) return next - source;
  return solution.ray_direction(source, -backward->gradient);
}

}  // namespace

Ray trace_ray(const Solution& solution, const Point& receiver) {
  const Medium& medium = *solution.medium;
  const GridData& grid = medium.geometry;
  const Direction none{kNaN, kNaN, kNaN};
  Ray ray{Ray::Status::outside, kNaN, kNaN, {}, none, none, none};
  const Vector end = grid.index(receiver);
  if (!grid.holds(end)) return ray;
  ray.status = Ray::Status::unreached;
  const std::optional<Arrival> arrival = solution.sample(end);
  if (!arrival) return ray;

  Tracer tracer(solution, end, *arrival);
  ray.status = Ray::Status::lost;
  ray.time = solution.start.origin_time + arrival->time;
  ray.slowness = solution.slowness(end, arrival->gradient);
  ray.arrival = grid.bearing(end, solution.ray_direction(end, arrival->gradient));
  std::vector<Vector> places = tracer.run();
  if (places.empty()) return ray;

  std::reverse(places.begin(), places.end());
  ray.status = Ray::Status::ok;
  const Seed* first =
      solution.start.seed_at(medium.lattice.node(medium.lattice.nearest(places[0])));
  const bool own_time =
      first &&
      medium.lattice.offset(first->from, medium.lattice.cell(first->node).cast<double>()).norm() <
          1e-9;
  ray.path_time = solution.start.origin_time + (own_time ? first->time : 0);
  for (std::size_t n = 0; n < places.size(); ++n) {
    ray.path.push_back(grid.point(places[n]));
    if (n > 0)
      ray.path_time += straight_arrival(medium, places[n - 1], places[n] - places[n - 1])
                           .value_or(Arrival{kNaN, {}})
                           .time;
  }
  if (places.size() < 2) return ray;
  // A first piece that is very short may only lead onto a node.
  const auto clear = std::find_if(places.begin() + 1, places.end() - 1, [&](const Vector& place) {
    return (place - places[0]).norm() > 0.9;
  });
  ray.takeoff = grid.bearing(places[0], takeoff_step(solution, places[0], *clear));
  return ray;
}

}  // namespace ngspm::detail

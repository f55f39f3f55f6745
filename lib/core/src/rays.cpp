// Traces a ray from a receiver back to the source, against the group velocity.
//
// Along a true ray the map's time falls by just what each step takes. Where the interpolated
// direction does not do that, as on an interface or at a barrier's corner, other steps are tried
// and the one that comes nearest is taken. Every step lowers the time, so the trace ends.
#include "solution.hpp"

namespace ngspm::detail {
namespace {

constexpr double kStep = 0.5;  // in cells
constexpr double kGoodEnough = 0.998;

class Tracer {
 public:
  Tracer(const Solution& solution, const Vector& receiver, const Passage& arrival)
      : solution_(solution),
        medium_(*solution.medium),
        lattice_(medium_.lattice),
        places_{receiver},
        here_(arrival) {}

  /// Receiver first; empty if the trace lost its way.
  std::vector<Vector> run() {
    for (long steps = 0; steps < 8L * medium_.open_nodes + 100; ++steps) {
      if (reach_source()) return places_;
      const Step step = best_step();
      if (step.merit <= 0) break;
      places_.push_back(step.place);
      here_ = step.arrival;
    }
    return {};
  }

  /// The group velocity of a slowness, in index steps.
  Vector velocity(const Vector& place, const Vector& gradient) const {
    const Corners corners(lattice_, place);
    Vector sum = Vector::Zero();
    for (int c = 0; c < corners.count; ++c) {
      if (corners.weight(c) > 0 && medium_.open(corners.node[c])) {
        // Without the reference slowness, so that a fast corner does not outweigh the rest.
        sum += corners.weight(c) * std::pow(medium_.slowness(corners.node[c]), 2) *
               medium_.probe->aim(corners.node[c], gradient);
      }
    }
    return sum;
  }

 private:
  /// Ends with a straight ray, if the source is close and that ray explains the time here.
  bool reach_source() {
    const Vector place = places_.back();
    const Cell cell = lattice_.nearest(place);
    const Seed* seed = solution_.start.seed_at(lattice_.node(cell));
    if (!seed) return false;
    const Vector seed_path = lattice_.offset(seed->from, cell.cast<double>());
    const bool fires_itself = !solution_.start.focus && seed_path.norm() < 1e-9;
    const double fired = fires_itself ? seed->time : 0, slack = medium_.slowest_step(seed->node);
    if (fires_itself && solution_.nodes[seed->node].time < fired - 1e-3 * slack) return false;
    if (fires_itself && here_.time <= fired) return true;

    const Vector path = lattice_.offset(seed->from, place);
    const std::optional<Passage> straight = pass(medium_, place - path, path);
    if (!straight) return false;
    const bool there =
        fires_itself || path.lpNorm<Eigen::Infinity>() < kStep || straight->time < 0.01 * slack;
    if (!there && (straight->time > 1.002 * here_.time || (path.norm() > 2 && !on_rim(place))))
      return false;
    if (path.norm() > 0) places_.emplace_back(place - path);
    return true;
  }

  bool on_rim(const Vector& place) const {
    const std::optional<Focus>& focus = solution_.start.focus;
    return focus && ((lattice_.clamped(focus->index) - focus->index).array() != 0 &&
                     (lattice_.clamped(place) - lattice_.clamped(focus->index)).array().abs() < 0.5)
                        .any();
  }

  struct Step {
    Vector place = Vector::Zero();
    Passage arrival{0, Vector::Zero()};
    double merit = 0;  ///< the fall of the map's time over the step's own time: 1 on a ray
  };

  Step best_step() const {
    const Vector place = places_.back();
    Step best = follow_ray(place, kStep);
    if (best.merit > kGoodEnough) return best;
    const auto consider = [&](const Step& step) {
      if (step.merit > best.merit) best = step;
    };
    consider(follow_ray(place, kStep / 4));
    for (int a = 0; a < lattice_.dimensions; ++a) {
      consider(along_plane(a, std::floor(place[a])));
      if (place[a] != std::floor(place[a])) consider(along_plane(a, std::ceil(place[a])));
    }
    if (best.merit > kGoodEnough) return best;
    // The search widens if it must: in strong anisotropy a node may be earlier than all its neighbours.
    for (int radius = 1; radius <= 64 && best.merit < (radius <= 2 ? kGoodEnough : radius <= 4 ? 0.9 : 1e-9); radius *= 2) {
      const Cell centre = lattice_.nearest(place);
      const int levels = lattice_.dimensions == 3 ? radius : 0;
      for (Cell step(0, 0, -levels); step[2] <= levels; ++step[2]) {
        for (step[1] = -radius; step[1] <= radius; ++step[1]) {
          for (step[0] = -radius; step[0] <= radius; ++step[0]) consider(step_to((centre + step).cast<double>()));
        }
      }
    }
    return best;
  }

  /// A step that would leave the grid slides along its face.
  Vector step_back(const Vector& place, const Vector& velocity, double length) const {
    const Vector moved = place - length * velocity / velocity.lpNorm<Eigen::Infinity>();
    return lattice_.clamped(place) == place ? lattice_.clamped(moved) : moved;
  }

  /// By the midpoint rule.
  Step follow_ray(const Vector& place, double length) const {
    const Vector middle = step_back(place, velocity(place, here_.gradient), length / 2);
    const std::optional<Passage> halfway = sample(middle);
    return halfway ? step_to(step_back(place, velocity(middle, halfway->gradient), length)) : Step{};
  }

  /// Onto a plane of nodes and along it, as a head wave runs.
  Step along_plane(int axis, double plane) const {
    Vector start = places_.back();
    start[axis] = plane;
    const std::optional<Passage> there = sample(start);
    if (!there) return {};
    Vector along = velocity(start, there->gradient);
    along[axis] = 0;
    return step_to(step_back(start, along, kStep));
  }

  Step step_to(const Vector& place) const {
    const Vector path = places_.back() - place;
    const std::optional<Passage> there = sample(place);
    if (!there || there->time >= here_.time || path.lpNorm<Eigen::Infinity>() < kStep / 16) return {};
    const std::optional<Passage> step = pass(medium_, place, path);
    return step ? Step{place, *there, (here_.time - there->time) / step->time} : Step{};
  }

  std::optional<Passage> sample(const Vector& place) const {
    return medium_.geometry.holds(place) ? solution_.sample(place) : std::nullopt;
  }

  const Solution& solution_;
  const Medium& medium_;
  const Lattice& lattice_;
  std::vector<Vector> places_;
  Passage here_;
};

Direction unit_direction(const GridData& grid, const Vector& place, const Vector& step) {
  const Vector local = grid.jacobian(place) * step;
  return grid.compass(local / local.norm());
}

/// The tangent at the source. A chord's slowness, less the bend that it gathers on its way, gives
/// it.
Vector takeoff_step(const Medium& medium, const Tracer& tracer, const Vector& source,
                    const Vector& next) {
  const std::optional<Passage> backward = pass(medium, next, source - next);
  if (medium.one_way() || !backward) return next - source;
  return tracer.velocity(source, -backward->gradient);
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
  const std::optional<Passage> arrival = solution.sample(end);
  if (!arrival) return ray;

  Tracer tracer(solution, end, *arrival);
  ray.status = Ray::Status::lost;
  ray.time = solution.start.origin_time + arrival->time;
  ray.slowness = solution.slowness(end, arrival->gradient);
  ray.arrival = unit_direction(grid, end, tracer.velocity(end, arrival->gradient));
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
      ray.path_time +=
          pass(medium, places[n - 1], places[n] - places[n - 1]).value_or(Passage{kNaN, {}}).time;
  }
  if (places.size() > 1)
    ray.takeoff =
        unit_direction(grid, places[0], takeoff_step(medium, tracer, places[0], places[1]));
  return ray;
}

}  // namespace ngspm::detail

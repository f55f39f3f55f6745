// Along a true ray the map's time falls by just what each step takes. Where the interpolated
// direction does not do that, as on an interface or at a barrier's corner, other steps are tried
// and the one that comes nearest is taken.
#include "rays/step.hpp"

#include <utility>

#include "interfaces/approach.hpp"
#include "paths/segment.hpp"

namespace ngspm::detail {
namespace {

class Stepper {
 public:
  Stepper(const Solution& solution, std::span<const PolarCap> caps, std::span<const Vector> places,
          const Solution::Found& here)
      : solution_(solution),
        medium_(*solution.medium),
        lattice_(medium_.lattice),
        strata_(medium_.strata.get()),
        caps_(caps),
        places_(places),
        here_(here),
        layer_(here.layer) {}

  Step best_step() const {
    const Vector place = places_.back();
    Step best = through_polar_cap();
    const auto good_with = [&](const Step& step) {
      if (step.flaw() < best.flaw()) best = step;
      return best.flaw() < kSmallFlaw;
    };
    if (best.flaw() < 10 * kSmallFlaw || good_with(follow_ray(place, kStep))) return best;
    // In smooth rock a loss only shows the map's errors, which grow with the longest step.
    const double longest = medium_.slowest_step(medium_.record_near(place, layer_));
    if (std::abs(best.loss) < kLargeFlaw * kStep * longest && is_smooth(place)) return best;
    good_with(follow_ray(place, kStep / 4));
    for (int a = 0; a < lattice_.dimensions; ++a) {
      good_with(along_plane(a, std::floor(place[a])));
      if (place[a] != std::floor(place[a])) good_with(along_plane(a, std::ceil(place[a])));
    }
    if (best.flaw() < kSmallFlaw) return best;
    const Step jump = to_best_node();
    return best.flaw() < std::min(jump.flaw(), kLargeFlaw) || jump.places.empty() ? best : jump;
  }

 private:
  /// Whether all this cell's corners are reached, and have nearly one speed.
  bool is_smooth(const Vector& place) const {
    const Corners corners(lattice_, place);
    return std::all_of(corners.node.begin(), corners.node.begin() + corners.count, [&](int node) {
      const Node& corner = solution_.nodes[node];
      return corner.accepted() &&
             std::abs(medium_.slowness(node) / medium_.slowness(corners.node[0]) - 1) < 0.02;
    });
  }

  /// By Fermat's principle. The search widens if it must: in strong anisotropy a node may be
  /// earlier than all its neighbours.
  Step to_best_node() const {
    const Cell centre = lattice_.nearest(places_.back());
    Step best;
    for (int radius = 2; radius <= 64 && best.places.empty(); radius *= 2) {
      if (const std::optional<PointSource>& source = solution_.start.point_source) {
        const Vector path = lattice_.offset(places_.back(), source->index);
        if (path.lpNorm<Eigen::Infinity>() <= radius + 1)
          best = step_along({places_.back() + path});
      }
      if (strata_) {
        if (radius > 8) break;
        try_layers_nodes(radius, best);
        continue;
      }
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

  void try_layers_nodes(int radius, Step& best) const {
    const Vector& place = places_.back();
    const auto attempt = [&](int node, const Vector& offset) {
      if (!(solution_.nodes[node].accepted() && solution_.nodes[node].time < here_.time)) return;
      Step step = step_to(place + offset);
      if (step.loss < best.loss) best = std::move(step);
    };
    strata_->visit_box(layer_, place, Vector::Constant(radius - 1), attempt);
    strata_->visit_near(layer_, place, reach_at(*strata_, lattice_, place), attempt);
  }

  /// One chord to a source in the same polar cap, as the seeds take it.
  Step through_polar_cap() const {
    const std::optional<PointSource>& point_source = solution_.start.point_source;
    const PolarCap* cap = cap_at(places_.back());
    if (!cap || solution_.finer || !point_source || !cap->holds(point_source->index[1])) return {};
    return step_along(cap->path(places_.back(), point_source->index));
  }

  const PolarCap* cap_at(const Vector& place) const {
    const auto cap =
        std::ranges::find_if(caps_, [&](const PolarCap& c) { return c.holds(place[1]); });
    return cap == caps_.end() ? nullptr : &*cap;
  }

  /// A step in the polar plane, which a surface stops.
  Vector step_back_in_cap(const PolarCap& cap, const Vector& from, const Vector& gradient,
                          double length) const {
    const Vector& place = places_.back();
    const Vector velocity =
        cap.direction_in_plane(from, solution_.ray_direction(from, gradient, layer_), place[0]);
    const auto after = [&](double distance) {
      return lattice_.clamped(cap.to_index(
          cap.to_plane(place, place[0]) - distance * velocity / velocity.lpNorm<Eigen::Infinity>(),
          place[0]));
    };
    const auto within = [&](const Vector& end) { return strata_->clamped(layer_, end) == end; };
    if (!strata_ || !after(length).allFinite() || within(after(length))) return after(length);
    double low = 0, high = length;
    for (int n = 0; n < 26; ++n) (within(after((low + high) / 2)) ? low : high) = (low + high) / 2;
    // A ray that starts on the surface creeps along it.
    return strata_->clamped(layer_, after(low > kOnSurface ? high : length));
  }

  Step follow_ray_in_cap(const PolarCap& cap, const Vector& place, double length) const {
    const Vector middle = step_back_in_cap(cap, place, here_.gradient, length / 2);
    const std::optional<Arrival> halfway = middle.allFinite() ? sample(middle) : std::nullopt;
    const Vector end = halfway ? step_back_in_cap(cap, middle, halfway->gradient, length) : middle;
    if (!end.allFinite()) return {};
    std::vector<Vector> path = cap.path(place, end);
    if (!strata_) return step_along(std::move(path));
    for (Vector& point : path) point = strata_->clamped(layer_, point);
    return path.size() == 1 ? step_to(path[0]) : step_along(std::move(path));
  }

  /// A step that would leave the grid slides along its face.
  Vector step_back(const Vector& place, const Vector& velocity, double length) const {
    const Vector moved = place - length * velocity / velocity.lpNorm<Eigen::Infinity>();
    const Vector inside = lattice_.clamped(place) == place ? lattice_.clamped(moved) : moved;
    if (!strata_ || !moved.allFinite()) return inside;
    Vector end = inside;
    end[strata_->vertical] = moved[strata_->vertical];  // the ground may lie above the top row
    return strata_->advanced(layer_, place, end - place);
  }

  /// By the midpoint rule.
  Step follow_ray(const Vector& place, double length) const {
    if (const PolarCap* cap = cap_at(place)) return follow_ray_in_cap(*cap, place, length);
    const Vector middle =
        step_back(place, solution_.ray_direction(place, here_.gradient, layer_), length / 2);
    const std::optional<Arrival> halfway = sample(middle);
    return halfway ? step_to(step_back(
                         place, solution_.ray_direction(middle, halfway->gradient, layer_), length))
                   : Step{};
  }

  /// Onto a plane of nodes and along it, as a head wave runs.
  Step along_plane(int axis, double plane) const {
    Vector start = places_.back();
    start[axis] = plane;
    const std::optional<Arrival> there = sample(start);
    if (!there) return {};
    Vector along = solution_.ray_direction(start, there->gradient, layer_);
    along[axis] = 0;
    return step_to(step_back(start, along, kStep));
  }

  Step step_to(const Vector& place) const {
    const double length = (places_.back() - place).lpNorm<Eigen::Infinity>();
    if (length >= kStep / 16) return step_along({place});
    // A surface or the side of a prism may stop a step after any length.
    const std::optional<Arrival> there = strata_ && length > 1e-9 ? sample(place) : std::nullopt;
    if (!there) return {};
    const auto is_short = [&](std::size_t back) {
      return places_.size() > back &&
             (places_[places_.size() - back] - places_[places_.size() - back - 1]).norm() <
                 kStep / 8;
    };
    if (is_short(1) && is_short(2)) return {};
    const double time = time_along(medium_, place, places_.back(), layer_);
    if (time == kInfinity) return {};
    const double fall = (there->gradient + here_.gradient).dot(places_.back() - place) / 2;
    return {{place}, *there, time - fall, time};
  }

  Step step_along(std::vector<Vector> places) const {
    const std::optional<Arrival> there = sample(places.back());
    if (!there || there->time >= here_.time) return {};
    double time = 0;
    Vector later = places_.back();
    for (const Vector& place : places) {
      const std::optional<Arrival> piece =
          straight_arrival(medium_, place, std::exchange(later, place) - place, layer_);
      if (!piece) return {};
      time += piece->time;
    }
    return {std::move(places), *there, time - (here_.time - there->time), time};
  }

  std::optional<Arrival> sample(const Vector& place) const {
    const bool inside =
        medium_.geometry.holds(place) && (!strata_ || strata_->touches(layer_, place));
    return inside ? solution_.sample(place, layer_) : std::nullopt;
  }

  const Solution& solution_;
  const Medium& medium_;
  const Lattice& lattice_;
  const Strata* strata_;
  std::span<const PolarCap> caps_;
  std::span<const Vector> places_;
  Arrival here_;
  int layer_;
};

}  // namespace

Step next_step(const Solution& solution, std::span<const PolarCap> caps,
               std::span<const Vector> places, const Solution::Found& here) {
  return Stepper(solution, caps, places, here).best_step();
}

}  // namespace ngspm::detail

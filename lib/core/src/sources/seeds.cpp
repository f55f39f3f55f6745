#include "sources/seeds.hpp"

#include <algorithm>
#include <set>

#include "media/field_reader.hpp"
#include "paths/polar_cap.hpp"
#include "paths/snell.hpp"
#include "sources/flat_cells.hpp"
#include "sources/near_surfaces.hpp"
#include "support/text.hpp"

namespace ngspm::detail {
namespace {

/// The steps over which the march corrects for a point source's singularity.
constexpr double kNearSourceSteps = 20;

/// Maps hold float32, in which a late origin would leave nothing of the times themselves.
void require_resolved(double origin_time, double step) {
  constexpr double kMostSteps = 1e6;
  if (std::abs(origin_time) <= kMostSteps * step) return;
  fail("the origin time of ", origin_time, " s would round away the times, since a cell takes ",
       brief(step), " s to cross; count it from a nearer moment, such as the first source's");
}

}  // namespace

double soonest_along(const Probe& probe, int node, const Vector& to_point, const Vector& span) {
  if (span.squaredNorm() == 0) return 0;
  double low = 0, high = 1;
  for (int n = 0; n < 30; ++n) {
    const double middle = (low + high) / 2;
    (probe.straight_ray(node, to_point - middle * span).gradient.dot(span) > 0 ? low : high) =
        middle;
  }
  return (low + high) / 2;
}

std::optional<int> open_layer_at(const Medium& medium, const Domain& domain, const Vector& place) {
  const Strata* strata = medium.strata.get();
  for (int layer = domain.top; layer < (strata ? strata->layers : 1) && layer <= domain.bottom;
       ++layer) {
    if ((!strata || strata->touches(layer, place)) && medium.open(medium.record_near(place, layer)))
      return layer;
  }
  return std::nullopt;
}

const Seed* Start::seed_at(int node) const {
  const auto found = std::ranges::lower_bound(seeds, node, {}, &Seed::node);
  return found != seeds.end() && found->node == node ? &*found : nullptr;
}

Start Seeder::start(const Medium& medium, const Source& source, Method method,
                    const Domain& domain) {
  Seeder seeder(medium, domain);
  const bool area = source.kind_ == Source::Kind::polygon;
  if (area && medium.lattice.dimensions == 3)
    fail("a polygon source needs a map or a section; in a volume, give initial times");
  if (source.times_) seeder.add_times(*source.times_);
  if (area) seeder.add_inside(source.parts_);
  for (const std::vector<Point>& part : source.parts_) {
    source.kind_ == Source::Kind::point
        ? seeder.add_point(seeder.index_of(part[0]), method == Method::ngspm)
        : seeder.add_line(part, area);
  }

  std::vector<Seed>& seeds = seeder.start_.seeds;
  if (const Strata* strata = medium.strata.get()) {
    std::erase_if(seeds,
                  [&](const Seed& seed) { return !domain.holds(strata->layer_of(seed.node)); });
  }
  if (seeds.empty()) {
    fail("the source touches no open node of the model, which spans ",
         medium.geometry.describe_extent(), "; check its coordinates and their CRS");
  }
  seeder.start_.add_seeds();
  seeder.start_.origin_time += source.delay_;
  require_resolved(seeder.start_.origin_time, medium.slowest_step(seeds.front().node));
  return std::move(seeder.start_);
}

std::optional<Point> Seeder::point_of(const Source& source) {
  return source.kind_ == Source::Kind::point ? std::optional(source.parts_[0][0]) : std::nullopt;
}

Start Seeder::start_at(const Medium& medium, const Vector& index, const Domain& domain) {
  Seeder seeder(medium, domain);
  seeder.add_point(index, true);
  seeder.start_.add_seeds();
  return std::move(seeder.start_);
}

void Start::add_seeds(const std::vector<Seed>& more) {
  seeds.insert(seeds.end(), more.begin(), more.end());
  std::ranges::stable_sort(seeds, {},
                           [](const Seed& seed) { return std::pair(seed.node, seed.time); });
  const auto same_node = [](const Seed& a, const Seed& b) { return a.node == b.node; };
  seeds.erase(std::unique(seeds.begin(), seeds.end(), same_node), seeds.end());
}

Vector Seeder::index_of(const Point& point) const {
  const GridData& grid = medium_.geometry;
  Vector index = grid.index(point);
  if (!grid.holds(index)) {
    fail("the source at ", grid.describe(point), " is outside the model, which spans ",
         grid.describe_extent(), "; check its coordinates, their order and their units");
  }
  if (const Strata* strata = medium_.strata.get()) {
    const std::optional<Vector> footing = strata->footing(index);
    if (!footing) {
      fail("the source at ", grid.describe(point), " is in the air, above the ground at z=",
           brief(grid.point(strata->clamped(0, index))[strata->vertical]),
           "; lower it, or leave out its z so that it stands on the ground");
    }
    index = *footing;
  }
  if (!open_layer_at(medium_, start_.domain, index)) {
    fail("the source at ", grid.describe(point),
         " is on a barrier, where the speed is nodata or zero; move it to where the model has a "
         "speed");
  }
  return index;
}

void Seeder::add_point(const Vector& index, bool may_refine) {
  const int layer = open_layer_at(medium_, start_.domain, index).value_or(0),
            node = medium_.record_near(index, layer);
  start_.point_source = PointSource{
      index, node, static_cast<float>(kNearSourceSteps * medium_.slowest_step(node)), layer};
  if (may_refine) start_.refinement = refinement_round(medium_, index, node);
  if (medium_.strata && seed_near_surfaces(medium_, index, Vector::Zero(), start_)) return;
  if (start_.refinement) {
    add_ray(index, lattice_.nearest(index));
  } else if (!add_near_pole(index)) {
    add_near(index, Vector::Zero());
  }
}

/// Seeds the rows from the pole to a little beyond a source that lies in a polar cap.
bool Seeder::add_near_pole(const Vector& from) {
  for (const PolarCap& cap : PolarCap::of(medium_)) {
    if (!cap.holds(from[1])) continue;
    const int home = lattice_.node(lattice_.nearest(from));
    const double levels = lattice_.dimensions == 2
                              ? 0
                              : kStartSteps * medium_.slowest_step(home) / medium_.step(home, 2);
    for (int row = 0; row < lattice_.rows(); ++row) {
      Cell cell = lattice_.row_start(row);
      if (cap.radius(cell[1]) > cap.radius(from[1]) + kStartSteps ||
          std::abs(cell[2] - from[2]) > levels)
        continue;
      for (; cell[0] < lattice_.size[0]; ++cell[0]) {
        if (!medium_.open(lattice_.node(cell))) continue;
        if (const auto ray = cap.straight_ray(from, cell))
          start_.seeds.push_back({lattice_.node(cell), ray->time, ray->gradient, from});
      }
    }
    return true;
  }
  return false;
}

/// A ray that ends on the outer nodes' side of a source beyond them is one that the march cannot
/// follow; so those nodes get straight rays for longer.
void Seeder::add_near(const Vector& from, const Vector& span) {
  const Cell middle = lattice_.nearest(from + span / 2);
  const int home = lattice_.node(middle);
  const Vector beyond = from - lattice_.clamped(from);
  const auto on_rim = [&](const Cell& cell) {
    return ((cell - middle).array() == 0 && beyond.array().abs() > 1e-6).any();
  };
  const auto ray_start = [&](const Cell& cell) -> Vector {
    return from + span * soonest_along(*medium_.probe, home, cell.cast<double>() - from, span);
  };

  std::vector<Cell> waiting{middle};
  std::set<int> seen{home};
  for (std::size_t next = 0; next < waiting.size(); ++next) {
    const Cell cell = waiting[next];
    const Vector start = ray_start(cell);
    const double reach =
        (on_rim(cell) ? kNearSourceSteps : kStartSteps) * medium_.slowest_step(home);
    if (next > 0 && medium_.probe->time(home, cell.cast<double>() - start) > reach) continue;
    add_ray(start, cell);
    for (int n = 0; n < 2 * lattice_.dimensions; ++n) {
      const Cell neighbour = cell + Cell::Unit(n / 2) * (n % 2 ? 1 : -1);
      if (lattice_.holds(neighbour) && medium_.open(lattice_.node(neighbour)) &&
          seen.insert(lattice_.node(neighbour)).second) {
        waiting.push_back(neighbour);
      }
    }
  }
}

void Seeder::add_ray(const Vector& from, const Cell& to) {
  const int node = lattice_.node(to);
  const std::optional<Arrival> ray = short_ray(medium_, from, to.cast<double>() - from);
  if (ray)
    start_.seeds.push_back(
        {node, ray->time, on_slowness_surface(medium_, node, ray->gradient), from});
}

/// Each point follows the one before the short way round in longitude.
std::vector<Vector> Seeder::indices_of(const std::vector<Point>& line) const {
  std::vector<Vector> indices;
  for (const Point& point : line) {
    const GridData& grid = medium_.geometry;
    Vector index = grid.index(point);
    if (!(index.norm() < 1e8))
      fail("the source's point ", medium_.geometry.describe(point),
           " is nowhere near the model; check its CRS");
    if (grid.turn != 0 && !grid.rotated() && !indices.empty()) {
      index[0] = wrapped_near(index[0], indices.back()[0], grid.turn / std::abs(grid.axes[0].step));
    }
    indices.push_back(index);
  }
  return indices;
}

/// In pieces of at most half a cell. Those outside the grid or on barriers do not fire.
void Seeder::add_line(const std::vector<Point>& line, bool closed) {
  std::vector<Point> points = line;
  if (closed) points.push_back(line.front());
  const std::vector<Vector> indices = indices_of(points);
  for (std::size_t n = 1; n < indices.size(); ++n) {
    const Vector whole = indices[n] - indices[n - 1];
    const int pieces = 1 + static_cast<int>(2 * whole.lpNorm<Eigen::Infinity>());
    for (int piece = 0; piece < pieces; ++piece) {
      const Vector span = whole / pieces, from = indices[n - 1] + piece * span,
                   middle = from + span / 2;
      if (!medium_.geometry.holds(middle) ||
          (medium_.strata && seed_near_surfaces(medium_, from, span, start_)))
        continue;
      if (medium_.open(lattice_.node(lattice_.nearest(middle)))) add_near(from, span);
    }
  }
}

/// Row by row, between every other crossing of the rings.
void Seeder::add_inside(const std::vector<std::vector<Point>>& rings) {
  std::vector<std::vector<double>> crossings(lattice_.size[1]);
  std::vector<bool> inside(lattice_.count);
  for (const std::vector<Point>& ring : rings) {
    const std::vector<Vector> indices = indices_of(ring);
    for (std::size_t n = 0; n < indices.size(); ++n) {
      const Vector &a = indices[n], &b = indices[(n + 1) % indices.size()];
      const double end = std::min<double>(std::max(a[1], b[1]), lattice_.size[1]);
      for (int row = std::max(0, static_cast<int>(std::ceil(std::min(a[1], b[1])))); row < end;
           ++row) {
        crossings[row].push_back(a[0] + (row - a[1]) / (b[1] - a[1]) * (b[0] - a[0]));
      }
    }
  }
  for (int row = 0; row < lattice_.size[1]; ++row) {
    std::ranges::sort(crossings[row]);
    for (std::size_t n = 1; n < crossings[row].size(); n += 2) {
      const double end = std::min(crossings[row][n], 2.0 * lattice_.size[0]);
      for (Cell cell(
               std::max(-lattice_.size[0], static_cast<int>(std::ceil(crossings[row][n - 1]))), row,
               0);
           cell[0] <= end; ++cell[0]) {
        if (!lattice_.holds(cell)) continue;
        inside[lattice_.node(cell)] = true;
        if (medium_.open(lattice_.node(cell)))
          start_.seeds.push_back({lattice_.node(cell), 0, Vector::Zero(), cell.cast<double>()});
      }
    }
  }
  add_sites([&](const Cell& cell) { return inside[lattice_.node(cell)] ? 0 : kNaN; });
}

void Seeder::add_times(const Field& times) {
  const FieldReader read(times, medium_.grid, "the source's initial times");
  const auto time_at = [&](Cell cell) {
    if (!lattice_.holds(cell) || !open_layer_at(medium_, start_.domain, cell.cast<double>()))
      return kNaN;
    cell = lattice_.wrapped(cell);
    const double time = read(cell[0], cell[1], cell[2]);
    return std::isfinite(time) ? time : kNaN;
  };

  for (int row = 0; row < lattice_.rows(); ++row) {
    for (Cell cell = lattice_.row_start(row); cell[0] < lattice_.size[0]; ++cell[0]) {
      Seed seed{lattice_.node(cell), time_at(cell), Vector::Zero(), cell.cast<double>()};
      if (std::isnan(seed.time) || !medium_.open(seed.node)) continue;
      for (int a = 0; a < lattice_.dimensions; ++a) {
        const double ahead = time_at(cell + Cell::Unit(a)) - seed.time,
                     behind = seed.time - time_at(cell - Cell::Unit(a));
        const double slope = std::isnan(ahead)    ? behind
                             : std::isnan(behind) ? ahead
                                                  : (ahead + behind) / 2;
        seed.gradient[a] = std::isnan(slope)
                               ? 0
                               : std::clamp<double>(slope, -medium_.step(seed.node, a),
                                                    medium_.step(seed.node, a));
      }

      start_.seeds.push_back(seed);
    }
  }
  add_sites(time_at);
  if (start_.seeds.empty()) return;
  start_.origin_time = std::ranges::min(start_.seeds, {}, &Seed::time).time;
  for (Seed& seed : start_.seeds) seed.time -= start_.origin_time;
}

/// An interface node fires with the nodes round it, or just after the nearest one.
void Seeder::add_sites(const std::function<double(const Cell&)>& time_at) {
  for (int node = lattice_.count; node < medium_.nodes(); ++node) {
    const Vector place = medium_.place_of(node);
    const Cell nearest = lattice_.nearest(place);
    if (!medium_.open(node) || std::isnan(time_at(nearest))) continue;
    const Corners corners(lattice_, place);
    Arrival own{0, Vector::Zero()};
    for (int c = 0; c < corners.count; ++c) {
      if (corners.weight(c) > 0) own.time += corners.weight(c) * time_at(corners.cell(c));
    }
    if (std::isnan(own.time)) {
      own = medium_.probe->straight_ray(node, place - nearest.cast<double>());
      own.time += time_at(nearest);
    }
    start_.seeds.push_back({node, own.time, own.gradient, place});
  }
}

}  // namespace ngspm::detail

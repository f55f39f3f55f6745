#include "paths/segment.hpp"

#include <algorithm>
#include <utility>

#include "media/between.hpp"

namespace ngspm::detail {
namespace {

/// The fractions of the path at which it enters another of `parts` parts of a cell.
std::vector<double> breaks_along(const Vector& from, const Vector& path, double parts) {
  std::vector<double> breaks{0, 1};
  for (int a = 0; a < 3; ++a) {
    const double low = parts * std::min(from[a], from[a] + path[a]),
                 high = parts * std::max(from[a], from[a] + path[a]);
    for (auto n = static_cast<long>(std::floor(low)) + 1; static_cast<double>(n) < high; ++n)
      breaks.push_back((static_cast<double>(n) / parts - from[a]) / path[a]);
  }
  std::sort(breaks.begin(), breaks.end());
  return breaks;
}

/// Whether open pixels join two that touch, through faces and not only at a corner.
bool joined(const Medium& medium, int layer, const Cell& from, const Cell& to) {
  if (!medium.open(medium.record(layer, from))) return false;
  if (from == to) return true;
  for (int a = 0; a < 3; ++a) {
    Cell next = from;
    next[a] += from[a] < to[a] ? 1 : -1;
    if (from[a] != to[a] && joined(medium, layer, next, to)) return true;
  }
  return false;
}

/// Integrates the medium along one straight path.
class Quadrature {
 public:
  Quadrature(const Medium& medium, const Vector& from, const Vector& path, int layer)
      : medium_(medium), from_(from), path_(path), layer_(layer) {
    known_nodes_.fill(-1);
  }

  /// Calls visit(mixture, weight, fraction of the path) at each point of the rule.
  template <class Visit>
  void run(const Visit& visit) {
    constexpr double kGauss = 0.5 / std::numbers::sqrt3;  // exact for trilinear samples
    const std::vector<double> breaks = breaks_along(from_, path_, medium_.has_barriers ? 2 : 1);
    for (std::size_t n = 1; n < breaks.size(); ++n) {
      if (breaks[n] - breaks[n - 1] < 1e-9) continue;
      const int pieces = pieces_for(breaks[n - 1], breaks[n]);
      const double length = (breaks[n] - breaks[n - 1]) / pieces;
      for (int k = 0; k < 2 * pieces; ++k) {
        const double along = breaks[n - 1] + length * ((k >> 1) + 0.5 + (k % 2 ? kGauss : -kGauss));
        visit(mixture_at(along), length / 2, along);
      }
    }
  }

  /// At the present point: a step along x there, in the steps of a node on this row.
  double stretch(int row) const {
    return medium_.widths.empty() ? 1 : width_ / medium_.widths[row + 1];
  }

  Vector path_at(const Cell& cell) const {
    return {path_[0] * stretch(cell[1]), path_[1], path_[2]};
  }

  /// The whole path in one node's medium.
  const Arrival& uniform(const Cell& cell, int node) {
    const auto place = static_cast<std::size_t>(cell.dot(Cell(1, 4, 16))) % kKept;
    if (known_nodes_[place] != node) {
      known_nodes_[place] = node;
      known_[place] =
          medium_.compact() ? scaled(node) : medium_.probe->straight_ray(node, path_at(cell));
    }
    return known_[place];
  }

 private:
  Mixture mixture_at(double along) {
    const Vector place = from_ + along * path_;
    if (!medium_.widths.empty()) {
      width_ = medium_.width_at(medium_.lattice.clamped(place)[1]);
      if (path_[0] != 0) known_nodes_.fill(-1);
    }
    return {medium_, place, layer_,
            [&](const Cell& cell, int node) { return uniform(cell, node).time; }};
  }

  /// Where only the speed varies, one Hamiltonian serves every node.
  Arrival scaled(int node) {
    const double slowness = medium_.slowness(node);
    if (!unit_) {
      const Arrival ray = medium_.probe->straight_ray(node, path_);
      unit_ = {ray.time / slowness, ray.gradient / slowness};
    }
    return {unit_->time * slowness, unit_->gradient * slowness};
  }

  /// One over a linear speed is no polynomial: it needs a piece for each rise by half.
  int pieces_for(double start, double end) const {
    if (medium_.interpolation != Interpolation::speed) return 1;
    const double ratio = slowness_at(medium_, from_ + start * path_, layer_) /
                         slowness_at(medium_, from_ + end * path_, layer_);
    return std::isnormal(ratio)
               ? static_cast<int>(std::min(2 * std::max(ratio, 1 / ratio) - 1, 200.0))
               : 1;
  }

  static constexpr std::size_t kKept = 64;
  const Medium& medium_;
  Vector from_, path_;
  int layer_;
  double width_ = 1;
  std::optional<Arrival> unit_;
  std::array<int, kKept> known_nodes_;
  std::array<Arrival, kKept> known_;
};

/// Neighbouring points fall in one cell, and each node needs the medium's Hamiltonian only once.
void add_share(const Share& share, std::vector<Share>& shares) {
  const auto recent = shares.end() - std::min<std::ptrdiff_t>(32, std::ssize(shares));
  const auto same = std::find_if(recent, shares.end(), [&](const Share& other) {
    return other.node == share.node && other.path == share.path;
  });
  if (same == shares.end()) {
    shares.push_back(share);
  } else {
    same->weight += share.weight;
  }
}

/// The share by which a column widens from one row to the next.
double widening(const Medium& medium, const Vector& place) {
  if (medium.widths.empty()) return 0;
  const int low = Corners(medium.lattice, place).low[1];
  return (medium.widths[low + 2] - medium.widths[low + 1]) / medium.width_at(place[1]);
}

}  // namespace

bool clear_path(const Medium& medium, const Vector& from, const Vector& path, int layer) {
  layer = medium.layer_for(layer, from + path / 2);
  if (medium.strata && !medium.strata->holds(layer, from, path)) return false;
  if (!medium.has_barriers) return true;
  const std::vector<double> breaks = breaks_along(from, path, 2);
  Cell pixel = medium.lattice.nearest(from);
  for (std::size_t n = 1; n < breaks.size(); ++n) {
    if (breaks[n] - breaks[n - 1] < 1e-9) continue;
    const Cell next = medium.lattice.nearest(from + (breaks[n] + breaks[n - 1]) / 2 * path);
    if (!joined(medium, layer, std::exchange(pixel, next), next)) return false;
  }
  return joined(medium, layer, pixel, medium.lattice.nearest(from + path));
}

std::vector<Share> shares_along(const Medium& medium, const Vector& from, const Vector& path,
                                int layer) {
  layer = medium.layer_for(layer, from + path / 2);
  std::vector<Share> shares;
  Quadrature rule(medium, from, path, layer);
  rule.run([&](const Mixture& mixture, double weight, double /*along*/) {
    for (int n = 0; n < mixture.size(); ++n) {
      if (mixture[n].weight == 0) continue;
      const Cell cell = medium.lattice.original(mixture[n].cell);
      Vector own = rule.path_at(mixture[n].cell);
      if (cell != mixture[n].cell) own[1] = -own[1];
      const int record = medium.record(layer, cell);
      add_share({record, medium.lattice.wrapped(cell), weight * mixture[n].weight, own}, shares);
    }
  });
  return shares;
}

std::optional<Arrival> straight_arrival(const Medium& medium, const Vector& from,
                                        const Vector& path, int layer) {
  layer = medium.layer_for(layer, from + path / 2);
  if (!clear_path(medium, from, path, layer)) return std::nullopt;
  Arrival arrival{0, Vector::Zero()};
  if (path.squaredNorm() < 1e-24) return arrival;
  Quadrature rule(medium, from, path, layer);
  rule.run([&](const Mixture& mixture, double weight, double along) {
    Vector by_path = Vector::Zero(), by_place = Vector::Zero();
    for (int n = 0; n < mixture.size(); ++n) {
      const Mixture::Part& part = mixture[n];
      Vector slowness = rule.uniform(part.cell, mixture.node(n)).gradient;
      slowness[0] *= rule.stretch(part.cell[1]);
      by_path += part.weight * slowness;
      by_place += part.value * part.slope;
    }
    by_place[1] += by_path[0] * path[0] * widening(medium, from + along * path);
    arrival.time += weight * mixture.value();
    arrival.gradient += weight * (by_path + along * by_place);
  });
  return arrival;
}

double time_along(const Medium& medium, const Vector& from, const Vector& to, int layer) {
  return straight_arrival(medium, from, to - from, layer).value_or(Arrival{kInfinity, {}}).time;
}

double time_along(const Medium& medium, std::span<const Vector> line, int layer) {
  double time = 0;
  for (std::size_t n = 1; n < line.size(); ++n)
    time += time_along(medium, line[n - 1], line[n], layer);
  return time;
}

std::optional<Arrival> short_ray(const Medium& medium, const Vector& from, const Vector& path,
                                 int layer) {
  layer = medium.layer_for(layer, from + path / 2);
  std::optional<Arrival> ray = straight_arrival(medium, from, path, layer);
  if (!ray || ray->time == 0) return ray;
  const int node = medium.record_near(from + path, layer);
  const Vector velocity = medium.probe->group_velocity(node, ray->gradient);

  // A parabola sags by a quarter of its swing at the end. Two straight pieces through that point
  // save three quarters of what it does.
  const Vector swing = velocity * (ray->gradient.dot(path) / ray->gradient.dot(velocity)) - path;
  const double share = medium.probe->time(node, swing) / medium.probe->time(node, path);
  if (!(share > 1e-4 && share < 0.5)) return ray;
  const Vector middle = medium.lattice.clamped(from + path / 2 - swing / 4);
  const std::optional<Arrival> first = straight_arrival(medium, from, middle - from, layer),
                               second =
                                   straight_arrival(medium, middle, from + path - middle, layer);
  if (first && second) ray->time -= std::max(ray->time - first->time - second->time, 0.0) * 4 / 3;
  return ray;
}

}  // namespace ngspm::detail

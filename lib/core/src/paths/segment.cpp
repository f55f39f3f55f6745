#include "paths/segment.hpp"

#include <algorithm>
#include <utility>

namespace ngspm::detail {
namespace {

/// The fractions of the path at which it enters another cell or another pixel.
std::vector<double> breaks_along(const Vector& from, const Vector& path) {
  std::vector<double> breaks{0, 1};
  for (int a = 0; a < 3; ++a) {
    const double low = std::min(from[a], from[a] + path[a]),
                 high = std::max(from[a], from[a] + path[a]);
    for (auto half = static_cast<long>(std::floor(2 * low)) + 1;
         0.5 * static_cast<double>(half) < high; ++half) {
      breaks.push_back((0.5 * static_cast<double>(half) - from[a]) / path[a]);
    }
  }
  std::sort(breaks.begin(), breaks.end());
  return breaks;
}

/// Whether open pixels join two that touch, through faces and not only at a corner.
bool joined(const Medium& medium, const Cell& from, const Cell& to) {
  if (!medium.open(medium.lattice.node(from))) return false;
  if (from == to) return true;
  for (int a = 0; a < 3; ++a) {
    Cell next = from;
    next[a] += from[a] < to[a] ? 1 : -1;
    if (from[a] != to[a] && joined(medium, next, to)) return true;
  }
  return false;
}

/// Beside a barrier the open corners share its weight, and give no slope.
void add_shares(const Medium& medium, const Vector& place, double length, double along,
                std::vector<Share>& shares) {
  const Corners corners(medium.lattice, place);
  const Vector inside = medium.lattice.clamped(place);
  double open_weight = 0;
  bool all_open = true;
  for (int c = 0; c < corners.count; ++c) {
    all_open = all_open && medium.open(corners.node[c]);
    if (medium.open(corners.node[c])) open_weight += corners.weight(c);
  }
  for (int c = 0; c < corners.count; ++c) {
    if (!medium.open(corners.node[c]) || open_weight == 0) continue;
    Share share{corners.node[c], length * corners.weight(c) / open_weight, Vector::Zero()};
    for (int a = 0; a < medium.lattice.dimensions && all_open; ++a) {
      if (inside[a] == place[a])
        share.lever[a] = (c >> a & 1 ? 1 : -1) * corners.weight(c, a) * length * along;
    }
    // Neighbouring samples fall in one cell, and each node needs the medium's Hamiltonian only
    // once.
    const auto recent = shares.end() - std::min<std::ptrdiff_t>(16, std::ssize(shares));
    const auto same =
        std::find_if(recent, shares.end(), [&](const Share& s) { return s.node == share.node; });
    if (same == shares.end()) {
      shares.push_back(share);
    } else {
      same->weight += share.weight;
      same->lever += share.lever;
    }
  }
}

}  // namespace

bool clear_path(const Medium& medium, const Vector& from, const Vector& path) {
  const std::vector<double> breaks = breaks_along(from, path);
  Cell pixel = medium.lattice.nearest(from);
  for (std::size_t n = 1; n < breaks.size(); ++n) {
    if (breaks[n] - breaks[n - 1] < 1e-9) continue;
    const Cell next = medium.lattice.nearest(from + (breaks[n] + breaks[n - 1]) / 2 * path);
    if (!joined(medium, std::exchange(pixel, next), next)) return false;
  }
  return joined(medium, pixel, medium.lattice.nearest(from + path));
}

std::vector<Share> shares_along(const Medium& medium, const Vector& from, const Vector& path) {
  constexpr double kGauss =
      0.5 / std::numbers::sqrt3;  // two points are exact for trilinear samples
  const std::vector<double> breaks = breaks_along(from, path);
  std::vector<Share> shares;
  for (std::size_t n = 1; n < breaks.size(); ++n) {
    const double length = breaks[n] - breaks[n - 1], middle = (breaks[n] + breaks[n - 1]) / 2;
    if (length < 1e-9) continue;
    for (const double along : {middle - kGauss * length, middle + kGauss * length}) {
      add_shares(medium, from + along * path, length / 2, along, shares);
    }
  }
  return shares;
}

std::optional<Arrival> straight_arrival(const Medium& medium, const Vector& from,
                                        const Vector& path) {
  if (!clear_path(medium, from, path)) return std::nullopt;
  Arrival arrival{0, Vector::Zero()};
  if (path.squaredNorm() < 1e-24) return arrival;
  for (const Share& share : shares_along(medium, from, path)) {
    const Arrival uniform = medium.probe->straight_ray(share.node, path);
    arrival.time += share.weight * uniform.time;
    arrival.gradient += share.weight * uniform.gradient + uniform.time * share.lever;
  }
  return arrival;
}

std::optional<Arrival> short_ray(const Medium& medium, const Vector& from, const Vector& path) {
  std::optional<Arrival> ray = straight_arrival(medium, from, path);
  if (!ray || ray->time == 0) return ray;
  const int node = medium.lattice.node(medium.lattice.nearest(from + path));
  const Vector velocity = medium.probe->group_velocity(node, ray->gradient);

  // A parabola sags by a quarter of its swing at the end. Two straight pieces through that point
  // save three quarters of what it does.
  const Vector swing = velocity * (ray->gradient.dot(path) / ray->gradient.dot(velocity)) - path;
  if (!(swing.norm() > 1e-4 * path.norm() && swing.norm() < 0.5 * path.norm())) return ray;
  const Vector middle = medium.lattice.clamped(from + path / 2 - swing / 4);
  const std::optional<Arrival> first = straight_arrival(medium, from, middle - from),
                               second = straight_arrival(medium, middle, from + path - middle);
  if (first && second) ray->time -= std::max(ray->time - first->time - second->time, 0.0) * 4 / 3;
  return ray;
}

}  // namespace ngspm::detail

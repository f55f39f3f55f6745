#include "paths/polar_cap.hpp"

#include "media/between.hpp"

namespace ngspm::detail {
namespace {

constexpr int kCapRows = 4;

}  // namespace

std::vector<PolarCap> PolarCap::of(const Medium& medium) {
  std::vector<PolarCap> caps;
  for (const Pole& pole : medium.lattice.poles)
    caps.push_back(PolarCap(medium, pole.edge_row, pole.gap));
  return caps;
}

PolarCap::PolarCap(const Medium& medium, int edge_row, double gap)
    : medium_(medium),
      edge_row_(edge_row),
      outward_(edge_row == 0 ? 1 : -1),
      gap_(gap),
      angle_(2 * std::numbers::pi / medium.lattice.size[0]),
      has_barriers_(medium.has_barriers || medium.strata) {
  // On a very coarse grid the cap stops where the plane no longer fits the sphere.
  const int within_20_degrees =
      static_cast<int>(medium.geometry.turn / 18 / std::abs(medium.geometry.axes[1].step));
  rim_row_ = edge_row + outward_ * std::clamp(std::min(kCapRows, within_20_degrees), 1,
                                              medium.lattice.size[1] - 1);
  for (int row = 0; row < medium.lattice.size[1]; ++row) {
    const Matrix jacobian = medium.geometry.jacobian(Vector(0, row, 0));
    roundness_.push_back(jacobian.col(0).norm() / jacobian.col(1).norm());
  }
}

Vector PolarCap::to_plane(const Vector& index, double column) const {
  const double angle = (index[0] - column) * angle_, r = radius(index[1]);
  return {r * std::cos(angle), r * std::sin(angle), index[2]};
}

Vector PolarCap::to_index(const Vector& place, double column) const {
  return {column + std::atan2(place[1], place[0]) / angle_,
          edge_row_ + outward_ * (place.head<2>().norm() - gap_), place[2]};
}

Vector PolarCap::step_at(int row, double outward_part, double sideways_part, double levels) const {
  return {sideways_part / roundness_[row], outward_ * outward_part, levels};
}

/// The time that the whole chord would take in the medium at one place on it.
double PolarCap::time_per_chord(const Vector& place, const Vector& chord, double column) const {
  // On the pole itself every direction is outward.
  const double r = std::max(place.head<2>().norm(), 1e-9);
  const double outward =
      r > 1e-9 ? place.head<2>().dot(chord.head<2>()) / r : chord.head<2>().norm();
  // Circles of latitude are shorter on the sphere than in the plane.
  const double colatitude =
      r * std::abs(medium_.geometry.axes[1].step) * 2 * std::numbers::pi / medium_.geometry.turn;
  const double sideways = r <= 1e-9 ? 0
                                    : (place[0] * chord[1] - place[1] * chord[0]) / r *
                                          (1 - colatitude * colatitude / 6);
  const auto time_at = [&](const Cell& cell, int node) {
    // Beyond the pole, east is the other way.
    const double east = medium_.lattice.holds(cell) ? sideways : -sideways;
    return medium_.probe->time(node,
                               step_at(medium_.lattice.original(cell)[1], outward, east, chord[2]));
  };
  const Vector index = to_index(place, column);
  return Mixture(medium_, index, medium_.layer_for(kAnyLayer, index), time_at).value();
}

std::vector<Vector> PolarCap::path(const Vector& from, const Vector& to) const {
  std::vector<Vector> points;
  add_halves(from, from + medium_.lattice.offset(from, to), 0, points);
  return points;
}

/// A piece that turns through 2 degrees is 5e-5 longer than its chord.
void PolarCap::add_halves(const Vector& from, const Vector& to, int depth,
                          std::vector<Vector>& points) const {
  if (depth == 16 || std::abs(to[0] - from[0]) * angle_ < 2 * kDegree) return points.push_back(to);
  const Vector middle = to_index((to_plane(from, from[0]) + to_plane(to, from[0])) / 2, from[0]);
  add_halves(from, middle, depth + 1, points);
  add_halves(middle, middle + medium_.lattice.offset(middle, to), depth + 1, points);
}

Vector PolarCap::direction_in_plane(const Vector& index, const Vector& step, double column) const {
  const double angle = (index[0] - column) * angle_, outward = outward_ * step[1],
               east = step[0] * angle_ * std::max(radius(index[1]), 1e-4);
  return {outward * std::cos(angle) - east * std::sin(angle),
          outward * std::sin(angle) + east * std::cos(angle), step[2]};
}

bool PolarCap::clear(Vector from, const Vector& to) const {
  for (const Vector& point : path(from, to)) {
    if (!clear_path(medium_, from, point - from)) return false;
    from = point;
  }
  return true;
}

std::optional<Arrival> PolarCap::straight_ray(const Vector& from, const Cell& to) const {
  const Vector start = to_plane(from, to[0]), path = to_plane(to.cast<double>(), to[0]) - start;
  if (has_barriers_ && !clear(from, to.cast<double>())) return std::nullopt;
  if (path.norm() < 1e-9) return Arrival{0, Vector::Zero()};
  const int pieces = 1 + static_cast<int>(path.lpNorm<Eigen::Infinity>());
  double time = 0;
  for (int n = 0; n < pieces; ++n)
    time += time_per_chord(start + path * (n + 0.5) / pieces, path, to[0]) / pieces;
  if (!(time > 0)) return std::nullopt;
  return Arrival{
      time, medium_.probe
                ->straight_ray(medium_.lattice.node(to), step_at(to[1], path[0], path[1], path[2]))
                .gradient};
}

}  // namespace ngspm::detail

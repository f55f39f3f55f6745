#include "paths/polar_cap.hpp"

namespace ngspm::detail {
namespace {

constexpr int kCapRows = 4;

}  // namespace

std::vector<PolarCap> PolarCap::of(const Medium& medium) {
  std::vector<PolarCap> caps;
  for (const int row : {0, medium.lattice.size[1] - 1}) {
    if (const auto gap = medium.geometry.gap_to_pole(row))
      caps.push_back(PolarCap(medium, row, *gap));
  }
  return caps;
}

PolarCap::PolarCap(const Medium& medium, int edge_row, double gap)
    : medium_(medium),
      edge_row_(edge_row),
      outward_(edge_row == 0 ? 1 : -1),
      gap_(gap),
      angle_(2 * std::numbers::pi / medium.lattice.size[0]),
      has_barriers_(medium.open_nodes < medium.lattice.size.prod()) {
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
  const Corners corners(medium_.lattice, to_index(place, column));
  double time = 0, weight = 0;
  for (int c = 0; c < corners.count; ++c) {
    if (corners.weight(c) == 0 || !medium_.open(corners.node[c])) continue;
    time += corners.weight(c) *
            medium_.probe->time(corners.node[c],
                                step_at(corners.cell(c)[1], outward, sideways, chord[2]));
    weight += corners.weight(c);
  }
  return time / weight;
}

std::vector<Vector> PolarCap::path(const Vector& from, const Vector& to) const {
  constexpr int kPieces = 64;
  const Vector start = to_plane(from, from[0]), chord = to_plane(to, from[0]) - start;
  std::vector<Vector> points;
  for (int n = 1; n <= kPieces; ++n) {
    const Vector before = n == 1 ? from : points.back();
    points.emplace_back(
        before + medium_.lattice.offset(
                     before, n == kPieces ? to : to_index(start + chord * n / kPieces, from[0])));
  }
  return points;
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
  if (std::isnan(time)) return std::nullopt;
  return Arrival{
      time, medium_.probe
                ->straight_ray(medium_.lattice.node(to), step_at(to[1], path[0], path[1], path[2]))
                .gradient};
}

/// Searches the row coarsely, then ever more finely, at the node's own properties.
std::optional<Cell> PolarCap::entry_for(const Vector& place, const Node* nodes) const {
  const Lattice& lattice = medium_.lattice;
  const Cell cell = lattice.nearest(place);
  std::optional<Cell> best;
  double soonest = kInfinity;
  const auto attempt = [&](const Cell& entry) {
    if (!lattice.holds(entry) || !nodes[lattice.node(entry)].accepted()) return false;
    const Vector path = to_plane(place, place[0]) - to_plane(entry.cast<double>(), place[0]);
    const double time =
        nodes[lattice.node(entry)].time +
        medium_.probe->time(lattice.node(cell), step_at(cell[1], path[0], path[1], path[2]));
    if (!(time < soonest)) return false;
    soonest = time;
    best = entry;
    return true;
  };
  constexpr int kCoarse = 12;
  for (int n = 0; n < kCoarse; ++n)
    attempt({cell[0] + n * lattice.size[0] / kCoarse, rim_row_, cell[2]});
  for (int stride = lattice.size[0] / kCoarse / 2 + 1; best && stride > 0; stride /= 2) {
    while (attempt(*best + Cell(stride, 0, 0)) || attempt(*best - Cell(stride, 0, 0)) ||
           attempt(*best + Cell::UnitZ()) || attempt(*best - Cell::UnitZ())) {
    }
  }
  return best;
}

}  // namespace ngspm::detail

#include "march/images.hpp"

#include <Eigen/Geometry>

namespace ngspm::detail {
namespace {

/// Where no node stands at an image's very place, the nearest one's front is carried to it.
void copy_to_image(const Lattice& lattice, const Pole& pole, const Cell& cell, Node* nodes) {
  const Node& node = nodes[lattice.node(cell)];
  const Vector shift(lattice.size[0] % 2 ? -0.5 : 0, pole.shift(), 0);
  Node& image = nodes[lattice.node(lattice.image_of(cell, pole))];
  image = node;
  image.time =
      std::max(node.time + static_cast<float>(shift.dot(node.gradient(lattice.dimensions))), 0.0F);
  image.in_volume.p1 = -node.in_volume.p1;
}

/// The node or the interface node that stands as `node` does, so many columns east; -1 if none.
int beside(const Medium& medium, int node, int columns) {
  const Lattice& lattice = medium.lattice;
  if (node < lattice.count) return lattice.node(lattice.cell(node) + columns * Cell::UnitX());
  const Strata& strata = *medium.strata;
  const Vector place = medium.place_of(node);
  const Cell cell = lattice.nearest(place);
  const Strata::Span& span =
      strata.span(strata.layer_of(node), strata.column_of(cell + columns * Cell::UnitX()));
  for (const int other : {span.top, span.bottom}) {
    if (other >= 0 && std::abs(medium.place_of(other)[2] - place[2]) < 1e-3) return other;
  }
  return -1;
}

/// All of a row on a pole is one point, where each meridian has its own east and north. The front
/// goes both ways along the row, as far as a barrier.
int spread_round(const Medium& medium, const Pole& pole, int from, Node* nodes) {
  const Lattice& lattice = medium.lattice;
  const Node front = nodes[from];
  const Vector lengths = medium.geometry.jacobian(medium.place_of(from)).colwise().norm();
  const double width = lengths[0] / lengths[1];
  const Eigen::Vector2d slowness(pole.inward * front.in_volume.p1, front.in_volume.p0 / width);
  int accepted = 0;
  for (const int way : {1, -1}) {
    for (int columns = way; std::abs(columns) < lattice.size[0]; columns += way) {
      const int next = beside(medium, from, columns);
      if (next < 0) break;
      Node& node = nodes[next];
      if (std::isnan(node.time) || (node.accepted() && node.time < front.time)) break;
      accepted += !node.accepted();
      const Eigen::Vector2d turned =
          Eigen::Rotation2Dd(-2 * std::numbers::pi * columns / lattice.size[0]) * slowness;
      node = front;
      node.in_volume.p0 = static_cast<float>(turned[1] * width);
      node.in_volume.p1 = static_cast<float>(turned[0] * pole.inward);
    }
  }
  return accepted;
}

}  // namespace

void redirect_from_images(const Lattice& lattice, Offers& offers) {
  for (const Pole& pole : lattice.poles) {
    for (int n = 0; n < offers.size; ++n) {
      // Counted from the next row inward, which is on the grid.
      const int node = offers.node[n] + pole.inward * lattice.stride[1];
      if (node < lattice.first || offers.node[n] >= lattice.count ||
          lattice.cell(node)[1] != pole.edge_row)
        continue;
      offers.node[n] =
          lattice.node(lattice.original(lattice.cell(node) - pole.inward * Cell::UnitY()));
    }
  }
}

int share_at_poles(const Medium& medium, const Results& results, Node* nodes) {
  const Lattice& lattice = medium.lattice;
  int accepted = 0;
  for (const Pole& pole : lattice.poles) {
    std::vector<std::pair<float, int>> on_pole;
    for (int n = 0; n < results.size; ++n) {
      const int node = results.node[n];
      if (!nodes[node].accepted()) continue;
      const double row = medium.place_of(node)[1];
      if (row == pole.mirrored_row() && node < lattice.count)
        copy_to_image(lattice, pole, lattice.cell(node), nodes);
      if (row == pole.edge_row && pole.has_row()) on_pole.emplace_back(nodes[node].time, node);
    }
    // The earliest first, in an order that no thread count changes.
    std::ranges::sort(on_pole);
    for (const auto& [time, node] : on_pole) {
      if (nodes[node].time == time) accepted += spread_round(medium, pole, node, nodes);
    }
  }
  return accepted;
}

}  // namespace ngspm::detail

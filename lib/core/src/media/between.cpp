#include "media/between.hpp"

namespace ngspm::detail {

double Mixture::value() const {
  double sum = 0;
  for (int n = 0; n < size_; ++n) sum += parts_[n].weight * parts_[n].value;
  return sum;
}

void Mixture::add_corners(const Medium& medium, const Corners& corners, const Vector& place,
                          int layer) {
  const Vector inside = corners.low.cast<double>() + corners.fraction;
  double open_weight = 0;
  for (int c = 0; c < corners.count; ++c) {
    nodes_[size_] = medium.record(layer, corners, c);
    if (!medium.open(nodes_[size_])) continue;
    Part& part = parts_[size_++];
    part = {corners.cell(c), 0, corners.weight(c), Vector::Zero()};
    open_weight += part.weight;
    for (int a = 0; a < medium.lattice.dimensions; ++a) {
      if (std::abs(inside[a] - place[a]) < 1e-9)
        part.slope[a] = (c >> a & 1 ? 1 : -1) * corners.weight(c, a);
    }
  }
  if (open_weight == 0) size_ = 0;
  for (int n = 0; n < size_ && size_ < corners.count; ++n) {
    parts_[n].weight /= open_weight;
    parts_[n].slope.setZero();
  }
}

void Mixture::weigh_as_speeds() {
  double speed = 0;
  for (int n = 0; n < size_; ++n) speed += parts_[n].weight / parts_[n].value;
  for (int n = 0; n < size_; ++n) {
    const double ratio = 1 / (speed * parts_[n].value);
    parts_[n].weight *= ratio * ratio;
    parts_[n].slope *= -ratio * ratio;
  }
}

bool Mixture::add_line(const Medium& medium, const Corners& corners, int axis, int layer) {
  const Lattice& lattice = medium.lattice;
  if (lattice.size[axis] < 4 || size_ == 0) return false;
  Cell cell = lattice.nearest(corners.low.cast<double>() + corners.fraction);
  cell[axis] = corners.low[axis] - 1;
  if (axis > 0 || !lattice.wraps) cell[axis] = std::clamp(cell[axis], 0, lattice.size[axis] - 4);
  for (int n = size_; n < size_ + 4; ++n, ++cell[axis]) {
    nodes_[n] = medium.record(layer, cell);
    if (!medium.open(nodes_[n])) return false;
    parts_[n] = {cell, 0, 0, Vector::Zero()};
  }
  size_ += 4;
  return true;
}

/// The limiter is linear in the four values on each of its branches.
void Mixture::weigh_line(const Corners& corners, int axis) {
  using Four = Eigen::Vector4d;
  Part* line = &parts_[size_ - 4];
  const Four values(line[0].value, line[1].value, line[2].value, line[3].value);
  const Four first(1, -2, 1, 0), second(0, 1, -2, 1);
  if (first.dot(values) * second.dot(values) <= 0) return;
  const Four most =
      Four::Unit(values[1] < values[2] ? 1 : 2) * std::copysign(kMostCurvature, first.dot(values));
  Four least = (first + second) / 2;
  for (const Four& other : {Four(2 * first), Four(2 * second), most}) {
    if (std::abs(other.dot(values)) < std::abs(least.dot(values))) least = other;
  }
  const double f = corners.fraction[axis];
  for (int n = 0; n < 4; ++n) {
    line[n].weight = -least[n] * f * (1 - f) / 2;
    line[n].slope[axis] = -least[n] * (0.5 - f);
  }
}

double slowness_at(const Medium& medium, const Vector& place, int layer) {
  return Mixture(medium, place, medium.layer_for(layer, place),
                 [&](const Cell& /*cell*/, int node) { return medium.slowness(node); })
      .value();
}

}  // namespace ngspm::detail

#include "resample/terrain.hpp"

#include "grid/lattice.hpp"
#include "resample/mixing.hpp"

namespace ngspm::detail {

void raise_top(Layout& layout, const std::vector<double>& ground) {
  const double up = layout.depth().up ? 1 : -1;
  double highest = -kInfinity;
  for (const double z : ground) highest = z * up > highest ? z * up : highest;
  Axis axis = layout.depth().even.value_or(Axis{});
  const double rise = axis.step * up;  // from one row to the next
  const double top = axis.origin * up + std::max(rise, 0.0) * static_cast<double>(axis.size - 1);
  const double rows = std::ceil((highest - top) / std::abs(rise) - 0.5);
  if (!(rows >= 1 && rows < 1e6)) return;
  axis.size += static_cast<std::size_t>(rows);
  if (rise < 0) axis.origin -= rows * axis.step;
  layout.depth().respace(axis);
}

bool has_relief(const std::vector<double>& ground) {
  return std::ranges::any_of(ground, [](double z) { return std::abs(z) > 0; });
}

std::vector<float> hang_from_ground(const std::function<std::vector<float>(const Layout&)>& read,
                                    const Layout& target, const std::vector<double>& ground,
                                    const Resampling& how) {
  const std::vector<double> z = target.depth().even_values();
  Layout below = target;
  below.depth().up = false;
  below.depth().respace({z.size(), 0, std::abs(target.depth().even.value_or(Axis{}).step)});
  Line rows(below.depth(), false, how.interpolation == Model::Interpolation::cubic);
  rows.extend(true);  // into the air, whose samples do not count
  std::vector<float> samples = read(below), column(z.size());
  const std::size_t columns = samples.size() / z.size();
  std::vector<double> depths(z.size());
  for (std::size_t n = 0; n < columns; ++n) {
    const double own = ground[ground.size() > 1 ? n : 0], top = std::isnan(own) ? 0 : own;
    for (std::size_t k = 0; k < z.size(); ++k) {
      column[k] = samples[k * columns + n];
      depths[k] = target.depth().up ? top - z[k] : z[k] - top;
    }
    column = mix_along({column, z.size(), 1}, rows.onto(depths), how);
    for (std::size_t k = 0; k < z.size(); ++k) samples[k * columns + n] = column[k];
  }
  return samples;
}

Terrain::Terrain(const Model& model)
    : grid_(model.grid()),
      z_(model.surface("ground")),
      down_(GridData::of(grid_).unit[grid_.dimensions() - 1] > 0 ? 1 : -1) {}

double Terrain::ground_at(const Point& point) const {
  const GridData& data = GridData::of(grid_);
  const Lattice lattice(data);
  const int vertical = lattice.dimensions - 1;
  Point top = point;
  top[vertical] = data.axes[vertical].origin;
  const Vector index = data.index(top);
  if (!data.holds(index)) return kNaN;
  const Corners corners(lattice, index);
  double z = 0;
  for (int c = 0; c < corners.count / 2; ++c) {
    const Cell cell = lattice.wrapped(
        lattice.original(corners.cell(c).cwiseMin(lattice.size - Cell(!lattice.wraps, 1, 1))));
    const double weight = corners.weight(c, vertical);
    if (weight > 0) z += weight * z_[(vertical == 2 ? cell[1] * data.axes[0].size : 0) + cell[0]];
  }
  return z;
}

double Terrain::footing(const Point& point) const {
  const double ground = ground_at(point), height = (ground - point[2]) * down_;
  return height > 0 && height <= std::abs(grid_.axis(grid_.dimensions() - 1).step) ? ground
                                                                                   : point[2];
}

}  // namespace ngspm::detail

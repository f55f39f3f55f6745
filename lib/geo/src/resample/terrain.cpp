#include "resample/terrain.hpp"

namespace ngspm::detail {

Terrain::Terrain(const Layout& layout, std::vector<float> heights)
    : heights_(std::move(heights)),
      height_per_z_(layout.depth().metres * (layout.depth().up ? 1 : -1)) {}

void Terrain::raise_top(Layout& layout) const {
  double highest = -kInfinity;
  for (const float height : heights_) highest = height > highest ? height : highest;
  Axis axis = layout.depth().even.value_or(Axis{});
  const double rise = axis.step * height_per_z_;  // from one row to the next
  const double top =
      axis.origin * height_per_z_ + std::max(rise, 0.0) * static_cast<double>(axis.size - 1);
  const double rows = std::ceil((highest - top) / std::abs(rise) - 0.5);
  if (!(rows >= 1 && rows < 1e6)) return;
  axis.size += static_cast<std::size_t>(rows);
  if (rise < 0) axis.origin -= rows * axis.step;
  layout.depth().respace(axis);
}

void Terrain::remove_air(const Layout& layout, std::vector<float>& samples) const {
  const double step = layout.depth().even.value_or(Axis{}).step;
  for (std::size_t n = 0; n < samples.size(); ++n) {
    if (is_air(n % heights_.size(), layout.depth().values[n / heights_.size()], step))
      samples[n] = static_cast<float>(kNaN);
  }
}

double Terrain::ground_at(const Grid& grid, const Point& point) const {
  const GridData& data = GridData::of(grid);
  const Lattice lattice(data);
  const Vector index = data.index({point[0], point[1], data.axes[2].origin});
  if (!data.holds(index)) return kNaN;
  const Corners corners(lattice, index);
  double height = 0;
  for (int c = 0; c < 4; ++c) {
    const Cell cell = lattice.cell(corners.node[c]);
    if (corners.weight(c, 2) > 0)
      height += corners.weight(c, 2) * heights_[cell[1] * data.axes[0].size + cell[0]];
  }
  return z_of(height);
}

double Terrain::footing(const Grid& grid, const Point& point) const {
  const GridData& data = GridData::of(grid);
  const Lattice lattice(data);
  const Axis& rows = data.axes[2];
  const Vector index = data.index(point);
  if (!data.holds(index) ||
      (point[2] - ground_at(grid, point)) * height_per_z_ > std::abs(rows.step * height_per_z_))
    return point[2];
  const Cell cell = lattice.cell(lattice.node(lattice.nearest(index)));
  const int down = rows.step * height_per_z_ < 0 ? 1 : -1;
  int row = cell[2];
  while (is_air(cell[1] * data.axes[0].size + cell[0], rows.origin + row * rows.step, rows.step) &&
         lattice.holds({0, 0, row + down}))
    row += down;
  return row == cell[2] ? point[2] : rows.origin + (row - 0.499 * down) * rows.step;
}

}  // namespace ngspm::detail

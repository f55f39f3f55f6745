#include "ray_faults.hpp"

#include "grid/grid_data.hpp"

namespace ngspm::detail {
namespace {

/// Whether a path runs on a side or the bottom of the grid, where neither of its ends lies. A wider
/// grid might then hold a quicker one.
bool grazes_an_edge(const Grid& on, const std::vector<Point>& path) {
  const GridData& grid = GridData::of(on);
  for (int face = grid.period() ? 2 : 0; face < 2 * grid.dimensions() && path.size() > 2; ++face) {
    const int a = face / 2;
    const bool vertical = grid.kind != Grid::Kind::map && a == grid.dimensions() - 1;
    if (vertical && (face % 2 == 0) == (grid.axes[a].step * grid.unit[a] > 0)) continue;  // the top
    const int edge = face % 2 ? static_cast<int>(grid.axes[a].size - 1) : 0;
    if (a == 1 && grid.gap_to_pole(edge)) continue;
    const auto gap = [&](const Point& point) { return std::abs(grid.index(point)[a] - edge); };
    if (gap(path.front()) > 1 && gap(path.back()) > 1 &&
        std::ranges::count_if(path, [&](const Point& point) { return gap(point) < 1e-3; }) > 2)
      return true;
  }
  return false;
}

}  // namespace

void RayFaults::count(const Grid& grid, const Ray& ray) {
  grazing_ += grazes_an_edge(grid, ray.path);
  pathless_ += ray.status != Ray::Status::ok;
}

void RayFaults::operator+=(const RayFaults& other) {
  grazing_ += other.grazing_;
  pathless_ += other.pathless_;
}

void RayFaults::tell(const Note& note, const std::string& hint) const {
  if (pathless_ > 0)
    note(text("no path was found for ", pathless_, " of the rays; the column status says why.",
              hint));
  if (grazing_ > 0)
    note(text("the grid's edge held back ", grazing_,
              " of the rays; a wider or deeper grid may give earlier times"));
}

}  // namespace ngspm::detail

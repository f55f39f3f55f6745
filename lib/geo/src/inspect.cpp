#include <ngspm/inspect.hpp>

#include "assembly/assembly.hpp"
#include "crs/crs.hpp"
#include "dataset/recorded_surfaces.hpp"
#include "media/layering.hpp"
#include "media/sampler.hpp"
#include "output/contours.hpp"
#include "phases/route.hpp"

namespace ngspm {
namespace {

using namespace detail;

std::string distances_on(const Grid& grid, const Layout& layout) {
  if (!GridData::of(grid).surface) return "Cartesian";
  return grid.kind() == Grid::Kind::section
             ? text("on a sphere of radius ", layout.sphere_radius / 1000, " km")
             : "on the ellipsoid";
}

std::size_t count_barriers(const Model& model, Wave wave, const Parameterization& given) {
  if (Layering::of(model).has_surfaces()) {
    const Medium checked(model, wave, 0);
    const bool inverse = given.speed == Parameter::slowness || given.speed == Parameter::m_xx;
    return std::ranges::count_if(model.values(given.speed), [&](float speed) {
      return std::isnan(speed) || speed == (inverse ? kInfinity : 0);
    });
  }
  if (given.hamiltonian == Hamiltonian::function)
    return model.grid().size() - Route::of(Solver(model)).medium().open_nodes;
  const Lattice lattice(GridData::of(model.grid()));
  Sampler sampler(model, given);
  std::size_t barriers = 0;
  for (int row = 0; row < lattice.rows(); ++row) {
    for (Cell cell = lattice.row_start(row); cell[0] < lattice.size[0]; ++cell[0])
      barriers += std::isnan(sampler.visit(cell));
  }
  return barriers;
}

}  // namespace

GridInfo inspect(const Grid& grid) {
  const Layout layout = layout_of(grid);
  GridInfo info;
  for (int a = 0; a < grid.dimensions(); ++a)
    info.axes.push_back({layout.axes[a].name, layout.axes[a].units, layout.axes[a].up});
  info.order = layout.order;
  if (layout.rotated())
    std::ranges::copy(layout.geotransform(), std::back_inserter(info.geotransform));
  info.wraps = GridData::of(grid).period() != 0;
  info.distances = distances_on(grid, layout);
  info.crs_wkt = crs_of(layout);
  if (!info.crs_wkt.empty()) info.crs_name = parse_crs(info.crs_wkt).GetName();
  info.axes_wkt = crs_of_axes(layout);
  return info;
}

ModelInfo inspect(const Model& model, Wave wave) {
  ModelFiles files = ModelFiles::of(model);
  ModelInfo info{inspect(model.grid()), "", 0, {}, files.paths};
  in_file(files.name, [&] {
    const Parameterization given = parameterization_of(model, wave);
    info.medium = given.description;
    info.barrier_nodes = count_barriers(model, wave, given);
  });
  for (const Parameter parameter : model.parameters()) {
    const auto [low, high] = range_of(model.values(parameter));
    const ModelFiles::Origin& origin = files.origins[parameter];
    info.parameters.push_back({parameter, low, high, unit_of(parameter), origin.from, origin.unit});
  }
  for (const auto& [name, z] : surfaces_of(model)) {
    const auto [low, high] = range_of(std::vector<float>(z.begin(), z.end()));
    info.surfaces.push_back({name, low, high});
  }
  return info;
}

}  // namespace ngspm

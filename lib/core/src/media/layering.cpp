// The members of Model that concern its surfaces.
#include "media/layering.hpp"

#include <algorithm>

#include "media/field_reader.hpp"
#include "media/parameters.hpp"
#include "support/text.hpp"

namespace ngspm {
namespace detail {
namespace {

std::size_t columns_of(const Grid& grid) {
  return grid.size() / grid.axis(grid.dimensions() - 1).size;
}

void check_surface(const Model& model, const std::string& what, const std::vector<double>& z) {
  const Grid& grid = model.grid();
  if (grid.kind() == Grid::Kind::map)
    fail(what, " needs a section or a volume, and the model is a map; leave it out");
  if (FieldReader::speed_function(model))
    fail(what, " cannot cut a speed function; describe the medium with parameters");
  if (grid.axis(grid.dimensions() - 1).size < 2)
    fail(what, " cannot cut a grid of one row; give it more depths");
  if (z.size() != 1 && z.size() != columns_of(grid)) {
    fail(what, " has ", z.size(), " values, and the grid ", columns_of(grid),
         " columns; give one for each column, or one for all");
  }
  if (std::ranges::any_of(z, [](double value) { return std::isinf(value); }))
    fail(what, " has an infinite value; give NaN where it is absent");
}

/// Whether zero is a value that a layer may lack without notice: no anisotropy, or no rigidity.
bool may_be_zero(Parameter parameter) {
  const Quantity quantity = quantity_of(parameter);
  return quantity == Quantity::ratio || quantity == Quantity::angle || parameter == Parameter::vs ||
         family_of(parameter) == Family::azimuthal;
}

}  // namespace

const Layering& Layering::of(const Model& model) {
  static const Layering kNone;
  return model.layering_ ? *model.layering_ : kNone;
}

Layering& Layering::edit(Model& model) {
  const auto copy = std::make_shared<Layering>(of(model));
  model.layering_ = copy;
  return *copy;
}

Model Layering::layer_of(const Model& model, int layer) {
  const Layering& own = of(model);
  Model result = model;
  result.layering_.reset();
  for (const Parameter parameter : model.parameters()) {
    if (own.sets(layer, parameter)) {
      result.set(parameter, own.horizons[layer - 1].fields.at(parameter));
    } else if (!result.has(parameter) && may_be_zero(parameter)) {
      result.set(parameter, 0.0);
    } else if (!result.has(parameter)) {
      fail("some layers have ", name_of(parameter), ", and that ", layer == 0 ? "above " : "below ",
           own.horizons[std::max(layer - 1, 0)].name,
           " has none; give it for the whole model too, or use the model's own parameters");
    }
  }
  return result;
}

int Layering::surface_named(const std::string& name) const {
  std::vector<std::string> names{"ground"};
  for (const Horizon& horizon : horizons) names.push_back(horizon.name);
  const auto found = std::ranges::find(names, lower(name), lower);
  if (found == names.end()) {
    fail("the model has no horizon called '", name, "', only ", joined(names),
         "; correct the name, or add that horizon, as `horizons` does");
  }
  return static_cast<int>(found - names.begin());
}

std::vector<std::vector<double>> Layering::levels(const GridData& grid, bool grounded) const {
  const Lattice lattice(grid);
  const int vertical = lattice.dimensions - 1, down = Strata::downward(grid);
  const Axis& rows = grid.axes[vertical];
  const double top = std::min(0, down * (lattice.size[vertical] - 1));
  std::vector<std::vector<double>> result(layers());
  for (int s = 0; s < layers(); ++s) {
    const std::vector<double>& z = s == 0 ? ground : horizons[s - 1].z;
    for (int j = 0; j < (vertical == 2 ? lattice.size[1] : 1); ++j) {
      for (int i = 0; i < lattice.size[0]; ++i) {
        const double own = z.empty() ? kNaN : z[z.size() == 1 ? 0 : j * grid.axes[0].size + i];
        const double level = down * (own - rows.origin) / rows.step;
        result[s].push_back(s == 0 && grounded && !(level >= top - 0.5) ? top : level);
      }
    }
  }
  return result;
}

}  // namespace detail

using detail::fail;
using detail::Layering;

Model& Model::set_ground(std::vector<double> z) {
  detail::check_surface(*this, "the ground", z);
  Layering::edit(*this).ground = std::move(z);
  return *this;
}

Model& Model::add_horizon(const std::string& name, std::vector<double> z) {
  const auto fits = [](char c) { return c == '_' || std::isalnum(c, std::locale::classic()); };
  if (name.empty() || !std::ranges::all_of(name, fits))
    fail("a horizon cannot be called '", name, "'; use letters, digits and underscores");
  std::vector<std::string> taken = horizons();
  taken.emplace_back("ground");
  if (std::ranges::count(taken, detail::lower(name), detail::lower) > 0)
    fail("the model already has a surface called '", name, "'; choose another name");
  detail::check_surface(*this, "the horizon " + name, z);
  Layering::edit(*this).horizons.push_back({name, std::move(z), {}});
  return *this;
}

Model& Model::set(const std::string& horizon, Parameter parameter, Field field) {
  const int surface = Layering::of(*this).surface_named(horizon);
  if (surface == 0)
    fail("the top layer has the model's own parameters; set ", name_of(parameter),
         " without naming the ground");
  [[maybe_unused]] const detail::FieldReader fits(field, grid_, name_of(parameter));
  Layering::edit(*this).horizons[surface - 1].fields.insert_or_assign(parameter, std::move(field));
  return *this;
}

Model& Model::set_outside(const Model& earth) {
  const detail::GridData &own = detail::GridData::of(grid_),
                         &other = detail::GridData::of(earth.grid());
  if (other.kind != Grid::Kind::section || other.turn == 0 || other.axes[0].origin != 0 ||
      other.axes[0].step < 0) {
    fail(
        "the Earth outside is no section from 0 degrees on; give a model that varies only with "
        "depth");
  }
  if (own.kind == Grid::Kind::map || own.turn == 0) {
    fail(
        "a wave from outside needs a volume in longitude and latitude, or a section in degrees; "
        "put the model on such a grid");
  }
  Layering::edit(*this).outside = earth;
  return *this;
}

std::vector<std::string> Model::horizons() const {
  std::vector<std::string> names;
  for (const Layering::Horizon& horizon : Layering::of(*this).horizons)
    names.push_back(horizon.name);
  return names;
}

bool Model::has_ground() const { return !Layering::of(*this).ground.empty(); }

std::vector<double> Model::surface(const std::string& name) const {
  const Layering& layering = Layering::of(*this);
  const int surface = layering.surface_named(name);
  std::vector<double> z = surface == 0 ? layering.ground : layering.horizons[surface - 1].z;
  if (z.empty()) fail("the model has no ground; set it first");
  z.resize(detail::columns_of(grid_), z[0]);
  return z;
}

}  // namespace ngspm

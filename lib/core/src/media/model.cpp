#include <ngspm/model.hpp>

#include "media/field_reader.hpp"
#include "media/layer_sampler.hpp"
#include "media/layering.hpp"
#include "media/parameterization.hpp"
#include "media/parameters.hpp"
#include "support/text.hpp"

namespace ngspm::detail {
namespace {

/// Whether nodata in this parameter makes a barrier.
bool is_speed(Parameter parameter) {
  const Quantity quantity = quantity_of(parameter);
  return parameter == Parameter::m_xx || parameter == Parameter::c33 ||
         ((quantity == Quantity::speed || quantity == Quantity::slowness) &&
          family_of(parameter) != Family::azimuthal);
}

/// A node on a horizon belongs to the layer below.
std::vector<float> layered_values(const Model& model, Parameter parameter) {
  const GridData& grid = GridData::of(model.grid());
  const Lattice lattice(grid);
  const Strata strata(grid, lattice, Layering::of(model).levels(grid));
  const std::vector<Model> layers = layers_of(model);
  std::vector<FieldReader> readers;
  readers.reserve(layers.size());
  for (const Model& layer : layers) readers.emplace_back(layer, parameter);
  const bool blanks = is_speed(parameter);
  std::vector<float> values(grid.size());
  const int columns = static_cast<int>(grid.axes[0].size);
  for (int row = 0; row < lattice.rows(); ++row) {
    for (Cell cell = lattice.row_start(row); cell[0] < columns; ++cell[0]) {
      const std::optional<int> opener = strata.opener_of(cell);
      const int layer = opener ? *opener : strata.layer_at(cell.cast<double>());
      values[static_cast<std::size_t>(row) * columns + cell[0]] = static_cast<float>(
          layer < 0 && blanks ? kNaN : readers[std::max(layer, 0)](cell[0], cell[1], cell[2]));
    }
  }
  return values;
}

}  // namespace
}  // namespace ngspm::detail

namespace ngspm {

Field::Field(double constant) : constant_(constant) {}

Field::Field(std::vector<float> values)
    : owned_(std::make_shared<const std::vector<float>>(std::move(values))) {}

Field::Field(const float* first, Strides strides) : floats_(first), strides_(strides) {
  if (!first) detail::fail("a field's pointer is null; point it at the first node's value");
}

Field::Field(const double* first, Strides strides) : doubles_(first), strides_(strides) {
  if (!first) detail::fail("a field's pointer is null; point it at the first node's value");
}

Model::Model(Grid grid) : grid_(std::move(grid)) {}

Model::Model(Grid grid, SpeedFunction speed) : grid_(std::move(grid)), speed_(std::move(speed)) {
  if (!speed_) detail::fail("the speed function is empty; give one that can be called");
}

Model& Model::set(Parameter parameter, Field field) {
  if (speed_)
    detail::fail("a model with a speed function takes no ", name_of(parameter),
                 "; use one or the other");
  [[maybe_unused]] const detail::FieldReader fits(field, grid_, name_of(parameter));
  fields_.insert_or_assign(parameter, std::move(field));
  return *this;
}

Model& Model::set_interpolation(Interpolation interpolation) {
  interpolation_ = interpolation;
  return *this;
}

Model& Model::set_wave(Wave wave) {
  using detail::DeclaredWave;
  const Parameter speed = detail::parameterization_of(*this, wave).speed;
  if (wave != Wave::automatic && (speed == Parameter::velocity || speed == Parameter::slowness))
    declared_wave_ = wave == Wave::qP ? DeclaredWave::P : DeclaredWave::S;
  wave_ = wave;
  return *this;
}

bool Model::has(Parameter parameter) const {
  return fields_.contains(parameter) ||
         std::ranges::any_of(detail::Layering::of(*this).horizons, [&](const auto& horizon) {
           return horizon.fields.contains(parameter);
         });
}

std::vector<Parameter> Model::parameters() const {
  std::vector<Parameter> result = detail::all_parameters();
  std::erase_if(result, [&](Parameter parameter) { return !has(parameter); });
  return result;
}

std::vector<float> Model::values(Parameter parameter) const {
  if (!has(parameter)) detail::fail("the model has no ", name_of(parameter), "; set it first");
  if (detail::Layering::of(*this).has_surfaces()) return detail::layered_values(*this, parameter);
  return detail::FieldReader(*this, parameter).copy(grid_);
}

namespace detail {

FieldReader::FieldReader(const Field& field, const Grid& grid, const char* name)
    : floats_(field.floats_),
      doubles_(field.doubles_ ? field.doubles_ : &field.constant_),
      strides_(field.strides_) {
  if (!field.owned_) return;
  if (field.owned_->size() != grid.size()) {
    fail(name, " has ", field.owned_->size(), " values, and the grid ", grid.size(),
         " nodes; give one value per node");
  }
  floats_ = field.owned_->data();
  const auto columns = static_cast<std::ptrdiff_t>(grid.axis(0).size);
  strides_ = {1, columns, columns * static_cast<std::ptrdiff_t>(grid.axis(1).size)};
}

FieldReader::FieldReader(const Model& model, Parameter parameter)
    : FieldReader(model.fields_.at(parameter), model.grid_, name_of(parameter)) {}

std::vector<float> FieldReader::copy(const Grid& grid) const {
  const auto size = [&](int n) { return static_cast<std::ptrdiff_t>(grid.axis(n).size); };
  const std::ptrdiff_t columns = size(0);
  std::vector<float> result;
  result.reserve(grid.size());
  for (std::ptrdiff_t k = 0; k < size(2); ++k) {
    for (std::ptrdiff_t j = 0; j < size(1); ++j) {
      for (std::ptrdiff_t i = 0; i < columns; ++i)
        result.push_back(static_cast<float>((*this)(i, j, k)));
    }
  }
  return result;
}

}  // namespace detail
}  // namespace ngspm

#include "sampler.hpp"

#include <span>

#include "text.hpp"

namespace ngspm::detail {

Sampler::Sampler(const Model& model, const Recipe& recipe)
    : model_(model),
      recipe_(recipe),
      speed_(model, recipe.speed),
      shape_size_(shape_size_of(recipe.law, model.grid().dimensions())),
      quantity_(quantity_of(recipe.speed)),
      inverse_(recipe.speed == Parameter::slowness) {
  for (const Parameter parameter : recipe.others) {
    const FieldReader reader(model, parameter);
    sample_[parameter] = reader(0, 0, 0);
    if (!reader.constant()) varying_.emplace_back(parameter, reader);
    // A constant vs beside a varying vp is a varying ratio.
    const Quantity quantity = quantity_of(parameter);
    const bool relative =
        quantity == Quantity::ratio || quantity == Quantity::angle || sample_[parameter] == 0;
    uniform_shape_ = uniform_shape_ && reader.constant() && (relative || speed_.constant());
  }
  if (quantity_ == Quantity::slowness_squared) uniform_shape_ = uniform_shape_ && speed_.constant();
}

void Sampler::check() const {
  const double speed = sample_[recipe_.speed];
  const auto name = [&] { return name_of(recipe_.speed); };
  if (speed < 0)
    fail(name(), " is negative; correct it, or declare that value as nodata to make it a barrier");
  const double least = quantity_ == Quantity::slowness_squared ? kSlowest * kSlowest : kSlowest;
  if (speed <= least || speed * least >= 1) {
    fail(name(),
         " is beyond any real speed; correct it, or declare that value as nodata to make it a "
         "barrier");
  }
  for (const Parameter parameter : recipe_.others) {
    if (!std::isfinite(sample_[parameter])) {
      fail(name_of(parameter), " has no finite value where ", name(),
           " has one; give it one there, or make ", name(), " nodata too");
    }
  }
}

double Sampler::visit_fully(const Cell& cell, double speed) {
  const bool is_slowness =
      quantity_ == Quantity::slowness || quantity_ == Quantity::slowness_squared;
  if (std::isnan(speed) || speed == (is_slowness ? kInfinity : 0)) return kNaN;

  bool changed = std::exchange(sample_[recipe_.speed], speed) != speed || slowness_ == 0;
  for (const auto& [parameter, read] : varying_) {
    const double value = read(cell[0], cell[1], cell[2]);
    changed |= std::exchange(sample_[parameter], value) != value;
  }
  if (!changed) return slowness_;
  try {
    check();
    slowness_ = recipe_.make(sample_, shape_);
    if (!std::ranges::all_of(std::span(shape_).first(shape_size_),
                             [](double entry) { return std::abs(entry) < 1e12; }))
      fail("the anisotropy is beyond any real medium's; check these values");
  } catch (const Error& error) {
    std::vector<std::string> values{text(name_of(recipe_.speed), "=", brief(speed))};
    for (const Parameter p : recipe_.others)
      values.push_back(text(name_of(p), "=", brief(sample_[p])));
    const GridData& grid = GridData::of(model_.grid());
    fail("at ", grid.describe(grid.point(cell.cast<double>())), " (", joined(values),
         "): ", error.what());
  }
  if (uniform_shape_ && (inverse_ || quantity_ == Quantity::speed))
    scale_ = inverse_ ? slowness_ / speed : slowness_ * speed;
  return slowness_;
}

}  // namespace ngspm::detail

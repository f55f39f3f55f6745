#include "media/sampler.hpp"

#include <span>

#include "support/memory.hpp"
#include "support/text.hpp"

namespace ngspm::detail {

Sampler::Sampler(const Model& model, const Parameterization& given)
    : model_(model),
      given_(given),
      speed_(model, given.speed),
      count_(coefficient_count(given.hamiltonian, model.grid().dimensions())),
      quantity_(quantity_of(given.speed)),
      inverse_(given.speed == Parameter::slowness) {
  for (const Parameter parameter : given.others) {
    const FieldReader reader(model, parameter);
    sample_[parameter] = reader(0, 0, 0);
    if (!reader.constant()) varying_.emplace_back(parameter, reader);
    // A constant vs beside a varying vp is a varying ratio.
    const Quantity quantity = quantity_of(parameter);
    const bool relative =
        quantity == Quantity::ratio || quantity == Quantity::angle || sample_[parameter] == 0;
    uniform_anisotropy_ =
        uniform_anisotropy_ && reader.constant() && (relative || speed_.constant());
  }
  if (quantity_ == Quantity::slowness_squared)
    uniform_anisotropy_ = uniform_anisotropy_ && speed_.constant();
}

void Sampler::check() const {
  const double speed = sample_[given_.speed];
  const auto name = [&] { return name_of(given_.speed); };
  if (speed < 0)
    fail(name(), " is negative; correct it, or declare that value as nodata to make it a barrier");
  const double least = quantity_ == Quantity::slowness_squared ? kSlowest * kSlowest : kSlowest;
  if (speed <= least || speed * least >= 1) {
    fail(name(),
         " is beyond any real speed; correct it, or declare that value as nodata to make it a "
         "barrier");
  }
  for (const Parameter parameter : given_.others) {
    if (!std::isfinite(sample_[parameter])) {
      fail(name_of(parameter), " has no finite value where ", name(),
           " has one; give it one there, or make ", name(), " nodata too");
    }
  }
}

bool Sampler::is_barrier(double speed) const {
  const bool is_slowness =
      quantity_ == Quantity::slowness || quantity_ == Quantity::slowness_squared;
  return std::isnan(speed) || speed == (is_slowness ? kInfinity : 0);
}

double Sampler::visit_fully(const Cell& cell, double speed) {
  if (is_barrier(speed)) return kNaN;
  bool changed = false;
  for (const auto& [parameter, read] : varying_) {
    const double value = read(cell[0], cell[1], cell[2]);
    changed |= std::exchange(sample_[parameter], value) != value;
  }
  return convert(cell, speed, changed);
}

double Sampler::visit(const Cell& cell, const Read& read) {
  const double speed = read(given_.speed, speed_);
  if (is_barrier(speed)) return kNaN;
  for (const auto& [parameter, field] : varying_) sample_[parameter] = read(parameter, field);
  return convert(cell, speed, !varying_.empty());
}

bool Sampler::scale_row(const Cell& start, double length, double least,
                        std::span<float> steps) const {
  const float* speeds = speed_.row_at(start[1], start[2]);
  if (scale_ == 0 || !speeds) return false;
  const double scale = scale_, middle = inverse_ ? 1 / (scale * length) : scale * length;
  const auto low = static_cast<float>(2 * std::clamp(middle * least, kSlowest, kFastest)),
             high = static_cast<float>(std::min(middle / least, kFastest) / 2);
  int plain = 0;
  for (const float speed : std::span(speeds, steps.size())) plain += (speed > low) & (speed < high);
  if (plain < std::ssize(steps)) return false;
  const bool inverse = inverse_;
  for (std::size_t i = 0; i < steps.size(); ++i)
    steps[i] = static_cast<float>((inverse ? scale * speeds[i] : scale / speeds[i]) * length);
  return true;
}

void Sampler::make_row(int size) {
  const std::vector<float> column(size + kWidestVector);
  row_ = {size, {}, column, std::vector(count_, column)};
  row_.parameters[static_cast<int>(given_.speed)] = column;
  for (const Parameter parameter : given_.others)
    row_.parameters[static_cast<int>(parameter)].assign(column.size(),
                                                        static_cast<float>(sample_[parameter]));
}

const SampleRow* Sampler::visit_row(const Cell& start, int size) {
  if (uniform_anisotropy_ || !given_.convert_row) return nullptr;
  if (row_.size != size) make_row(size);
  const auto read = [&](Parameter parameter, const FieldReader& field) {
    field.read_row(start[1], start[2],
                   std::span(row_.parameters[static_cast<int>(parameter)]).first(size));
  };
  read(given_.speed, speed_);
  for (const auto& [parameter, field] : varying_) read(parameter, field);
  given_.convert_row(row_);
  return &row_;
}

/// `changed` says whether any parameter but the speed has, since the last call.
double Sampler::convert(const Cell& cell, double speed, bool changed) {
  changed |= std::exchange(sample_[given_.speed], speed) != speed || slowness_ == 0;
  if (!changed) return slowness_;
  slowness_ = 0;
  try {
    check();
    slowness_ = given_.convert(sample_, coefficients_);
    if (!std::ranges::all_of(std::span(coefficients_).first(count_),
                             [](double entry) { return std::abs(entry) < 1e12; }))
      fail("the anisotropy is beyond any real medium's; check these values");
  } catch (const Error& error) {
    std::vector<std::string> values{text(name_of(given_.speed), "=", brief(speed))};
    for (const Parameter p : given_.others)
      values.push_back(text(name_of(p), "=", brief(sample_[p])));
    const GridData& grid = GridData::of(model_.grid());
    fail("at ", grid.describe(grid.point(cell.cast<double>())), " (", joined(values),
         "): ", error.what());
  }
  if (uniform_anisotropy_ && (inverse_ || quantity_ == Quantity::speed))
    scale_ = inverse_ ? slowness_ / speed : slowness_ * speed;
  return slowness_;
}

}  // namespace ngspm::detail

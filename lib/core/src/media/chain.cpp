#include "media/chain.hpp"

#include "media/layering.hpp"
#include "support/text.hpp"

namespace ngspm::detail {

Chain::Chain(const Model& whole, int layer, const Medium& medium)
    : whole_(whole),
      model_(Layering::layer_of(whole, layer)),
      layer_(layer),
      medium_(medium),
      given_(parameterization_of(model_, medium.wave)),
      count_(given_.hamiltonian == Hamiltonian::isotropic ? 0 : medium.coefficient_count()) {
  if (given_.hamiltonian == Hamiltonian::function)
    fail(
        "a speed function has no parameters to differentiate by; describe the medium with "
        "parameters");
  for (const Parameter p : parameters()) readers_.emplace_back(p, FieldReader(model_, p));
}

std::vector<Parameter> Chain::parameters() const {
  std::vector<Parameter> read = given_.others;
  read.insert(read.begin(), given_.speed);
  return read;
}

bool Chain::depends_on(Parameter parameter) const {
  return parameter == Parameter::slowness ||
         std::ranges::count(readers_, parameter, &Reader::first) > 0;
}

Chain::Rates Chain::at(int record, const Cell& cell, Parameter parameter) const {
  std::optional<Carry> carry;
  if (medium_.strata)
    carry.emplace(*medium_.strata, medium_.lattice, layer_, cell, readers_[0].second);
  Rates rates;
  if (parameter == Parameter::slowness) {
    rates.slowness = medium_.unit_length / medium_.slowness(record);
  } else {
    Sample sample = read(cell, carry);
    Rock rock = convert(sample);
    if (carry && std::isnan(rock.slowness)) {  // as the medium was prepared
      carry = carry->flattened();
      rock = convert(sample = read(cell, carry));
    }
    require_unchanged(record, cell, rock);
    differentiate(sample, rock, parameter, rates);
  }
  rates.taps[0] = {medium_.geometry.node_at(cell), 1};
  if (carry) add_taps(record, *carry, parameter, rates);
  return rates;
}

Chain::Rock Chain::convert(const Sample& sample) const {
  Rock rock{kNaN, {}};
  try {
    rock.slowness = std::log(given_.convert(sample, rock.coefficients));
  } catch (const Error&) {
    rock.slowness = kNaN;
  }
  return rock;
}

Sample Chain::read(const Cell& cell, const std::optional<Carry>& carry) const {
  Sample sample;
  for (const auto& [p, field] : readers_) {
    sample[p] = carry ? carried_value(*carry, field, cell, Layering::of(whole_).sets(layer_, p))
                      : field(cell[0], cell[1], cell[2]);
  }
  return sample;
}

/// A model may look at memory that an inversion has since updated.
void Chain::require_unchanged(int record, const Cell& cell, const Rock& rock) const {
  constexpr double kTolerance = 2e-3;
  bool same = std::abs(rock.slowness - std::log(medium_.slowness(record) / medium_.unit_length)) <=
              kTolerance;
  for (int n = 0; n < count_; ++n) {
    const double own = medium_.coefficients[record][n];
    same = same && std::abs(rock.coefficients[n] - own) <= kTolerance * (1 + std::abs(own));
  }
  if (same) return;
  fail("at ", medium_.geometry.describe(medium_.geometry.point(cell.cast<double>())),
       " the model is no longer the one that the solver was made from; take the sensitivities "
       "before updating its arrays");
}

double Chain::step_for(const Sample& sample, Parameter parameter) const {
  constexpr double kShare = 1e-4;
  switch (quantity_of(parameter)) {
    case Quantity::ratio:
      return kShare;
    case Quantity::angle:
      return 20 * kShare / kDegree;  // their sines have single precision
    case Quantity::density:
      return kShare * sample[parameter];
    default:
      return kShare * speed_in(sample, given_.speed);  // which has this parameter's unit
  }
}

/// By central differences, or on one side where the other is no rock or turns an axis end for end.
void Chain::differentiate(Sample& sample, const Rock& rock, Parameter parameter,
                          Rates& rates) const {
  const double value = sample[parameter], step = step_for(sample, parameter);
  std::array<Rock, 2> sides;
  double span = 0;
  for (int n = 0; n < 2; ++n) {
    sample[parameter] = n == 0 ? value + step : value - step;
    sides[n] = convert(sample);
    const bool flips = quantity_of(parameter) == Quantity::angle && count_ == 5 &&
                       std::hypot(sides[n].coefficients[0] - rock.coefficients[0],
                                  sides[n].coefficients[1] - rock.coefficients[1]) > 1;
    if (std::isnan(sides[n].slowness) || flips) {
      sides[n] = rock;
    } else {
      span += step;
    }
  }
  if (span == 0) return;
  rates.slowness = (sides[0].slowness - sides[1].slowness) / span;
  for (int n = 0; n < count_; ++n)
    rates.coefficients[n] = (sides[0].coefficients[n] - sides[1].coefficients[n]) / span;
}

void Chain::add_taps(int record, const Carry& carry, Parameter parameter, Rates& rates) const {
  const bool slowness = parameter == Parameter::slowness;
  const FieldReader& field =
      (slowness ? readers_.begin() : std::ranges::find(readers_, parameter, &Reader::first))
          ->second;
  const std::array<Carry::Tap, 3> taps = carry.taps(field);
  for (int n = 0; n < 3; ++n) {
    const auto& [cell, weight] = taps[n];
    rates.taps[n] = {medium_.geometry.node_at(cell), weight};
    if (!slowness || weight == 0) continue;
    // The speed is carried, and not the slowness.
    const double part = field(cell[0], cell[1], cell[2]) / carry.value(field) *
                        medium_.slowness(record) / medium_.slowness(medium_.record(layer_, cell));
    if (std::isfinite(part)) rates.taps[n].weight *= part;
  }
}

}  // namespace ngspm::detail

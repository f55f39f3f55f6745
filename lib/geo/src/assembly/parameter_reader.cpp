#include "assembly/parameter_reader.hpp"

#include <algorithm>

#include "assembly/doubts.hpp"
#include "assembly/layered_reader.hpp"
#include "resample/terrain.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

using enum Parameter;

bool is_coefficient(Parameter parameter) {
  return family_of(parameter) == Family::azimuthal && quantity_of(parameter) == Quantity::speed;
}

Blend blend_for(Parameter parameter) {
  switch (quantity_of(parameter)) {
    case Quantity::speed:
      return is_coefficient(parameter) ? Blend::linear : Blend::speed;
    case Quantity::slowness:
      return Blend::slowness;
    case Quantity::angle:
      return parameter == azimuth ? Blend::full_turn : Blend::half_turn;
    default:
      return Blend::linear;
  }
}

/// Such a model has its speeds in feet too. A CRS in feet says nothing of them.
bool has_depths_in_feet(const Input& input) {
  if (!input.variable || !input.variable->layout.has_depth()) return false;
  const double feet = metres_in(input.variable->layout.depth().units).value_or(0) / 0.3048;
  return std::abs(feet - 1) < 1e-4 || std::abs(feet - 1000) < 0.1;
}

bool declares_jumps(const Input& input) {
  if (!input.variable || !input.variable->layout.has_depth()) return false;
  const Coordinate& z = input.variable->layout.depth();
  return !z.edges.empty() || std::ranges::adjacent_find(z.values) != z.values.end();
}

}  // namespace

/// Terms that may be near zero follow the parameter that they belong with. An angle that is typed
/// is in degrees.
std::string ParameterReader::infer_unit(Parameter parameter, const Input& input,
                                        const Sizes& sizes) const {
  const Quantity quantity = quantity_of(parameter);
  const Parameter leading = leading_parameter(inputs_);
  const Input& speed = inputs_.at(leading).absolute();
  const bool follows = is_coefficient(parameter) || quantity == Quantity::stiffness ||
                       quantity == Quantity::slowness_squared;
  if (follows && parameter != leading && quantity_of(leading) == quantity) return speed.unit;
  if (quantity == Quantity::angle && !input.variable) return si_unit(quantity);
  const Backdrop backdrop{!target_.has_depth(), target_.axes[0].span() * target_.axes[0].metres,
                          has_depths_in_feet(input) || (&input != &speed && speed.unit == "ft/s"),
                          parameter != velocity || declared_wave(inputs_) != DeclaredWave::none};
  return unit_by_size(name_of(parameter), quantity, sizes, backdrop, files_.options().notes());
}

/// Neither a mark for nodata nor a wrong label may pass for a speed.
void ParameterReader::check_speeds(const std::string& name, const Input& input,
                                   const Sizes& sizes) const {
  const double factor = factor_to_si(input.unit, Quantity::speed).value_or(0);
  if (!input.variable || files_.is_ours(input.path)) return;
  files_.check_fill(name, input, sizes, factor);
  if (is_wave_speed(sizes.typical * factor) || !files_.units().given().of_speed(name).empty())
    return;
  ask(text(name, " is about ", brief(sizes.typical), " ", input.unit, ", which is no wave's speed"),
      {{"m/s", text("give `units` ", name, "=m/s"), Fit::odd},
       {input.unit, text("give `units` ", name, "=", input.unit), Fit::odd}});
}

/// The `scale` comes first, since angles and speeds are blended by their values.
ParameterReader::Samples ParameterReader::read(const Input& input, Blend blend, double scale,
                                               const std::string& below, bool continuous) const {
  Samples samples{{static_cast<float>(input.constant * scale)}, {}};
  samples.sizes = Sizes::of(samples.values);
  if (!input.variable) return samples;
  const Variable own = measured(*input.variable, samples.sizes);
  Variable variable = own;
  variable.read = [&](const Window& window) {
    std::vector<float> values = own.read(window);
    for (float& value : std::span(values).first(scale == 1 ? 0 : values.size()))
      value = static_cast<float>(value * scale);
    return values;
  };
  const ReadOptions& given = options_.rest;
  const Resampling how{
      blend, !ground_.empty() || !given.depth_range.empty() || given.extent.size() == 4,
      [&](const std::string& loss) { files_.options().note(text(input.origin(), ": ", loss)); },
      given.interpolation.value()};
  samples.values = onto_grid({input.path, &variable, 0, {}}, how, below, continuous);
  for (double* size : {&samples.sizes.least, &samples.sizes.typical, &samples.sizes.most})
    *size *= std::abs(scale);
  return samples;
}

/// A `continuous` input, like that of one layer, jumps only where its file says so.
std::vector<float> ParameterReader::onto_grid(const Input& input, const Resampling& how,
                                              const std::string& below, bool continuous) const {
  const auto onto = [&](const Layout& layout) {
    return files_.read_onto(*input.variable, input.path, layout, how);
  };
  if (options_.from_ground && input.variable->layout.has_depth())
    return hang_from_ground(onto, target_, ground_, how);
  if (!target_.has_depth() || ((continuous || !below.empty()) && !declares_jumps(input)))
    return onto(target_);
  const LayeredReader layers(files_, target_, ground_, horizons_);
  return below.empty() ? layers.read(input, how) : layers.read_below(below, input, how);
}

std::vector<float> ParameterReader::read_in_si(Parameter parameter, Input& input,
                                               const std::string& below) const {
  if (input.reference) return read_perturbed(parameter, input, below);
  if (input.unit.empty()) input.unit = files_.units().unit_of(parameter, input.variable);
  const char* name = name_of(parameter);
  const bool inverse = blend_for(parameter) == Blend::speed &&  // a speed's file holds a slowness
                       factor_to_si(input.unit, Quantity::slowness);
  const Quantity quantity = inverse ? Quantity::slowness : quantity_of(parameter);
  // Angles are blended as degrees.
  const double first =
      quantity == Quantity::angle ? factor_to_si(input.unit, quantity).value_or(1) : 1;
  Samples samples = read(input, inverse ? Blend::slowness : blend_for(parameter),
                         first * options_.scale_of(name), below);
  in_file(input.variable ? input.path : "`parameters`", [&] {
    files_.check_fill(name, input, samples.sizes);
    if (input.unit.empty()) input.unit = infer_unit(parameter, input, samples.sizes);
    if (quantity == Quantity::speed) check_speeds(name, input, samples.sizes);
  });
  const std::optional<double> whole = factor_to_si(input.unit, quantity);
  if (!whole) refuse_unit(parameter, input, samples.values);
  const double factor = *whole / first;
  if (factor == 1 && !inverse) return std::move(samples.values);
  for (float& value : samples.values)
    value = static_cast<float>(inverse ? 1 / (value * factor) : value * factor);
  return std::move(samples.values);
}

/// v = v0 (1 + dv), or v0 + dv if dv has the unit of a speed. The reference alone jumps at its
/// horizons, unless the perturbation's file says that it does too.
std::vector<float> ParameterReader::read_perturbed(Parameter parameter, Input& input,
                                                   const std::string& below) const {
  const std::string& name = input.perturbation;
  const auto fits = [](const std::string& unit) {
    return factor_to_si(unit, Quantity::ratio) || factor_to_si(unit, Quantity::speed);
  };
  if (input.unit.empty()) input.unit = files_.units().given().of(name);
  if (input.unit.empty() && input.variable) input.unit = input.variable->declared_unit(fits);
  const Samples read_change = read(input, Blend::linear, options_.scale_of(name), below, true);
  const std::vector<float>& change = read_change.values;
  in_file(input.variable ? input.path : "`parameters`", [&] {
    check_speeds(name, input, read_change.sizes);
    if (input.unit.empty())
      input.unit = unit_of_perturbation(name, read_change.sizes, files_.options().notes());
  });
  const std::optional<double> added = factor_to_si(input.unit, Quantity::speed),
                              share = factor_to_si(input.unit, Quantity::ratio);
  if (!added && !share)
    fail(input.origin(), ": '", input.unit, "' is no unit of ", name, "; give `units` ", name,
         "=%");
  std::vector<float> speeds = read_in_si(parameter, *input.reference, below);
  speeds.resize(std::max(speeds.size(), change.size()), speeds[0]);
  if (input.variable) require_covered(input, speeds, change);
  for (std::size_t n = 0; n < speeds.size(); ++n) {
    const double dv = change[change.size() > 1 ? n : 0] * (added ? *added : *share * speeds[n]);
    if (dv <= -speeds[n] && speeds[n] > 0)
      fail(input.origin(), ": a perturbation of ", brief(change[change.size() > 1 ? n : 0]), " ",
           input.unit, " leaves no speed; check its unit, or declare nodata with `nodata`");
    if (speeds[n] != 0) speeds[n] += static_cast<float>(dv);  // a fluid stays one
  }
  return speeds;
}

std::vector<float> ParameterReader::read_ratio(const std::string& name, Input& input) const {
  if (is_percent(input.unit) || (input.variable && is_percent(input.variable->units)))
    fail(input.origin(), ": ", name, " is in per cent; give the ratio itself");
  input.unit = "1";
  return read(input, Blend::linear, options_.scale_of(name), "").values;
}

}  // namespace ngspm::detail

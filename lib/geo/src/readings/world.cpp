#include "readings/world.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numbers>

#include "units/units.hpp"

namespace ngspm::detail {
namespace {

constexpr double kBeyondRock = 20e3;  // P has 18 km/s in diamond
constexpr double kSlowestSoil = 20;   // for S in peat; only waves on shallow water are slower
constexpr double kFastestPn = 9e3;    // and so the fastest wave that a map shows
constexpr double kMantleP = 7.5e3;    // which nothing reaches above the thinnest crust
constexpr double kThinnestCrust = 5e3;
constexpr double kLight = 3e8, kSlowestRadar = 3e7;  // in air, and in water

/// Rock stiffens with depth, so a model of this depth has a typical speed of at least this. The
/// figures lie a little under the median S speed of such a depth of basin, crust or mantle.
double least_speed_for(double depth) {
  constexpr std::array kDepths{3e3, 10e3, 30e3, 100e3, 300e3, 1000e3};
  constexpr std::array kSpeeds{0.0, 1500.0, 2400.0, 3300.0, 4200.0, 4800.0};
  const auto n = std::ranges::upper_bound(kDepths, depth) - kDepths.begin();
  if (n == 0 || n == std::ssize(kDepths)) return n == 0 ? 0 : kSpeeds.back();
  return std::lerp(kSpeeds[n - 1], kSpeeds[n],
                   std::log(depth / kDepths[n - 1]) / std::log(kDepths[n] / kDepths[n - 1]));
}

Fit fit_of_speed(double speed, bool radar_unit, const Backdrop& backdrop) {
  const double radar_reach = backdrop.map ? 500 : 5000;  // the latter in ice
  if (radar_unit && speed >= kSlowestRadar && speed <= kLight)
    return usual_if(!backdrop.seismic && backdrop.width < radar_reach);
  if (speed > kBeyondRock) return Fit::impossible;
  if (backdrop.map && speed > kMantleP && backdrop.width < 10 * kThinnestCrust) return Fit::odd;
  return usual_if(speed >= kSlowestSoil && speed <= (backdrop.map ? kFastestPn : kFastestRock));
}

struct Candidate {
  const char* unit;
  Fit fit;
};

/// Each unit with the best fit that it can have: one that is seldom used is never more than odd.
std::vector<Candidate> units_of_speed(Quantity quantity, const Backdrop& backdrop) {
  constexpr Fit kUsual = Fit::usual;
  switch (quantity) {
    case Quantity::speed:
      return {{backdrop.feet ? "ft/s" : "m/s", kUsual}, {"km/s", kUsual}, {"m/ns", kUsual}};
    case Quantity::slowness:
      return {{backdrop.feet ? "s/ft" : "s/m", kUsual}, {"s/km", kUsual}, {"us/ft", Fit::odd}};
    case Quantity::slowness_squared:
      return {{"s2/m2", kUsual}, {"s2/km2", kUsual}};
    default:
      return {{"Pa", kUsual}, {"GPa", kUsual}, {"MPa", Fit::odd}};
  }
}

std::vector<Candidate> candidates_for_speed(Quantity quantity, const Sizes& sizes,
                                            const Backdrop& backdrop) {
  std::vector<Candidate> candidates = units_of_speed(quantity, backdrop);
  for (auto& [unit, fit] : candidates) {
    const double factor = factor_to_si(unit, quantity).value_or(kNaN);
    fit = std::min(fit, fit_of_speed(implied_speed(quantity, sizes.typical * factor),
                                     among(unit, "m/s m/ns s/m"), backdrop));
  }
  if (quantity == Quantity::speed && backdrop.feet && sizes.typical < 30)
    candidates.push_back({"kft/s", Fit::usual});
  // Only the lower mantle has over 9000 m/s, and sediments and salt have that many ft/s.
  if (quantity == Quantity::speed && !backdrop.feet && sizes.most > kFastestPn &&
      sizes.typical > 4500 && sizes.typical < 2 * kFastestRock)
    candidates.push_back({"ft/s", usual_if(candidates[0].fit == Fit::usual)});
  return candidates;
}

std::vector<Candidate> candidates_for(const std::string& name, Quantity quantity,
                                      const Sizes& sizes, const Backdrop& backdrop) {
  switch (quantity) {
    case Quantity::ratio: {
      // Thomsen's largest epsilon is 1.22, in a crystal. A front folds from an anisotropy of 1/3.
      const double most = name == "anisotropy" ? 1.0 / 3 : 1.25;
      return {{"fraction", usual_if(sizes.typical <= most && sizes.most <= 2 * most)},
              {"%", Fit::odd}};
    }
    case Quantity::angle: {
      const double turn = (name == "tilt" ? 1.001 : 2.001) * std::numbers::pi;
      return {{"degree", Fit::usual},
              {"rad", sizes.most <= turn && !sizes.whole ? Fit::usual : Fit::impossible}};
    }
    case Quantity::density:
      return {{"kg/m3", usual_if(sizes.typical >= 30)}, {"g/cm3", usual_if(sizes.typical < 30)}};
    default:
      return candidates_for_speed(quantity, sizes, backdrop);
  }
}

/// Such as -999, 9999, -999.25, -32768 or 1e30.
bool marks_nodata(double value) {
  const double size = std::floor(std::abs(value)), digits = std::log10(size + 1);
  return (size >= 999 && digits == std::round(digits)) || size == 32767 || size == 32768 ||
         size == 65535 || size >= 1e20;
}

/// Whether there are other values than this one, and none within a tenth of it.
bool stands_apart(float value, std::span<const float> samples) {
  const auto is_other = [&](float sample) { return std::abs(sample - value) > 0; };
  const auto is_near = [&](float sample) {
    return is_other(sample) && std::abs(sample - value) < std::abs(value) / 10;
  };
  return std::ranges::any_of(samples, is_other) && std::ranges::none_of(samples, is_near);
}

std::string choose_unit(const std::string& name, const Sizes& sizes,
                        const std::vector<Candidate>& candidates, const Note& note) {
  std::vector<Reading> readings;
  readings.reserve(candidates.size());
  for (const auto& [unit, fit] : candidates)
    readings.push_back({unit, text("give `units` ", name, "=", unit), fit});
  const std::string doubt = text(name, " is about ", brief(sizes.typical), ", and has no unit");
  return candidates[choose(doubt, readings, note)].unit;
}

}  // namespace

double implied_speed(Quantity quantity, double value) {
  return quantity == Quantity::speed       ? value
         : quantity == Quantity::slowness  ? 1 / value
         : quantity == Quantity::stiffness ? std::sqrt(value / 2500)
                                           : 1 / std::sqrt(value);
}

Sizes implied_speeds(Quantity quantity, const Sizes& sizes) {
  const auto [least, most] =
      std::minmax({implied_speed(quantity, sizes.least), implied_speed(quantity, sizes.most)});
  return {least, implied_speed(quantity, sizes.typical), most, false};
}

Sizes Sizes::of(std::span<const float> samples) {
  constexpr std::size_t kEnough = 4099;  // for a median; a prime, so as not to follow the rows
  float least = HUGE_VALF, low = HUGE_VALF, high = -HUGE_VALF;
  std::size_t count = 0;
#pragma omp simd reduction(min : least, low) reduction(max : high) reduction(+ : count)
  for (std::size_t n = 0; n < samples.size(); ++n) {  // NOLINT(modernize-loop-convert)
    const float sample = samples[n], size = std::abs(sample);
    const bool counts = std::isgreater(size, 0.0F) && std::isless(size, HUGE_VALF);
    least = std::min(least, counts ? size : HUGE_VALF);
    low = std::min(low, counts ? sample : HUGE_VALF);
    high = std::max(high, counts ? sample : -HUGE_VALF);
    count += counts;
  }
  if (count == 0) return {kNaN, kNaN, kNaN, true};
  const float extreme = high >= -low ? high : low;
  std::vector<float> some{least, std::abs(extreme)};
  for (std::size_t n = 0; n < samples.size(); n += count / kEnough + 1) {
    if (std::isnormal(samples[n])) some.push_back(std::abs(samples[n]));
  }
  const auto middle = some.begin() + std::ssize(some) / 2;
  std::ranges::nth_element(some, middle);
  const bool whole = std::ranges::all_of(some, [](float size) { return size == std::round(size); });
  Sizes sizes{least, *middle, std::abs(extreme), whole, extreme};
  for (const float end : {low, high}) {
    if (marks_nodata(end) && stands_apart(end, samples)) sizes.fill = end;
  }
  return sizes;
}

Fit Piece::fit() const {
  constexpr double kEarthRound = 40.1e6, kEarthRadius = 6.4e6;
  if (reach > kEarthRound || depth > kEarthRadius || depth > 1000 * width) return Fit::impossible;
  // A chord of 1500 km lies 44 km below its arc, so nobody takes more than that as flat.
  const bool too_large = flat && (width > 1500e3 || depth > kDeepestQuake);
  const bool too_slow = depth > 0 && speeds.typical < least_speed_for(depth);
  const bool too_fast = (speeds.typical > kMantleP && depth < kThinnestCrust) ||
                        (speeds.least > 3000 && speeds.most > 7000 && depth < 200);
  // Under water or rock, speeds take hundreds of metres to double.
  const bool too_steep = speeds.least > 1400 && speeds.most > 2 * speeds.least && depth < 15;
  // Only a model round a well is much deeper than wide, and only one of soil is a mere sheet.
  const bool shaft = depth > (depth < 10e3 ? 50 : 5) * width;
  const bool sheet = width > (depth < 15 ? 100 : 300) * depth && speeds.typical > 2000;
  return usual_if(!too_large && !too_slow && !too_fast && !too_steep && !shaft && !sheet);
}

std::string unit_by_size(const std::string& name, Quantity quantity, const Sizes& sizes,
                         const Backdrop& backdrop, const Note& note) {
  if (std::isnan(sizes.typical)) return si_unit(quantity);
  // Fractions and degrees are too usual to be worth a note.
  const bool plain = quantity == Quantity::ratio || quantity == Quantity::angle;
  const std::string unit = choose_unit(name, sizes, candidates_for(name, quantity, sizes, backdrop),
                                       plain ? Note() : note);
  return plain ? si_unit(quantity) : unit;
}

/// No fraction reaches 1, and no anomaly 1 km/s.
std::string unit_of_perturbation(const std::string& name, const Sizes& sizes, const Note& note) {
  if (std::isnan(sizes.typical)) return "%";
  const Fit small = sizes.most < 1 ? Fit::usual : Fit::impossible;
  return choose_unit(name, sizes, {{"%", Fit::usual}, {"fraction", small}, {"km/s", small}}, note);
}

void require_no_fill(const std::string& name, const Sizes& sizes, double factor) {
  const bool beyond = sizes.most * factor > kBeyondRock && sizes.least * factor < kFastestRock;
  if (std::isnan(sizes.fill) && !beyond) return;
  std::array<char, 32> digits{};
  std::to_chars(digits.begin(), digits.end(),
                static_cast<float>(std::isnan(sizes.fill) ? sizes.extreme : sizes.fill));
  const std::string value = digits.data();
  ask(text(name, " has values of ", value, ", far from its others"),
      {{"a mark of nodata", "give `nodata` " + value, Fit::usual},
       {"true values", "give `nodata` nan", Fit::usual}});
}

double unit_of_ground(double low, double high, double usual, bool crustal) {
  const Fit km = may_be_km_high(low, high) && crustal ? Fit::usual : Fit::impossible;
  const std::size_t chosen =
      choose(text("its heights from ", brief(low), " to ", brief(high), " have no unit"),
             {{"m", "give `units` ground=m", usual_if(usual != 1000)},
              {"km", "give `units` ground=km", km}});
  return chosen == 1 ? 1000 : usual == 1000 ? 1 : usual;
}

void require_like_span(const std::string& axis, double span, double model_span, double metres) {
  const double other = metres == 1000 ? 1 : 1000, ratio = span * other / (model_span * metres);
  if (!(metres > 0 && ratio > 0.3 && ratio < 10)) return;
  const auto reading = [&](double unit) {
    const std::string name = length_unit_name(unit);
    return Reading{text(brief(span), " ", name), text("label it ", axis, "_", name), Fit::odd};
  };
  ask(text("its ", axis, " has no unit, and the model's spans ", brief(model_span), " ",
           length_unit_name(metres)),
      {reading(metres), reading(other)});
}

bool is_wave_speed(double speed) {
  return !(speed > kBeyondRock) || (speed > kSlowestRadar / 3 && speed < 1.01 * kLight);
}

}  // namespace ngspm::detail

#include "units/units.hpp"

#include <algorithm>
#include <cmath>

#include "base/words.hpp"

namespace ngspm::detail {
namespace {

/// Lower case, with "per" as a slash and without what only separates: "km s^-1" becomes "kms-1".
std::string plain(const std::string& unit) {
  std::string result = lower(unit);
  for (const auto& [from, to] : {std::pair{" per ", "/"},
                                 {"_per_", "/"},
                                 {"seconds", "s"},
                                 {"second", "s"},
                                 {"sec", "s"},
                                 {"µ", "u"}}) {
    if (const auto at = result.find(from); at != std::string::npos)
      result.replace(at, std::string(from).size(), to);
  }
  std::erase_if(result, [](char c) {
    return std::string_view(" ._*^()[]{}").find(c) != std::string_view::npos;
  });
  return result;
}

std::optional<double> look_up(const std::string& unit,
                              std::initializer_list<std::pair<const char*, double>> table) {
  for (const auto& [name, factor] : table) {
    if (unit == name) return factor;
  }
  return std::nullopt;
}

constexpr const char* kUpward = "upward upwards up asl amsl abovesealevel";
constexpr const char* kDownward = "downward downwards down bsl belowsealevel";

/// A plain unit without the one of these words that it ends in; empty if it ends in none.
std::string before_ending(const std::string& name, const char* endings) {
  for (const std::string& ending : split(endings, ' ')) {
    if (name.ends_with(ending)) return name.substr(0, name.size() - ending.size());
  }
  return "";
}

std::optional<double> plain_metres(const std::string& name) {
  if (among(name, "m meter meters metre metres")) return 1;
  if (among(name, "km kilometer kilometers kilometre kilometres")) return 1000;
  if (among(name, "ft foot feet")) return 0.3048;
  if (among(name, "ussurveyfoot ussurveyfeet us-ft ftus")) return 1200.0 / 3937;
  return look_up(name, {{"cm", 0.01}, {"mm", 0.001}, {"kft", 304.8}});
}

/// The size in m/s of a length over a time, as "km/s" or "m/ns"; or with `inverse`, in s/m of a
/// time over a length.
std::optional<double> quotient(const std::string& name, bool inverse) {
  const std::size_t slash = name.find('/');
  if (slash == std::string::npos) return std::nullopt;
  const std::string over = name.substr(0, slash), under = name.substr(slash + 1);
  const std::optional<double> metres = plain_metres(inverse ? under : over),
                              seconds = seconds_in(inverse ? over : under);
  if (!metres || !seconds) return std::nullopt;
  return inverse ? *seconds / *metres : *metres / *seconds;
}

/// Metres in the length that stands between one of these starts and ends.
std::optional<double> length_between(
    const std::string& unit, std::initializer_list<std::pair<std::string, std::string>> forms) {
  for (const auto& [start, end] : forms) {
    if (unit.size() <= start.size() + end.size() || !unit.starts_with(start) ||
        !unit.ends_with(end))
      continue;
    const std::optional<double> metres =
        metres_in(unit.substr(start.size(), unit.size() - start.size() - end.size()));
    if (metres > 0) return metres;
  }
  return std::nullopt;
}

std::optional<double> power(std::optional<double> base, double exponent) {
  return base ? std::optional(std::pow(*base, exponent)) : std::nullopt;
}

}  // namespace

std::optional<double> metres_in(const std::string& unit) {
  const std::string name = plain(unit);
  if (name.starts_with("deg")) return 0;
  if (const std::optional<double> metres = plain_metres(name)) return metres;
  return plain_metres(before_ending(name, counts_upward(unit) ? kUpward : kDownward));
}

bool counts_upward(const std::string& unit) {
  return plain_metres(before_ending(plain(unit), kUpward)).has_value();
}

bool counts_downward(const std::string& unit) {
  return plain_metres(before_ending(plain(unit), kDownward)).has_value();
}

bool counts_backward(const std::string& unit) {
  const std::string name = plain(unit);
  return name.starts_with("deg") && (name.ends_with('w') || name.ends_with("west") ||
                                     name.ends_with("south") || name == "degreess");
}

std::optional<double> seconds_in(const std::string& unit) {
  const std::string name = plain(unit);
  if (among(name, "min minute minutes")) return 60;
  if (among(name, "h hr hour hours")) return 3600;
  if (among(name, "day days")) return 86400;
  if (among(name, "ms millis")) return 1e-3;
  if (among(name, "us micros")) return 1e-6;
  return look_up(name, {{"s", 1}, {"ns", 1e-9}, {"nanos", 1e-9}});
}

std::string length_unit_name(double metres) {
  for (const char* name : {"m", "km", "ft", "US_survey_foot", "cm", "mm"}) {
    if (std::abs(metres_in(name).value_or(0) / metres - 1) < 1e-9) return name;
  }
  return text(metres, " m");
}

std::optional<double> factor_to_si(const std::string& unit, Quantity quantity) {
  const std::string name = plain(unit);
  switch (quantity) {
    case Quantity::speed:
      if (const std::optional<double> factor = quotient(name, false)) return factor;
      if (const auto metres = length_between(name, {{"", "ns-1"}})) return 1e9 * *metres;
      return length_between(name, {{"", "s-1"}, {"", "ps"}});
    case Quantity::slowness:
      if (const std::optional<double> factor = quotient(name, true)) return factor;
      return power(length_between(name, {{"s", "-1"}}), -1);
    case Quantity::slowness_squared:
      return power(length_between(name, {{"s2/", "2"}, {"s2", "-2"}}), -2);
    case Quantity::angle:
      if (name.starts_with("deg") || name == "°") return 1;
      return name.starts_with("rad") ? std::optional(180 / std::numbers::pi) : std::nullopt;
    case Quantity::stiffness:
      return look_up(name, {{"pa", 1}, {"kpa", 1e3}, {"mpa", 1e6}, {"gpa", 1e9}});
    case Quantity::density:
      return look_up(name,
                     {{"kg/m3", 1}, {"kgm-3", 1}, {"g/cm3", 1e3}, {"gcm-3", 1e3}, {"g/cc", 1e3}});
    default:
      if (is_percent(unit)) return 0.01;
      return says_nothing(unit) ? 1 : look_up(name, {{"fraction", 1}});
  }
}

bool is_percent(const std::string& unit) {
  return unit.find('%') != std::string::npos || plain(unit).find("percent") != std::string::npos;
}

bool says_nothing(const std::string& unit) {
  return plain(unit).empty() || among(plain(unit), "1 - none unknown unitless dimensionless n/a");
}

}  // namespace ngspm::detail

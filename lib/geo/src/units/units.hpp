// Units as files spell them.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "media/parameters.hpp"

namespace ngspm::detail {

/// What the option `units` says. Each answer is empty if it says nothing.
struct GivenUnits {
  std::map<std::string, std::string> by_name;  ///< each axis by itself; all speeds under no name

  std::string of(const std::string& name) const {
    return by_name.contains(name) ? by_name.at(name) : "";
  }
  std::string of_speed(const std::string& name) const {
    return of(by_name.contains(name) ? name : "");
  }
};

/// Metres in a unit of length, 0 for degrees, and nothing for anything else. A length may say which
/// way it counts, as "km_downward" does.
std::optional<double> metres_in(const std::string& unit);

/// Whether a length says that it is a height, as "m a.s.l." does; or a depth.
bool counts_upward(const std::string& unit);
bool counts_downward(const std::string& unit);

/// Whether degrees are counted to the west or the south.
bool counts_backward(const std::string& unit);

/// Seconds in a unit of time, and nothing for anything else.
std::optional<double> seconds_in(const std::string& unit);

/// A name that metres_in() knows, or else one such as "20 m".
std::string length_unit_name(double metres);

/// The factor to SI units, or to degrees; nothing if the unit is not one of this quantity.
std::optional<double> factor_to_si(const std::string& unit, Quantity quantity);

/// Also as in "Vs perturbation (% deviation from ak135)".
bool is_percent(const std::string& unit);

/// Whether an attribute says nothing, as "", "1" or "unknown" do for a speed.
bool says_nothing(const std::string& unit);

}  // namespace ngspm::detail

#include "assembly/unit_choices.hpp"

#include <algorithm>
#include <cmath>

#include "assembly/relations.hpp"
#include "base/words.hpp"
#include "crs/crs.hpp"

namespace ngspm::detail {
namespace {

void set_unit(Coordinate& axis, const std::string& unit) {
  const std::optional<double> metres = metres_in(unit);
  if (!metres)
    fail("the axis ", axis.name, " has the unit '", unit,
         "', which is no length; give the right one with `units` xy=m or `units` z=km");
  axis.units = unit;
  axis.metres = *metres;
}

}  // namespace

UnitChoices::UnitChoices(const std::vector<std::string>& options) {
  for (const std::string& option : options) {
    auto [name, unit] = option.find('=') == std::string::npos
                            ? std::pair(std::string(), option)
                            : split_assignment(option, "`units`", "NAME=UNIT");
    name = lower(name);
    const bool axis = among(name, "x y z xy xz xyz");
    const Quantity quantity =
        perturbed_by(name) && !factor_to_si(unit, Quantity::speed) ? Quantity::ratio
        : axis || name.empty() || perturbed_by(name)               ? Quantity::speed
                                                     : quantity_of(parameter_named(name));
    if (!(axis ? metres_in(unit) : factor_to_si(unit, quantity))) {
      fail("`units` ", option, ": '", unit, "' is no unit of ", name.empty() ? "speed" : name,
           "; give one such as ", axis ? "m, km, ft or degrees" : si_unit(quantity));
    }
    given_.by_name[name] = unit;
    for (const char letter : axis ? name : "")
      given_.by_name.try_emplace(std::string(1, letter), unit);
  }
}

void UnitChoices::settle_horizontal(Layout& layout, int a, const std::string& chosen) const {
  Coordinate& axis = layout.axes[a];
  const char* degrees = layout.kind == Grid::Kind::section ? "degrees"
                        : a                                ? "degrees_north"
                                                           : "degrees_east";
  std::string unit = chosen.empty() ? axis.units : chosen;
  if (counts_backward(unit))
    fail("the axis ", axis.name, " is in ", unit, "; negate it, to count east and north");
  if (!layout.crs.empty() && !layout.radial) {
    const OGRSpatialReference crs = parse_crs(layout.crs);
    require_plain_degrees(crs);
    if (crs.IsDerivedGeographic())
      fail("a grid with a rotated pole cannot be read; warp it to EPSG:4326");
    const bool fits = metres_in(unit) && (metres_in(unit) == 0) == (crs.IsGeographic() != 0);
    if (!fits && !chosen.empty())
      fail("`units` gives ", chosen, " for ", axis.name, ", which does not fit its CRS, ",
           crs.GetName(), "; give `crs` too");
    if (!fits && !crs.IsGeographic()) {
      axis.metres = crs.GetLinearUnits();
      axis.units = length_unit_name(axis.metres);
      return;
    }
    if (!fits) unit = degrees;
  }
  axis.metres = kNaN;
  if (!unit.empty()) set_unit(axis, metres_in(unit) == 0 ? degrees : unit);
}

void UnitChoices::settle_declared(Layout& layout, bool own_file) const {
  for (int a = 0; a < layout.horizontal_axes(); ++a)
    settle_horizontal(layout, a, own_file ? given_.of(a ? "y" : "x") : "");
  if (layout.horizontal_axes() == 2 &&
      (layout.axes[0].metres == 0) != (layout.axes[1].metres == 0)) {
    fail(
        "one of x and y is in degrees and the other is not; give both with `units` xy=degrees or "
        "`units` xy=km");
  }
  if (!layout.has_depth()) return;
  const std::string unit =
      own_file && !given_.of("z").empty() ? given_.of("z") : layout.depth().units;
  layout.depth().metres = kNaN;
  if (!unit.empty()) set_unit(layout.depth(), unit);
  if (layout.depth().metres == 0)
    fail("the axis ", layout.depth().name,
         " is in degrees; give its length unit with `units` z=km");
}

std::string UnitChoices::unit_of(Parameter parameter, const Variable* variable) const {
  const std::string name = name_of(parameter);
  std::string unit =
      quantity_of(parameter) == Quantity::speed ? given_.of_speed(name) : given_.of(name);
  if (!unit.empty() || !variable) return unit;
  return variable->declared_unit([&](const std::string& found) {
    return factor_to_si(found, quantity_of(parameter)).has_value();
  });
}

}  // namespace ngspm::detail

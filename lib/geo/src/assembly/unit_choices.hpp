// The units that are declared: by an option first, and then by the file.
#pragma once

#include <string>

#include "dataset/dataset.hpp"
#include "media/parameters.hpp"
#include "units/units.hpp"

namespace ngspm::detail {

class UnitChoices {
 public:
  /// Each is NAME=UNIT for a parameter, a perturbation, x, y, z, xy or xyz; or a lone unit, for all
  /// speeds.
  explicit UnitChoices(const std::vector<std::string>& options = {});

  const GivenUnits& given() const { return given_; }

  /// Sets `metres` on the axes that the options, the file or the CRS decide, and NaN on the others.
  /// The options count only for the model's own file.
  void settle_declared(Layout& layout, bool own_file) const;

  /// The unit that an option gives, or else the variable's, if there is one; empty if neither says
  /// anything.
  std::string unit_of(Parameter parameter, const Variable* variable) const;

 private:
  void settle_horizontal(Layout& layout, int a, const std::string& chosen) const;

  GivenUnits given_;
};

}  // namespace ngspm::detail

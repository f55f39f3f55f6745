// A surface in a section, from a table or a vector line.
#pragma once

#include "crs/layout.hpp"
#include "dataset/dataset.hpp"

namespace ngspm::detail {

/// The values as the file has them, with what it says of their meaning.
struct Profile {
  std::string name, unit;         ///< of the values; either may be empty
  std::vector<double> x, values;  ///< x is in the section's unit, and never falls; NaN is a gap

  /// Reverses it if x runs backward.
  void turn_forward();

  /// At each of these places. Beyond its ends by more than `margin`, it is NaN.
  std::vector<double> at(const std::vector<double>& places, double margin) const;
};

/// `column` is the title of the values, which a table of two columns does not need.
Profile read_profile(const std::string& path, const std::string& column, const Layout& section,
                     const OpenOptions& options);

}  // namespace ngspm::detail

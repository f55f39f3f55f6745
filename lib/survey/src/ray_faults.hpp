#pragma once

#include <ngspm/traveltimes.hpp>

#include "base/words.hpp"

namespace ngspm::detail {

/// Counts the rays that a user should hear of.
class RayFaults {
 public:
  void count(const Grid& grid, const Ray& ray);
  void operator+=(const RayFaults& other);

  /// `hint` follows the note on the rays that have no path.
  void tell(const Note& note, const std::string& hint = "") const;

 private:
  std::size_t pathless_ = 0, grazing_ = 0;
};

}  // namespace ngspm::detail

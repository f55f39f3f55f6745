/// @file
/// Waves, and the arrivals that they make.
#pragma once

#include <ngspm/export.h>

#include <memory>
#include <string>

namespace ngspm {

namespace detail {
struct Itinerary;
}

/// Which wave to solve for.
enum class Wave {
  automatic,  ///< qP, or the only speed that the model has
  qP,         ///< the compressional wave
  qSV,        ///< the shear wave that is polarised in the plane of the symmetry axis
  qSH,        ///< the shear wave that is polarised across that plane
  S           ///< the shear wave of a medium that does not split it
};

/// Which arrival to solve for: the earliest path of one kind. docs/layers.md lists the codes.
class NGSPM_API Phase {
 public:
  /// Takes a wave such as "S", a name such as "PmP", or legs and events such as "P,reflect=moho,S".
  /// Throws Error for any other code, and for one that no path can follow.
  explicit Phase(const std::string& code);

  /// The code as it was given, without blanks.
  const std::string& code() const;

 private:
  friend struct detail::Itinerary;
  std::shared_ptr<const detail::Itinerary> itinerary_;
};

}  // namespace ngspm

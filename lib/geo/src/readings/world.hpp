// What a plausible piece of the world is, and so which units its numbers can have. Lengths are in
// metres and speeds in m/s. docs/defaults.md lists these limits for users.
#pragma once

#include <span>

#include "grid/grid_data.hpp"
#include "media/parameters.hpp"
#include "readings/readings.hpp"

namespace ngspm::detail {

inline constexpr double kFastestRock = 14e3;    ///< P has 13.7 km/s at the base of the mantle
inline constexpr double kDeepestQuake = 800e3;  ///< with room to spare: they end near 700 km
inline constexpr double kHighestPeak = 9e3, kDeepestTrench = 11e3;

/// Of some samples, leaving out zeros and nodata. The three sizes are NaN if there are no others.
struct Sizes {
  double least, typical, most;  ///< of the absolute values; `typical` is their median
  bool whole;                   ///< all are whole numbers
  double extreme = kNaN;        ///< the value of the greatest size, with its sign
  double fill = kNaN;  ///< one such as -9999 that stands apart from the others, if any does

  static Sizes of(std::span<const float> samples);
};

/// A model's extent under one reading. Whatever it lacks, or is not known, is NaN.
struct Piece {
  double width, depth;
  double reach;  ///< of its farthest corner from the origin of its coordinates
  Sizes speeds;
  bool flat;  ///< it is not on a globe

  Fit fit() const;
};

/// The speed that a speed, a slowness, its square or a stiffness in SI units stands for.
double implied_speed(Quantity quantity, double value);

/// The same for sizes.
Sizes implied_speeds(Quantity quantity, const Sizes& sizes);

/// What else is known of the model that a parameter belongs to.
struct Backdrop {
  bool map = false;
  double width = kNaN;
  bool feet = false;    ///< its depths or its other speeds are in feet
  bool seismic = true;  ///< a wave is named, so that it is not for radar
};

/// The unit of a parameter whose file gives none. `name` is what `units` calls it.
std::string unit_by_size(const std::string& name, Quantity quantity, const Sizes& sizes,
                         const Backdrop& backdrop, const Note& note);

/// The same for a perturbation.
std::string unit_of_perturbation(const std::string& name, const Sizes& sizes, const Note& note);

/// Throws Error if some values hold what may be a mark for nodata. If they are speeds, `factor`
/// leads to m/s.
void require_no_fill(const std::string& name, const Sizes& sizes, double factor = 0);

/// The length in metres of the unit of a ground, whose values reach from `low` to `high`.
double unit_of_ground(double low, double high, double usual, bool crustal);

/// An axis of a second file usually has the unit of the model's, which is `metres` long. Throws
/// Error if it would then be about a thousand times as long or as short as that.
void require_like_span(const std::string& axis, double span, double model_span, double metres);

/// Whether a speed is that of any seismic, water or radar wave.
bool is_wave_speed(double speed);

/// Whether elevations, from the least to the greatest, would be places on the Earth in km too.
inline bool may_be_km_high(double low, double high) {
  return (low != 0 || high != 0) && 1000 * low >= -kDeepestTrench && 1000 * high <= kHighestPeak;
}

}  // namespace ngspm::detail

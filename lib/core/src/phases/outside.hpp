// How the wave of a distant source enters the grid, from a section through a layered Earth.
#pragma once

#include "rays/solution.hpp"

namespace ngspm::detail {

/// Maps a model's places into that section, in which the source stands at distance zero.
class Outside {
 public:
  /// The arguments must outlive this.
  Outside(const Medium& model, const Medium& earth, const Point& source);

  /// In the section's coordinates. Throws Error if that is not deep or long enough.
  Point source() const;

  /// The section's last column that the model needs.
  double last_column() const;

  /// On the sides and the bottom, wherever this leg's wave goes in.
  std::vector<Seed> seeds(const Solution& leg) const;

 private:
  /// The section's index of a model's.
  Vector in_earth(const Vector& index) const;
  double distance_to(const Point& point) const;
  void add_seed(const Solution& leg, int node, std::vector<Seed>& seeds) const;

  const Medium &model_, &earth_;
  Point source_;
  double squash_ = 1;  ///< the tangent of the geocentric latitude over that of the geodetic
};

}  // namespace ngspm::detail

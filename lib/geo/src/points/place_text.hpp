// Which format a text of points is in.
#pragma once

#include <functional>

#include "points/places.hpp"

namespace ngspm::detail {

struct PlaceText {
  const Layout& model;
  std::string columns;  ///< as for read_place_table(), like `grounded`
  bool grounded = false;
  std::function<bool(const GivenPlace&)> is_over_model;  ///< whatever its depth
  Note note;

  /// With `sgt`, its name says that it is pyGIMLi's.
  std::vector<GivenPlace> read(std::string bytes, bool sgt) const;
};

}  // namespace ngspm::detail

// A layer's medium reaches to its surfaces and a little beyond. There it is carried on from the
// model's samples that lie in the layer itself, so that no sample from across a jump enters it.
#pragma once

#include "grid/strata.hpp"
#include "media/field_reader.hpp"

namespace ngspm::detail {

/// How one cell's values come from a layer's own samples.
class Carry {
 public:
  /// `speed` shows where the model has nodata.
  Carry(const Strata& strata, const Lattice& lattice, int layer, const Cell& cell,
        const FieldReader& speed);

  /// The value is the sum of weight times sample.
  struct Tap {
    Cell cell;
    double weight;
  };

  /// Along the straight line through the nearest samples. Its slope is the lesser of the two that
  /// three samples give, and zero if their signs differ. No value changes by more than a half.
  std::array<Tap, 3> taps(const FieldReader& field) const;
  double value(const FieldReader& field) const;

  /// The same, but with the nearest sample alone.
  Carry flattened() const;

 private:
  Cell nearest_, inward_ = Cell::Zero();
  int samples_ = 1;  ///< from the nearest one inward, up to 3
  int distance_ = 0;
};

/// A field that is given for the layer alone has no jump at its surfaces, and holds beyond them.
inline double carried_value(const Carry& carry, const FieldReader& field, const Cell& cell,
                            bool layers_own) {
  const double own = layers_own ? field(cell[0], cell[1], cell[2]) : kNaN;
  return std::isnormal(own) ? own : carry.value(field);
}

}  // namespace ngspm::detail

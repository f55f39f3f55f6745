#pragma once

#include <utility>
#include <vector>

#include "field_reader.hpp"
#include "lattice.hpp"
#include "media/recipe.hpp"

namespace ngspm::detail {

/// Reads a recipe's parameters node by node, checks them and applies the recipe.
class Sampler {
 public:
  Sampler(const Model& model, const Recipe& recipe);

  /// Whether the shape is the same at every node, so that only the slowness needs an array.
  bool uniform_shape() const { return uniform_shape_; }

  /// The reference slowness, or NaN on a barrier. Throws Error, naming the place and the values.
  double visit(const Cell& cell) {
    const double speed = speed_(cell[0], cell[1], cell[2]);
    if (scale_ > 0 && speed > kSlowest && speed < kFastest)
      return inverse_ ? scale_ * speed : scale_ / speed;
    return visit_fully(cell, speed);
  }

  /// These belong to the last open node; with a uniform shape, to the first.
  const Shape& shape() const { return shape_; }
  const Sample& sample() const { return sample_; }

 private:
  // Beyond these, squared times leave float32. Such values are undeclared nodata.
  static constexpr double kSlowest = 1e-15, kFastest = 1e15;

  double visit_fully(const Cell& cell, double speed);
  void check() const;

  const Model& model_;
  const Recipe& recipe_;
  FieldReader speed_;
  std::vector<std::pair<Parameter, FieldReader>> varying_;
  int shape_size_;
  Quantity quantity_;  ///< of the speed
  bool inverse_, uniform_shape_ = true;
  Sample sample_;
  Shape shape_{};
  double slowness_ = 0;
  double scale_ = 0;  ///< slowness times speed, once known to be the same everywhere
};

}  // namespace ngspm::detail

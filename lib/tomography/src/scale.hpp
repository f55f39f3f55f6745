// How an unknown changes a parameter. A change of 0.01 in any unknown alters the speeds by about a
// percent, so that one measure of roughness serves them all.
#pragma once

#include <array>
#include <ngspm/model.hpp>

namespace ngspm::detail {

/// Whether zero stands for no anisotropy, so that a model may lack the parameter.
bool starts_at_zero(Parameter parameter);

/// Whether it is a speed or the like, whose logarithm is solved for.
bool is_positive(Parameter parameter);

class Scale {
 public:
  /// `speed` is the parameter by whose typical value in the model the others of its unit count.
  /// Throws Error for bounds that leave no room.
  Scale(const Model& model, Parameter parameter, Parameter speed, std::array<double, 2> bounds);

  struct Value {
    double value, slope;  ///< the slope is by the change
  };

  /// A barrier stays one.
  Value changed(double start, double change) const;

 private:
  bool positive_;
  double unit_ = 1;
  double least_, most_, margin_;  ///< in the unknown's own measure
};

}  // namespace ngspm::detail

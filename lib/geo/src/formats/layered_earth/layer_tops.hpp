// A crust as locators describe it: a short list of depths, and of the speeds below each.
#pragma once

#include "dataset/dataset.hpp"

namespace ngspm::detail {

struct LayerList {
  struct Row {
    int line;
    double depth, value;
    double gradient = 0;       ///< per unit of depth, down to the next row
    double reach = kInfinity;  ///< or only so far
  };

  std::string name, unit;
  std::vector<Row> rows;
};

/// Each list may have depths of its own, in `depth_unit`. With `linear`, a value varies linearly
/// from row to row; otherwise it holds down to the next. The last goes on as a half-space.
Dataset layered_crust(const std::vector<LayerList>& lists, const std::string& depth_unit,
                      bool linear);

}  // namespace ngspm::detail

#pragma once

#include <algorithm>
#include <vector>

namespace ngspm::detail {

/// Of one value or more, none of them NaN. Of an even count, it is the upper of the middle two.
template <class T>
double median(std::vector<T> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

}  // namespace ngspm::detail

#pragma once

#include <vector>

#include "grid/grid_data.hpp"

namespace ngspm::detail {

/// Keeps, at each node, the layers of the source that arrives first. Its own layers are a source's,
/// with that source's number after the time.
class Earliest {
 public:
  using Maps = std::vector<std::vector<float>>;

  /// Of sources that tie, the lowest number wins, in whatever order they are added.
  void add(std::size_t source, Maps own) {
    const std::size_t size = own[0].size();
    own.emplace(own.begin() + 1, size, static_cast<float>(source));
    best_.resize(own.size(),
                 std::vector<float>(best_.empty() ? size : 0, static_cast<float>(kNaN)));
    for (std::size_t n = 0; n < size; ++n) {
      const bool later =
          own[0][n] > best_[0][n] || (own[0][n] == best_[0][n] && own[1][n] > best_[1][n]);
      if (std::isnan(own[0][n]) || later) continue;
      for (std::size_t layer = 0; layer < best_.size(); ++layer) best_[layer][n] = own[layer][n];
    }
  }

  Maps& maps() { return best_; }

 private:
  Maps best_;
};

}  // namespace ngspm::detail

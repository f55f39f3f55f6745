#pragma once

#include <new>

#include "support/memory.hpp"

namespace ngspm::detail {

/// An int for each of many keys, of which few are used. All start as zero, and only the pages that
/// are touched take memory.
class SparseIndex {
 public:
  explicit SparseIndex(std::size_t keys)
      : values_(static_cast<int*>(std::calloc(keys + 1, sizeof(int)))) {
    if (!values_) throw std::bad_alloc();
  }

  int& operator[](std::size_t key) { return values_.get()[key]; }

 private:
  std::unique_ptr<int, Free> values_;
};

}  // namespace ngspm::detail

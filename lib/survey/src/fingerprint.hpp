// Numbers that tell whether kept work belongs to this run.
#pragma once

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "job.hpp"

namespace ngspm::detail {

/// xxHash is the same in every build, so any machine can check what another wrote.
template <class Values>
std::uint64_t hash(const Values& values, std::uint64_t seed) {
  return XXH3_64bits_withSeed(values.data(), values.size() * sizeof values[0], seed);
}

/// They differ if any time would. The job must still have its model.
std::uint64_t fingerprint_of(const Model& model);
std::uint64_t fingerprint_of(const Job& job);

}  // namespace ngspm::detail

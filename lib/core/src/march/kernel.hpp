// The vector code, behind an interface that does not depend on the instruction set.
#pragma once

#include <memory>
#include <span>

#include "march/state.hpp"
#include "march/windows.hpp"
#include "sources/seeds.hpp"

namespace ngspm::detail {

class Shortcuts;

/// What stays the same through one solve.
struct Setting {
  const Medium& medium;
  const Node* nodes;
  const Shortcuts& shortcuts;
  std::optional<PointSource> point_source;
  float max_time;
  Windows windows;
};

/// One thread's working space.
class Kernel {
 public:
  virtual ~Kernel() = default;

  /// Finds the time and gradient of a band's nodes from the nodes accepted before. It changes no
  /// node, and no result depends on which other nodes share the band.
  virtual void update(std::span<const int> band, float least_key, Results& results,
                      Offers& offers) = 0;

  /// Moves the entries that are due at this time to the end of `due`, and returns the least key
  /// left.
  virtual float take_due(Entries& from, float time, Entries& due) const = 0;

  /// Of the entries from `first` on, moves those in this window or an earlier one to the end of
  /// `inside`, and drops those that are never due. Returns the least key moved.
  virtual float admit(Entries& from, int first, const WindowIndex& window, Entries& inside,
                      Waiting& waiting) const = 0;

  /// What update() has done so far. It counts no bands.
  virtual const Traveltimes::Counts& counts() const = 0;
};

/// For the widest instruction set that the processor has.
std::unique_ptr<Kernel> make_kernel(const Setting& setting);

/// That instruction set's name.
const char* vector_target();

}  // namespace ngspm::detail

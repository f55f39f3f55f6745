// The vector code, behind an interface that does not depend on the instruction set.
#pragma once

#include <memory>
#include <span>

#include "march/state.hpp"
#include "march/windows.hpp"
#include "sources/seeds.hpp"

namespace ngspm::detail {

/// What stays the same through one solve.
struct Setting {
  const Medium& medium;
  const Node* nodes;
  const Start& start;
  std::optional<PointSource> point_source;
  float max_time;
  float tick;  ///< seconds; every band lasts this times a power of two
  Windows windows;
};

/// One thread's working space.
class Kernel {
 public:
  virtual ~Kernel() = default;

  /// Finds the time and gradient of a band's nodes from the nodes accepted before. It changes no
  /// node, and no result depends on which other nodes share the band.
  virtual void update(std::span<const int> band, float clock, Results& results, Offers& offers) = 0;

  /// Of the entries from `first` on, moves those in this window or an earlier one to the end of
  /// `inside`.
  virtual void admit(Entries& from, int first, const WindowIndex& window, Entries& inside,
                     Waiting& waiting) const = 0;

  /// What update() has done so far. It counts no bands.
  virtual const Traveltimes::Counts& counts() const = 0;
};

class InterfaceUpdater;

/// For the widest instruction set that the processor has. A medium with surfaces needs
/// `interfaces`.
std::unique_ptr<Kernel> make_kernel(const Setting& setting, InterfaceUpdater* interfaces = nullptr);

/// That instruction set's name.
const char* vector_target();

}  // namespace ngspm::detail

// The one rule for what a file leaves unsaid. What it declares, or its format defines, is obeyed
// and never comes here. Otherwise each way to read it is held against the real world (world.hpp).
// The most plausible reading is taken; if two are as plausible, or none is, the user is asked.
#pragma once

#include <string>
#include <vector>

#include "base/words.hpp"

namespace ngspm::detail {

/// How well a reading fits the world. A whole fits as well as its worst part.
enum class Fit { impossible, odd, usual };

inline Fit usual_if(bool condition) { return condition ? Fit::usual : Fit::odd; }
inline Fit odd_if(bool condition) { return condition ? Fit::odd : Fit::impossible; }

struct Reading {
  std::string meaning;  ///< such as "9200 by 3000 km"
  std::string remedy;   ///< what makes it certain, such as "give `units` xyz=km"
  Fit fit;
};

/// Returns the number of the reading that fits best, and tells `note` which that is.
/// Throws Error, with the readings and their remedies, unless one fits better than all others.
/// `doubt` says what is left open, as in "vp has no unit". The field's habit comes first.
std::size_t choose(const std::string& doubt, const std::vector<Reading>& readings,
                   const Note& note = {});

/// For readings that are known to be as plausible as each other.
[[noreturn]] void ask(const std::string& doubt, const std::vector<Reading>& readings);

}  // namespace ngspm::detail

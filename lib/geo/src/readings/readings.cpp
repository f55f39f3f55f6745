#include "readings/readings.hpp"

#include <algorithm>

namespace ngspm::detail {

std::size_t choose(const std::string& doubt, const std::vector<Reading>& readings,
                   const Note& note) {
  const auto best = std::ranges::max_element(readings, {}, &Reading::fit);
  std::vector<Reading> rivals = readings;
  std::erase_if(rivals, [&](const Reading& reading) { return reading.fit < best->fit; });
  if (rivals.size() > 1 || best->fit == Fit::impossible) ask(doubt, rivals);
  const auto other = std::ranges::find_if(readings, [&](const Reading& reading) {
    return &reading != &*best && reading.fit != Fit::impossible;
  });
  if (note)
    note(text(doubt, ": taken as ", best->meaning,
              other == readings.end() ? "" : text("; for ", other->meaning, ", ", other->remedy)));
  return best - readings.begin();
}

void ask(const std::string& doubt, const std::vector<Reading>& readings) {
  std::string message = doubt;
  for (const Reading& reading : readings)
    message += text("; for ", reading.meaning, ", ", reading.remedy);
  throw Error(message);
}

}  // namespace ngspm::detail

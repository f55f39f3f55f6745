#include <ngspm/error.hpp>

#include "support/text.hpp"

namespace ngspm {

/// The choice that the fewest edits turn into the word; or else one that it abbreviates.
std::string Error::likely(std::string_view word, const std::vector<std::string>& choices) {
  std::string best;
  std::size_t fewest = std::string::npos;
  for (const std::string& choice : choices) {
    const std::string a = detail::lower(word), b = detail::lower(choice);
    std::vector<std::size_t> edits(b.size() + 1);
    for (std::size_t j = 0; j <= b.size(); ++j) edits[j] = j;
    for (const char letter : a) {
      std::size_t diagonal = edits[0]++;
      for (std::size_t j = 1; j <= b.size(); ++j) {
        const std::size_t replaced = diagonal + (letter != b[j - 1]);
        diagonal = edits[j];
        edits[j] = std::min(replaced, std::min(edits[j], edits[j - 1]) + 1);
      }
    }
    if (a.size() >= 3 && b.starts_with(a)) edits.back() = std::min<std::size_t>(edits.back(), 1);
    if (edits.back() < fewest) {
      fewest = edits.back();
      best = choice;
    }
  }
  return best;
}

}  // namespace ngspm

// Small helpers for messages.
#pragma once

#include <locale>
#include <ngspm/error.hpp>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace ngspm::detail {

/// Joins words and numbers, the same way in every locale.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out.precision(10);
  (out << ... << parts);
  return out.str();
}

template <class... Parts>
[[noreturn]] void fail(const Parts&... parts) {
  throw Error(text(parts...));
}

/// A value that came from a float32 sample, without digits that it never had.
inline std::string brief(double value) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out << value;
  return out.str();
}

inline std::string lower(std::string_view word) {
  std::string result(word);
  for (char& c : result) c = std::tolower(c, std::locale::classic());
  return result;
}

inline std::string joined(const std::vector<std::string>& words, std::string_view between = ", ") {
  std::string result;
  for (std::size_t n = 0; n < words.size(); ++n) result.append(n ? between : "").append(words[n]);
  return result;
}

/// The candidate that the fewest edits turn into this word; or else one that it abbreviates.
inline std::string nearest(std::string_view word, const std::vector<std::string>& candidates) {
  std::string best;
  std::size_t fewest = std::string::npos;
  for (const std::string& candidate : candidates) {
    const std::string a = lower(word), b = lower(candidate);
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
      best = candidate;
    }
  }
  return best;
}

}  // namespace ngspm::detail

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

}  // namespace ngspm::detail

#include "base/words.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>

namespace ngspm::detail {

std::string trimmed(std::string_view word) {
  const std::size_t first = word.find_first_not_of(" \t\r\n");
  return first == std::string_view::npos
             ? ""
             : std::string(word.substr(first, word.find_last_not_of(" \t\r\n") - first + 1));
}

std::vector<std::string> split(std::string_view list, char separator) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t end = std::min(list.find(separator, start), list.size());
    parts.push_back(trimmed(list.substr(start, end - start)));
    start = end + 1;
  }
  return parts;
}

std::pair<std::string, std::string> split_assignment(const std::string& argument,
                                                     const std::string& option,
                                                     const std::string& form) {
  const std::size_t at = argument.find('=');
  if (at == std::string::npos || at == 0 || at + 1 == argument.size())
    fail(option, " '", argument, "' is not of the form ", form, "; correct it");
  return {trimmed(argument.substr(0, at)), trimmed(argument.substr(at + 1))};
}

std::optional<double> to_number(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  return error == std::errc() && end == word.data() + word.size() ? std::optional(value)
                                                                  : std::nullopt;
}

double need_number(std::string_view word, const std::string& place) {
  const std::optional<double> value = to_number(word);
  if (!value || !std::isfinite(*value)) fail(place, ": '", word, "' is not a number; correct it");
  return *value;
}

bool among(const std::string& word, const std::string& list) {
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t end = std::min(list.find(' ', start), list.size());
    if (list.compare(start, end - start, word) == 0) return true;
    start = end + 1;
  }
  return false;
}

std::string Names::unique(const std::string& name) {
  std::string result = name;
  for (int number = 2; !take(result); ++number) result = text(name, "_", number);
  return result;
}

std::string lower_extension(const std::string& path) {
  const std::string extension = std::filesystem::path(path).extension().string();
  return lower(extension.empty() ? extension : extension.substr(1));
}

}  // namespace ngspm::detail

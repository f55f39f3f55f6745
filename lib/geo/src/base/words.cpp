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
  const auto found = number_and_unit(word);
  return found && found->second.empty() ? std::optional(found->first) : std::nullopt;
}

std::optional<std::pair<double, std::string>> number_and_unit(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc()) return std::nullopt;
  return std::pair(value, trimmed(word.substr(end - word.data())));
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

void replace_all(std::string& words, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t at = 0; (at = words.find(from, done)) != std::string::npos;
       done = at + from.size()) {
    result.append(words, done, at - done).append(to);
  }
  if (done > 0) words = result.append(words, done);
}

std::string first_of(const std::vector<std::string>& names) {
  return names[0] + (names.size() > 1 ? text(" and ", names.size() - 1, " more") : "");
}

std::string Names::unique(const std::string& name) {
  std::string result = name;
  while (!take(result))
    result =
        name + "_" + std::to_string(2 + repeats_[case_ == Case::ignored ? lower(name) : name]++);
  return result;
}

std::string without_secrets(std::string word) {
  constexpr std::size_t kNone = std::string::npos;
  const std::size_t query = word.find('?', std::min(word.find("://"), word.find("/vsi")));
  if (query != kNone) word.replace(query + 1, kNone, "***");
  for (std::size_t host = 0; (host = word.find("://", host)) != kNone;) {
    const std::size_t at = word.rfind('@', word.find('/', host += 3));
    if (at != kNone && at >= host) word.replace(host, at - host, "***");
  }
  for (std::size_t equals = 0; (equals = word.find('=', equals + 1)) != kNone;) {
    const std::size_t start = word.find_last_of(" ,;:/=", equals - 1) + 1;
    const std::string key = lower(word.substr(start, equals - start));
    for (const char* mark : {"pass", "pwd", "token", "secret", "key", "auth", "header", "cookie"}) {
      if (key.find(mark) != kNone) return word.replace(equals + 1, kNone, "***");
    }
  }
  return word;
}

std::string about_file(const std::string& path, std::string message) {
  const std::string shown = without_secrets(path);
  if (shown != path) replace_all(message, path, shown);
  for (std::size_t at = 0; (at = message.find("://", at)) != std::string::npos; ++at) {
    const std::size_t length = message.find(' ', at) - at;  // GDAL may quote a part of the name
    if (message.substr(at, length).find("***") == std::string::npos)
      message.replace(at, length, without_secrets(message.substr(at, length)));
  }
  return message.starts_with(shown + ": ") ? message : text(shown, ": ", message);
}

std::string lower_extension(const std::string& path) {
  const std::string extension = std::filesystem::path(path).extension().string();
  return lower(extension.empty() ? extension : extension.substr(1));
}

}  // namespace ngspm::detail

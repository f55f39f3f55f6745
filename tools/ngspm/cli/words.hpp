// The program's words and numbers: those that it reads, and those that it prints.
#pragma once

#include <ngspm/error.hpp>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

namespace ngspm::program {

template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream line;
  line.precision(10);
  return (std::move(line) << ... << parts).str();
}

template <class... Parts>
[[noreturn]] void fail(const Parts&... parts) {
  throw Error(text(parts...));
}

std::string lower(const std::string& word);
std::string joined(const std::vector<std::string>& words, const std::string& between = ", ");

/// Without the blanks round each part.
std::vector<std::string> split(const std::string& list, char separator);

/// Splits an option's NAME=VALUE, or throws Error that shows the `form` that it takes.
std::pair<std::string, std::string> split_assignment(const std::string& argument,
                                                     const std::string& option,
                                                     const std::string& form);

/// Nothing unless the whole word is a number.
std::optional<double> to_number(const std::string& word);

/// A finite number, or an Error that names `place`.
double need_number(const std::string& word, const std::string& place);

/// A library's message, with the names of its options replaced by the program's.
std::string for_command_line(std::string message);

}  // namespace ngspm::program

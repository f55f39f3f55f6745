// Words and numbers in options, attributes and headers.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "text.hpp"

namespace ngspm::detail {

std::string trimmed(std::string_view word);

/// Trims each part.
std::vector<std::string> split(std::string_view list, char separator);

/// Splits NAME=VALUE, or throws Error that quotes `option` and its `form`.
std::pair<std::string, std::string> split_assignment(const std::string& argument,
                                                     const std::string& option,
                                                     const std::string& form);

/// Nothing unless the whole word is a number. The same in every locale.
std::optional<double> to_number(std::string_view word);

/// A finite number, or an Error that names `place`.
double need_number(std::string_view word, const std::string& place);

/// Whether a word is one of those that blanks separate in a list.
bool among(const std::string& word, const std::string& list);

/// Without its dot.
std::string lower_extension(const std::string& path);

}  // namespace ngspm::detail

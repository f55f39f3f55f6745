#include "text_table.hpp"

#include <cpl_string.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "gdal_support.hpp"
#include "memory.hpp"
#include "text.hpp"
#include "units.hpp"

namespace ngspm::detail {
namespace {

void replace_all(std::string& words, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t at = 0; (at = words.find(from, done)) != std::string::npos;
       done = at + from.size()) {
    result.append(words, done, at - done).append(to);
  }
  if (done > 0) words = result.append(words, done);
}

std::string taken(char* owned) {
  std::string result = owned ? owned : "";
  CPLFree(owned);
  return result;
}

/// UTF-16 or UTF-32, by its mark or by the zero bytes beside its first letter.
std::optional<std::string> from_wide(const std::string& bytes) {
  if (bytes.size() < 4) return std::nullopt;
  const bool big = bytes.starts_with("\xFE\xFF") || bytes[0] == 0;
  if (!big && !bytes.starts_with("\xFF\xFE") && bytes[1] != 0) return std::nullopt;
  const std::size_t width = bytes[big ? 0 : 2] == 0 && bytes[big ? 1 : 3] == 0 ? 4 : 2;
  std::wstring letters;
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    unsigned code = 0;
    for (std::size_t n = 0; n < width; ++n)
      code = code << 8 | static_cast<unsigned char>(bytes[at + (big ? n : width - 1 - n)]);
    if (code >> 10 == 0x37 && !letters.empty() &&
        letters.back() >> 10 == 0x36) {  // the second of a surrogate pair
      letters.back() =
          static_cast<wchar_t>(0x10000 + ((letters.back() & 0x3FF) << 10 | (code & 0x3FF)));
    } else {
      if (code == 0 || code > 0x10FFFF)
        fail("it is not a text file; check its format and its extension");
      letters.push_back(static_cast<wchar_t>(code));
    }
  }
  return taken(CPLRecodeFromWChar(letters.c_str(), "WCHAR_T", CPL_ENC_UTF8));
}

/// Splits a line. Quotes protect separators, and two quotes stand for one.
std::vector<std::string> cells_of(std::string_view line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false, begun = false;
  for (std::size_t n = 0; n < line.size(); ++n) {
    const char c = line[n];
    const bool blank = c == ' ' || c == '\t';
    if (c == '"' && (quoted || !begun)) {
      const bool doubled = quoted && n + 1 < line.size() && line[n + 1] == '"';
      doubled ? void(cells.back() += line[++n]) : void(quoted = !quoted);
      begun = true;
    } else if (!quoted && (separator == ' ' ? blank : c == separator)) {
      if (begun || separator != ' ') cells.emplace_back();
      begun = false;
    } else {
      cells.back() += c;
      begun = begun || !blank;
    }
  }
  for (std::string& cell : cells) cell = trimmed(cell);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::optional<double> with_decimal_comma(std::string word) {
  std::ranges::replace(word, ',', '.');
  return to_number(word);
}

/// The separator that cuts the most numbers out of the last lines, where no title stands.
char find_separator(const std::vector<std::string_view>& lines) {
  char best = ' ';
  long most = -1;
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    long score = 0;
    for (std::size_t n = lines.size() - std::min<std::size_t>(lines.size(), 50); n < lines.size();
         ++n) {
      const std::vector<std::string> cells = cells_of(lines[n], separator);
      // "1,5;2,5" and "1,5 2,5" are two numbers each; a comma cuts them into more, with a remnant.
      for (const std::string& cell : cells) {
        const bool remnant = separator == ',' &&
                             cell.find_first_not_of("0123456789+-.eE \t;|") == std::string::npos &&
                             !cell.empty();
        score += cells.size() > 1 && with_decimal_comma(cell) ? 1 : remnant ? -2 : 0;
      }
    }
    if (score > most) {
      most = score;
      best = separator;
    }
  }
  return best;
}

/// A line break within quotes belongs to its cell, if the quotes close soon.
std::vector<std::string_view> lines_of(std::string_view words) {
  std::vector<std::string_view> lines;
  while (!words.empty()) {
    std::size_t end = std::min(words.find('\n'), words.size());
    if (words[0] != '#' && std::ranges::count(words.substr(0, end), '"') % 2 == 1) {
      const std::size_t opening = words.rfind('"', end),
                        closing = words.substr(0, end + 200).find('"', end);
      const bool starts_cell = opening == 0 || std::strchr(",;\t", words[opening - 1]);
      if (starts_cell && closing != std::string_view::npos)
        end = std::min(words.find('\n', closing), words.size());
    }
    lines.push_back(words.substr(0, end));
    words.remove_prefix(std::min(end + 1, words.size()));
  }
  return lines;
}

/// "1,234" may be one and a bit, or over a thousand.
bool may_be_thousands(const std::string& word) {
  const std::size_t comma = word.find(','), first = word.find_first_not_of("+-");
  return comma != std::string::npos && word.size() == comma + 4 && comma > first &&
         comma - first <= 3 && word[first] != '0';
}

}  // namespace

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

std::string read_bytes(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::error_code error;
  if (!file || std::filesystem::is_directory(path, error))
    fail("it cannot be read (", file ? "it is a folder" : std::strerror(errno),
         "); check its name");
  const auto size = std::filesystem::file_size(path, error);
  if (!error) require_memory(8.0 * static_cast<double>(size), "reading it as text");
  return {std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>()};
}

std::string decode(std::string bytes, bool& guessed) {
  const GdalErrors quiet;
  if (std::optional<std::string> wide = from_wide(bytes)) bytes = std::move(*wide);
  if (bytes.find('\0') != std::string::npos)
    fail("it is not a text file; check its format and its extension");
  guessed = !CPLIsUTF8(bytes.c_str(), -1);
  if (guessed) bytes = taken(CPLRecode(bytes.c_str(), "CP1252", CPL_ENC_UTF8));
  // Marks, line ends, and the blanks and minus signs that word processors put in.
  for (const auto& [from, to] : {std::pair{"\uFEFF", ""},
                                 {"\r\n", "\n"},
                                 {"\r", "\n"},
                                 {"\u00A0", " "},
                                 {"\u2212", "-"},
                                 {"\x1A", ""}}) {
    replace_all(bytes, from, to);
  }
  return bytes;
}

TextTable::TextTable(std::string bytes) {
  const std::string words = decode(std::move(bytes), guessed_);
  const std::vector<std::string_view> lines = lines_of(words);
  std::vector<std::string_view> data;
  std::ranges::copy_if(lines, std::back_inserter(data),
                       [](std::string_view line) { return !line.empty() && line[0] != '#'; });
  separator_ = find_separator(data);
  int number = 1;
  for (std::string_view line : lines) {
    TextRow row{number, trimmed(line).starts_with('#'), {}};
    number += 1 + static_cast<int>(std::ranges::count(line, '\n'));
    if (row.comment) line.remove_prefix(line.find('#') + 1);
    if (separator_ == ' ' || separator_ == '\t') line = line.substr(0, line.find(" #"));
    row.cells = cells_of(line, separator_);
    if (!row.cells.empty()) rows_.push_back(std::move(row));
  }
  find_decimal_mark();
}

void TextTable::find_decimal_mark() {
  for (const TextRow& row : rows_) {
    for (const std::string& cell : row.cells) {
      if (!row.comment && cell.find(',') != std::string::npos && !may_be_thousands(cell) &&
          with_decimal_comma(cell))
        decimal_comma_ = true;
    }
  }
}

std::optional<double> TextTable::number(const TextRow& row, std::size_t column) const {
  if (column >= row.cells.size()) return std::nullopt;
  const std::string& cell = row.cells[column];
  const bool comma = cell.find(',') != std::string::npos;
  const std::optional<double> value = comma ? with_decimal_comma(cell) : to_number(cell);
  std::string as_comma = cell;
  std::ranges::replace(as_comma, '.', ',');
  if (value && comma != decimal_comma_ && may_be_thousands(as_comma)) {
    fail("line ", row.line, ": the mark in '", cell,
         "' may be a decimal one or part the thousands; write all numbers with a decimal point and "
         "no other mark");
  }
  return value;
}

std::size_t TextTable::count_numbers(const TextRow& row) const {
  std::size_t count = 0;
  for (std::size_t n = 0; n < row.cells.size(); ++n) count += number(row, n).has_value();
  return count;
}

double TextTable::need(const TextRow& row, std::size_t column, const std::string& what) const {
  const std::optional<double> value = number(row, column);
  if (value && std::isfinite(*value)) return *value;
  if (column >= row.cells.size() || row.cells[column].empty())
    fail("line ", row.line, " has no ", what, "; fill it in, or remove the line");
  fail("line ", row.line, ": the ", what, " '", row.cells[column],
       "' is not a plain number; correct it, or start the line with #");
}

std::pair<std::string, std::string> name_and_unit(const std::string& title) {
  std::string name = trimmed(lower(title.starts_with('#') ? title.substr(1) : title)), unit;
  if (const std::size_t open = name.find_first_of("(["); open != std::string::npos) {
    unit = trimmed(name.substr(open + 1, name.find_first_of(")]", open) - open - 1));
    name = trimmed(name.substr(0, open));
  }
  std::ranges::replace_if(
      name, [](char c) { return c == ' ' || c == '-' || c == '/'; }, '_');
  const std::size_t last = name.rfind('_');
  if (unit.empty() && last != std::string::npos && metres_in(name.substr(last + 1)))
    return {name.substr(0, last), name.substr(last + 1)};
  return {name, unit == "°" ? "degrees" : unit};
}

}  // namespace ngspm::detail

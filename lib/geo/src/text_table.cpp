#include "text_table.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "decoding.hpp"
#include "units.hpp"

namespace ngspm::detail {
namespace {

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
  if (separator == ' ' && !begun) cells.pop_back();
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
      std::vector<std::string> cells = cells_of(lines[n], separator);
      std::erase(cells, "");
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
    row.width = row.cells.size();
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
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
  if (name.ends_with('.')) name.pop_back();
  const std::size_t last = name.rfind('_');
  if (unit.empty() && last != std::string::npos && metres_in(name.substr(last + 1)))
    return {name.substr(0, last), name.substr(last + 1)};
  return {name, among(unit, "° °n °e") ? "degrees" : unit};
}

}  // namespace ngspm::detail

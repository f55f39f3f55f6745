#include "text/text_table.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "readings/readings.hpp"
#include "text/decoding.hpp"

namespace ngspm::detail {
namespace {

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

/// "1,234" and "1.234" may be one and a bit, or over a thousand.
bool may_be_thousands(const std::string& word) {
  const std::size_t mark = word.find_first_of(",."), first = word.find_first_not_of("+-");
  return mark != std::string::npos && word.size() == mark + 4 && mark > first &&
         mark - first <= 3 && word[first] != '0' && word.find_first_of("eE") == std::string::npos;
}

/// A spreadsheet's error, such as #REF!, is a cell.
bool is_comment(std::string_view line) {
  const std::string words = trimmed(line);
  return words.starts_with('#') && !among(words.substr(0, words.find_first_of(",;| \t")),
                                          "#DIV/0! #N/A #NAME? #NULL! #NUM! #REF! #VALUE!");
}

/// A '#' after a blank starts a comment, unless cells follow it.
std::string_view without_comment(std::string_view line, char separator) {
  for (std::size_t at = line.find('#', 1); at != std::string_view::npos;
       at = line.find('#', at + 1)) {
    const bool after_blank = line[at - 1] == ' ' || (line[at - 1] == '\t' && separator != '\t');
    const bool in_cell = std::ranges::count(line.substr(0, at), '"') % 2 == 1 ||
                         (separator == '\t' && line.find('\t', at) != std::string_view::npos);
    if (after_blank && !in_cell) return line.substr(0, at);
  }
  return line;
}

/// As in Excel's "sep=;" and GeoCSV's "# delimiter: |".
std::optional<char> declared_separator(std::string_view line) {
  const std::string words =
      lower(trimmed(is_comment(line) ? line.substr(line.find('#') + 1) : line));
  const std::string key = is_comment(line) ? "delimiter:" : "sep=";
  if (!words.starts_with(key)) return std::nullopt;
  std::string value = trimmed(words.substr(key.size()));
  std::erase_if(value, [](char c) { return c == '\'' || c == '"'; });
  if (value == "\\t") return '\t';
  return value.size() == 1 && std::strchr(",;|", value[0]) ? std::optional(value[0]) : std::nullopt;
}

/// The last rows of data: no comments, and nothing from a header upward.
std::vector<std::string_view> last_rows(const std::vector<std::string_view>& lines) {
  std::vector<std::string_view> rows;
  for (auto line = lines.rbegin(); line != lines.rend() && rows.size() < 50; ++line) {
    if (is_comment(*line) || line->find_first_not_of(" \t,;|") == std::string_view::npos) continue;
    if (!rows.empty() && line->find_first_of("0123456789") == std::string_view::npos) break;
    rows.push_back(*line);
  }
  return rows;
}

/// How many numbers a separator cuts out of the rows. In a very short table a title could outvote
/// the data, so there it must also cut the last row.
long score_of(char separator, const std::vector<std::string_view>& rows) {
  long score = 0;
  for (const std::string_view row : rows) {
    std::vector<std::string> cells = cells_of(without_comment(row, separator), separator);
    std::erase(cells, "");
    if (cells.size() < 2 && row.data() == rows[0].data() && rows.size() < 3) return -1;
    // "1,5;2,5" and "1,5 2,5" are two numbers each; a comma cuts them into more, with a remnant.
    for (const std::string& cell : cells) {
      const bool remnant =
          separator == ',' && cell.find_first_not_of("0123456789+-.eE \t;|") == std::string::npos;
      score += cells.size() > 1 && is_number(cell) ? 1 : remnant ? -2 : 0;
    }
  }
  return score;
}

/// Whether tabs alone part the titles, and part every row as often. A blank is then in a cell.
bool is_tabbed(std::string_view header, const std::vector<std::string_view>& rows) {
  const auto tabs = [](std::string_view line) { return std::ranges::count(line, '\t'); };
  return tabs(header) > 0 && header.find(' ') == std::string_view::npos &&
         split_row(header, '\t', 0).count_numbers() == 0 &&
         std::ranges::all_of(rows, [&](std::string_view row) { return tabs(row) == tabs(header); });
}

char find_separator(const std::vector<std::string_view>& lines) {
  for (const std::string_view line : lines) {
    if (const std::optional<char> declared = declared_separator(line)) return *declared;
    if (!is_comment(line) && !line.empty()) break;
  }
  const std::vector<std::string_view> rows = last_rows(lines);
  // A header that a mark cuts as it cuts the last row settles it, whatever numbers a text holds.
  const auto header = std::ranges::find_if(
      lines, [](std::string_view line) { return !is_comment(line) && !trimmed(line).empty(); });
  for (const char separator : {';', '|', ','}) {
    if (rows.empty() || rows[0].data() == header->data()) break;
    const TextRow titles = split_row(*header, separator, 0),
                  last = split_row(rows[0], separator, 0);
    if (titles.count_numbers() == 0 && titles.width == last.width && last.count_numbers() >= 2)
      return separator;
  }
  if (!rows.empty() && is_tabbed(*header, rows)) return '\t';
  return std::ranges::max(std::array{'\t', ';', '|', ',', ' '}, {},
                          [&](char separator) { return score_of(separator, rows); });
}

/// A line break within quotes belongs to its cell, if the quotes close soon, at a cell's end.
std::vector<std::string_view> lines_of(std::string_view words) {
  std::vector<std::string_view> lines;
  while (!words.empty()) {
    std::size_t end = std::min(words.find('\n'), words.size());
    if (words[0] != '#' && std::ranges::count(words.substr(0, end), '"') % 2 == 1) {
      const std::size_t opening = words.rfind('"', end),
                        closing = words.substr(0, end + 200).find('"', end);
      const bool starts_cell = opening == 0 || std::strchr(",;\t", words[opening - 1]);
      const bool ends_cell =
          closing != std::string_view::npos &&
          (closing + 1 == words.size() || std::strchr(",;\t\n\"", words[closing + 1]));
      if (starts_cell && ends_cell) end = std::min(words.find('\n', closing), words.size());
    }
    lines.push_back(words.substr(0, end));
    words.remove_prefix(std::min(end + 1, words.size()));
  }
  return lines;
}

}  // namespace

bool is_number(const std::string& cell) {
  return !cell.ends_with(',') && with_decimal_comma(cell).has_value();
}

std::size_t TextRow::count_numbers() const { return std::ranges::count_if(cells, is_number); }

TextRow split_row(std::string_view line, char separator, int number) {
  TextRow row{number, cells_of(line, separator)};
  row.width = row.cells.size();
  while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  return row;
}

TextTable::TextTable(std::string bytes) {
  const std::string words = decode(std::move(bytes), guessed_);
  const std::vector<std::string_view> lines = lines_of(words);
  separator_ = find_separator(lines);
  int number = 1;
  for (const std::string_view line : lines) {
    const std::string_view content = is_comment(line) ? line.substr(line.find('#') + 1) : line;
    const bool blanks = separator_ == ' ' || separator_ == '\t';
    TextRow row =
        split_row(blanks ? without_comment(content, separator_) : content, separator_, number);
    if (is_comment(line)) row.comment = content;
    if (!row.cells.empty() && !declared_separator(line)) rows_.push_back(std::move(row));
    number += 1 + static_cast<int>(std::ranges::count(line, '\n'));
  }
}

void TextTable::find_decimal_mark(const std::vector<const TextRow*>& data,
                                  const std::vector<std::size_t>& columns,
                                  const std::vector<std::size_t>& small) {
  for (const TextRow* row : data) {
    for (const std::size_t column : columns) {
      if (column >= row->cells.size()) continue;
      const std::string& cell = row->cells[column];
      const std::size_t mark = cell.find_first_of(",.");
      if (mark == std::string::npos) continue;
      bool& shown = cell[mark] == ',' ? decimal_comma_ : decimal_point_;
      shown = shown || (is_number(cell) &&
                        (!may_be_thousands(cell) || std::ranges::count(small, column) > 0));
    }
  }
}

double TextTable::need(const TextRow& row, std::size_t column, const std::string& what) const {
  if (column >= row.cells.size() || row.cells[column].empty())
    fail("line ", row.line, " has no ", what, "; fill it in, or remove the line");
  const std::string& cell = row.cells[column];
  const bool comma = cell.find(',') != std::string::npos;
  const std::optional<double> value = comma ? with_decimal_comma(cell) : to_number(cell);
  if (!value || !std::isfinite(*value)) {
    fail("line ", row.line, ": the ", what, " '", cell,
         "' is not a plain number; correct it, or start the line with #");
  }
  // Semicolons part the cells where the comma is the decimal mark, and the point parts thousands.
  const bool decimal =
      comma ? decimal_comma_ : !decimal_comma_ && (decimal_point_ || separator_ != ';');
  if (!decimal && may_be_thousands(cell)) {
    ask(text("line ", row.line, ": the mark in '", cell,
             "' may be a decimal one or part thousands"),
        {{text(*value), text("write ", cell, "0"), Fit::usual},
         {text(1000 * *value), "leave the mark out", Fit::usual}});
  }
  return *value;
}

}  // namespace ngspm::detail

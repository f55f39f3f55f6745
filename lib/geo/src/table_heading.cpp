#include "table_heading.hpp"

#include <algorithm>

#include "units.hpp"

namespace ngspm::detail {
namespace {

using Rows = std::vector<TextRow>;
using Row = Rows::const_iterator;

/// "Depth (km)" is two cells where blanks separate.
Titles titles_in(const TextRow& row) {
  Titles titles;
  for (const std::string& cell : row.cells) {
    const bool unit = !titles.empty() && (cell.starts_with('(') || cell.starts_with('['));
    unit ? void(titles.back() += cell) : titles.push_back(cell);
  }
  return titles;
}

/// A row's titles for data of this width. A comment may have another separator and a word such as
/// "columns:" first. A sentence names columns only up to its first small word.
Titles titles_for(const TextRow& row, std::size_t width, char separator) {
  for (const char other : {',', ';', '|', ' '}) {
    if (!row.comment) break;
    const std::size_t colon = row.comment->find(':');
    const std::string list = row.comment->substr(colon == std::string::npos ? 0 : colon + 1);
    const bool declares = colon != std::string::npos && row.comment->find('_') < colon;
    if (declares) return {};
    if (Titles titles = titles_in(split_row(list, other, 0)); titles.size() == width) return titles;
  }
  Titles titles = titles_in(row);
  if (separator != ' ' || titles.size() == width) return titles;
  const auto small = [](const std::string& word) {
    return among(lower(word), "and are for from in is of the with");
  };
  return {titles.begin(), std::ranges::find_if(titles, small)};
}

/// All but one of its cells are numbers.
bool is_plain_data(const TextRow& row) {
  return row.count_numbers() + 1 >= std::max<std::size_t>(row.cells.size(), 3);
}

/// The last header before the data; a comment only if no other row is one.
Row find_header(const Rows& rows, const std::function<bool(const TextRow&)>& is_header) {
  Row header = rows.end();
  bool after_data = false;
  for (Row row = rows.begin(); row != rows.end(); ++row) {
    const bool settled = header != rows.end() && !header->comment;
    if (row->comment) {
      if (!settled && !after_data && is_header(*row)) header = row;
    } else if (2 * row->count_numbers() < row->cells.size() + !after_data && is_header(*row)) {
      header = row;
    } else if (row->count_numbers() >= 2 && header != rows.end()) {
      const auto ahead = row + std::min<std::ptrdiff_t>(3, rows.end() - row);
      if (settled || std::none_of(row + 1, ahead, is_header)) break;
    } else {
      after_data = after_data || is_plain_data(*row);
    }
  }
  return header;
}

/// A second header, of units.
bool add_units(const TextRow& row, Titles& titles) {
  const auto bare = [](std::string cell) {
    std::erase_if(cell,
                  [](char c) { return std::string_view("()[]").find(c) != std::string::npos; });
    return cell;
  };
  const auto is_unit = [&](const std::string& cell) {
    return metres_in(cell) || factor_to_si(cell, Quantity::speed) || bare(cell) == "°";
  };
  if (row.count_numbers() > 0 || row.width != titles.size() ||
      std::ranges::count_if(row.cells, is_unit) < 2)
    return false;
  for (std::size_t n = 0; n < row.cells.size(); ++n) {
    if (!says_nothing(row.cells[n]) && name_and_unit(titles[n]).second.empty())
      titles[n] += "(" + bare(row.cells[n]) + ")";
  }
  return true;
}

/// One note for all the rows of a kind.
void note_rows(const Note& note, const std::vector<int>& lines, const std::string& what) {
  if (lines.empty() || !note) return;
  note(text("line ", lines[0], lines.size() > 1 ? text(" (and ", lines.size() - 1, " more)") : "",
            what));
}

}  // namespace

Declarations::Declarations(const TextTable& table) : separator_(table.separator()) {
  for (const TextRow& row : table.rows()) {
    if (!row.comment) break;
    const std::size_t colon = row.comment->find(':');
    if (colon != std::string::npos)
      values_[lower(trimmed(row.comment->substr(0, colon)))] = row.comment->substr(colon + 1);
  }
}

std::string Declarations::of_table(const std::string& key) const {
  return values_.contains(key) ? trimmed(values_.at(key)) : "";
}

std::string Declarations::role_of(const std::string& title) const {
  constexpr std::string_view kEnding = "_column";
  for (const auto& [key, value] : values_) {
    if (key.ends_with(kEnding) && lower(trimmed(value)) == lower(title))
      return key.substr(0, key.size() - kEnding.size());
  }
  return lower(title);
}

std::string Declarations::of_column(const std::string& title, const std::string& attribute) const {
  const std::string own = of_table(lower(title) + "_" + attribute);
  return own.empty() ? of_table(role_of(title) + "_" + attribute) : own;
}

std::string Declarations::listed(const std::string& key, std::size_t column) const {
  const TextRow list = split_row(values_.contains(key) ? values_.at(key) : "", separator_, 0);
  return column < list.cells.size() ? list.cells[column] : "";
}

void Declarations::add_units(Titles& titles) const {
  for (std::size_t n = 0; n < titles.size(); ++n) {
    for (const std::string& unit : {of_column(titles[n], "units"), listed("field_unit", n)}) {
      if (!says_nothing(unit) && name_and_unit(titles[n]).second.empty())
        titles[n] += "(" + unit + ")";
    }
  }
}

Heading find_heading(const TextTable& table,
                     const std::function<bool(const Titles&)>& names_coordinates,
                     const std::function<bool(const TextRow&)>& is_data, const Note& note) {
  const Rows& rows = table.rows();
  const auto holds_data = [&](const TextRow& row) { return !row.comment && is_data(row); };
  const auto last = std::find_if(rows.rbegin(), rows.rend(), holds_data);
  const std::size_t width = last == rows.rend() ? 0 : last->width;
  const auto titles_of = [&](const TextRow& row) {
    return titles_for(row, width, table.separator());
  };
  const Row header =
      find_header(rows, [&](const TextRow& row) { return names_coordinates(titles_of(row)); });
  const bool titled = header != rows.end();
  Heading heading{titled ? titles_of(*header) : Titles(), {}};
  Row first = titled ? header + 1 : std::ranges::find_if(rows, holds_data);
  if (titled && first != rows.end() && add_units(*first, heading.titles)) ++first;

  std::vector<int> titles, comments;
  for (Row row = rows.begin(); row != rows.end(); ++row) {
    const bool ruled = row->cells[0].find_first_not_of("-=_") == std::string::npos &&
                       row->cells[0].size() > 1 && row->count_numbers() == 0;
    if (row == header || ruled || (titled && row->cells == header->cells)) continue;
    if (row->comment) {
      const bool tight = !std::isspace(row->comment->front(), std::locale::classic());
      if (tight && row->width == width && is_data(*row)) comments.push_back(row->line);
    } else if (row >= first) {
      heading.data.push_back(&*row);
    } else if (row->count_numbers() >= (titled ? 2 : 1)) {
      titles.push_back(row->line);
    }
  }
  note_rows(note, titles,
            " has numbers, but is taken as a title; if it is data, complete it or move it down");
  note_rows(note, comments,
            " looks like data, but starts with # and so is a comment; quote a name that starts so");
  return heading;
}

}  // namespace ngspm::detail

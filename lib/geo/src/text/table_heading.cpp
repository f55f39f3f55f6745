#include "text/table_heading.hpp"

#include <algorithm>

#include "units/units.hpp"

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

/// Gives this unit to the coordinates among the titles that are lengths and have none.
void add_length_unit(const std::string& unit, Titles& titles) {
  for (std::string& title : titles) {
    const auto [name, own] = name_and_unit(title);
    if (metres_in(unit) > 0 && own.empty() && axis_named(name) && !names_degrees(name))
      title += "(" + unit + ")";
  }
}

/// A sentence names columns only up to its first small word, as in "x y z in metres".
Titles titles_in_sentence(const Titles& words) {
  const auto small = std::ranges::find_if(words, [](const std::string& word) {
    return among(lower(word), "and are in is of the with");
  });
  Titles titles(words.begin(), small);
  if (words.end() - small == 2 && lower(*small) == "in") add_length_unit(words.back(), titles);
  return titles;
}

/// A comment may have another separator than the data. After a colon it lists columns only if it
/// says so.
Titles titles_in_comment(std::string list, std::size_t width, char separator) {
  list.erase(0, list.find_first_not_of('#'));
  if (const std::size_t colon = list.find(':'); colon != std::string::npos) {
    if (!among(lower(trimmed(list.substr(0, colon))), "column columns fields format header titles"))
      return {};
    list.erase(0, colon + 1);
  }
  for (const char other : {',', ';', '|', '\t', ' '}) {
    const Titles titles = titles_in(split_row(list, other, 0));
    if (titles.size() == width) return other == ' ' ? titles_in_sentence(titles) : titles;
  }
  const Titles titles = titles_in(split_row(list, separator, 0));
  return separator == ' ' ? titles_in_sentence(titles) : titles;
}

/// A row's titles, for data of this width.
Titles titles_for(const TextRow& row, std::size_t width, char separator) {
  if (row.comment) return titles_in_comment(*row.comment, width, separator);
  Titles titles = titles_in(row);
  if (separator != ' ' || titles.size() == width) return titles;
  if (among(titles[0], "% ! //")) titles.erase(titles.begin());  // other programs' comment marks
  return titles.size() == width ? titles : titles_in_sentence(titles);
}

/// All but one of its cells are numbers.
bool is_plain_data(const TextRow& row) {
  return row.count_numbers() + 1 >= std::max<std::size_t>(row.cells.size(), 3);
}

/// The last header before the data. If no other row is one, the first of the comments that `rank`
/// highest. Rows that are no header have the rank 0.
Row find_header(const Rows& rows, const std::function<int(const TextRow&)>& rank) {
  Row header = rows.end();
  bool after_data = false;
  for (Row row = rows.begin(); row != rows.end(); ++row) {
    const bool found = header != rows.end(), settled = found && !header->comment;
    const std::size_t numbers = row->count_numbers();
    if (row->comment) {
      if (!settled && !after_data && rank(*row) > (found ? rank(*header) : 0)) header = row;
    } else if ((numbers < 2 || (!found && 2 * numbers < row->cells.size() + !after_data)) &&
               rank(*row) > 0) {
      header = row;
    } else if (numbers >= 2 && found) {
      // Under a comment, a title with numbers may still come before the true header.
      const auto ahead = row + std::min<std::ptrdiff_t>(3, rows.end() - row);
      const auto is_header = [&](const TextRow& next) {
        return !next.comment && next.count_numbers() < 2 && rank(next) > 0;
      };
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
  for (const std::string& name : {lower(title), role_of(title), name_and_unit(title).first}) {
    if (values_.contains(text(name, "_", attribute))) return of_table(text(name, "_", attribute));
  }
  return "";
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
  add_length_unit(of_table("units"), titles);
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
  const Row header = find_header(rows, [&](const TextRow& row) {
    const Titles titles = titles_of(row);
    const auto axes = std::ranges::count_if(
        titles, [](const std::string& title) { return axis_named(name_and_unit(title).first); });
    return names_coordinates(titles) ? 1 + static_cast<int>(axes) + 1000 * (titles.size() == width)
                                     : 0;
  });
  const bool titled = header != rows.end();
  Heading heading{titled ? titles_of(*header) : Titles(), {}, titled && header->comment};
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

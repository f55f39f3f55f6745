// Points in text files.
#include <algorithm>

#include "places/columns.hpp"
#include "text_table.hpp"

namespace ngspm::detail {
namespace {

/// Degrees from `parts` numbers and a hemisphere's letter.
double sexagesimal(const TextTable& table, const TextRow& row, std::size_t first, std::size_t parts,
                   const std::string& letters) {
  double degrees = 0;
  for (std::size_t n = 0; n < parts; ++n)
    degrees += table.need(row, first + n, "angle") / std::pow(60, n);
  const std::string letter =
      first + parts < row.cells.size() ? lower(row.cells[first + parts]) : "";
  if (letter.size() != 1 || letters.find(letter) == std::string::npos)
    fail("line ", row.line, ": '", letter, "' is no hemisphere; give N or S, then E or W");
  return letter[0] == letters[0] ? degrees : -degrees;
}

/// NonLinLoc's GTSRCE label TYPE ... depth elevation, with latitude first and lengths in km.
GivenPlace read_gtsrce(const TextTable& table, const TextRow& row) {
  const std::string type = row.cells.size() > 2 ? lower(row.cells[2]) : "";
  GivenPlace place;
  Point point{};
  std::size_t next = 5;
  if (type == "xyz" || type == "latlon") {
    point = {table.need(row, 3, "coordinate"), table.need(row, 4, "coordinate"), 0};
  } else if (type == "latlondm" || type == "latlonds") {
    const std::size_t parts = type == "latlondm" ? 2 : 3;
    point = {sexagesimal(table, row, 3, parts, "ns"),
             sexagesimal(table, row, 4 + parts, parts, "ew"), 0};
    next = 5 + 2 * parts;
  } else {
    fail("line ", row.line, ": '", type,
         "' is no type of GTSRCE; give XYZ, LATLON, LATLONDM or LATLONDS");
  }
  place.degrees = type != "xyz";
  if (place.degrees) std::swap(point[0], point[1]);
  if (!place.degrees) place.metres = {1000, 1000};
  point[2] = 1000 * (table.need(row, next, "depth") - table.need(row, next + 1, "elevation"));
  place.name = row.cells[1];
  place.parts = {{point}};
  place.vertical = GivenPlace::Vertical::metres_down;
  return place;
}

bool is_gtsrce(const TextRow& row) {
  return !row.comment && (lower(row.cells[0]) == "gtsrce" || lower(row.cells[0]) == "locsrce");
}

/// Titles for a table that has none: the model's own axes, with a name before or after them.
std::vector<std::string> implied_titles(const TextTable& table, const TextRow& row,
                                        const Layout& model) {
  const std::size_t numbers = table.count_numbers(row);
  std::vector<std::string> titles{"x", model.kind == Grid::Kind::section ? "z" : "y"};
  if (model.kind == Grid::Kind::volume && numbers == 3) titles.emplace_back("z");
  if (numbers != titles.size() || row.cells.size() > titles.size() + 1) {
    fail("line ", row.line, " has ", row.cells.size(),
         " columns, and no header says what they are; add one with titles such as name, x, y, z or "
         "lon, lat, depth_km");
  }
  if (row.cells.size() > titles.size())
    titles.insert(table.number(row, 0) ? titles.end() : titles.begin(), "name");
  return titles;
}

/// "Depth (km)" is two cells where blanks separate.
std::vector<std::string> titles_in(const TextRow& row) {
  std::vector<std::string> titles;
  for (const std::string& cell : row.cells) {
    const bool unit = !titles.empty() && (cell.starts_with('(') || cell.starts_with('['));
    unit ? void(titles.back() += cell) : titles.push_back(cell);
  }
  return titles;
}

}  // namespace

std::vector<GivenPlace> read_place_table(std::string bytes, const Layout& model, const Note& note) {
  const TextTable table(std::move(bytes));
  const std::vector<TextRow>& rows = table.rows();
  if (table.guessed_encoding() && note)
    note(
        "a file of points is not UTF-8, so its names are read as Windows-1252; save it as UTF-8 if "
        "they look wrong");
  std::vector<GivenPlace> places;
  const auto keep = [&](GivenPlace place, const TextRow& row) {
    place.origin = text("line ", row.line);
    places.push_back(std::move(place));
  };
  for (const TextRow& row : rows) {
    if (is_gtsrce(row)) keep(read_gtsrce(table, row), row);
  }
  if (!places.empty()) return places;

  const auto numbers = std::ranges::find_if(
      rows, [&](const TextRow& row) { return !row.comment && table.count_numbers(row) >= 2; });
  const auto first_point = std::find_if(numbers, rows.end(), [&](const TextRow& row) {
    return !row.comment &&
           table.count_numbers(row) + 1 >= std::max<std::size_t>(row.cells.size(), 3);
  });
  // A comment among the points is no header, whatever it says.
  const auto header = std::ranges::find_if(rows, [&](const TextRow& row) {
    const bool late = row.comment && first_point != rows.end() && row.line > first_point->line;
    return !late && PlaceColumns(titles_in(row)).has_coordinates();
  });
  const auto data = header != rows.end() ? header + 1 : numbers;
  if (data == rows.end()) return places;
  if (header == rows.end() && data != rows.begin() && !(data - 1)->comment &&
      (data - 1)->cells.size() == data->cells.size()) {
    fail("line ", (data - 1)->line,
         " names no coordinates, and gives none; title the columns x, y, z or lon, lat, depth_km");
  }
  const std::vector<std::string> titles =
      header != rows.end() ? titles_in(*header) : implied_titles(table, *data, model);
  PlaceColumns columns(titles);
  columns.note_unused(note);
  columns.fit_to(model, note);
  for (auto row = data; row != rows.end(); ++row) {
    if (row->comment || (header != rows.end() && row->cells == header->cells)) continue;
    if (lower(row->cells[0]) == "total")
      fail("line ", row->line, " is a row of totals, not a place; remove it");
    if (row->cells.size() > titles.size()) {
      fail("line ", row->line, " has ", row->cells.size(), " columns for ", titles.size(),
           " titles; quote a name that holds a separator, and write numbers with a decimal point");
    }
    keep(columns.read(
             {[&](std::size_t n) { return n < row->cells.size() ? row->cells[n] : ""; },
              [&](std::size_t n, const std::string& what) { return table.need(*row, n, what); }}),
         *row);
  }
  return places;
}

}  // namespace ngspm::detail

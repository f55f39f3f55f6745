// Points in text tables.
#include <algorithm>

#include "points/columns.hpp"
#include "points/seismic_lists.hpp"
#include "text/table_heading.hpp"

namespace ngspm::detail {
namespace {

/// Titles for a table that has none: the model's own axes, with a name before or after them.
Titles implied_titles(const TextRow& row, const Layout& model) {
  const std::size_t numbers = row.count_numbers();
  Titles titles{"x", model.kind == Grid::Kind::section ? "z" : "y"};
  if (model.kind == Grid::Kind::volume && numbers == 3)
    titles.emplace_back(model.in_degrees() && !model.depth().up ? "depth" : "z");
  if (numbers != titles.size() || row.cells.size() > titles.size() + 1) {
    fail(
        "line ", row.line, " has ", row.cells.size(),
        " columns, and no header says what they are; add one with titles such as name, x, y, z, or "
        "give them as in `point_columns` name,lat,lon,elevation");
  }
  if (row.cells.size() > titles.size())
    titles.insert(is_number(row.cells[0]) ? titles.end() : titles.begin(), "name");
  return titles;
}

/// Such as "name, longitude, latitude, z (km, down)".
std::string in_words(Titles titles, const Layout& model) {
  for (std::string& title : titles) {
    if (title == "z" || title == "depth")
      title += text(" (", model.depth().units, model.depth().up ? ", up)" : ", down)");
    if (!model.in_degrees() || model.kind == Grid::Kind::section) continue;
    title = title == "x" ? "longitude" : title == "y" ? "latitude" : title;
  }
  return joined(titles);
}

/// The row before the first of the data, unless that is a comment.
const TextRow* row_above(const TextTable& table, const TextRow& first) {
  return &first == table.rows().data() || (&first - 1)->comment ? nullptr : &first - 1;
}

/// Throws Error for a table whose rows have no second coordinate.
void require_two_coordinates(const TextTable& table, const Heading& heading, const Layout& model) {
  const char* second = model.kind == Grid::Kind::section ? "z or depth" : "y or latitude";
  for (const TextRow& row : table.rows()) {
    if (!heading.data.empty() && &row == heading.data[0]) return;
    const bool header = heading.data.empty() || &row == row_above(table, *heading.data[0]);
    if (header && row.count_numbers() == 0 && PlaceColumns(row.cells).has_x())
      fail("line ", row.line, " has no column for ", second, "; add one");
    if (heading.data.empty() && !row.comment && row.count_numbers() == 1)
      fail("line ", row.line, " has only one number, and so no ", second, "; add that column");
  }
}

Titles titles_for_untitled(const TextTable& table, const TextRow& first, const Layout& model,
                           const std::string& columns, const Note& note) {
  if (!columns.empty()) {
    Titles titles = split(columns, ',');
    if (!PlaceColumns(titles).has_coordinates())
      fail("`point_columns` ", columns, " names no two coordinates; give them as in name,lat,lon");
    while (titles.size() < first.cells.size()) titles.push_back(text("column ", titles.size() + 1));
    return titles;
  }
  const TextRow* above = row_above(table, first);
  if (above && above->cells.size() == first.cells.size()) {
    fail("line ", above->line,
         " names no coordinates, and gives none; title the columns x, y, z or lon, lat, depth_km, "
         "or give `point_columns`");
  }
  Titles titles = implied_titles(first, model);
  note(text("its columns have no titles, and are taken as ", in_words(titles, model),
            "; `point_columns` overrides that, as in `point_columns` name,lat,lon,elevation"));
  return titles;
}

GivenPlace read_row(const TextTable& table, const TextRow& row, const PlaceColumns& columns,
                    std::size_t width) {
  require_plain(row, width);
  GivenPlace place = columns.read(cells_of(table, row));
  place.origin = text("line ", row.line);
  return place;
}

Heading heading_of(const TextTable& table, const Layout& model, bool grounded, const Note& note) {
  return find_heading(
      table,
      [&](const Titles& titles) {
        const PlaceColumns roles(titles);
        return roles.has_coordinates() ||
               (grounded && model.kind == Grid::Kind::section && roles.has_x());
      },
      [](const TextRow& row) { return row.count_numbers() >= 2; }, note);
}

}  // namespace

bool has_place_titles(std::string bytes, const Layout& model, bool grounded) {
  const TextTable table(std::move(bytes));
  return !heading_of(table, model, grounded, [](const std::string& /*words*/) {}).titles.empty();
}

std::vector<GivenPlace> read_place_table(std::string bytes, const Layout& model,
                                         const std::string& columns, const Note& note,
                                         bool grounded) {
  TextTable table(std::move(bytes));
  note_encoding(table, note);
  const Heading heading = heading_of(table, model, grounded, note);
  Titles titles = heading.commented && !columns.empty() ? Titles() : heading.titles;
  if (titles.empty() && (columns.empty() || heading.data.empty()))
    require_two_coordinates(table, heading, model);
  if (heading.data.empty()) return {};
  if (!titles.empty() && !columns.empty())
    note("it has titles of its own, so `point_columns` does not apply to it");
  const bool implied = titles.empty();
  if (implied) titles = titles_for_untitled(table, *heading.data[0], model, columns, note);
  Declarations(table).add_units(titles);

  PlaceColumns roles(titles);
  if (implied)
    roles.set_titled(columns.empty() ? PlaceColumns::Titled::by_model
                                     : PlaceColumns::Titled::by_option);
  roles.note_unused(note);
  roles.fit_to(model);
  table.find_decimal_mark(heading.data, roles.numeric(), roles.in_degrees());
  roles.settle_units(model, numbers_of(table, heading.data), note);
  std::vector<GivenPlace> places;
  places.reserve(heading.data.size());
  for (const TextRow* row : heading.data)
    places.push_back(read_row(table, *row, roles, titles.size()));
  put_latest_first(places);
  return places;
}

}  // namespace ngspm::detail

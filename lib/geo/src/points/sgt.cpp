// pyGIMLi's format for picks: a list of points, a list of picks between them, and perhaps a list of
// further points on the ground. Each list has its count, and then a comment that titles its
// columns.
#include "points/picks.hpp"
#include "readings/world.hpp"
#include "text/decoding.hpp"
#include "text/text_table.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

/// Rows of cells, and of the words of comments, that blanks part.
std::vector<TextRow> rows_of(std::string bytes) {
  bool guessed = false;
  std::vector<TextRow> rows;
  int number = 0;
  for (const std::string& line : split(decode(std::move(bytes), guessed), '\n')) {
    const bool comment = line.starts_with('#');
    TextRow row =
        split_row(comment ? line.substr(1) : line.substr(0, line.find('#')), ' ', ++number);
    if (comment) row.comment = line;
    if (!row.cells.empty()) rows.push_back(std::move(row));
  }
  return rows;
}

struct List {
  std::vector<std::string> titles;  ///< in lower case, and with any unit after a slash
  std::vector<const TextRow*> rows;

  /// The column that has one of these names.
  std::optional<std::size_t> column(const char* names) const {
    for (std::size_t n = 0; n < titles.size(); ++n) {
      if (among(titles[n].substr(0, titles[n].find('/')), names)) return n;
    }
    return std::nullopt;
  }

  std::string unit(std::size_t column) const {
    const std::size_t slash = titles[column].find('/');
    return slash == std::string::npos ? "" : titles[column].substr(slash + 1);
  }
};

class SgtReader {
 public:
  explicit SgtReader(std::string bytes) : table_(rows_of(std::move(bytes))) {
    std::vector<const TextRow*> rows;
    for (const TextRow& row : table_.rows()) {
      if (!row.comment) rows.push_back(&row);
    }
    table_.find_decimal_mark(rows, {0, 1, 2, 3});
  }

  GivenPicks read(const Note& note) {
    const List points = next_list("points", "x y z"), rows = next_list("picks", "s g t");
    const List ground = at_end() ? List() : next_list("points on the ground", "x y z");
    if (!at_end()) {
      fail("line ", table_.rows()[next_].line,
           " comes after the lists; correct the count at the head of the last one");
    }
    GivenPicks picks;
    picks.on_the_ground = true;
    choose_axes(points);
    picks.places[0] = picks.places[1] = places_in(points);
    picks.ground = places_in(ground);
    if (!rows.column("s") || !rows.column("g") || !rows.column("t"))
      fail("its picks have the columns ", joined(rows.titles), "; s, g and t are needed");
    picks.timed = !rows.unit(*rows.column("t")).empty();
    for (const TextRow* row : rows.rows)
      picks.rows.push_back(pick_in(rows, *row, points.rows.size()));
    if (std::ranges::any_of(picks.rows, [](const auto& row) { return row.error == 0; }) &&
        std::ranges::none_of(picks.rows, [](const auto& row) { return row.error > 0; })) {
      note("its errors are all zero, and are taken as unknown");
      for (GivenPicks::Row& row : picks.rows) row.error = kNaN;
    }
    return picks;
  }

 private:
  bool at_end() {
    while (next_ < table_.rows().size() && table_.rows()[next_].comment) ++next_;
    return next_ == table_.rows().size();
  }

  List next_list(const std::string& what, const char* usual) {
    if (at_end()) fail("it ends before its list of ", what, "; check that it is whole");
    const TextRow& head = table_.rows()[next_++];
    const double count = to_number(head.cells[0]).value_or(-1);
    if (head.count_numbers() != 1 || count < 0 || count != std::floor(count))
      fail("line ", head.line, " should be the count of the ", what,
           "; correct it, or the count before it");
    List list{split(usual, ' '), {}};
    for (; next_ < table_.rows().size() && table_.rows()[next_].comment; ++next_) {
      List titled{table_.rows()[next_].cells, {}};
      for (std::string& title : titled.titles) title = lower(title);
      if (titled.column(usual)) list = titled;
    }
    while (static_cast<double>(list.rows.size()) < count && !at_end())
      list.rows.push_back(&table_.rows()[next_++]);
    if (static_cast<double>(list.rows.size()) < count)
      fail("line ", head.line, " announces ", count, " ", what, ", and ", list.rows.size(),
           " follow; correct the count, or check that the file is whole");
    return list;
  }

  /// In metres; zero where the list has no such column.
  double coordinate(const List& list, const TextRow& row, const char* axis) const {
    const std::optional<std::size_t> column = list.column(axis);
    if (!column || (*column == 2 && row.cells.size() == 2)) return 0;
    const std::string unit = list.unit(*column);
    const double metres = metres_in(unit.empty() ? "m" : unit).value_or(0);
    if (metres == 0)
      fail("the column ", list.titles[*column], " has a unit that is not known; use m");
    return table_.need(row, *column, axis) * metres;
  }

  /// Along a line, either y or z is the elevation, and the other is absent or constant. But a y
  /// that is higher than any mountain is a northing.
  void choose_axes(const List& points) {
    const auto varies = [&](const char* axis, bool from_zero) {
      return std::ranges::any_of(points.rows, [&](const TextRow* row) {
        return coordinate(points, *row, axis) !=
               (from_zero ? 0 : coordinate(points, *points.rows[0], axis));
      });
    };
    const bool northing = std::ranges::any_of(points.rows, [&](const TextRow* row) {
      return std::abs(coordinate(points, *row, "y")) > kDeepestTrench;
    });
    height_ = varies("z", true) || northing ? "z" : "y";
    has_y_ = (varies("z", true) || northing) && varies("y", false);
  }

  std::vector<GivenPlace> places_in(const List& list) const {
    std::vector<GivenPlace> places(list.rows.size());
    for (std::size_t n = 0; n < places.size(); ++n) {
      const TextRow& row = *list.rows[n];
      const char* height = has_y_ || list.column(height_) ? height_ : list.column("z") ? "z" : "y";
      GivenPlace& place = places[n];
      place.name = text(n + 1);
      place.origin = text("line ", row.line);
      place.parts = {{{coordinate(list, row, "x"), has_y_ ? coordinate(list, row, "y") : 0,
                       0 - coordinate(list, row, height)}}};
      place.has_y = has_y_;
      place.metres = {1, 1};
      place.vertical = GivenPlace::Vertical::metres_down;
      place.by_height = true;
    }
    return places;
  }

  double seconds(const List& list, const TextRow& row, const char* names, double time) const {
    const std::optional<std::size_t> column = list.column(names);
    if (!column || (*column < row.cells.size() && lower(row.cells[*column]) == "nan")) return kNaN;
    const std::string unit = list.unit(*column);
    const double factor =
        unit == "%" ? time / 100 : seconds_in(unit.empty() ? "s" : unit).value_or(-1);
    if (unit != "%" && factor < 0)
      fail("the column ", list.titles[*column], " has a unit that is not known; use s or ms");
    return table_.need(row, *column, list.titles[*column]) * factor;
  }

  GivenPicks::Row pick_in(const List& list, const TextRow& row, std::size_t points) const {
    const double time = seconds(list, row, "t", kNaN);
    GivenPicks::Row pick{
        {kNowhere, kNowhere}, row.line, time, seconds(list, row, "err error", time)};
    for (int end = 0; end < 2; ++end) {
      const double number = table_.need(row, *list.column(end ? "g" : "s"), "number of a point");
      if (number != std::floor(number)) {
        fail("line ", row.line, ": ", number,
             " is no point's number; s and g count the points of "
             "the first list from 1, and are no positions");
      }
      if (number >= 1 && number <= static_cast<double>(points)) {
        pick.ends[end] = static_cast<std::size_t>(number) - 1;
      } else {
        pick.problem = text("there is no point ", number, "; they are numbered from 1 to ", points);
      }
    }
    if (const auto valid = list.column("valid"); valid && table_.need(row, *valid, "valid") == 0)
      pick.problem = "it is marked as not valid";
    return pick;
  }

  static constexpr std::size_t kNowhere = GivenPicks::kNowhere;
  TextTable table_;
  std::size_t next_ = 0;
  const char* height_ = "y";
  bool has_y_ = false;
};

}  // namespace

bool starts_as_sgt(const std::string& bytes) {
  const std::string first = trimmed(bytes.substr(0, bytes.find_first_of("#\r\n")));
  return !first.empty() && first.find_first_not_of("0123456789") == std::string::npos;
}

GivenPicks read_sgt(std::string bytes, const Note& note) {
  return SgtReader(std::move(bytes)).read(note);
}

}  // namespace ngspm::detail

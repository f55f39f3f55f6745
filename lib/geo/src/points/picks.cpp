// Picks in text tables.
#include "points/picks.hpp"

#include <unordered_map>

#include "points/columns.hpp"
#include "readings/readings.hpp"
#include "text/decoding.hpp"
#include "text/table_heading.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

/// What a title may start with, for each end.
constexpr std::array kPrefixes{"source src shot event", "receiver rec station geophone"};

/// The titles of each observation, the likeliest first.
const std::map<std::string, std::string>& observations() {
  static const std::map<std::string, std::string> known{
      {"time", "time observed traveltime travel_time t tt pick"},
      {"error", "error err sigma uncertainty std"},
      {"phase", "phase arrival"},
      {"origin time", "origin_time t0"}};
  return known;
}

std::pair<std::string, std::string> name_and_time_unit(const std::string& title) {
  const auto [name, unit] = name_and_unit(title);
  const std::size_t last = name.rfind('_');
  if (!unit.empty() || last == std::string::npos || !seconds_in(name.substr(last + 1)))
    return {name, unit};
  return {name.substr(0, last), name.substr(last + 1)};
}

/// The titles that belong to one end, without their prefix. The others are empty.
Titles titles_of_end(const Titles& titles, int end) {
  Titles own(titles.size());
  for (std::size_t n = 0; n < titles.size(); ++n) {
    const auto [name, unit] = name_and_unit(titles[n]);
    const std::size_t cut = name.find('_');
    if (!among(name.substr(0, cut), kPrefixes[end])) continue;
    own[n] = cut == std::string::npos ? kEnds[end] : name.substr(cut + 1);
    if (!unit.empty()) own[n] += "(" + unit + ")";
  }
  return own;
}

/// Whether a column has nothing but seismologists' codes, and others than P.
bool holds_phases(const std::vector<const TextRow*>& rows, std::size_t column) {
  bool others = false;
  for (const TextRow* row : rows) {
    const std::string code = column < row->cells.size() ? lower(row->cells[column]) : "";
    if (!code.empty() && !among(code, "p pg pb pn pmp s sg sb sn sms sh sv qp qsv qsh"))
      return false;
    others = others || (!code.empty() && code != "p");
  }
  return others;
}

[[noreturn]] void ask_about(const std::string& title, const std::string& role) {
  ask(text("its column ", title, " is not understood, and looks like the picks' ", role),
      {{"that", "title it " + role, Fit::usual}, {"something else", "remove it", Fit::usual}});
}

class PickColumns {
 public:
  explicit PickColumns(const Titles& titles)
      : titles_(titles),
        ends_{PlaceColumns(titles_of_end(titles, 0), titles),
              PlaceColumns(titles_of_end(titles, 1), titles)} {
    for (const auto& [role, names] : observations()) {
      for (const std::string& name : split(names, ' ')) {
        for (std::size_t n = 0; n < titles.size(); ++n) {
          if (name_and_time_unit(titles[n]).first != name) continue;
          const std::size_t first = columns_.try_emplace(role, n).first->second;
          if (first != n && name_and_time_unit(titles[first]).first == name)
            fail("two columns are called ", name, "; rename one");
        }
      }
    }
  }

  bool has_end(int end) const { return ends_[end].has_x() || ends_[end].has_name(); }
  bool has_time() const { return columns_.contains("time"); }

  bool has_time_unit() const {
    return !name_and_time_unit(titles_[columns_.at("time")]).second.empty();
  }

  /// Call it before reading rows. Says what was assumed.
  void fit_to(const Layout& model, TextTable& table, const std::vector<const TextRow*>& rows,
              const Note& note) {
    for (int end = 0; end < 2; ++end) {
      if (!has_end(end)) {
        fail("it has no ", kEnds[end], "s; add a column of names called ", kEnds[end],
             ", or columns such as ", kEnds[end], "_x and ", kEnds[end], "_z");
      }
    }
    if (!has_time()) fail("it has no times; title their column time, or time_ms");
    check_unused(rows, note);
    for (PlaceColumns& end : ends_) end.fit_to(model);
    std::vector<std::size_t> degrees = ends_[0].in_degrees();
    std::ranges::copy(ends_[1].in_degrees(), std::back_inserter(degrees));
    table.find_decimal_mark(rows, numeric(), degrees);
    Names said;
    for (int end = 0; end < 2; ++end) {
      ends_[end].settle_units(model, numbers_of(table, rows), [&](const std::string& words) {
        if (said.take(words)) note(words);
      });
      telling_[end] = ends_[end].used();
    }
    for (const auto& [role, column] : columns_) seconds_[role] = seconds_per_unit(role, note);
  }

  std::vector<std::size_t> numeric() const {
    std::vector<std::size_t> places = ends_[0].numeric();
    std::ranges::copy(ends_[1].numeric(), std::back_inserter(places));
    for (const auto& [role, column] : columns_) {
      if (role != "phase") places.push_back(column);
    }
    return places;
  }

  void read(const TextTable& table, const TextRow& row, GivenPicks& picks) {
    require_plain(row, titles_.size());
    const PlaceColumns::Row cells = cells_of(table, row);
    const auto word = [&](const char* role) {
      return columns_.contains(role) ? cells.word(columns_.at(role)) : "";
    };
    const auto seconds = [&](const char* role) {
      if (word(role).empty() || among(lower(word(role)), "nan na n/a #n/a - null none"))
        return kNaN;
      return cells.number(columns_.at(role), role) * seconds_.at(role);
    };
    GivenPicks::Row& pick = picks.rows.emplace_back(
        GivenPicks::Row{{place(0, cells, row.line, picks), place(1, cells, row.line, picks)},
                        row.line,
                        seconds("time"),
                        seconds("error"),
                        word("phase")});
    pick.origin_time = seconds("origin time");
    if (std::isnan(pick.time)) pick.problem = "it has no time";
  }

 private:
  void check_unused(const std::vector<const TextRow*>& rows, const Note& note) const {
    Titles unused = titles_;
    for (const auto& [role, column] : columns_) unused[column].clear();
    for (const PlaceColumns& end : ends_) {
      for (const std::size_t column : end.used()) unused[column].clear();
    }
    for (std::size_t n = 0; n < unused.size() && !columns_.contains("phase"); ++n) {
      if (!unused[n].empty() && holds_phases(rows, n)) ask_about(unused[n], "phase");
    }
    std::erase(unused, "");
    for (const auto& [role, words] :
         {std::pair{"phase", "phase wave"}, {"error", "error err uncertainty sigma"}}) {
      const auto like = std::ranges::find_if(unused, [words = words](const std::string& title) {
        return std::ranges::any_of(
                   split(words, ' '),
                   [&](const std::string& word) { return has_word(title, word); }) &&
               !among(first_word(title), text(kPrefixes[0], " ", kPrefixes[1]));
      });
      if (like != unused.end() && !columns_.contains(role)) ask_about(*like, role);
    }
    if (!unused.empty()) note("these columns are not used: " + joined(unused));
  }

  double seconds_per_unit(const std::string& role, const Note& note) const {
    const std::string& title = titles_[columns_.at(role)];
    std::string unit = name_and_time_unit(title).second;
    if (unit.empty() && role != "phase") {
      unit = name_and_time_unit(titles_[columns_.at("time")]).second;
      if (seconds_in(unit).value_or(1) != 1)
        note(text("the ", role, " has no unit: taken as ", unit, ", like the time"));
    }
    if (const auto seconds = seconds_in(unit.empty() ? "s" : unit)) return *seconds;
    fail("the column ", title, " has the unit '", unit, "', which is not known; use s or ms");
  }

  /// A million picks have few places, and each is read once.
  std::size_t place(int end, const PlaceColumns::Row& cells, int line, GivenPicks& picks) {
    std::string key;
    for (const std::size_t column : telling_[end]) key.append(cells.word(column)).push_back('\n');
    const auto [known, is_new] = seen_[end].try_emplace(std::move(key), picks.places[end].size());
    if (!is_new) return known->second;
    GivenPlace& place = picks.places[end].emplace_back();
    const PlaceColumns::Row own{cells.word, [&](std::size_t column, const std::string& what) {
                                  return cells.number(column, text(kEnds[end], "'s ", what));
                                }};
    ends_[end].has_x() ? void(place = ends_[end].read(own)) : ends_[end].describe(own, place);
    place.origin = text("line ", line);
    return known->second;
  }

  Titles titles_;
  std::array<PlaceColumns, 2> ends_;
  std::map<std::string, std::size_t> columns_;  ///< by observation
  std::map<std::string, double> seconds_;
  std::array<std::vector<std::size_t>, 2> telling_;  ///< the columns of each end
  std::array<std::unordered_map<std::string, std::size_t>, 2> seen_;
};

}  // namespace

GivenPicks read_pick_table(std::string bytes, const Layout& model, const Note& note) {
  TextTable table(std::move(bytes));
  note_encoding(table, note);
  const auto is_header = [](const Titles& titles) {
    const auto names = [&](const char* list) {
      return std::ranges::any_of(titles, [&](const std::string& title) {
        return among(lower(title.substr(0, title.find_first_of("_ -(["))), list);
      });
    };
    if (!names(kPrefixes[0]) && !names(kPrefixes[1])) return false;
    const PickColumns columns(titles);
    return columns.has_time() ? columns.has_end(0) || columns.has_end(1)
                              : columns.has_end(0) && columns.has_end(1) && titles.size() > 2;
  };
  Heading heading = find_heading(
      table, is_header, [](const TextRow& row) { return row.count_numbers() >= 1; }, note);
  if (heading.titles.empty()) {
    fail(
        "it has no header that names its columns; add one such as source_x, source_z, receiver_x, "
        "receiver_z, time, or source, receiver, time");
  }
  Declarations(table).add_units(heading.titles);
  PickColumns columns(heading.titles);
  columns.fit_to(model, table, heading.data, note);
  GivenPicks picks;
  picks.timed = columns.has_time_unit();
  picks.rows.reserve(heading.data.size());
  for (const TextRow* row : heading.data) columns.read(table, *row, picks);
  return picks;
}

GivenPicks read_given_picks(const std::string& path, const Layout& model, const Note& note) {
  std::string bytes = read_bytes(path);
  GivenPicks picks = lower_extension(path) == "sgt" || starts_as_sgt(bytes)
                         ? read_sgt(std::move(bytes), note)
                         : read_pick_table(std::move(bytes), model, note);
  if (picks.rows.empty()) fail("it holds no picks; check its format");
  return picks;
}

}  // namespace ngspm::detail

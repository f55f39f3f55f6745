#pragma once

#include <functional>

#include "points/places.hpp"
#include "readings/readings.hpp"
#include "text/text_table.hpp"

namespace ngspm::detail {

/// What the columns of a table, or the fields of a vector layer, mean.
class PlaceColumns {
 public:
  /// `written` are the titles as the file has them, for messages, if those are others.
  explicit PlaceColumns(const std::vector<std::string>& titles,
                        const std::vector<std::string>& written = {});

  /// Whether these are titles of coordinates at all.
  bool has_coordinates() const {
    return has("x") && (has("y") || has("z") || has("depth") || has("elevation"));
  }

  /// Whether x or a longitude is among them, if no other coordinate.
  bool has_x() const { return has("x"); }

  bool has_name() const { return has("name"); }

  /// The columns that are read, and those of them that are read as numbers.
  std::vector<std::size_t> used() const;
  std::vector<std::size_t> numeric() const;
  std::vector<std::size_t> in_degrees() const;

  /// A row's cells: as text, and as a number or an Error that says `what` was wanted.
  struct Row {
    std::function<std::string(std::size_t column)> word;
    std::function<double(std::size_t column, const std::string& what)> number;
  };

  /// Sets the name, the origin time and, if there is a column for it, the vertical coordinate.
  void describe(const Row& row, GivenPlace& place) const;

  /// The same, with a point from the coordinate columns.
  GivenPlace read(const Row& row) const;

  /// Names the columns that have no role.
  void note_unused(const Note& note) const;

  // What the titles leave open is settled in open_columns.cpp.

  /// Where the titles come from: the file, `point_columns`, or the model's axes.
  enum class Titled { by_file, by_option, by_model };
  void set_titled(Titled titled) { titled_ = titled; }

  /// Drops what this model has no use for. Throws Error if a column that is not read may hold the
  /// vertical coordinate that the others lack, unless the points are `placed` without them.
  void fit_to(const Layout& model, bool placed = false);

  /// All of a column's cells that are numbers.
  using Numbers = std::function<std::vector<double>(std::size_t column)>;

  /// Gives a unit to the columns that have none, or throws Error. Call both before reading rows.
  void settle_units(const Layout& model, const Numbers& numbers, const Note& note);

 private:
  struct Column {
    std::size_t place;
    std::string name, unit;
    int rank;
  };

  bool has(const std::string& role) const { return columns_.contains(role); }
  double metres(const std::string& role, double otherwise) const;
  double seconds_per_unit() const;
  void settle_unit(const std::string& role, double usual, double other, Fit usual_fit,
                   Fit other_fit, const Note& note);
  std::string retitled(const std::string& role, const std::string& title) const;
  void require_no_elevations(const Layout& model, double low, double high) const;
  void settle_depths(const Layout& model, std::vector<double> depths, const Note& note);
  void settle_distances(const Layout& model, const Numbers& numbers);

  Titled titled_ = Titled::by_file;
  std::vector<std::string> titles_, written_;
  std::map<std::string, Column> columns_;  ///< by role
};

/// The arguments must outlive the result.
PlaceColumns::Numbers numbers_of(const TextTable& table, const std::vector<const TextRow*>& rows);
PlaceColumns::Row cells_of(const TextTable& table, const TextRow& row);

/// Throws Error for a row of totals, or one that has more cells than there are titles.
void require_plain(const TextRow& row, std::size_t titles);

void note_encoding(const TextTable& table, const Note& note);

}  // namespace ngspm::detail

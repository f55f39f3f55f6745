// Tables as people and spreadsheets save them. This is the one place that splits them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "words.hpp"

namespace ngspm::detail {

struct TextRow {
  int line = 0;          ///< from 1
  bool comment = false;  ///< began with '#', which is dropped; it may still be a header
  std::vector<std::string> cells;
  std::size_t width = 0;  ///< counts the empty cells at its end too, which `cells` leaves out
};

class TextTable {
 public:
  /// Finds the separator: a tab, semicolon, bar, comma or blanks. Empty rows are dropped.
  explicit TextTable(std::string bytes);

  const std::vector<TextRow>& rows() const { return rows_; }
  bool guessed_encoding() const { return guessed_; }

  /// Takes a decimal comma too. Nothing if the cell is absent or no number.
  std::optional<double> number(const TextRow& row, std::size_t column) const;

  std::size_t count_numbers(const TextRow& row) const;

  /// Throws Error, naming the line and `what`, unless the cell is a finite number.
  double need(const TextRow& row, std::size_t column, const std::string& what) const;

 private:
  void find_decimal_mark();

  std::vector<TextRow> rows_;
  char separator_ = ' ';
  bool guessed_ = false;
  bool decimal_comma_ = false;  ///< some cell can only be read that way
};

/// A column's title as a plain name and a unit: "Depth (km)" and "depth_km" give {"depth", "km"}.
std::pair<std::string, std::string> name_and_unit(const std::string& title);

}  // namespace ngspm::detail

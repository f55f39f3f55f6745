// Tables as people and spreadsheets save them. This is the one place that splits them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/words.hpp"

namespace ngspm::detail {

struct TextRow {
  int line = 0;  ///< from 1
  std::vector<std::string> cells;
  std::size_t width = 0;  ///< counts the empty cells at its end too, which `cells` leaves out

  /// What follows the '#' of a comment, which may still be a header or a declaration.
  std::optional<std::string> comment{};

  /// How many cells are numbers, with either decimal mark.
  std::size_t count_numbers() const;
};

/// Splits a line; a separator of ' ' stands for any blanks. Quotes protect separators, and two
/// quotes stand for one.
TextRow split_row(std::string_view line, char separator, int number);

/// With a decimal point or a decimal comma.
bool is_number(const std::string& cell);

class TextTable {
 public:
  /// Cells are parted by tabs, semicolons, bars, commas or blanks: as the file declares, or else as
  /// its rows of data show. Empty rows are dropped.
  explicit TextTable(std::string bytes);

  /// Rows that a format has split by its own rules.
  explicit TextTable(std::vector<TextRow> rows) : rows_(std::move(rows)) {}

  const std::vector<TextRow>& rows() const { return rows_; }
  char separator() const { return separator_; }
  bool guessed_encoding() const { return guessed_; }

  /// Learns the decimal mark from the cells that will be read as numbers, and from no others. The
  /// `small` columns, such as latitudes, cannot reach a thousand, so their marks are decimal ones.
  void find_decimal_mark(const std::vector<const TextRow*>& data,
                         const std::vector<std::size_t>& columns,
                         const std::vector<std::size_t>& small = {});

  /// Throws Error, naming the line and `what`, unless the cell is a finite number.
  double need(const TextRow& row, std::size_t column, const std::string& what) const;

 private:
  std::vector<TextRow> rows_;
  char separator_ = ' ';
  bool guessed_ = false;
  bool decimal_comma_ = false, decimal_point_ = false;  ///< some cell can only be read that way
};

}  // namespace ngspm::detail

// Text files as people and spreadsheets save them. This is the one place that decodes and splits
// them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ngspm::detail {

std::string trimmed(std::string_view word);

/// Trims each part.
std::vector<std::string> split(std::string_view list, char separator);

/// Splits NAME=VALUE, or throws Error that quotes `option` and its `form`.
std::pair<std::string, std::string> split_assignment(const std::string& argument,
                                                     const std::string& option,
                                                     const std::string& form);

/// Nothing unless the whole word is a number. The same in every locale.
std::optional<double> to_number(std::string_view word);

/// A finite number, or an Error that names `place`.
double need_number(std::string_view word, const std::string& place);

std::string read_bytes(const std::string& path);

/// UTF-8, from UTF-8, UTF-16 or UTF-32. Any other bytes are read as Windows-1252, and `guessed` is
/// set.
std::string decode(std::string bytes, bool& guessed);

struct TextRow {
  int line = 0;          ///< from 1
  bool comment = false;  ///< began with '#', which is dropped; it may still be a header
  std::vector<std::string> cells;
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

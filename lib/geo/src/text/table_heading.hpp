// What stands above a text table's data: free text, titles, units and GeoCSV's declarations.
#pragma once

#include <functional>
#include <map>

#include "text/labels.hpp"
#include "text/text_table.hpp"

namespace ngspm::detail {

using Titles = std::vector<std::string>;

/// The comments "# KEY: VALUE" of GeoCSV, as its standard and EarthScope's EMC write them.
class Declarations {
 public:
  explicit Declarations(const TextTable& table);

  /// Empty if the key, in lower case, is absent.
  std::string of_table(const std::string& key) const;

  /// As in "vs_units", or "z_units" where "z_column" is this title.
  std::string of_column(const std::string& title, const std::string& attribute) const;

  /// A column's entry in a list such as "field_unit".
  std::string listed(const std::string& key, std::size_t column) const;

  /// The name by which a column is declared, such as "z" for "z_column: depth"; or else its title.
  std::string role_of(const std::string& title) const;

  /// Puts each declared unit into its column's title.
  void add_units(Titles& titles) const;

 private:
  std::map<std::string, std::string> values_;
  char separator_;
};

struct Heading {
  Titles titles;                     ///< with the units that the table gives; none without a header
  std::vector<const TextRow*> data;  ///< every other row from the first of the data on
  bool commented = false;            ///< the header is a comment
};

/// Finds the header, which may be a comment, by whether it `names_coordinates`. Without one, the
/// data start at the first row that `is_data`. `note` is told of each row that is passed over
/// though it might be data.
Heading find_heading(const TextTable& table,
                     const std::function<bool(const Titles&)>& names_coordinates,
                     const std::function<bool(const TextRow&)>& is_data, const Note& note);

}  // namespace ngspm::detail

// Text tables that vary only with depth, with titles or as GrowClust's depth, vp and vs.
#include <algorithm>

#include "formats/formats.hpp"
#include "formats/layered_earth/layer_tops.hpp"
#include "text/decoding.hpp"
#include "text/table_heading.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

std::string name_in(const std::string& title) { return name_and_unit(title).first; }

bool names_thickness(const std::string& name) { return among(name, "thickness thick h"); }

bool names_top(const std::string& name) {
  return among(name, "top tops ztop z_top top_depth depth_top layer_top top_of_layer depth_to_top");
}

bool is_vertical_title(const std::string& title) {
  const std::string name = name_in(title);
  return axis_named(name) == 'z' || names_top(name) || names_thickness(name);
}

bool names_layers(const Titles& titles) {
  const auto sideways = [](const std::string& title) {
    return axis_named(name_in(title)) == 'x' || axis_named(name_in(title)) == 'y';
  };
  return titles.size() > 1 && std::ranges::count_if(titles, is_vertical_title) > 0 &&
         std::ranges::none_of(titles, sideways);
}

/// Depths from the surface down, none of them thrice, beside a P speed and a lesser S speed.
bool lists_layers(const std::vector<const TextRow*>& data) {
  const auto number = [&](std::size_t row, std::size_t column) {
    std::string cell = column < data[row]->cells.size() ? data[row]->cells[column] : "0";
    std::ranges::replace(cell, ',', '.');
    return to_number(cell).value_or(kNaN);
  };
  for (std::size_t n = 0; n < data.size(); ++n) {
    if (data[n]->cells.size() > 3 || !(number(n, 1) > number(n, 2) && number(n, 2) >= 0) ||
        (n > 1 && number(n, 0) == number(n - 2, 0)))
      return false;
  }
  return !data.empty() && number(0, 0) <= 0;
}

class LayerTable {
 public:
  LayerTable(std::string bytes, const OpenOptions& options, const Note& note)
      : table_(std::move(bytes)),
        heading_(find_heading(
            table_, names_layers, [](const TextRow& row) { return row.count_numbers() >= 2; },
            note)),
        titles_(options.has("columns") ? options.words("columns") : heading_.titles) {
    if (titles_.empty() && lists_layers(heading_.data)) {
      titles_ = {"depth", "vp", "vs"};
      titles_.resize(heading_.data[0]->cells.size());
      note(text("its columns have no names, and are taken as ", joined(titles_),
                "; `open_options` COLUMNS overrides that"));
    }
    Declarations(table_).add_units(titles_);
  }

  bool fits() const { return names_layers(titles_) && !heading_.data.empty(); }

  Dataset read(const std::string& path, const OpenOptions& options, const Note& note) {
    const auto vertical = std::ranges::find_if(titles_, is_vertical_title) - titles_.begin();
    std::vector<std::size_t> columns{static_cast<std::size_t>(vertical)};
    for (std::size_t n = 0; n < titles_.size(); ++n) {
      const bool numeric =
          n < heading_.data[0]->cells.size() && is_number(heading_.data[0]->cells[n]);
      if (!is_vertical_title(titles_[n]) && !among(name_in(titles_[n]), "_ layer") &&
          (numeric || find_parameter(name_in(titles_[n]))))
        columns.push_back(n);
    }
    if (columns.size() < 2)
      fail("its columns ", joined(titles_), " hold no speed; name one vp or vs");
    if (const auto guess = table_.find_decimal_mark(heading_.data, columns)) note(*guess);
    const std::vector<double> depths = read_depths(columns[0]);
    std::vector<LayerList> lists;
    for (std::size_t n = 1; n < columns.size(); ++n) lists.push_back(read_list(columns[n], depths));
    std::ranges::stable_sort(lists, {}, [](const LayerList& list) {
      return list.name == "vp" ? 0 : list.name == "vs" ? 1 : 2;
    });
    const std::string unit = depth_unit(titles_[columns[0]], lists[0], note);
    const bool growclust =
        drop_unset_vs(lists, note) || lower(path).find("vzmodel") != std::string::npos;
    return layered_crust(lists, unit,
                         is_linear(name_in(titles_[columns[0]]), depths, growclust, options, note));
  }

 private:
  std::vector<double> read_depths(std::size_t column) const {
    const std::string name = name_in(titles_[column]);
    std::vector<double> depths;
    double next = 0;
    for (const TextRow* row : heading_.data) {
      const bool half_space = names_thickness(name) && row == heading_.data.back();
      const double value = half_space ? 0 : table_.need(*row, column, name);
      depths.push_back(names_thickness(name) ? next : names_height(name) ? 0 - value : value);
      next += value;
    }
    return depths;
  }

  LayerList read_list(std::size_t column, const std::vector<double>& depths) const {
    const auto [name, unit] = name_and_unit(titles_[column]);
    LayerList list{name, unit, {}};
    for (std::size_t n = 0; n < depths.size(); ++n) {
      const TextRow& row = *heading_.data[n];
      list.rows.push_back({row.line, depths[n], table_.need(row, column, name)});
    }
    return list;
  }

  /// Without a unit, depths have the length in that of the speeds, and elevations are metres.
  static std::string depth_unit(const std::string& title, LayerList& speed, const Note& note) {
    const bool guessed = speed.unit.empty() && among(speed.name, "vp vs velocity vel speed");
    if (guessed) speed.unit = unit_by_magnitude(Quantity::speed, speed.rows.back().value);
    std::string unit = name_and_unit(title).second;
    const bool open = unit.empty();
    if (open)
      unit = names_height(name_in(title))
                 ? "m"
                 : length_unit_name(factor_to_si(speed.unit, Quantity::speed).value_or(1000));
    if (guessed || open)
      note(text("its depths are taken as ", unit, ", and ", speed.name, " as ", speed.unit,
                "; titles such as depth_km and vp(km/s) say otherwise"));
    return unit;
  }

  /// GrowClust reads an S speed of 0 as "take it from Vp/Vs". Above the core, only water has none.
  static bool drop_unset_vs(std::vector<LayerList>& lists, const Note& note) {
    if (lists.size() < 2 || lists[0].name != "vp" || lists[1].name != "vs") return false;
    const double to_si = factor_to_si(lists[0].unit, Quantity::speed).value_or(1000);
    for (std::size_t n = 0; n < lists[0].rows.size(); ++n) {
      const LayerList::Row& p = lists[0].rows[n];
      if (lists[1].rows[n].value != 0 || p.value * to_si < 1700 || p.depth * to_si > 1000e3)
        continue;
      note(text("line ", p.line, " has rock with no S speed, so vs is not used; `vpvs` gives one"));
      lists.erase(lists.begin() + 1);
      return true;
    }
    return false;
  }

  /// A table that repeats a depth marks its jumps so, and is linear elsewhere, as GrowClust's are.
  static bool is_linear(const std::string& vertical, const std::vector<double>& depths,
                        bool growclust, const OpenOptions& options, const Note& note) {
    if (const std::optional<std::string> given = options.word("layers")) {
      if (!among(lower(*given), "constant linear"))
        fail("`open_options` LAYERS is ", *given, "; give constant or linear");
      return lower(*given) == "linear";
    }
    if (names_top(vertical) || names_thickness(vertical)) return false;
    if (growclust || std::ranges::adjacent_find(depths) != depths.end()) return true;
    note(
        "its depths are taken as the tops of constant layers; `open_options` LAYERS=linear makes "
        "the speeds vary between them");
    return false;
  }

  TextTable table_;
  Heading heading_;
  Titles titles_;
};

}  // namespace

std::optional<Dataset> open_layer_table(const std::string& path, const OpenOptions& options) {
  // Notes wait until the table is known to be one of layers.
  std::vector<std::string> notes;
  const Note note = [&](const std::string& words) { notes.push_back(text(path, ": ", words)); };
  LayerTable table(read_bytes(path), options, note);
  if (!table.fits()) return std::nullopt;
  Dataset dataset = table.read(path, options, note);
  for (const std::string& words : notes) options.note(words);
  return dataset;
}

}  // namespace ngspm::detail

// Text tables that vary only with depth, with titles or as GrowClust's depth, vp and vs.
#include <algorithm>

#include "formats/formats.hpp"
#include "formats/layered_earth/layer_tops.hpp"
#include "readings/world.hpp"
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

/// With either decimal mark; 0 past the row's end.
double number_in(const TextRow& row, std::size_t column) {
  std::string cell = column < row.cells.size() ? row.cells[column] : "0";
  std::ranges::replace(cell, ',', '.');
  return to_number(cell).value_or(kNaN);
}

/// Depths from the surface down, none of them thrice, beside a P speed and a lesser S speed.
bool lists_layers(const std::vector<const TextRow*>& data) {
  const auto number = [&](std::size_t row, std::size_t column) {
    return number_in(*data[row], column);
  };
  for (std::size_t n = 0; n < data.size(); ++n) {
    if (data[n]->cells.size() > 3 || !(number(n, 1) > number(n, 2) && number(n, 2) >= 0) ||
        (n > 1 && number(n, 0) == number(n - 2, 0)))
      return false;
  }
  return !data.empty() && number(0, 0) <= 0;
}

/// A third column without a title usually holds S speeds, and Vp/Vs is under 2.1 in hard rock.
void require_s_speeds(const std::vector<const TextRow*>& data) {
  const double vp = number_in(*data.back(), 1), third = number_in(*data.back(), 2);
  const bool hard = (vp > 5.5 && vp < 14) || vp > 5500;
  if (!hard || third == 0 || vp < 2.1 * third) return;
  ask("its columns have no names, and the third is small for a rock's S speeds",
      {{"those", "give `open_options` COLUMNS=depth,vp,vs", Fit::odd},
       {"Vp/Vs", "give `open_options` COLUMNS=depth,vp,vpvs", Fit::usual},
       {"densities", "give `open_options` COLUMNS=depth,vp,_", Fit::usual}});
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

  Dataset read(const OpenOptions& options, const Note& note) {
    if (heading_.titles.empty() && !options.has("columns")) require_s_speeds(heading_.data);
    const auto vertical = std::ranges::find_if(titles_, is_vertical_title) - titles_.begin();
    std::vector<std::size_t> columns{static_cast<std::size_t>(vertical)};
    for (std::size_t n = 0; n < titles_.size(); ++n) {
      const bool numeric =
          n < heading_.data[0]->cells.size() && is_number(heading_.data[0]->cells[n]);
      if (numeric && speaks_of(titles_[n], "gradient grad vpgrad vsgrad"))
        fail("its column ", titles_[n],
             " is not read, and would change the times; give each layer's top and bottom as two "
             "rows, or write NonLinLoc's LAYER lines");
      if (!is_vertical_title(titles_[n]) && !among(name_in(titles_[n]), "_ layer") &&
          (numeric || find_parameter(name_in(titles_[n]))))
        columns.push_back(n);
    }
    if (columns.size() < 2)
      fail("its columns ", joined(titles_), " hold no speed; name one vp or vs");
    table_.find_decimal_mark(heading_.data, columns);
    const std::vector<double> depths = read_depths(columns[0]);
    std::vector<LayerList> lists;
    for (std::size_t n = 1; n < columns.size(); ++n) lists.push_back(read_list(columns[n], depths));
    std::ranges::stable_sort(lists, {}, [](const LayerList& list) {
      return list.name == "vp" ? 0 : list.name == "vs" ? 1 : 2;
    });
    settle_speed_unit(lists[0], options, note);
    const std::string unit = depth_unit(titles_[columns[0]], lists[0], options, note);
    const bool growclust = drop_unset_vs(lists, note);
    return layered_crust(lists, unit,
                         is_linear(name_in(titles_[columns[0]]), lists, growclust, options));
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

  /// The mean down to the last row, as if the values were linear.
  static double mean_of(const LayerList& list) {
    const std::vector<LayerList::Row>& rows = list.rows;
    const double span = rows.back().depth - rows.front().depth;
    double sum = 0;
    for (std::size_t n = 1; n < rows.size(); ++n)
      sum += (rows[n].depth - rows[n - 1].depth) * (rows[n].value + rows[n - 1].value) / 2;
    return span > 0 ? sum / span : rows.back().value;
  }

  /// The Moho and the half-space are placed by the units, so these cannot wait for the assembly.
  static void settle_speed_unit(LayerList& speed, const OpenOptions& options, const Note& note) {
    if (!speed.unit.empty() || !among(speed.name, "vp vs velocity vel speed")) return;
    const std::string name = among(speed.name, "vp vs") ? speed.name : "velocity";
    speed.unit = options.units().of_speed(name);
    const double mean = mean_of(speed);
    if (speed.unit.empty())
      speed.unit = unit_by_size(name, Quantity::speed, {mean, mean, mean, false}, {}, note);
  }

  /// Depths usually have the length in the speeds' unit, and elevations are usually metres.
  static std::string depth_unit(const std::string& title, const LayerList& speed,
                                const OpenOptions& options, const Note& note) {
    for (const std::string& unit : {name_and_unit(title).second, options.units().of("z")}) {
      if (!unit.empty()) return unit;
    }
    const double to_si = factor_to_si(speed.unit, Quantity::speed).value_or(1000),
                 usual = names_height(name_in(title)) ? 1 : to_si, other = usual == 1000 ? 1 : 1000,
                 span = speed.rows.back().depth - speed.rows.front().depth,
                 fastest = std::ranges::max(speed.rows, {}, &LayerList::Row::value).value;
    const auto reading = [&](double metres) {
      const std::string unit = length_unit_name(metres);
      // Its last row is the top of a half-space, and so says as much as the mean does.
      const auto fit = [&](double value) {
        return Piece{
            kNaN, span > 0 ? span * metres : kNaN, 0, {kNaN, value * to_si, kNaN, false}, false}
            .fit();
      };
      return Reading{text(brief(span), " ", unit, " of layers"), "give `units` z=" + unit,
                     std::min(fit(mean_of(speed)), fit(fastest))};
    };
    std::vector<Reading> readings{reading(usual), reading(other)};
    readings[1].fit = odd_if(readings[1].fit == Fit::usual);
    return length_unit_name(choose("its depths have no unit", readings, note) == 0 ? usual : other);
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
  static bool is_linear(const std::string& vertical, const std::vector<LayerList>& lists,
                        bool growclust, const OpenOptions& options) {
    if (const auto given = options.either("layers", "constant", "linear"))
      return *given == "linear";
    if (names_top(vertical) || names_thickness(vertical)) return false;
    const std::vector<LayerList::Row>& rows = lists[0].rows;
    if (growclust || std::ranges::adjacent_find(rows, {}, &LayerList::Row::depth) != rows.end())
      return true;
    const auto varies = [](const LayerList& list) {
      return std::ranges::adjacent_find(list.rows, std::not_equal_to(), &LayerList::Row::value) !=
             list.rows.end();
    };
    if (std::ranges::none_of(lists, varies)) return false;
    ask("it does not say what lies between its rows",
        {{"the tops of constant layers", "give `open_options` LAYERS=constant", Fit::usual},
         {"speeds that vary linearly", "give `open_options` LAYERS=linear", Fit::usual}});
  }

  TextTable table_;
  Heading heading_;
  Titles titles_;
};

}  // namespace

bool starts_as_layer_table(const std::string& opening) {
  try {
    return LayerTable(opening, OpenOptions(), [](const std::string& /*words*/) {}).fits();
  } catch (const Error&) {
    return false;
  }
}

std::optional<Dataset> open_layer_table(const std::string& path, const OpenOptions& options) {
  // Notes wait until the table is known to be one of layers.
  std::vector<std::string> notes;
  const Note note = [&](const std::string& words) { notes.push_back(words); };
  LayerTable table(read_bytes(path), options, note);
  if (!table.fits()) return std::nullopt;
  Dataset dataset = table.read(options, note);
  std::ranges::for_each(notes, options.notes(path));
  return dataset;
}

}  // namespace ngspm::detail

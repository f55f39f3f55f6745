// Gridded text tables: a row per node, in any order. Nodes without a row are nodata.
#include <algorithm>

#include "formats/formats.hpp"
#include "text/decoding.hpp"
#include "text/table_heading.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

struct Column {
  std::size_t place;
  std::string name, units;
  std::string title;  ///< as the header has it, by which GeoCSV declares more
};

/// The columns name no horizontal axis.
struct NoGrid : Error {
  using Error::Error;
};

/// A cell that stands for nodata.
bool is_blank(const std::string& cell) { return cell.empty() || among(lower(cell), "nan na"); }

bool names_x(const Titles& titles, const Declarations& declared) {
  return std::ranges::any_of(titles, [&](const std::string& title) {
    return axis_named(name_and_unit(title).first) == 'x' ||
           axis_named(declared.role_of(title)) == 'x';
  });
}

class TableReader {
 public:
  TableReader(const std::string& path, const OpenOptions& options)
      : table_(read_bytes(path)), declared_(table_), options_(options) {
    const Note note = options.notes(path);
    const auto is_data = [](const TextRow& row) {
      const auto blank = static_cast<std::size_t>(std::ranges::count_if(row.cells, is_blank));
      return row.count_numbers() >= 2 && 2 * (row.count_numbers() + blank) > row.cells.size();
    };
    const Heading heading = find_heading(
        table_,
        [&](const Titles& titles) { return titles.size() > 1 && names_x(titles, declared_); },
        is_data, note);
    if (heading.data.empty()) fail("it has no rows of numbers; check its format");
    const Titles titles = options.has("columns") ? options.words("columns") : heading.titles;
    const TextRow& first = *heading.data.front();
    if (titles.empty())
      throw NoGrid(
          "no header names its axes; give the columns in order, as in `open_options` "
          "COLUMNS=lon,lat,depth,vs or COLUMNS=top,vp,vs, with - for one to skip");

    if (titles.size() > first.width)
      fail("line ", first.line, " has ", first.cells.size(), " columns, and ", titles.size(),
           " are named; correct the names");
    width_ = first.width;
    sort_columns(titles);
    std::vector<std::size_t> degrees;
    for (const auto& [letter, column] : axes_) {
      if (names_degrees(column.name)) degrees.push_back(column.place);
    }
    table_.find_decimal_mark(heading.data, numeric_, degrees);
    std::ranges::copy_if(heading.data, std::back_inserter(rows_),
                         [&](const TextRow* row) { return selected(*row); });
    if (rows_.empty()) fail("no row has the value that `open_options` SELECT gives; check it");
  }

  Dataset read() {
    Layout layout;
    layout.set_kind(!axes_.contains('z')  ? Grid::Kind::map
                    : axes_.contains('y') ? Grid::Kind::volume
                                          : Grid::Kind::section);
    std::vector<std::size_t> nodes(rows_.size());
    std::size_t stride = 1;
    int a = 0;
    for (const auto& [letter, column] : axes_) {
      layout.axes[a] = read_axis(letter, column, stride, nodes);
      stride *= layout.axes[a++].size();
      if (stride > 100 * rows_.size() + 100)
        fail("its ", rows_.size(),
             " rows do not stand on a grid; grid them first, as with gdal_grid or gmt surface");
    }
    require_distinct(nodes);
    require_measurable(layout);
    if (lower(declared_.of_table("global_data_layout")) == "cell") take_as_cells(layout);

    Dataset dataset;
    for (const Column& column : values_) {
      try {
        dataset.variables.push_back(
            held_variable(column.name, column.units, layout, read_values(column, nodes, stride)));
        dataset.variables.back().label = declared_.of_column(column.title, "long_name");
        dataset.variables.back().down = column.name == "depth" || positive(column) == "down";
        dataset.variables.back().up = positive(column) == "up";
      } catch (const Error& error) {
        dataset.variables.push_back({column.name, "", {}, {}, error.what()});
      }
    }
    return dataset;
  }

 private:
  /// A declared axis, as in "x_column: easting", leaves no other column that role.
  char axis_of(const Column& column) const {
    const std::string role = declared_.role_of(column.title);
    if (among(role, "x y z") && !declared_.of_table(role + "_column").empty()) return role[0];
    const char letter = axis_named(column.name) ? axis_named(column.name) : axis_named(role);
    return declared_.of_table(text(letter, "_column")).empty() ? letter : '-';
  }

  std::string positive(const Column& column) const {
    return lower(declared_.of_column(column.title, "positive"));
  }

  void sort_columns(const Titles& titles) {
    Titles with_units = titles;
    declared_.add_units(with_units);
    for (std::size_t n = 0; n < titles.size(); ++n) {
      const auto [name, units] = name_and_unit(with_units[n]);
      const Column column{n, name, units, titles[n]};
      const char letter = axis_of(column);
      if (name.empty() || name == "_" || letter == '-') continue;
      numeric_.push_back(n);
      if (const std::optional<std::string> wanted = options_.selection(name)) {
        filters_.emplace_back(column, need_number(*wanted, "`open_options` SELECT"));
      } else if (letter && !(letter == 'z' && titles.size() == 3 && n == 2)) {  // as in x, y, z
        if (!axes_.emplace(letter, column).second)
          fail("two columns give the axis ", letter, "; skip one with `open_options` COLUMNS");
      } else {
        values_.push_back(column);
      }
    }
    if (!axes_.contains('x') || axes_.size() < 2 || values_.empty()) {
      throw NoGrid(text(
          "its columns ", joined(titles),
          " lack an axis or a value; name them as in `open_options` COLUMNS=lon,lat,depth,vs"));
    }
  }

  bool selected(const TextRow& row) const {
    return std::ranges::all_of(filters_, [&](const auto& filter) {
      return table_.need(row, filter.first.place, filter.first.name) == filter.second;
    });
  }

  /// Adds each row's place on this axis to its node number.
  Coordinate read_axis(char letter, const Column& column, std::size_t stride,
                       std::vector<std::size_t>& nodes) const {
    std::vector<double> given;
    given.reserve(rows_.size());
    for (const TextRow* row : rows_) given.push_back(table_.need(*row, column.place, column.name));
    const bool degrees =
        letter != 'z' && (names_degrees(column.name) || metres_in(column.units) == 0);
    if (degrees && letter == 'x' && axes_.contains('y')) join_date_line(given);
    std::vector<double> values = given;
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    for (std::size_t n = 0; n < given.size(); ++n)
      nodes[n] += stride * (std::ranges::lower_bound(values, given[n]) - values.begin());
    std::string units = column.units, way = positive(column);
    if (degrees && units.empty()) units = letter == 'x' ? "degrees_east" : "degrees_north";
    if (letter == 'z' && units.empty())
      units = declared_.of_table("global_geospatial_vertical_units");
    Coordinate axis = Coordinate::listed(column.name, units, values);
    axis.up = letter == 'z' &&
              (way.empty() ? names_height(column.name) || counts_upward(units) : way == "up");
    axis.directed = axis.up || !way.empty() || counts_downward(units);
    axis.below_ground = counts_from_ground(declared_.of_column(column.title, "long_name"));
    return axis;
  }

  /// A region across 180 degrees is narrower when its longitudes run from 0 to 360.
  static void join_date_line(std::vector<double>& longitudes) {
    std::vector<double> turned = longitudes;
    for (double& longitude : turned)
      longitude = longitude < 0 ? wrapped_from(longitude, 0) : longitude;
    const auto width = [](const std::vector<double>& v) {
      return std::ranges::max(v) - std::ranges::min(v);
    };
    if (width(turned) < width(longitudes) - 90) longitudes = turned;
  }

  void require_distinct(const std::vector<std::size_t>& nodes) const {
    std::map<std::size_t, int> line_of;
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      const auto [earlier, fresh] = line_of.emplace(nodes[n], rows_[n]->line);
      if (!fresh)
        fail("lines ", earlier->second, " and ", rows_[n]->line,
             " give the same node; remove one, or choose among them with `open_options` "
             "SELECT=COLUMN=VALUE");
    }
  }

  std::vector<float> read_values(const Column& column, const std::vector<std::size_t>& nodes,
                                 std::size_t size) const {
    std::vector<float> missing, samples(size, static_cast<float>(kNaN));
    for (const std::string& word :
         {declared_.of_column(column.title, "missing_value"),
          declared_.of_column(column.title, "_fillvalue"),
          declared_.listed("field_missing", column.place), declared_.of_table("nodata"),
          declared_.of_table("missing_value")})
      missing.push_back(static_cast<float>(to_number(word).value_or(kNaN)));
    for (std::size_t n = 0; n < rows_.size(); ++n) {
      const auto value = static_cast<float>(value_in(*rows_[n], column));
      if (!options_.is_nodata(value) && std::ranges::count(missing, value) == 0)
        samples[nodes[n]] = value;
    }
    return samples;
  }

  double value_in(const TextRow& row, const Column& column) const {
    if (row.cells.size() > width_)
      fail("line ", row.line, " has ", row.cells.size(), " columns, and the first row ", width_,
           "; correct it");
    const bool blank = column.place < row.cells.size() ? is_blank(row.cells[column.place])
                                                       : column.place < row.width;
    return blank ? kNaN : table_.need(row, column.place, column.name);
  }

  TextTable table_;
  Declarations declared_;
  const OpenOptions& options_;
  std::size_t width_ = 0;
  std::vector<std::size_t> numeric_;  ///< the columns that are read
  std::map<char, Column> axes_;
  std::vector<Column> values_;
  std::vector<std::pair<Column, double>> filters_;
  std::vector<const TextRow*> rows_;
};

}  // namespace

Dataset open_table(const std::string& path, const OpenOptions& options) {
  try {
    return TableReader(path, options).read();
  } catch (const NoGrid&) {
    if (std::optional<Dataset> layers = open_layer_table(path, options)) return *layers;
    throw;
  }
}

}  // namespace ngspm::detail

// Gridded text tables: a row per node, in any order. Nodes without a row are nodata.
#include <algorithm>

#include "dataset.hpp"
#include "decoding.hpp"
#include "text_table.hpp"

namespace ngspm::detail {
namespace {

struct Column {
  std::size_t place;
  std::string name, units;
};

class TableReader {
 public:
  TableReader(const std::string& path, const OpenOptions& options)
      : table_(read_bytes(path)), options_(options) {
    const auto& rows = table_.rows();
    const auto first = std::ranges::find_if(rows, [&](const TextRow& row) {
      return !row.comment && 2 * table_.count_numbers(row) > row.cells.size();
    });
    if (first == rows.end()) fail("it has no rows of numbers; check its format");
    std::vector<std::string> titles = options.words("columns");
    for (auto row = first; titles.empty() && row != rows.begin();) {
      if (std::ranges::any_of((--row)->cells, [](const std::string& cell) {
            return axis_named(name_and_unit(cell).first) == 'x';
          }))
        titles = row->cells;
    }
    if (titles.empty())
      fail(
          "its columns have no names; give them in order, as in -oo COLUMNS=lon,lat,depth,vs, with "
          "- for one to skip");
    if (titles.size() > first->width)
      fail("line ", first->line, " has ", first->cells.size(), " columns, and ", titles.size(),
           " are named; correct the names");
    width_ = first->width;
    sort_columns(titles);
    for (auto row = first; row != rows.end(); ++row) {
      if (!row->comment && selected(*row)) rows_.push_back(&*row);
    }
    if (rows_.empty()) fail("no row has the value that -oo SELECT gives; check it");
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

    Dataset dataset;
    for (const Column& column : values_) {
      try {
        std::vector<float> samples(stride, static_cast<float>(kNaN));
        for (std::size_t n = 0; n < rows_.size(); ++n)
          samples[nodes[n]] = value_in(*rows_[n], column);
        dataset.variables.push_back(
            held_variable(column.name, column.units, layout, std::move(samples)));
      } catch (const Error& error) {
        dataset.variables.push_back({column.name, "", {}, {}, error.what()});
      }
    }
    return dataset;
  }

 private:
  void sort_columns(const std::vector<std::string>& titles) {
    for (std::size_t n = 0; n < titles.size(); ++n) {
      const auto [name, units] = name_and_unit(titles[n]);
      if (name.empty() || name == "_") continue;
      const char letter = axis_named(name);
      if (const std::optional<std::string> wanted = options_.selection(name)) {
        filters_.emplace_back(Column{n, name, units}, need_number(*wanted, "-oo SELECT"));
      } else if (letter && !(letter == 'z' && titles.size() == 3 && n == 2)) {  // as in x, y, z
        if (!axes_.emplace(letter, Column{n, name, units}).second)
          fail("two columns give the axis ", letter, "; skip one with -oo COLUMNS");
      } else {
        values_.push_back({n, name, units});
      }
    }
    if (!axes_.contains('x') || axes_.size() < 2 || values_.empty()) {
      fail("its columns ", joined(titles),
           " lack an axis or a value; name them as in -oo COLUMNS=lon,lat,depth,vs");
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
    const bool degrees = names_degrees(column.name);
    if (degrees && letter == 'x') join_date_line(given);
    std::vector<double> values = given;
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    for (std::size_t n = 0; n < given.size(); ++n)
      nodes[n] += stride * (std::ranges::lower_bound(values, given[n]) - values.begin());
    Coordinate axis = Coordinate::listed(
        column.name, degrees ? (letter == 'x' ? "degrees_east" : "degrees_north") : column.units,
        values);
    axis.up = names_height(column.name);
    return axis;
  }

  /// A region across 180 degrees is narrower when its longitudes run from 0 to 360.
  static void join_date_line(std::vector<double>& longitudes) {
    std::vector<double> turned = longitudes;
    for (double& longitude : turned) longitude += longitude < 0 ? 360 : 0;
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
             " give the same node; remove one, or choose among them with -oo SELECT=COLUMN=VALUE");
    }
  }

  float value_in(const TextRow& row, const Column& column) const {
    if (row.cells.size() > width_)
      fail("line ", row.line, " has ", row.cells.size(), " columns, and the first row ", width_,
           "; correct it");
    const std::string cell = column.place < row.cells.size() ? lower(row.cells[column.place])
                             : column.place < row.width      ? ""
                                                             : "?";
    const double value = cell.empty() || cell == "nan" || cell == "na"
                             ? kNaN
                             : table_.need(row, column.place, column.name);
    return static_cast<float>(options_.is_nodata(value) ? kNaN : value);
  }

  TextTable table_;
  const OpenOptions& options_;
  std::size_t width_ = 0;
  std::map<char, Column> axes_;
  std::vector<Column> values_;
  std::vector<std::pair<Column, double>> filters_;
  std::vector<const TextRow*> rows_;
};

}  // namespace

Dataset open_table(const std::string& path, const OpenOptions& options) {
  return TableReader(path, options).read();
}

}  // namespace ngspm::detail

#include "points/profile.hpp"

#include <algorithm>
#include <numeric>

#include "points/places.hpp"
#include "readings/world.hpp"
#include "text/decoding.hpp"
#include "text/table_heading.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

bool is_gap(const TextRow& row, std::size_t column) {
  return column >= row.cells.size() || row.cells[column].empty() ||
         among(lower(row.cells[column]), "nan na n/a #n/a null");
}

std::size_t column_of_x(const Titles& titles) {
  return std::ranges::find(
             titles, 'x',
             [](const std::string& title) { return axis_named(name_and_unit(title).first); }) -
         titles.begin();
}

std::size_t column_of_values(const Titles& titles, const std::string& wanted) {
  std::vector<std::size_t> others, vertical;
  for (std::size_t n = 0; n < titles.size(); ++n) {
    const std::string name = name_and_unit(titles[n]).first;
    if (!wanted.empty() && (name == name_and_unit(wanted).first || wanted == text(n + 1))) return n;
    if (n != column_of_x(titles)) others.push_back(n);
    if (axis_named(name) == 'z') vertical.push_back(n);
  }
  if (wanted.empty() && (others.size() == 1 || vertical.size() == 1))
    return others.size() == 1 ? others[0] : vertical[0];
  fail("it has the columns ", joined(titles), "; choose that of the surface with FILE@TITLE");
}

Profile read_table(const std::string& path, const std::string& wanted, const Layout& section,
                   const OpenOptions& options) {
  TextTable table(read_bytes(path));
  const Note note = options.notes(path);
  const Heading heading = find_heading(
      table,
      [](const Titles& titles) { return titles.size() > 1 && column_of_x(titles) < titles.size(); },
      [](const TextRow& row) { return row.count_numbers() >= 2; }, note);
  if (heading.data.empty())
    fail("it has no rows of numbers; give a table of x and depth or elevation, or a vector line");
  if (heading.titles.empty() && heading.data[0]->width > 2 && !to_number(wanted))
    fail("line ", heading.data[0]->line,
         " has over two columns, and none has a title; add titles such as x and depth");
  Titles titles = heading.titles;
  if (titles.empty()) {
    titles.resize(std::max<std::size_t>(heading.data[0]->width, 2));
    titles[0] = "x";
  }
  const std::size_t along = column_of_x(titles), column = column_of_values(titles, wanted);
  table.find_decimal_mark(heading.data, {along, column});
  const std::string unit = name_and_unit(titles[along]).second;
  const double metres = unit.empty() ? section.axes[0].metres : metres_in(unit).value_or(-1);
  if (metres < 0 || (metres == 0) != section.in_degrees())
    fail("its x is in ", unit, ", and the model's in ", section.axes[0].units, "; convert it");
  Profile profile;
  std::tie(profile.name, profile.unit) = name_and_unit(titles[column]);
  for (const TextRow* row : heading.data) {
    profile.x.push_back(table.need(*row, along, "x") *
                        (metres == 0 ? 1 : metres / section.axes[0].metres));
    const double value = is_gap(*row, column) ? kNaN : table.need(*row, column, "the surface");
    profile.values.push_back(options.is_nodata(value) ? kNaN : value);
  }
  if (options.may_have_fill())
    require_no_fill("it",
                    Sizes::of(std::vector<float>(profile.values.begin(), profile.values.end())));
  const auto [first, last] = std::ranges::minmax(profile.x);
  if (unit.empty()) require_like_span("x", last - first, section.axes[0].span(), metres);
  profile.turn_forward();
  return profile;
}

/// Several lines have gaps between them.
Profile read_lines(const std::string& path, Layout section) {
  section.radial = false;
  std::vector<std::vector<Point>> lines;
  std::vector<Point> points;
  for (const GivenPlace& place : read_place_vectors(path, section, {}, {false, true})) {
    if (place.kind == Place::Kind::polygon)
      fail(place.origin, ": it is a polygon; give the surface as a line");
    for (const std::vector<Point>& part : place.parts) {
      if (place.kind == Place::Kind::point) points.push_back(part[0]);
      if (place.kind == Place::Kind::point) continue;
      std::vector<Point>& line = lines.emplace_back(part);
      if (line.back()[0] < line.front()[0]) std::ranges::reverse(line);
      if (!std::ranges::is_sorted(line, {}, [](const Point& point) { return point[0]; }))
        fail(place.origin,
             ": the line turns back along x, and a surface has one depth at each place; cut off "
             "the overhang");
    }
  }
  if (!points.empty()) lines.push_back(points);
  if (lines.empty()) fail("it holds no line; check its format");
  std::ranges::sort(lines);
  Profile profile;
  for (const std::vector<Point>& line : lines) {
    if (!profile.x.empty() && line[0][0] < profile.x.back())
      fail("two of its lines overlap at x=", line[0][0], "; give each surface a file of its own");
    if (!profile.x.empty() && line[0][0] > profile.x.back()) {
      profile.x.push_back((profile.x.back() + line[0][0]) / 2);
      profile.values.push_back(kNaN);
    }
    for (const Point& point : line) {
      profile.x.push_back(point[0]);
      profile.values.push_back(point[2]);
    }
  }
  return profile;
}

}  // namespace

Profile read_profile(const std::string& path, const std::string& column, const Layout& section,
                     const OpenOptions& options) {
  return in_file(path, [&] {
    const Profile given = is_vector_file(path) ? read_lines(path, section)
                                               : read_table(path, column, section, options);
    std::vector<std::size_t> order(given.x.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t n) { return given.x[n]; });
    Profile profile{given.name, given.unit, {}, {}};
    for (const std::size_t n : order) {
      profile.x.push_back(given.x[n]);
      profile.values.push_back(given.values[n]);
    }
    return profile;
  });
}

void Profile::turn_forward() {
  if (!std::ranges::is_sorted(x, std::greater())) return;
  std::ranges::reverse(x);
  std::ranges::reverse(values);
}

std::vector<double> Profile::at(const std::vector<double>& places, double margin) const {
  const double rounding = 1e-9 * (x.back() - x.front());
  std::vector<double> result;
  for (const double place : places) {
    const auto after =
        static_cast<std::size_t>(std::ranges::lower_bound(x, place - rounding) - x.begin());
    if (place < x.front() - margin || place > x.back() + margin) {
      result.push_back(kNaN);
    } else if (after == 0 || after == x.size() || x[after] <= place + rounding) {
      result.push_back(values[std::min(after, x.size() - 1)]);
    } else {
      result.push_back(std::lerp(values[after - 1], values[after],
                                 (place - x[after - 1]) / (x[after] - x[after - 1])));
    }
  }
  return result;
}

}  // namespace ngspm::detail

// Earth models that vary only with depth, in TauP's .tvel and .nd: depth, vp, vs, in km and km/s.
#include <algorithm>
#include <cmath>

#include "base/words.hpp"
#include "formats/formats.hpp"
#include "readings/readings.hpp"
#include "text/decoding.hpp"
#include "text/text_table.hpp"

namespace ngspm::detail {
namespace {

using Row = Eigen::Vector3d;

/// Blanks out the comments, which run from # or // to the line's end, or from /* to */.
void blank_comments(std::string& words) {
  for (std::size_t at = 0; (at = words.find_first_of("#/", at)) != std::string::npos; ++at) {
    const bool block = words.compare(at, 2, "/*") == 0;
    if (words[at] == '/' && !block && words.compare(at, 2, "//") != 0) continue;
    const std::size_t end = words.find(block ? "*/" : "\n", at + 1 + block);
    if (block && end == std::string::npos) {
      fail("line ", 1 + std::ranges::count(words.substr(0, at), '\n'),
           ": its comment is never closed; add */");
    }
    for (const std::size_t stop = block ? end + 2 : std::min(end, words.size()); at < stop; ++at)
      words[at] = words[at] == '\n' ? '\n' : ' ';
    --at;
  }
}

/// The first two lines of a .tvel are free text. They stay only if the layers begin among them.
void blank_titles(std::string& words) {
  std::vector<std::string> lines = split(words, '\n');
  const auto numbers_in = [&](std::size_t n) {
    std::string line = n < lines.size() ? lines[n].substr(0, lines[n].find_first_of("#/")) : "";
    std::ranges::replace_if(
        line, [](char c) { return c == ',' || c == ';'; }, ' ');
    const TextRow row = split_row(line, ' ', 0);
    return row.count_numbers() == row.cells.size() && row.cells.size() >= 3
               ? row.cells
               : std::vector<std::string>();
  };
  const auto depth_in = [&](std::size_t n) {
    return numbers_in(n).empty() ? kNaN : to_number(numbers_in(n)[0]).value_or(kNaN);
  };
  for (std::size_t n = 0; n < std::min<std::size_t>(lines.size(), 2); ++n) {
    if (lines[n].starts_with("/*") || (depth_in(n) <= 0 && !(depth_in(2) <= depth_in(n)))) break;
    lines[n].clear();
  }
  words = joined(lines, "\n");
}

/// `names` gets those that stand before a row, each with that row's number.
std::vector<Row> read_rows(const std::string& path, std::map<std::size_t, std::string>& names) {
  bool guessed = false;
  std::string words = decode(read_bytes(path), guessed);
  if (lower_extension(path) == "tvel") blank_titles(words);
  blank_comments(words);
  TextTable table(std::move(words));
  std::vector<const TextRow*> data;
  for (const TextRow& row : table.rows()) {
    const bool name = !is_number(row.cells[0]) && row.count_numbers() < 2;  // of a boundary
    const bool count = data.empty() && row.cells.size() == 1;               // of the rows
    if (!name && !count) data.push_back(&row);
    if (name && row.cells.size() == 1) names[data.size()] = lower(row.cells[0]);
  }
  table.find_decimal_mark(data, {0, 1, 2}, {1, 2});
  std::vector<Row> rows;
  for (const TextRow* each : data) {
    const TextRow& row = *each;
    rows.emplace_back(table.need(row, 0, "depth"), table.need(row, 1, "P speed"),
                      table.need(row, 2, "S speed"));
    if (rows.size() > 1 && rows.back()[0] < rows[rows.size() - 2][0])
      fail("line ", row.line, ": the depth is less than the one before; sort the rows");
    if (std::abs(rows.back()[0]) > 1e5)
      fail("line ", row.line, ": the depth is beyond any planet's radius; give depths in km");
  }
  if (rows.size() < 2 || rows.back()[0] <= std::max(rows.front()[0], 0.0))
    fail("it has no two rows of depth, vp and vs at different depths; check its format");
  return rows;
}

/// The boundaries that the file names, by any of TauP's words. Otherwise the Moho is the jump that
/// is nearest to 35 km, and the others lie at the ends of the fluids.
std::vector<NamedSurface> boundaries_of(const std::vector<Row>& rows,
                                        std::map<std::size_t, std::string> names) {
  const std::map<std::string, std::string> usual{{"mantle", "moho"},
                                                 {"outer-core", "cmb"},
                                                 {"inner-core", "icb"},
                                                 {"icocb", "icb"},
                                                 {"iocb", "icb"}};
  for (auto& [row, name] : names)
    name = usual.contains(name) ? usual.at(name) : as_surface_name(name);
  const auto call = [&](const char* name,
                        const std::function<double(const Row&, const Row&)>& misfit) {
    std::size_t best = 0;
    for (std::size_t n = 1; n < rows.size(); ++n) {
      const bool jumps =
          rows[n][0] == rows[n - 1][0] && rows[n] != rows[n - 1] && !names.contains(n);
      if (jumps &&
          misfit(rows[n - 1], rows[n]) < (best ? misfit(rows[best - 1], rows[best]) : kInfinity))
        best = n;
    }
    if (best > 0 &&
        std::ranges::none_of(names, [&](const auto& entry) { return entry.second == name; }))
      names[best] = name;
  };
  const auto off = [](bool fits, const Row& row, double depth) {
    return fits ? std::abs(row[0] - depth) : kInfinity;
  };
  call("seafloor",
       [&](const Row& a, const Row& b) { return off(a[2] == 0 && b[2] > 0 && b[0] < 12, b, 0); });
  call("moho", [&](const Row& a, const Row& b) {
    return off(b[1] > a[1] && b[0] > 0 && b[0] < 100, b, 35);
  });
  call("cmb", [&](const Row& a, const Row& b) {
    return off(a[2] > 0 && b[2] == 0 && b[0] >= 100, b, 2889);
  });
  call("icb", [&](const Row& a, const Row& b) {
    return off(a[2] == 0 && b[2] > 0 && b[0] >= 100, b, 5154);
  });
  std::vector<NamedSurface> boundaries;
  Names taken;
  taken.take("ground");
  for (const auto& [row, name] : names) {
    if (row > 0 && row < rows.size() && taken.take(name))
      boundaries.push_back({name, {rows[row][0]}});
  }
  return boundaries;
}

/// Here speed is linear between rows, and elsewhere slowness is: close rows make that the same.
std::vector<Row> subdivide(const std::vector<Row>& rows) {
  std::vector<Row> result{rows.front()};
  for (std::size_t n = 1; n < rows.size(); ++n) {
    const Row change = rows[n] - rows[n - 1];
    const double relative = change.tail<2>()
                                .cwiseAbs()
                                .cwiseQuotient(rows[n].tail<2>().cwiseAbs().cwiseMax(0.1))
                                .maxCoeff();
    const int pieces = change[0] > 0 ? 1 + static_cast<int>(std::min(relative, 2.0) / 2e-3) : 1;
    for (int piece = 1; piece < pieces; ++piece)
      result.emplace_back(rows[n - 1] + change * piece / pieces);
    result.push_back(rows[n]);
  }
  return result;
}

/// In km. By TauP's rule the last row is the centre, but many files hold only the Earth's outer
/// part. The Moon, Mars and the large moons of Jupiter all have radii over 1000 km and P speeds
/// under 11 km/s, which the Earth's lower mantle exceeds; and no other core lies where ours does.
double radius_of(const std::vector<Row>& rows, const std::vector<NamedSurface>& boundaries,
                 const OpenOptions& options, const Note& note) {
  constexpr double kEarth = 6371, kCore = 2889, kVenus = 6000;
  const double bottom = rows.back()[0];
  if (const std::optional<std::string> given = options.word("radius")) {
    const double radius = need_number(*given, "`open_options` RADIUS");
    if (radius < bottom || radius > 1e5)
      fail("`open_options` RADIUS is ", radius, ", and the layers reach ", bottom,
           " km; give it in km");
    return radius;
  }
  if (is_earths_radius(1000 * bottom)) return bottom;
  const double fastest = std::ranges::max(rows, {}, [](const Row& row) { return row[1]; })[1];
  const auto core = std::ranges::find(boundaries, "cmb", &NamedSurface::name);
  const bool earth = core != boundaries.end() ? std::abs(core->z[0] - kCore) < 20 && bottom < kEarth
                                              : bottom < 1000 || (bottom < kVenus && fastest > 11);
  const auto reading = [](const char* meaning, double radius, bool likely) {
    return Reading{meaning, text("give `open_options` RADIUS=", radius), usual_if(likely)};
  };
  return choose(text("its layers end at ", bottom, " km"),
                {reading("a whole planet", bottom, !earth),
                 reading("the outer part of the Earth", kEarth, earth)},
                note) == 0
             ? bottom
             : kEarth;
}

}  // namespace

Dataset open_layers(const std::string& path, const OpenOptions& options) {
  std::map<std::size_t, std::string> names;
  const std::vector<Row> given = read_rows(path, names), rows = subdivide(given);
  const std::vector<NamedSurface> boundaries = boundaries_of(given, names);
  std::vector<double> depths;
  std::vector<float> vp, vs;
  for (const Row& row : rows) {
    depths.push_back(row[0]);
    vp.push_back(static_cast<float>(row[1]));
    vs.push_back(static_cast<float>(row[2]));
  }
  Layout layout;
  layout.set_kind(Grid::Kind::volume);
  layout.sphere_radius = 1000 * radius_of(rows, boundaries, options, options.notes(path));
  layout.axes[2] = Coordinate::listed("depth", "km", depths);
  layout.axes[2].even.reset();  // its rows are no grid to solve on
  return {{held_variable("vp", "km/s", layout, vp), held_variable("vs", "km/s", layout, vs)},
          {},
          {},
          {},
          boundaries};
}

}  // namespace ngspm::detail

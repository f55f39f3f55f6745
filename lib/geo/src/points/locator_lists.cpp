// Hypoinverse's station lists, whose fields have fixed columns.
#include <algorithm>

#include "points/seismic_lists.hpp"
#include "text/decoding.hpp"

namespace ngspm::detail {
namespace {

/// A run of columns, counted from 1 as in Hypoinverse's manual.
struct Columns {
  std::size_t first, last;

  std::string in(const std::string& line) const {
    return first == 0 || first > line.size() ? "" : line.substr(first - 1, last - first + 1);
  }
};

/// Whole degrees, then minutes, then the letter of the hemisphere.
struct AngleColumns {
  Columns degrees, minutes;
  int decimals;  ///< of minutes that are written without a point

  std::size_t letter() const { return minutes.last + 1; }
};

struct StationLayout {
  Columns site, network, location;
  AngleColumns latitude, longitude;
  Columns elevation, sign;  ///< a '-' in the column `sign` makes room for four digits of depth
};

/// With 12-letter names, with 4-letter names, and HYPO71's.
constexpr std::array<StationLayout, 3> kLayouts{{
    {{1, 5},
     {7, 8},
     {81, 82},
     {{16, 17}, {19, 25}, 4},
     {{27, 29}, {31, 37}, 4},
     {39, 42},
     {86, 86}},
    {{1, 4}, {67, 68}, {}, {{6, 7}, {9, 13}, 2}, {{15, 17}, {19, 23}, 2}, {25, 28}, {}},
    {{3, 6}, {}, {}, {{7, 8}, {9, 13}, 2}, {{15, 17}, {18, 22}, 2}, {24, 28}, {}},
}};

/// Flush with the right of its columns.
bool is_digits(const std::string& field) {
  return !field.empty() && std::isdigit(field.back(), std::locale::classic()) &&
         trimmed(field).find_first_not_of("0123456789") == std::string::npos;
}

/// Degrees north or east. `letters` are those of the positive and the negative side, and a blank
/// stands for `usual`. Nothing if the columns hold no such angle.
std::optional<double> angle_in(const std::string& line, const AngleColumns& columns,
                               const std::string& letters, char usual) {
  const std::string degrees = columns.degrees.in(line), field = trimmed(columns.minutes.in(line));
  const std::string gap = Columns{columns.degrees.last + 1, columns.minutes.first - 1}.in(line);
  const std::string letter = lower(trimmed(Columns{columns.letter(), columns.letter()}.in(line)));
  const std::size_t side = letters.find(letter.empty() ? usual : letter[0]);
  const bool pointed = field.find('.') != std::string::npos;
  const double minutes =
      to_number(field).value_or(-1) / std::pow(10, pointed ? 0 : columns.decimals);
  if (!is_digits(degrees) || !trimmed(gap).empty() || side == std::string::npos ||
      !(minutes >= 0 && minutes <= 60) || (!pointed && !is_digits(columns.minutes.in(line))))
    return std::nullopt;
  return (side == 0 ? 1 : -1) * (need_number(trimmed(degrees), "degrees") + minutes / 60);
}

/// Latitude and longitude. Hypoinverse is Californian: without a letter, a longitude is west.
std::optional<std::pair<double, double>> position_in(const std::string& line,
                                                     const StationLayout& layout) {
  const std::optional<double> latitude = angle_in(line, layout.latitude, "ns", 'n');
  const std::optional<double> longitude = angle_in(line, layout.longitude, "ew", 'w');
  if (!latitude || !longitude || trimmed(layout.site.in(line)).empty()) return std::nullopt;
  return std::pair(*latitude, *longitude);
}

/// The lines that are neither blank nor comments, with their numbers.
std::vector<std::pair<int, std::string>> lines_of(std::string bytes) {
  bool guessed = false;
  std::istringstream stream(decode(std::move(bytes), guessed));
  std::vector<std::pair<int, std::string>> lines;
  int number = 1;
  for (std::string line; std::getline(stream, line); ++number) {
    if (!trimmed(line).empty() && !line.starts_with('#')) lines.emplace_back(number, line);
  }
  return lines;
}

const StationLayout* layout_of_line(const std::string& line) {
  const auto* found = std::ranges::find_if(
      kLayouts, [&](const StationLayout& layout) { return position_in(line, layout).has_value(); });
  return found == kLayouts.end() ? nullptr : found;
}

GivenPlace read_station(const std::string& line, int number, const StationLayout& layout) {
  const auto position = position_in(line, layout);
  if (!position) {
    fail("line ", number, " has no Hypoinverse station, whose degrees of latitude are in columns ",
         layout.latitude.degrees.first, "-", layout.latitude.degrees.last, " and of longitude in ",
         layout.longitude.degrees.first, "-", layout.longitude.degrees.last,
         "; align it with the first line");
  }
  const std::string height = trimmed(layout.elevation.in(line));
  double elevation = height.empty() ? 0 : need_number(height, text("line ", number, ", elevation"));
  if (layout.sign.in(line) == "-") elevation = -std::abs(elevation);
  const std::string network = trimmed(layout.network.in(line));
  return on_the_earth((network.empty() ? "" : network + ".") + trimmed(layout.site.in(line)),
                      number, position->first, position->second, elevation);
}

}  // namespace

bool starts_as_hypoinverse(std::string bytes) {
  const auto lines = lines_of(std::move(bytes));
  return !lines.empty() && layout_of_line(lines[0].second);
}

std::vector<GivenPlace> read_hypoinverse_stations(std::string bytes) {
  const auto lines = lines_of(std::move(bytes));
  const StationLayout* layout = lines.empty() ? nullptr : layout_of_line(lines[0].second);
  if (!layout) fail("its first line is in none of Hypoinverse's layouts; check its columns");
  StationPlaces stations;
  for (const auto& [number, line] : lines)
    stations.add(read_station(line, number, *layout), trimmed(layout->location.in(line)));
  return stations.take();
}

}  // namespace ngspm::detail

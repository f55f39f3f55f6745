#include "points/control_file.hpp"

#include <algorithm>
#include <filesystem>

#include "crs/nonlinloc_transform.hpp"
#include "text/decoding.hpp"
#include "text/xml.hpp"

namespace ngspm::detail {
namespace {

namespace fs = std::filesystem;

bool is_place_type(const std::string& word) {
  return among(lower(word), "xyz latlon latlondm latlonds");
}

bool is_station(const TextRow& row) {
  return !row.cells.empty() && among(lower(row.cells[0]), "gtsrce locsrce");
}

bool is_include(const TextRow& row) {
  return row.cells.size() > 1 && row.cells[0] == "INCLUDE" && !is_number(row.cells[1]) &&
         (row.cells.size() == 2 || row.count_numbers() == 0);
}

/// A station may also come from a spreadsheet, with its separators.
TextRow words_of(const std::string& line, int number) {
  TextRow row = split_row(line, ' ', number);
  for (const char separator : {'\t', ',', ';', '|'}) {
    if (is_station(row) && row.cells.size() > 2 && is_place_type(row.cells[2])) break;
    const TextRow other = split_row(line, separator, number);
    if (is_station(other) && other.cells.size() > 2) row = other;
  }
  // '#' starts a comment, except within a station's label.
  for (std::size_t n = 0; n < row.cells.size(); ++n) {
    const std::size_t at = row.cells[n].find('#');
    if (at == std::string::npos || (n == 1 && is_station(row))) continue;
    row.cells[n].resize(at);
    row.cells.resize(n + (at > 0));
  }
  return row;
}

std::vector<TextRow> statements_in(const std::string& bytes) {
  bool guessed = false;
  std::vector<TextRow> rows;
  int number = 0;
  for (const std::string& line : split(decode(bytes, guessed), '\n')) {
    TextRow row = words_of(line, ++number);
    if (!row.cells.empty()) rows.push_back(std::move(row));
  }
  return rows;
}

/// "12N" is two words to NonLinLoc.
TextRow with_hemispheres_apart(TextRow row) {
  for (std::size_t n = 3; n < row.cells.size(); ++n) {
    const std::string word = row.cells[n];
    if (word.size() < 2 || !among(lower(word.substr(word.size() - 1)), "n s e w") ||
        !is_number(word.substr(0, word.size() - 1)))
      continue;
    row.cells[n].pop_back();
    row.cells.insert(row.cells.begin() + static_cast<std::ptrdiff_t>(n) + 1,
                     word.substr(word.size() - 1));
  }
  return row;
}

/// Degrees from `parts` numbers and a hemisphere's letter.
double sexagesimal(const TextTable& table, const TextRow& row, std::size_t first, std::size_t parts,
                   const std::string& letters) {
  double degrees = 0;
  for (std::size_t n = 0; n < parts; ++n)
    degrees += table.need(row, first + n, "angle") / std::pow(60, n);
  const std::string letter =
      first + parts < row.cells.size() ? lower(row.cells[first + parts]) : "";
  if (letter.size() != 1 || letters.find(letter) == std::string::npos)
    fail("line ", row.line, ": '", letter, "' is no hemisphere; give N or S, then E or W");
  return letter[0] == letters[0] ? degrees : -degrees;
}

/// NonLinLoc's GTSRCE label TYPE ... depth elevation, with latitude first and lengths in km.
GivenPlace read_gtsrce(const TextTable& table, const TextRow& row) {
  const std::string type = row.cells.size() > 2 ? lower(row.cells[2]) : "";
  GivenPlace place;
  Point point{};
  std::size_t next = 5;
  if (type == "xyz" || type == "latlon") {
    point = {table.need(row, 3, "coordinate"), table.need(row, 4, "coordinate"), 0};
  } else if (type == "latlondm" || type == "latlonds") {
    const std::size_t parts = type == "latlondm" ? 2 : 3;
    point = {sexagesimal(table, row, 3, parts, "ns"),
             sexagesimal(table, row, 4 + parts, parts, "ew"), 0};
    next = 5 + 2 * parts;
  } else {
    fail("line ", row.line, ": '", type,
         "' is no type of GTSRCE; give XYZ, LATLON, LATLONDM or LATLONDS");
  }
  place.degrees = type != "xyz";
  if (place.degrees) std::swap(point[0], point[1]);
  if (!place.degrees) place.metres = {1000, 1000};
  point[2] = 1000 * (table.need(row, next, "depth") - table.need(row, next + 1, "elevation"));
  place.name = row.cells[1];
  place.parts = {{point}};
  place.vertical = GivenPlace::Vertical::metres_down;
  return place;
}

/// Whether a statement that is not read may be meant for a station: it has a type of place, or it
/// has numbers and is of none of NonLinLoc's families.
bool may_be_station(const TextRow& row) {
  const std::string keyword = lower(row.cells[0]);
  const bool typed = std::any_of(
      row.cells.begin(), row.cells.begin() + std::min<std::ptrdiff_t>(4, std::ssize(row.cells)),
      is_place_type);
  if (typed) return keyword != "eqsrce" && !keyword.starts_with("map");
  const std::vector<std::string> families = split(
      "control trans map vg layer 2dto3d vertex edge polygon solid surface rough sphere disk gt eq "
      "loc ls dloc",
      ' ');
  return row.count_numbers() >= 2 && std::ranges::none_of(families, [&](const std::string& start) {
           return keyword.starts_with(start);
         });
}

std::shared_ptr<const Layout> frame_of(const std::string& line) {
  const NonLinLocTransform transform(line);
  if (!transform.is_projection()) return nullptr;
  auto frame = std::make_shared<Layout>();
  frame->axes[0].metres = frame->axes[1].metres = 1000;
  frame->nonlinloc_transform = line;
  transform.place(*frame);
  return frame;
}

}  // namespace

bool ControlFile::recognises(const std::string& bytes) {
  bool guessed = false;
  const std::string words = lower(decode(bytes, guessed));
  const auto has = [&](const char* word) { return words.find(word) != std::string::npos; };
  if (!has("srce") && !has("include") && !has("trans") && !has("layer")) return false;
  return std::ranges::any_of(statements_in(bytes), [](const TextRow& row) {
    return is_station(row) || is_include(row) ||
           (row.cells[0] == "LAYER" && row.count_numbers() >= 5) ||
           (row.cells[0] == "TRANS" && row.cells.size() > 1 &&
            NonLinLocTransform::is_kind(row.cells[1]));
  });
}

ControlFile::ControlFile(const std::string& path, const std::string& bytes) {
  std::error_code ignored;
  std::vector<std::string> chain{fs::weakly_canonical(path, ignored).string()};
  read(path, bytes, "", chain);
}

void ControlFile::read(const std::string& path, const std::string& bytes, const std::string& within,
                       std::vector<std::string>& chain) {
  for (TextRow& row : statements_in(bytes)) {
    const Statement statement{within, std::move(row)};
    statement.keyword() == "include" ? include(path, statement, chain)
                                     : statements_.push_back(statement);
  }
}

void ControlFile::include(const std::string& path, const Statement& statement,
                          std::vector<std::string>& chain) {
  constexpr std::size_t kDeepest = 16;
  const std::string name = statement.row.cells.size() > 1 ? statement.row.cells[1] : "";
  const fs::path folder = fs::path(path).parent_path();
  std::vector<fs::path> candidates{name};
  if (!folder.empty()) candidates.insert(candidates.end(), {folder / name, folder / ".." / name});
  std::error_code ignored;
  const auto found = std::ranges::find_if(candidates, [&](const fs::path& candidate) {
    return fs::is_regular_file(candidate, ignored);
  });
  if (found == candidates.end())
    fail(statement.origin(), ": INCLUDE names '", name,
         "', and there is no such file; run in the folder that NonLinLoc runs in, or correct the "
         "name");
  const std::string full = fs::weakly_canonical(*found, ignored).string();
  if (std::ranges::count(chain, full) > 0 || chain.size() > kDeepest)
    fail(statement.origin(), ": INCLUDE ", name, " leads back to itself, or over ", kDeepest,
         " files deep; remove it");
  if (std::ranges::count(included_, full) > 0) return;
  included_.push_back(full);
  chain.push_back(full);
  const std::string within = text("INCLUDE ", name, ", ");
  const std::string bytes = in_file(text(statement.origin(), ": ", name), [&] {
    bool guessed = false;
    return decode(read_bytes(full), guessed);
  });
  read(found->string(), bytes, within, chain);
  chain.pop_back();
}

const ControlFile::Statement* ControlFile::last(const std::string& keyword) const {
  const auto found =
      std::find_if(statements_.rbegin(), statements_.rend(),
                   [&](const Statement& statement) { return statement.keyword() == keyword; });
  return found == statements_.rend() ? nullptr : &*found;
}

std::vector<GivenPlace> ControlFile::stations(const Note& note) const {
  const Statement* trans = last("trans");
  const std::string line = trans ? joined(trans->row.cells, " ") : "TRANS NONE";
  const auto frame = in_file(trans ? trans->origin() : "", [&] { return frame_of(line); });
  const NonLinLocTransform own(line);
  TextTable numbers{std::vector<TextRow>()};
  std::vector<const TextRow*> data;
  for (const Statement& statement : statements_) {
    if (is_station(statement.row)) data.push_back(&statement.row);
  }
  numbers.find_decimal_mark(data, {3, 4, 5, 6});
  std::vector<GivenPlace> places;
  for (const Statement& statement : statements_) {
    if (!is_station(statement.row)) {
      if (may_be_station(statement.row))
        note(text(statement.origin(), " is not read, since only GTSRCE and LOCSRCE give stations"));
      continue;
    }
    try {
      places.push_back(read_gtsrce(numbers, with_hemispheres_apart(statement.row)));
    } catch (const Error& error) {
      fail(statement.within, error.what());
    }
    GivenPlace& place = places.back();
    place.origin = statement.origin();
    place.frame = frame;
    if (trans) place.trans = line;
    if (own.is_global())
      std::tie(place.degrees, place.metres) = std::pair(true, std::array{kNaN, kNaN});
  }
  if (places.empty()) fail("it has no GTSRCE or LOCSRCE statement; add one for each station");
  return places;
}

std::vector<std::pair<int, std::array<double, 5>>> ControlFile::layers() const {
  const TextTable table{std::vector<TextRow>()};
  std::vector<std::pair<int, std::array<double, 5>>> layers;
  for (const Statement& statement : statements_) {
    if (among(statement.keyword(), "surface rough disk sphere polygon2 polygon3 solid"))
      fail(statement.origin(), ": its ", statement.row.cells[0],
           " is not read, and would change the model; run Vel2Grid, and give the .mod.hdr file");
    if (statement.keyword() != "layer") continue;
    auto& [line, numbers] = layers.emplace_back(statement.row.line, std::array<double, 5>{});
    constexpr std::array kNames{"top", "vp", "gradient of vp", "vs", "gradient of vs"};
    for (std::size_t n = 0; n < numbers.size(); ++n)
      numbers[n] = table.need(statement.row, n + 1, kNames[n]);
  }
  if (layers.empty())
    fail("it is a control file with no LAYER statement; give the .mod.hdr file as the model");
  return layers;
}

std::optional<ControlFile::Job> ControlFile::job() const {
  const Statement *files = last("gtfiles"), *mode = last("gtmode");
  if (!files) return std::nullopt;
  const std::vector<std::string>& words = files->row.cells;
  if (words.size() < 4) fail(files->origin(), ": GTFILES needs two roots and a wave; correct it");
  return Job{text(words[1], ".", words[3], ".mod.hdr"), words[2], words[3],
             words.size() > 4 && words[4] == "1",
             mode && mode->row.cells.size() > 2 && mode->row.cells[2] == "ANGLES_YES"};
}

std::optional<ControlFile::Job> ControlFile::job_in(const std::string& path) {
  std::error_code ignored;
  require_modest_xml(path);
  const std::string bytes = fs::is_regular_file(path, ignored) ? read_bytes(path) : "";
  const bool plain = bytes.find('\0') == std::string::npos && !starts_as_xml(bytes);
  return plain && recognises(bytes) ? ControlFile(path, bytes).job() : std::nullopt;
}

}  // namespace ngspm::detail

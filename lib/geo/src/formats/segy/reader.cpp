// Depth models in SEG-Y: a section, or a cube of lines.
#include <cmath>

#include "formats/formats.hpp"
#include "formats/raw/binary.hpp"
#include "formats/segy/segy_file.hpp"
#include "readings/readings.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

/// A section's x is the distance along it: its own coordinate if it follows an axis.
Axis along_line(const SegyFile& file) {
  const Eigen::Vector2d first = file.place(0), span = file.place(file.traces - 1) - first;
  const double gaps = std::max(file.traces - 1, 1);
  const auto size = static_cast<std::size_t>(file.traces);
  for (const int a : {0, 1}) {
    if (span[1 - a] == 0) return {size, first[a], span[a] / gaps};
  }
  return {size, 0, span.norm() / gaps};
}

/// Whether this many traces, `stride` apart, stand evenly on a straight line, as far as rounding
/// lets one tell.
bool runs_straight(const SegyFile& file, int count, int stride) {
  const Eigen::Vector2d first = file.place(0),
                        step = (file.place((count - 1) * stride) - first) / std::max(count - 1, 1);
  for (int n = 0; n < count; n += count / 50 + 1) {
    if ((file.place(n * stride) - first - n * step).norm() >
        0.25 * step.norm() + 1.5 * file.scale(n * stride, SEGY_TR_SOURCE_GROUP_SCALAR))
      return false;
  }
  return true;
}

/// How many traces in a row have the first one's number in a field.
int run_length(const SegyFile& file, int field) {
  const int first = file.field(0, field);
  int count = 1;
  while (count < file.traces && file.field(count, field) == first) ++count;
  return count;
}

/// The first trace of a line that is not like the first line: one number throughout, and the other
/// running the same way. Nothing if all are.
std::optional<int> odd_line(const SegyFile& file, int count, int line, int along) {
  const auto way = [&](int start) {
    return file.field(start + count - 1, along) <=> file.field(start, along);
  };
  for (int start = 0; start + count <= file.traces; start += count) {
    if (file.field(start, line) != file.field(start + count - 1, line) || way(start) != way(0))
      return start;
  }
  return std::nullopt;
}

/// The traces per line that a pair of fields gives, in either order. Only the `standard` pair is
/// sure to hold line numbers; another counts if it makes a whole cube.
std::optional<int> count_by_numbers(const SegyFile& file, std::array<int, 2> fields,
                                    bool standard) {
  for (const int n : {0, 1}) {
    const int line = fields.at(n), along = fields.at(1 - n), count = run_length(file, line);
    if (count == 1 || count == file.traces) continue;
    const std::optional<int> odd = odd_line(file, count, line, along);
    const bool restarts = file.field(0, along) == file.field(count, along) &&
                          file.field(0, along) != file.field(1, along);
    if (odd && (standard || restarts))
      fail("the line at trace ", *odd + 1, " is not of ", count,
           " traces in the order of the first; export a full, regular, sorted cube");
    if (standard || restarts) return count;
  }
  return std::nullopt;
}

/// Without numbers, a line ends where the traces' places jump back beside its start.
std::optional<int> count_by_places(const SegyFile& file) {
  const Eigen::Vector2d first = file.place(0), step = file.place(1) - first;
  int count = 2;
  while (count < file.traces && (file.place(count) - file.place(count - 1)).dot(step) > 0) ++count;
  const bool cube = count < file.traces && file.traces % count == 0 && step.norm() > 0 &&
                    runs_straight(file, count, 1) &&
                    runs_straight(file, file.traces / count, count) &&
                    (file.place(count + 1) - file.place(count)).dot(step) > 0;
  return cube ? std::optional(count) : std::nullopt;
}

/// It is all of them in a section.
int traces_per_line(const SegyFile& file, const OpenOptions& options) {
  const std::size_t given = options.words("size").size();
  if (given > 0)
    return given == 3
               ? static_cast<int>(need_count(options.numbers("size", 3)[0], "`open_options` SIZE"))
               : file.traces;
  if (const auto count = count_by_numbers(file, {SEGY_TR_INLINE, SEGY_TR_CROSSLINE}, true))
    return *count;
  const bool placed = file.place(0) != file.place(file.traces - 1);
  if (file.traces < 4 || options.words("spacing").size() == 2 ||
      (placed && runs_straight(file, file.traces, 1)))
    return file.traces;
  if (const auto count = count_by_numbers(file, {SEGY_TR_FIELD_RECORD, SEGY_TR_ENSEMBLE}, false))
    return *count;
  return count_by_places(file).value_or(file.traces);
}

/// The format has no field for a depth step. Its interval usually holds thousandths of the unit,
/// but some programs write whole ones; and it may be a time after all, as only the textual header
/// says.
void require_depth_step(const SegyFile& file, const Layout& layout) {
  const std::string unit = layout.depth().units;
  const auto reading = [&](double step, Fit fit) {
    std::string spacing;
    for (int a = 0; a < layout.horizontal_axes(); ++a)
      spacing +=
          brief(layout.kind == Grid::Kind::section ? std::abs(layout.steps()(0, 0))
                                                   : layout.steps().col(layout.step_of(a)).norm()) +
          ",";
    return Reading{text("a depth step of ", step, " ", unit),
                   text("give `open_options` SPACING=", spacing, step), fit};
  };
  const double step = file.interval() / 1000,
               across = std::hypot(layout.axes[0].even.value_or(Axis{}).step, layout.y_per_column);
  const auto says = [header = file.text_header()](const std::string& words) {
    return header.find(words) != std::string::npos;
  };
  constexpr std::array kSignsOfTime{"twt",       "two-way", "two way",     "time domain",
                                    ": time",    "time (",  "time in",     "pstm",
                                    "time migr", "rms vel", "stacking vel"};
  if (!says("depth") && std::ranges::any_of(kSignsOfTime, says)) {
    ask("its textual header speaks of two-way time",
        {{"a model in time", "convert it to depth", Fit::usual}, reading(step, Fit::usual)});
  }
  choose(text("its sample interval is ", file.interval(), ", and its traces are ", brief(across),
              " ", unit, " apart"),
         {reading(step, usual_if(step > across / 100)),
          reading(1000 * step, odd_if(1000 * step < 20 * across))});
}

/// The one that the textual header names; empty if it names none, or several.
std::string speed_unit_in(const SegyFile& file) {
  std::string header = file.text_header();
  std::ranges::replace_if(
      header, [](char c) { return c != '/' && (c < 'a' || c > 'z'); }, ' ');
  std::map<double, std::string> units;
  for (const std::string& word : split(header, ' ')) {
    const std::optional<double> factor = factor_to_si(word, Quantity::speed);
    if (factor && word.find('/') != std::string::npos) units[*factor] = word;
  }
  return units.size() == 1 ? units.begin()->second : "";
}

/// As the binary header says; or else metres, unless the speeds are known to count feet.
std::string length_unit_in(const SegyFile& file, const OpenOptions& options) {
  if (const int system = file.binary_field(SEGY_BIN_MEASUREMENT_SYSTEM); system == 1 || system == 2)
    return system == 2 ? "ft" : "m";
  for (const std::string& unit :
       {options.units().of("velocity"), options.units().of_speed("vp"), speed_unit_in(file)}) {
    if (const auto factor = factor_to_si(unit, Quantity::speed))
      return *factor == 0.3048 ? "ft" : "m";
  }
  return "m";
}

Layout segy_layout(const SegyFile& file, const std::string& path, const OpenOptions& options) {
  const int per_line = traces_per_line(file, options), lines = file.traces / per_line;
  if (lines * per_line != file.traces)
    fail("its ", file.traces, " traces do not fill lines of ", per_line,
         "; export a full cube, or give `open_options` SIZE");
  const std::string units = length_unit_in(file, options);
  Layout layout;
  layout.set_kind(lines > 1 ? Grid::Kind::volume : Grid::Kind::section);
  layout.axes[0] = Coordinate::regular("x", units, along_line(file));
  if (lines > 1) {
    const Eigen::Vector2d first = file.place(0),
                          along = (file.place(per_line - 1) - first) / std::max(per_line - 1, 1);
    const Eigen::Vector2d across = (file.place(file.traces - per_line) - first) / (lines - 1);
    layout.axes[0].respace({static_cast<std::size_t>(per_line), first[0], along[0]});
    layout.axes[1] =
        Coordinate::regular("y", units, {static_cast<std::size_t>(lines), first[1], across[1]});
    layout.x_per_row = across[0];
    layout.y_per_column = along[1];
  }
  // Depth files keep millimetres where time files keep microseconds.
  const double interval = file.interval();
  const double top = static_cast<std::int16_t>(file.field(0, SEGY_TR_DELAY_REC_TIME)) *
                     file.scale(0, SEGY_TR_SCALAR_TRACE_HEADER);
  layout.depth() = Coordinate::regular(
      "z", units, {static_cast<std::size_t>(file.samples), top, interval / 1000.0});
  layout.located = interval > 0 && file.place(0) != file.place(file.traces - 1) &&
                   file.field(0, SEGY_TR_COORD_UNITS) <= 1 && runs_straight(file, per_line, 1) &&
                   runs_straight(file, lines, per_line);
  if (layout.located && !options.word("spacing")) {
    require_depth_step(file, layout);
    options.notes(path)(
        text("its headers give ", describe(layout),
             "; such headers are often wrong, and `open_options` SPACING overrides them"));
  }
  options.place(layout);
  return layout;
}

std::vector<float> read_traces(const SegyFile& file, const Layout& layout, const Window& window,
                               const OpenOptions& options) {
  const int down = layout.dimensions() - 1;
  const std::size_t traces = window.size() / window.count[down];
  std::vector<float> samples = window.allocate(), trace;
  for (std::size_t n = 0; n < traces; ++n) {
    const std::size_t line = down == 2 ? window.start[1] + n / window.count[0] : 0;
    file.read(
        static_cast<int>(line * layout.axes[0].size() + window.start[0] + n % window.count[0]),
        trace);
    for (std::size_t k = 0; k < window.count[down]; ++k) {
      const float value = trace[window.start[down] + k];
      samples[k * traces + n] = options.is_nodata(value) ? static_cast<float>(kNaN) : value;
    }
  }
  return samples;
}

}  // namespace

Dataset open_segy(const std::string& path, const OpenOptions& options) {
  const auto file = std::make_shared<const SegyFile>(path);
  const Layout layout = segy_layout(*file, path, options);
  const auto read = [file, layout, &options](const Window& window) {
    return read_traces(*file, layout, window, options);
  };
  // A label counts only for a speed, and the samples may be another parameter.
  return {{{"samples", "", layout, read, "", "samples in " + speed_unit_in(*file)}}, {}, {}, {}};
}

}  // namespace ngspm::detail

// Depth models in SEG-Y, through segyio: a section, or a cube with inline and crossline numbers.
#include <segyio/segy.h>

#include <cmath>
#include <cstring>

#include "readers/binary.hpp"

namespace ngspm::detail {
namespace {

class SegyFile {
 public:
  explicit SegyFile(const std::string& path) : file_(segy_open(path.c_str(), "rb"), segy_close) {
    if (!file_ || segy_binheader(file_.get(), header_.data()) != SEGY_OK)
      fail("it is truncated, with no whole SEG-Y header; copy it again");
    format_ = segy_format(header_.data());
    const bool little_endian = format_ % 256 == 0;
    if (little_endian) format_ /= 256;
    if (format_ != SEGY_IBM_FLOAT_4_BYTE && format_ != SEGY_IEEE_FLOAT_4_BYTE &&
        format_ != SEGY_SIGNED_INTEGER_4_BYTE && format_ != SEGY_SIGNED_SHORT_2_BYTE) {
      fail("its sample format code is ", format_, "; save it as IBM (1) or IEEE (5) floats");
    }
    check(segy_set_format(file_.get(), format_ | (little_endian ? SEGY_LSB : SEGY_MSB)));
    check(segy_binheader(file_.get(), header_.data()));
    samples = static_cast<std::uint16_t>(segy_samples(header_.data()));
    first_trace_ = segy_trace0(header_.data());
    trace_bytes_ = segy_trsize(format_, samples);
    if (samples == 0 || first_trace_ < 3600 ||
        segy_traces(file_.get(), &traces, first_trace_, trace_bytes_) != SEGY_OK || traces == 0) {
      fail("it is truncated, or its traces are not all of the ", samples,
           " samples that its header says; copy or export it again");
    }
  }

  int samples = 0, traces = 0;

  int binary_field(int field) const {
    std::int32_t value = 0;
    check(segy_get_bfield(header_.data(), field, &value));
    return value;
  }

  int field(int trace, int field) const {
    std::array<char, SEGY_TRACE_HEADER_SIZE> header{};
    std::int32_t value = 0;
    check(segy_traceheader(file_.get(), trace, header.data(), first_trace_, trace_bytes_));
    check(segy_get_field(header.data(), field, &value));
    return value;
  }

  /// A negative scalar divides.
  double scale(int trace, int scalar_field) const {
    const auto scalar = static_cast<std::int16_t>(field(trace, scalar_field));
    return scalar > 0 ? scalar : scalar < 0 ? -1.0 / scalar : 1;
  }

  /// From the first pair of coordinate fields that differs along the file.
  Eigen::Vector2d place(int trace) const {
    for (const int x : {SEGY_TR_CDP_X, SEGY_TR_SOURCE_X, SEGY_TR_GROUP_X}) {
      const auto at = [&](int n) { return Eigen::Vector2d(field(n, x), field(n, x + 4)); };
      if (at(0) != at(traces - 1)) return scale(trace, SEGY_TR_SOURCE_GROUP_SCALAR) * at(trace);
    }
    return Eigen::Vector2d::Zero();
  }

  void read(int trace, std::vector<float>& values) const {
    std::vector<char> bytes(trace_bytes_);
    check(segy_readtrace(file_.get(), trace, bytes.data(), first_trace_, trace_bytes_));
    check(segy_to_native(format_, samples, bytes.data()));
    if (format_ == SEGY_SIGNED_SHORT_2_BYTE) return copy_as<std::int16_t>(bytes, values);
    format_ == SEGY_SIGNED_INTEGER_4_BYTE ? copy_as<std::int32_t>(bytes, values)
                                          : copy_as<float>(bytes, values);
  }

 private:
  template <class Stored>
  void copy_as(const std::vector<char>& bytes, std::vector<float>& values) const {
    std::vector<Stored> stored(samples);
    std::memcpy(stored.data(), bytes.data(), bytes.size());
    values.assign(stored.begin(), stored.end());
  }

  static void check(int status) {
    if (status != SEGY_OK)
      fail("it cannot be read as SEG-Y (segyio's error ", status, "); copy or export it again");
  }

  std::unique_ptr<segy_file, int (*)(segy_file*)> file_;
  std::array<char, SEGY_BINARY_HEADER_SIZE> header_{};
  int format_ = 0, trace_bytes_ = 0;
  long first_trace_ = 0;
};

/// How many traces share the first one's inline or crossline. It is all of them in a section.
int traces_per_line(const SegyFile& file, const OpenOptions& options) {
  const std::size_t given = options.words("size").size();
  if (given > 0)
    return given == 3 ? static_cast<int>(need_count(options.numbers("size", 3)[0], "-oo SIZE"))
                      : file.traces;
  for (const int line : {SEGY_TR_INLINE, SEGY_TR_CROSSLINE}) {
    const int first = file.field(0, line);
    int count = 1;
    while (count < file.traces && file.field(count, line) == first) ++count;
    if (count == 1 || count == file.traces) continue;
    for (int start = 0; start + count <= file.traces; start += count) {
      if (file.field(start, line) != file.field(start + count - 1, line))
        fail("the line at trace ", start + 1, " is not of ", count,
             " traces; export a full, regular cube");
    }
    return count;
  }
  return file.traces;
}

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

Layout read_layout(const SegyFile& file, const std::string& path, const OpenOptions& options) {
  const int per_line = traces_per_line(file, options), lines = file.traces / per_line;
  if (lines * per_line != file.traces)
    fail("its ", file.traces, " traces do not fill lines of ", per_line,
         "; export a full cube, or give -oo SIZE");
  const std::string units = file.binary_field(SEGY_BIN_MEASUREMENT_SYSTEM) == 2 ? "ft" : "m";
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
  int interval = static_cast<std::uint16_t>(file.binary_field(SEGY_BIN_INTERVAL));
  if (interval == 0) interval = static_cast<std::uint16_t>(file.field(0, SEGY_TR_SAMPLE_INTER));
  const double top = static_cast<std::int16_t>(file.field(0, SEGY_TR_DELAY_REC_TIME)) *
                     file.scale(0, SEGY_TR_SCALAR_TRACE_HEADER);
  layout.depth() = Coordinate::regular(
      "z", units, {static_cast<std::size_t>(file.samples), top, interval / 1000.0});
  layout.located = interval > 0 && file.place(0) != file.place(file.traces - 1) &&
                   file.field(0, SEGY_TR_COORD_UNITS) <= 1 && runs_straight(file, per_line, 1) &&
                   runs_straight(file, lines, per_line);
  if (layout.located && !options.word("spacing")) {
    options.note(text(path, ": its headers give ", describe(layout),
                      "; such headers are often wrong, and -oo SPACING overrides them"));
  }
  options.place(layout);
  return layout;
}

std::vector<float> read_window(const SegyFile& file, const Layout& layout, const Window& window,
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
  const Layout layout = read_layout(*file, path, options);
  const auto read = [file, layout, &options](const Window& window) {
    return read_window(*file, layout, window, options);
  };
  return {{{"samples", "", layout, read, {}}}, {}, {}, {}};
}

}  // namespace ngspm::detail

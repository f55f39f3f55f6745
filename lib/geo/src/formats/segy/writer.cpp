// Tables as SEG-Y: IEEE floats, with a field record for each source and a trace for each column.
#include <segyio/segy.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "formats/formats.hpp"
#include "formats/migration/trace_writer.hpp"

namespace ngspm::detail {
namespace {

constexpr int kLargest = 32767;  // that every reader takes from two bytes
constexpr long kFirstTrace = SEGY_TEXT_HEADER_SIZE + SEGY_BINARY_HEADER_SIZE;

using File = std::unique_ptr<segy_file, int (*)(segy_file*)>;

void check_written(bool good) {
  if (!good) fail("it cannot be written; check that the disk has room");
}

/// Zero unless it is whole and fits in two bytes.
int if_it_fits(double value) {
  return std::abs(value) <= kLargest && std::abs(value - std::round(value)) < 1e-6
             ? static_cast<int>(std::lround(value))
             : 0;
}

class SegyWriter final : public TraceWriter {
 public:
  SegyWriter(const std::string& path, MapPlan plan) : TraceWriter(path, std::move(plan)) {
    if (plan_.doubles) fail("SEG-Y tables hold float32; leave out `float64`");
    if (!layout_.has_depth()) fail("SEG-Y's traces run downward, and this is a map; write GeoTIFF");
    if (runs_[0].nodes.size > kLargest)
      fail("SEG-Y holds up to ", kLargest, " depths; give a larger `output_depth_step`");
    if (static_cast<double>(columns()) * static_cast<double>(plan_.maps()) > 2e9)
      fail("SEG-Y holds up to 2e9 traces; write fewer sources in each file");
    const auto is_foot = [](const Coordinate& axis) {
      return std::abs(axis.metres - 0.3048) < 1e-5;
    };
    if (is_foot(layout_.depth())) unit_ = layout_.depth().metres;
    // Coordinates in survey feet keep their numbers, whichever foot the depths have.
    map_scale_ = layout_.in_degrees() || (unit_ != 1 && is_foot(layout_.axes[0]))
                     ? 1
                     : layout_.axes[0].metres / unit_;
    double farthest = 0;
    for (std::size_t n = 0; n < columns(); ++n)
      farthest = std::max(farthest, on_map(column(n)).cwiseAbs().maxCoeff());
    for (const Place& source : plan_.sources)
      farthest = std::max(farthest, on_map(source.first()).cwiseAbs().maxCoeff());
    while (divisor_ > 1 && farthest * divisor_ > 2e9) divisor_ /= 10;
  }

 private:
  std::size_t columns() const { return plan_.grid.size() / runs_[0].nodes.size; }
  Point column(std::size_t n) const { return plan_.grid.node(node_at(n * runs_[0].nodes.size)); }

  /// Metres or feet, or else degrees.
  Eigen::Vector2d on_map(const Point& point) const {
    return map_scale_ * Eigen::Vector2d(point[0], layout_.dimensions() == 3 ? point[1] : 0);
  }
  double length(double depth) const { return depth * layout_.depth().metres / unit_; }

  std::string text_header(const Layer& layer) const {
    const Axis& z = runs_[0].nodes;
    const std::vector<std::string> cards{
        text("ngspm ", version(), ": ", layer.name, " in ", layer.units),
        text(z.size, " depths from ", length(z.origin), " by ", length(z.step),
             unit_ == 1 ? " m" : " ft"),
        "The sample interval is the depth step times 1000",
        text(plan_.maps(), " records of ", columns(), " traces, with x fastest"),
        "Bytes: source 9, its x and y 73 and 77, its depth 49",
        "Bytes: column's x and y 181 and 185, inline 189, crossline 193"};
    std::string header;
    for (std::size_t n = 0; n < 40; ++n) {
      header += text("C", n < 9 ? " " : "", n + 1, " ",
                     n < cards.size() ? cards[n]
                     : n == 39        ? "END TEXTUAL HEADER"
                                      : "");
      header.resize(80 * (n + 1), ' ');
    }
    return header;
  }

  void start(segy_file* file, const Layer& layer) const {
    const double interval = 1000 * length(runs_[0].nodes.step), top = length(runs_[0].nodes.origin);
    std::array<char, SEGY_BINARY_HEADER_SIZE> header{};
    for (const auto& [field, value] :
         {std::pair<int, int>{SEGY_BIN_INTERVAL, if_it_fits(interval)},
          {SEGY_BIN_SAMPLES, runs_[0].nodes.size},
          {SEGY_BIN_FORMAT, SEGY_IEEE_FLOAT_4_BYTE},
          {SEGY_BIN_MEASUREMENT_SYSTEM, unit_ == 1 ? 1 : 2},
          {SEGY_BIN_SEGY_REVISION, if_it_fits(interval) ? 0x100 : 0x200},
          {SEGY_BIN_TRACE_FLAG, 1}})
      check_written(segy_set_bfield(header.data(), field, value) == SEGY_OK);
    // Revision 2 has room for any interval, as a big-endian double at byte 3273.
    for (int n = 0; n < 8 && !if_it_fits(interval); ++n)
      header[72 + n] = static_cast<char>(std::bit_cast<std::uint64_t>(interval) >> (56U - 8 * n));
    check_written(segy_write_textheader(file, 0, text_header(layer).c_str()) == SEGY_OK &&
                  segy_write_binheader(file, header.data()) == SEGY_OK);
    if (plan_.note && &layer == plan_.layers.data() &&
        (!if_it_fits(interval) || (top != 0 && !if_it_fits(top))))
      plan_.note(
          text("depths from ", top, " by ", interval / 1000, " do not fit SEG-Y's usual ",
               "fields; the textual header has them, and the next program may need to be told"));
  }

  std::array<char, SEGY_TRACE_HEADER_SIZE> trace_header(std::size_t map, std::size_t n) const {
    const Point source =
        plan_.maps() == plan_.sources.size() ? plan_.sources[map].first() : Point{};
    const Eigen::Vector2d from = divisor_ * on_map(source), at = divisor_ * on_map(column(n));
    const double depth = length(source[layout_.dimensions() - 1]) * (layout_.depth().up ? -1 : 1);
    const auto count = [](std::size_t from_zero) { return static_cast<double>(from_zero + 1); };
    const Axis& z = runs_[0].nodes;
    std::array<char, SEGY_TRACE_HEADER_SIZE> header{};
    for (const auto& [field, value] :
         {std::pair<int, double>{SEGY_TR_SEQ_LINE, count(map * columns() + n)},
          {SEGY_TR_FIELD_RECORD, count(map)},
          {SEGY_TR_NUMBER_ORIG_FIELD, count(n)},
          {SEGY_TR_ENSEMBLE, count(n)},
          {SEGY_TR_TRACE_ID, 1},
          {SEGY_TR_SOURCE_DEPTH, 100 * depth},
          {SEGY_TR_ELEV_SCALAR, -100},
          {SEGY_TR_SOURCE_GROUP_SCALAR, -divisor_},
          {SEGY_TR_SOURCE_X, from[0]},
          {SEGY_TR_SOURCE_Y, from[1]},
          {SEGY_TR_GROUP_X, at[0]},
          {SEGY_TR_GROUP_Y, at[1]},
          {SEGY_TR_COORD_UNITS, layout_.in_degrees() ? 3 : 1},
          {SEGY_TR_DELAY_REC_TIME, if_it_fits(length(z.origin))},
          {SEGY_TR_SAMPLE_COUNT, z.size},
          {SEGY_TR_SAMPLE_INTER, if_it_fits(1000 * length(z.step))},
          {SEGY_TR_CDP_X, at[0]},
          {SEGY_TR_CDP_Y, at[1]},
          {SEGY_TR_INLINE, count(n / runs_[1].nodes.size)},
          {SEGY_TR_CROSSLINE, count(n % runs_[1].nodes.size)}})
      check_written(segy_set_field(header.data(), field,
                                   std::isnan(value) ? 0 : static_cast<int>(std::lround(value))) ==
                    SEGY_OK);
    return header;
  }

  void write_traces(const std::filesystem::path& path, std::size_t map, const Layer& layer,
                    std::vector<float>& samples) override {
    const File file(segy_open(path.c_str(), map == 0 ? "w+b" : "r+b"), segy_close);
    check_written(file != nullptr);
    if (map == 0) start(file.get(), layer);
    const std::size_t length = runs_[0].nodes.size;
    const auto bytes = static_cast<int>(length * sizeof(float));
    check_written(segy_from_native(SEGY_IEEE_FLOAT_4_BYTE, std::ssize(samples), samples.data()) ==
                  SEGY_OK);
    for (std::size_t n = 0; n < columns(); ++n) {
      const auto trace = static_cast<int>(map * columns() + n);
      check_written(segy_write_traceheader(file.get(), trace, trace_header(map, n).data(),
                                           kFirstTrace, bytes) == SEGY_OK &&
                    segy_writetrace(file.get(), trace, &samples[n * length], kFirstTrace, bytes) ==
                        SEGY_OK);
    }
    check_written(segy_flush(file.get(), false) == SEGY_OK);
  }

  double unit_ = 1;         ///< metres in the file's unit of length
  double map_scale_ = 1;    ///< from the grid's x and y to the file's
  double divisor_ = 10000;  ///< of its coordinates
};

}  // namespace

std::unique_ptr<MapWriter> make_segy_writer(const std::string& path, MapPlan plan) {
  return std::make_unique<SegyWriter>(path, std::move(plan));
}

}  // namespace ngspm::detail

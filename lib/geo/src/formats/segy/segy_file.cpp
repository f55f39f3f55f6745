#include "formats/segy/segy_file.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <fstream>

#include "support/text.hpp"

namespace ngspm::detail {
namespace {

constexpr long kHeadersEnd = SEGY_TEXT_HEADER_SIZE + SEGY_BINARY_HEADER_SIZE;

void check_status(int status) {
  if (status != SEGY_OK)
    fail("it cannot be read as SEG-Y (segyio's error ", status, "); copy or export it again");
}

template <class Stored>
void copy_as(const std::vector<char>& bytes, std::vector<float>& values) {
  std::vector<Stored> stored(bytes.size() / sizeof(Stored));
  std::memcpy(stored.data(), bytes.data(), bytes.size());
  values.assign(stored.begin(), stored.end());
}

/// A count of -1 extended headers means that they run up to the one with the stanza EndText, in
/// ASCII or EBCDIC and in any letter case.
long end_of_extended_headers(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::string block(SEGY_TEXT_HEADER_SIZE, '\0');
  file.seekg(kHeadersEnd);
  for (int count = 1; count <= 32767 && file.read(block.data(), std::ssize(block)); ++count) {
    for (char& c : block) c = static_cast<char>(c & 0x80 ? c & ~0x40 : c | 0x20);  // to lower case
    if (block.find("endtext") != std::string::npos ||
        block.find("\x85\x95\x84\xA3\x85\xA7\xA3") != std::string::npos)
      return kHeadersEnd + count * std::ssize(block);
  }
  fail("its extended headers never reach ((SEG: EndText)); correct their count at byte 3505");
}

}  // namespace

SegyFile::SegyFile(const std::string& path) : file_(segy_open(path.c_str(), "rb"), segy_close) {
  if (!file_ || segy_binheader(file_.get(), header_.data()) != SEGY_OK)
    fail("it is truncated, with no whole SEG-Y header; copy it again");
  format_ = segy_format(header_.data());
  little_endian_ = format_ % 256 == 0;
  if (little_endian_) format_ /= 256;
  if (format_ != SEGY_IBM_FLOAT_4_BYTE && format_ != SEGY_IEEE_FLOAT_4_BYTE &&
      format_ != SEGY_SIGNED_INTEGER_4_BYTE && format_ != SEGY_SIGNED_SHORT_2_BYTE) {
    fail("its sample format code is ", format_, "; save it as IBM (1) or IEEE (5) floats");
  }
  check_status(segy_set_format(file_.get(), format_ | (little_endian_ ? SEGY_LSB : SEGY_MSB)));
  check_status(segy_binheader(file_.get(), header_.data()));
  samples = static_cast<std::uint16_t>(segy_samples(header_.data()));
  first_trace_ = static_cast<std::int16_t>(binary_field(SEGY_BIN_EXT_HEADERS)) == -1
                     ? end_of_extended_headers(path)
                     : segy_trace0(header_.data());
  trace_bytes_ = segy_trsize(format_, samples);
  if (samples == 0 || first_trace_ < kHeadersEnd ||
      segy_traces(file_.get(), &traces, first_trace_, trace_bytes_) != SEGY_OK || traces == 0) {
    fail("it is truncated, or its traces are not all of the ", samples,
         " samples that its header says; copy or export it again");
  }
}

int SegyFile::binary_field(int field) const {
  std::int32_t value = 0;
  check_status(segy_get_bfield(header_.data(), field, &value));
  return value;
}

int SegyFile::field(int trace, int field) const {
  std::array<char, SEGY_TRACE_HEADER_SIZE> header{};
  std::int32_t value = 0;
  check_status(segy_traceheader(file_.get(), trace, header.data(), first_trace_, trace_bytes_));
  check_status(segy_get_field(header.data(), field, &value));
  return value;
}

double SegyFile::scale(int trace, int scalar_field) const {
  const auto scalar = static_cast<std::int16_t>(field(trace, scalar_field));
  return scalar > 0 ? scalar : scalar < 0 ? -1.0 / scalar : 1;
}

double SegyFile::interval() const {
  // From revision 2 on, a double at byte 3273 overrides the short, which ends at 65.535 m.
  const int revision = static_cast<std::uint16_t>(binary_field(SEGY_BIN_SEGY_REVISION));
  std::array<char, sizeof(double)> bytes{};
  std::copy_n(&header_[3273 - 3201], bytes.size(), bytes.begin());
  if (little_endian_ != (std::endian::native == std::endian::little)) std::ranges::reverse(bytes);
  const auto extended = std::bit_cast<double>(bytes);
  if ((revision >> 8 == 2 || revision == 2) && extended > 1e-3 && extended < 1e10) return extended;
  const auto own = static_cast<std::uint16_t>(binary_field(SEGY_BIN_INTERVAL));
  return own != 0 ? own : static_cast<std::uint16_t>(field(0, SEGY_TR_SAMPLE_INTER));
}

std::string SegyFile::text_header() const {
  std::array<char, SEGY_TEXT_HEADER_SIZE + 1> letters{};
  check_status(segy_read_textheader(file_.get(), letters.data()));
  return lower({letters.data(), SEGY_TEXT_HEADER_SIZE});
}

Eigen::Vector2d SegyFile::place(int trace) const {
  for (const int x : {SEGY_TR_CDP_X, SEGY_TR_SOURCE_X, SEGY_TR_GROUP_X}) {
    const auto at = [&](int n) { return Eigen::Vector2d(field(n, x), field(n, x + 4)); };
    if (at(0) != at(traces - 1)) return scale(trace, SEGY_TR_SOURCE_GROUP_SCALAR) * at(trace);
  }
  return Eigen::Vector2d::Zero();
}

void SegyFile::read(int trace, std::vector<float>& values) const {
  std::vector<char> bytes(trace_bytes_);
  check_status(segy_readtrace(file_.get(), trace, bytes.data(), first_trace_, trace_bytes_));
  check_status(segy_to_native(format_, samples, bytes.data()));
  if (format_ == SEGY_SIGNED_SHORT_2_BYTE) return copy_as<std::int16_t>(bytes, values);
  format_ == SEGY_SIGNED_INTEGER_4_BYTE ? copy_as<std::int32_t>(bytes, values)
                                        : copy_as<float>(bytes, values);
}

}  // namespace ngspm::detail

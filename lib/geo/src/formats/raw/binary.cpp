#include "formats/raw/binary.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "dataset/slabs.hpp"
#include "support/memory.hpp"

namespace ngspm::detail {
namespace {

template <class Stored>
void convert_as(const char* bytes, std::size_t count, double* values) {
  for (std::size_t n = 0; n < count; ++n) {
    Stored stored;
    std::memcpy(&stored, bytes + n * sizeof stored, sizeof stored);
    values[n] = static_cast<double>(stored);
  }
}

using Converter = void (*)(const char*, std::size_t, double*);

Converter converter_for(const BinaryArray& array) {
  const std::map<std::string, Converter> known{
      {"f4", convert_as<float>},         {"f8", convert_as<double>},
      {"i1", convert_as<std::int8_t>},   {"i2", convert_as<std::int16_t>},
      {"i4", convert_as<std::int32_t>},  {"i8", convert_as<std::int64_t>},
      {"u1", convert_as<std::uint8_t>},  {"u2", convert_as<std::uint16_t>},
      {"u4", convert_as<std::uint32_t>}, {"u8", convert_as<std::uint64_t>}};
  const auto found = known.find(text(array.kind, array.width));
  if (found == known.end())
    fail("samples of type ", array.kind, array.width,
         " cannot be read; save them as float32 or float64");
  return found->second;
}

ReadBytes open(const BinaryArray& array) {
  if (array.packed.open) return array.packed.open();
  return [file = std::make_shared<std::ifstream>(array.path, std::ios::binary)](
             std::size_t offset, std::span<char> bytes) {
    file->seekg(static_cast<std::streamoff>(offset));
    if (!file->read(bytes.data(), std::ssize(bytes)))
      fail("it ends before byte ", offset + bytes.size(), "; copy it again");
  };
}

void require_size(const BinaryArray& array, double samples) {
  std::error_code error;
  const auto size = static_cast<double>(
      array.packed.open ? array.packed.size : std::filesystem::file_size(array.path, error));
  if (error)
    fail("its samples in ", array.path, " cannot be read (", error.message(), "); check that name");
  const double expected =
      static_cast<double>(array.offset) + samples * static_cast<double>(array.width);
  if (size == expected) return;
  fail(size < expected ? "it is truncated, or its size is given wrongly: "
                       : "it holds more than its grid: ",
       array.path, " has ", size, " bytes, and ", samples, " samples of ", array.width,
       " bytes need ", expected, "; check its size and type, or copy it again");
}

void read_run(const ReadBytes& file, const BinaryArray& array, std::size_t first, std::size_t count,
              Converter convert, double* values) {
  std::vector<char> bytes(count * array.width);
  file(array.offset + first * array.width, bytes);
  if (array.big_endian != (std::endian::native == std::endian::big)) {
    for (char* at = bytes.data(); at != bytes.data() + bytes.size(); at += array.width)
      std::reverse(at, at + array.width);
  }
  convert(bytes.data(), count, values);
}

/// Of some samples from all over a file, those that speak against its byte order, and for it.
struct Evidence {
  int absurd = 0;  ///< too large or too small for any parameter
  int round = 0;   ///< of at most four digits, as people type them
};

Evidence evidence_in(const BinaryArray& array, std::size_t samples) {
  const ReadBytes file = open(array);
  const Converter convert = converter_for(array);
  Evidence evidence;
  for (std::size_t n = 0; n < 256; ++n) {
    double sample = 0;
    read_run(file, array, n * samples / 256, 1, convert, &sample);
    if (std::isnan(sample)) continue;
    const double size = std::abs(array.as_typed(sample));
    evidence.absurd += size != 0 && (size < 1e-13 || size > 1e13);
    if (size < 1e-3 || size > 1e5) continue;
    const double last_digit = std::pow(10, std::floor(std::log10(size)) - 3);
    evidence.round += std::abs(std::remainder(size, last_digit)) < 2e-7 * size;
  }
  return evidence;
}

/// A few values, as in a layered model, may be plausible either way. Then only their roundness
/// tells, and `open_options` ENDIAN overrules that.
void require_byte_order(const BinaryArray& array, std::size_t samples, const OpenOptions& options) {
  BinaryArray swapped = array;
  swapped.big_endian = !array.big_endian;
  const Evidence own = evidence_in(array, samples), other = evidence_in(swapped, samples);
  const char* order = array.big_endian ? "little" : "big";
  if (own.absurd > 32 + 2 * other.absurd)
    fail("its bytes are swapped, since its numbers make sense only as ", order,
         "-endian; give `open_options` ENDIAN=", order);
  if (!options.has("endian") && other.round > 32 + 2 * own.round && other.absurd <= own.absurd)
    fail("its bytes seem swapped, since its numbers are round only as ", order,
         "-endian; give `open_options` ENDIAN=", order, ", or the other order to read it as it is");
}

std::vector<float> read_binary_window(const BinaryArray& array, const Layout& layout,
                                      const Window& window, const OpenOptions& options) {
  std::array<std::size_t, 3> strides{};
  std::size_t stride = 1;
  for (auto axis = layout.order.rbegin(); axis != layout.order.rend();
       stride *= layout.axes[*axis++].size())
    strides[*axis] = stride;
  const std::size_t first =
      window.start[0] * strides[0] + window.start[1] * strides[1] + window.start[2] * strides[2];

  std::vector<float> samples = window.allocate();
  const ReadBytes file = open(array);
  const Converter convert = converter_for(array);
  const Slabs slabs(window, layout.order);
  const std::size_t length = window.count[layout.order.back()], rows = slabs.plane_size() / length;
  std::vector<double> stored(slabs.thickness() * slabs.plane_size());
  for (std::size_t slab = 0; slab < slabs.count(); ++slab) {
    for (std::size_t row = 0; row < slabs.planes_in(slab) * rows; ++row) {
      const std::size_t plane = slab * slabs.thickness() + row / rows;
      read_run(file, array,
               first + plane * strides[layout.order[0]] + row % rows * strides[layout.order[1]],
               length, convert, &stored[row * length]);
    }
    slabs.for_each(slab, [&](std::size_t from, std::size_t to) {
      samples[to] = static_cast<float>(options.is_nodata(stored[from]) ? kNaN : stored[from]);
    });
  }
  return samples;
}

}  // namespace

std::size_t need_count(double value, const std::string& place) {
  if (!(value >= 1 && value < 2e9) || value != std::floor(value))
    fail(place, ": ", value, " is not a number of samples; it must be whole, from 1 to 2e9");
  return static_cast<std::size_t>(value);
}

void BinaryArray::take_byte_order(const OpenOptions& options) {
  const std::string order = lower(options.word("endian").value_or(big_endian ? "big" : "little"));
  if (order != "big" && order != "little")
    fail("`open_options` ENDIAN=", order, " is no byte order; give big or little");
  big_endian = order == "big";
}

std::vector<double> BinaryArray::values(std::size_t count) const {
  const Converter convert = converter_for(*this);
  require_size(*this, static_cast<double>(count));
  require_memory(16 * static_cast<double>(count), "a list of coordinates");
  std::vector<double> values(count);
  read_run(open(*this), *this, 0, count, convert, values.data());
  return values;
}

Variable BinaryArray::variable(const std::string& name, const std::string& units,
                               const Layout& layout, const OpenOptions& options) const {
  converter_for(*this);
  double samples = 1;
  for (const Coordinate& axis : layout.axes) samples *= static_cast<double>(axis.size());
  require_size(*this, samples);
  if (kind == 'f' && !declares_order)
    require_byte_order(*this, Window::whole(layout).size(), options);
  const auto read = [array = *this, layout, &options](const Window& window) {
    return read_binary_window(array, layout, window, options);
  };
  return {name, units, layout, read, {}};
}

}  // namespace ngspm::detail

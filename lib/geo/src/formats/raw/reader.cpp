// Headerless binary, and NumPy's .npy. Neither says where its samples stand: options do.
#include <algorithm>
#include <fstream>

#include "base/words.hpp"
#include "formats/formats.hpp"
#include "formats/raw/binary.hpp"

namespace ngspm::detail {
namespace {

/// Index coordinates, until SPACING says better.
void set_sizes(Layout& layout, const std::vector<std::size_t>& sizes, const OpenOptions& options) {
  for (std::size_t a = 0; a < sizes.size(); ++a) layout.axes[a].respace({sizes[a], 0, 1});
  layout.located = false;
  options.place(layout);
}

/// What follows 'key': in the dictionary that heads a .npy file, up to one of `ends`.
std::string entry(const std::string& header, const std::string& key, const char* starts,
                  const char* ends) {
  const std::size_t colon = header.find(':', header.find("'" + key + "'"));
  const std::size_t first =
      colon == std::string::npos ? colon : header.find_first_not_of(starts, colon + 1);
  if (first == std::string::npos)
    fail("its header has no ", key, "; save it again with numpy.save");
  return header.substr(first, header.find_first_of(ends, first) - first);
}

}  // namespace

Dataset open_raw(const std::string& path, const OpenOptions& options) {
  const std::size_t dimensions = options.words("size").size();
  if (dimensions != 2 && dimensions != 3) {
    fail(
        "raw binary needs its grid; give `open_options` SIZE=NX,NZ or NX,NY,NZ and `open_options` "
        "SPACING=DX,DZ, and `open_options` "
        "AXES if depth is not fastest");
  }
  Layout layout;
  options.set_axes(layout, dimensions == 2 ? "x,z" : "y,x,z");
  std::vector<std::size_t> sizes;
  for (const double size : options.numbers("size", layout.dimensions()))
    sizes.push_back(need_count(size, "`open_options` SIZE"));
  set_sizes(layout, sizes, options);

  BinaryArray array{path};
  const std::string type = lower(options.word("type").value_or("float32"));
  const std::size_t digits = type.find_first_of("123456789");
  const std::string family = type.substr(0, digits);
  if (digits == std::string::npos || (family != "float" && family != "int" && family != "uint")) {
    fail("`open_options` TYPE=", type,
         " is no type; give float32, float64, int16, uint16, int32 or the like");
  }
  array.kind = type[0];
  array.width = need_count(need_number(type.substr(digits), "`open_options` TYPE") / 8,
                           "`open_options` TYPE");
  array.offset =
      need_count(need_number(options.word("offset").value_or("0"), "`open_options` OFFSET") + 1,
                 "`open_options` OFFSET") -
      1;
  array.take_byte_order(options);
  return {{array.variable("samples", "", layout, options)}, {}, {}, {}};
}

Dataset open_npy(const std::string& path, const OpenOptions& options) {
  std::ifstream file(path, std::ios::binary);
  std::string start(1U << 16U, '\0');
  file.read(start.data(), std::ssize(start));
  const auto byte = [&](int n) -> std::size_t { return static_cast<unsigned char>(start[n]); };
  const std::size_t first = byte(6) == 1 ? 10 : 12, length = byte(8) + 256 * byte(9);
  const std::string header = start.substr(first, length), type = entry(header, "descr", " '", "'");
  if (type.size() != 3)
    fail("samples of type ", type, " cannot be read; save them as float32 or float64");

  std::vector<std::size_t> shape;
  for (const std::string& size : split(entry(header, "shape", " (", ")"), ',')) {
    if (!size.empty()) shape.push_back(need_count(need_number(size, "its shape"), "its shape"));
  }
  if (shape.size() != 2 && shape.size() != 3)
    fail("it has ", shape.size(), " dimensions; a model has 2 or 3");
  Layout layout;
  options.set_axes(layout, shape.size() == 2 ? "z,x" : "z,y,x");
  if (layout.order.size() != shape.size())
    fail("it has ", shape.size(), " dimensions; give as many in `open_options` AXES");
  std::vector<std::size_t> sizes(shape.size());
  for (std::size_t n = 0; n < shape.size(); ++n) sizes[layout.order[n]] = shape[n];
  set_sizes(layout, sizes, options);

  Layout stored = layout;
  if (entry(header, "fortran_order", " ", ",}") == "True") std::ranges::reverse(stored.order);
  BinaryArray array{
      path, first + length, type[1], static_cast<std::size_t>(type[2] - '0'), type[0] == '>', true};
  Variable variable = array.variable("samples", "", stored, options);
  variable.layout = layout;
  return {{variable}, {}, {}, {}};
}

}  // namespace ngspm::detail

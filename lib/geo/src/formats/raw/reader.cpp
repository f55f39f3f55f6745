// Headerless binary. It does not say where its samples stand: options do.
#include "base/words.hpp"
#include "formats/formats.hpp"
#include "formats/raw/binary.hpp"

namespace ngspm::detail {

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
  const std::vector<double> sizes = options.numbers("size", layout.dimensions());
  for (std::size_t a = 0; a < sizes.size(); ++a)
    layout.axes[a].respace({need_count(sizes[a], "`open_options` SIZE"), 0, 1});
  layout.located = false;  // until SPACING says better
  options.place(layout);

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

}  // namespace ngspm::detail

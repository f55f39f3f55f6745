// Headerless binary. It does not say where its samples stand: options do.
#include "base/words.hpp"
#include "formats/formats.hpp"
#include "formats/raw/binary.hpp"
#include "readings/readings.hpp"

namespace ngspm::detail {
namespace {

/// Neighbouring traces are alike. So the true length of a trace is the distance in the file over
/// which the samples change least.
void require_trace_length(const Variable& section) {
  const std::size_t traces = section.layout.axes[0].size(), length = section.layout.depth().size(),
                    some = std::min(traces, 50 * (traces / length + 1));
  const std::vector<float> samples = section.read({{}, {some, length, 1}});
  const auto in_file_order = [&](std::size_t n) { return samples[n % length * some + n / length]; };
  const auto change_over = [&](std::size_t stride) {
    double sum = 0;
    for (std::size_t n = std::max(traces, length); n < samples.size(); ++n)
      sum += std::abs(in_file_order(n) - in_file_order(n - stride));
    return sum;
  };
  if (!(change_over(traces) < change_over(length) / 10) || traces < 8) return;
  ask(text("its samples are more alike ", traces, " apart than ", length, " apart"),
      {{"depth fastest, as given", "give `open_options` AXES=x,z", Fit::odd},
       {"x fastest", "give `open_options` AXES=z,x", Fit::usual},
       {"the sizes exchanged", text("give `open_options` SIZE=", length, ",", traces),
        Fit::usual}});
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
  if (!options.has("axes")) layout.other_axes = dimensions == 2 ? "z,x" : "z,y,x";
  Variable samples = array.variable("samples", "", layout, options);
  if (!options.has("axes") && dimensions == 2) require_trace_length(samples);
  return {{std::move(samples)}, {}, {}, {}};
}

}  // namespace ngspm::detail

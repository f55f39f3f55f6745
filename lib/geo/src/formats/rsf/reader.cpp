// Madagascar's RSF: a text header of KEY=VALUE, in which the last of a key counts.
#include <filesystem>
#include <fstream>

#include "formats/formats.hpp"
#include "formats/raw/binary.hpp"
#include "text/decoding.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

using Header = std::map<std::string, std::string>;

Header parse(const std::string& words) {
  Header header;
  for (std::size_t at = words.find('='); at != std::string::npos; at = words.find('=', at)) {
    const std::size_t key = at == 0 ? 0 : words.find_last_of(" \t\n", at - 1) + 1;
    const bool quoted = at + 1 < words.size() && (words[at + 1] == '"' || words[at + 1] == '\'');
    const std::size_t first = at + 1 + quoted;
    const std::size_t end =
        std::min(quoted ? words.find(words[at + 1], first) : words.find_first_of(" \t\n", first),
                 words.size());
    header[words.substr(key, at - key)] = words.substr(first, end - first);
    at = end;
  }
  return header;
}

std::string value_of(const Header& header, const std::string& key,
                     const std::string& otherwise = "") {
  return header.contains(key) ? header.at(key) : otherwise;
}

/// `in=` is only ever a file's name. Headers travel without their data's old folder, so the
/// header's own is tried too.
std::string data_path(const std::string& path, const std::string& name) {
  if (name.empty()) fail("its header has no in=; add the name of the file that holds the samples");
  const std::filesystem::path folder = std::filesystem::path(path).parent_path();
  for (const std::filesystem::path& candidate :
       {folder / name, folder / std::filesystem::path(name).filename(),
        std::filesystem::path(name)}) {
    std::error_code ignored;
    if (std::filesystem::is_regular_file(candidate, ignored)) return candidate.string();
  }
  fail("its in=\"", name,
       "\" is not a file, and is never run as a command; put the samples in a file and name that");
}

/// The labels that are known count, and the other axes keep their usual order.
std::string axes_by(const std::vector<std::string>& labels) {
  std::string known;
  for (const std::string& label : labels) known += axis_named(label);
  const bool map = labels.size() == 2 && (known == "xy" || known == "yx");
  if (map) return known;
  std::string usual = labels.size() == 2 ? "xz" : "yxz", left = usual;
  for (const char letter : known) {
    if (letter != 0 && std::erase(left, letter) == 0) return usual;
  }
  for (const char letter : left) known[known.find('\0')] = letter;
  return known;
}

Layout rsf_layout(const Header& header, const OpenOptions& options) {
  const auto number = [&](const std::string& key, const char* otherwise) {
    return need_number(value_of(header, key, otherwise), key);
  };
  if (!header.contains("n1") || !header.contains("n2") || number("n4", "1") != 1)
    fail("its header does not describe 2 or 3 axes; check n1, n2 and n3");
  const int count = number("n3", "1") > 1 ? 3 : 2;
  std::vector<std::string> labels;  // slowest first
  for (int n = count; n > 0; --n)
    labels.push_back(name_and_unit(value_of(header, text("label", n))).first);

  Layout layout;
  options.set_axes(layout, axes_by(labels));
  if (layout.dimensions() != count)
    fail("it has ", count, " axes; give as many in `open_options` AXES");
  for (int n = 1; n <= count; ++n) {
    Coordinate& axis = layout.axes[layout.order[count - n]];
    axis.respace({need_count(number(text("n", n), "1"), text("n", n)), number(text("o", n), "0"),
                  number(text("d", n), "1")});
    const auto [name, unit] = name_and_unit(value_of(header, text("label", n)));
    axis.units = value_of(header, text("unit", n));
    if (names_time(name)) axis.name = name;
    if (axis.units.empty())
      axis.units = metres_in(unit) ? unit : names_degrees(name) ? "degrees" : "";
    axis.up = &axis == &layout.depth() && layout.has_depth() && names_height(labels[count - n]);
    layout.located = layout.located && header.contains(text("d", n));
  }
  require_depths(layout);
  options.place(layout);
  return layout;
}

}  // namespace

Dataset open_rsf(const std::string& path, const OpenOptions& options) {
  std::string start(1U << 20U, '\0');
  std::ifstream file(path, std::ios::binary);
  start.resize(file.read(start.data(), std::ssize(start)).gcount());
  const std::size_t end = start.find("\x0C\x0C\x04");  // samples may follow the header
  bool guessed = false;
  const Header header = parse(decode(start.substr(0, end), guessed));

  const std::string format = value_of(header, "data_format", "native_float"),
                    type = format.substr(format.find('_') + 1);
  const std::map<std::string, std::pair<char, std::size_t>> types{
      {"float", {'f', 4}}, {"double", {'f', 8}}, {"int", {'i', 4}}, {"short", {'i', 2}}};
  if (!types.contains(type) || format.starts_with("ascii"))
    fail("its data_format ", format,
         " cannot be read; convert it with sfdd form=native type=float");
  const bool attached = end != std::string::npos;
  BinaryArray array{attached ? path : data_path(path, value_of(header, "in")),
                    attached ? end + 3 : 0, types.at(type).first, types.at(type).second,
                    format.starts_with("xdr")};
  array.take_byte_order(options);
  return {{array.variable(value_of(header, "label", "samples"), value_of(header, "unit"),
                          rsf_layout(header, options), options)},
          {array.path},
          {},
          {}};
}

}  // namespace ngspm::detail

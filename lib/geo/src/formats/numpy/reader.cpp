// NumPy's .npy, which is one array, and .npz, which is an archive of named ones.
#include <algorithm>
#include <fstream>

#include "formats/formats.hpp"
#include "formats/numpy/archive.hpp"

namespace ngspm::detail {
namespace {

constexpr std::size_t kLongestHeader = 1U << 16U;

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

struct Array {
  BinaryArray binary;
  std::vector<std::size_t> shape;
  bool fortran_order;

  /// From the first bytes of a .npy file.
  Array(const std::string& path, std::string start) : binary{path} {
    start.resize(kLongestHeader);
    const auto byte = [&](int n) -> std::size_t { return static_cast<unsigned char>(start[n]); };
    const std::size_t first = byte(6) == 1 ? 10 : 12, length = byte(8) + 256 * byte(9);
    const std::string header = start.substr(first, length),
                      type = entry(header, "descr", " '", "'");
    if (type.size() != 3)
      fail("samples of type ", type, " cannot be read; save them as float32 or float64");
    binary = {path,           first + length,
              type[1],        static_cast<std::size_t>(type[2] - '0'),
              type[0] == '>', true};
    for (const std::string& size : split(entry(header, "shape", " (", ")"), ',')) {
      if (!size.empty()) shape.push_back(need_count(need_number(size, "its shape"), "its shape"));
    }
    fortran_order = entry(header, "fortran_order", " ", ",}") == "True";
  }
};

/// An archive's lists of coordinates, by their axes' letters.
using Coordinates = std::map<char, Coordinate>;

/// The orders that an array's axes may have, as letters with the slowest first: those that the
/// coordinates' lengths allow, or else the usual one, which always comes first.
std::vector<std::string> orders_of(const std::vector<std::size_t>& shape,
                                   const Coordinates& coordinates) {
  const std::string usual = shape.size() == 3                                         ? "zyx"
                            : coordinates.contains('y') && !coordinates.contains('z') ? "yx"
                                                                                      : "zx";
  const auto size_of = [&](char letter) {
    return coordinates.contains(letter) ? coordinates.at(letter).size() : 0;
  };
  std::vector<std::string> orders;
  std::string letters = usual;
  do {
    if (std::ranges::equal(letters, shape, {}, size_of)) orders.push_back(letters);
  } while (std::ranges::prev_permutation(letters).found);
  // Nobody stores (z, x, y).
  if (orders.size() == 2 && orders[1] == "zxy") orders.pop_back();
  return orders.empty() ? std::vector{usual} : orders;
}

/// As `open_options` AXES has them.
std::string with_commas(const std::string& letters) {
  std::vector<std::string> each;
  for (const char letter : letters) each.emplace_back(1, letter);
  return joined(each, ",");
}

Variable variable_of(const std::string& name, const Array& array, const Coordinates& coordinates,
                     const OpenOptions& options) {
  const std::vector<std::size_t>& shape = array.shape;
  if (shape.size() != 2 && shape.size() != 3)
    fail("it has ", shape.size(), " dimensions; a model has 2 or 3");
  Layout layout;
  const std::vector<std::string> orders = orders_of(shape, coordinates);
  options.set_axes(layout, orders[0]);
  layout.axes_tied = orders.size() > 1;
  if (!options.has("axes") && (layout.axes_tied || coordinates.empty()))
    layout.other_axes = with_commas(layout.axes_tied    ? orders.back()
                                    : shape.size() == 3 ? "xyz"
                                                        : "xz");
  if (layout.order.size() != shape.size())
    fail("it has ", shape.size(), " dimensions; give as many in `open_options` AXES");
  for (std::size_t n = 0; n < shape.size(); ++n) {
    Coordinate& axis = layout.axes[layout.order[n]];
    const auto listed = coordinates.find(axis.name[0]);
    const bool fits = listed != coordinates.end() && listed->second.size() == shape[n];
    fits ? void(axis = listed->second) : axis.respace({shape[n], 0, 1});
    layout.located = layout.located && fits;
  }
  options.place(layout);
  require_measurable(layout);
  Layout stored = layout;
  if (array.fortran_order) std::ranges::reverse(stored.order);
  Variable variable = array.binary.variable(name, "", stored, options);
  variable.layout = layout;
  return variable;
}

Array array_in(const std::string& path, const Member& member) {
  std::string start(std::min(member.size, kLongestHeader), '\0');
  member.open()(0, start);
  if (!start.starts_with("\x93NUMPY")) fail("it is no array; save it with numpy.savez");
  Array array(path, start);
  array.binary.packed = {member.size, member.open};
  return array;
}

Coordinate coordinate_in(const std::string& name, const Array& array) {
  const auto [word, unit] = name_and_unit(name);
  const char* degrees = axis_named(word) == 'x' ? "degrees_east" : "degrees_north";
  Coordinate axis = Coordinate::listed(word, unit.empty() && names_degrees(word) ? degrees : unit,
                                       array.binary.values(array.shape[0]));
  axis.up = axis.directed = names_height(word);
  return axis;
}

/// A single number that has a parameter's name, or one like it, holds everywhere.
Variable constant_like(Variable variable, const std::string& name, double value) {
  variable.name = name;
  variable.read = [value](const Window& window) {
    std::vector<float> samples = window.allocate();
    std::ranges::fill(samples, static_cast<float>(value));
    return samples;
  };
  return variable;
}

}  // namespace

Dataset open_npy(const std::string& path, const OpenOptions& options) {
  std::string start(kLongestHeader, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return {{variable_of("samples", Array(path, start), {}, options)}, {}, {}, {}};
}

Dataset open_npz(const std::string& path, const OpenOptions& options) {
  std::vector<std::pair<std::string, Array>> grids;
  std::map<std::string, double> constants;
  Coordinates coordinates;
  std::vector<Variable> unreadable;
  for (const Member& member : members_of(path)) {
    const std::string name = member.name.substr(0, member.name.rfind(".npy"));
    const char letter = axis_named(name_and_unit(name).first);
    try {
      const Array array = array_in(path, member);
      if (array.shape.size() >= 2) {
        grids.emplace_back(name, array);
      } else if (array.shape.size() == 1 && letter) {
        coordinates[letter] = coordinate_in(name, array);
      } else if (find_parameter(name) || (array.shape.empty() && parameter_like(name))) {
        if (!array.shape.empty()) fail("it has one dimension; a model has 2 or 3");
        constants[name] = array.binary.values(1)[0];
      }
    } catch (const Error& error) {
      if (letter) fail(name, ": ", error.what());
      if (find_parameter(name))
        unreadable.push_back({name, "", {}, {}, text(name, ": ", error.what())});
    }
  }
  Dataset dataset;
  for (const auto& [name, array] : grids) {
    try {
      dataset.variables.push_back(variable_of(name, array, coordinates, options));
    } catch (const Error& error) {
      unreadable.push_back({name, "", {}, {}, text(name, ": ", error.what())});
    }
  }
  if (dataset.variables.empty())
    fail(unreadable.empty() ? "it holds no array of 2 or 3 dimensions; save the model's in it"
                            : unreadable[0].problem);
  for (const auto& [name, value] : constants)
    dataset.variables.push_back(constant_like(dataset.variables[0], name, value));
  std::ranges::copy(unreadable, std::back_inserter(dataset.variables));
  return dataset;
}

}  // namespace ngspm::detail

// The crusts of VELEST, Hypoinverse and NonLinLoc: each layer's speed and top, in km/s and km.
#include <algorithm>
#include <sstream>

#include "formats/formats.hpp"
#include "formats/layered_earth/layer_tops.hpp"
#include "points/control_file.hpp"
#include "readings/world.hpp"
#include "text/decoding.hpp"
#include "text/fortran_lines.hpp"

namespace ngspm::detail {
namespace {

using Lines = std::vector<NumberLine>;

bool is_count(const NumberLine& line) {
  return line.numbers.size() == 1 && line.numbers[0] >= 1 && line.numbers[0] <= 999 &&
         line.numbers[0] == std::floor(line.numbers[0]);
}

/// Without the title and the blank lines.
Lines lines_of(std::string bytes) {
  Lines lines = number_lines(std::move(bytes));
  std::erase_if(lines, [](const NumberLine& line) {
    return line.line == 1 || (line.numbers.empty() && !line.remark);
  });
  return lines;
}

/// Hypoinverse's fields have five columns each, and touch where the second is full.
std::string with_fields_apart(std::string bytes) {
  bool guessed = false;
  std::istringstream lines(decode(std::move(bytes), guessed));
  std::string words;
  for (std::string line; std::getline(lines, line); words += line + '\n') {
    const bool touch = line.size() >= 10 && line.find('.') < 5 && line.find('.', 5) < 10 &&
                       to_number(trimmed(line.substr(0, 5))) && to_number(line.substr(5, 5)) &&
                       line.find_first_of(" \t,", line.find('.')) >= 10;
    if (touch) line.insert(5, " ");
  }
  return words;
}

LayerList::Row layer_in(const NumberLine& line) {
  if (line.numbers.size() < 2 || line.numbers[0] <= 0 || line.numbers[0] > 20)
    fail("line ", line.line, " is not a layer's speed in km/s and its top in km; correct it");
  return {line.line, line.numbers[1], line.numbers[0]};
}

}  // namespace

bool starts_as_velest(const std::string& opening) {
  const Lines lines = lines_of(opening);
  return lines.size() > 1 && lines[0].line == 2 && is_count(lines[0]) &&
         lines[1].numbers.size() >= 2 && lines[1].numbers.size() <= 3 && lines[1].numbers[0] > 0 &&
         lines[1].numbers[0] <= 20 && lines[1].numbers[1] <= 0;
}

/// A count goes before the layers of P, and another before those of S.
Dataset open_velest(const std::string& path, const OpenOptions& /*options*/) {
  const Lines lines = lines_of(read_bytes(path));
  std::vector<LayerList> lists;
  auto line = lines.begin();
  while (lists.size() < 2 && line != lines.end() && (lists.empty() || !line->numbers.empty())) {
    if (!is_count(*line))
      fail("line ", line->line, " should hold the number of layers; correct it, or the one before");
    const NumberLine& count = *line++;
    LayerList& list = lists.emplace_back(LayerList{lists.empty() ? "vp" : "vs", "km/s", {}});
    while (static_cast<double>(list.rows.size()) < count.numbers[0]) {
      if (line == lines.end())
        fail("line ", count.line, " counts ", count.numbers[0], " layers, and ", list.rows.size(),
             " follow; correct it");
      list.rows.push_back(layer_in(*line++));
    }
  }
  if (lists.empty())
    fail("it has no layers; give a title, a count, and each layer's speed and top");
  if (line != lines.end() && line->numbers.size() > 1)
    fail("line ", line->line, " is a layer beyond the count; correct the count");
  return layered_crust(lists, "km", false);
}

/// One file serves one wave, which it does not name.
Dataset open_hypoinverse_crust(const std::string& path, const OpenOptions& /*options*/) {
  LayerList list{"velocity", "km/s", {}};
  for (const NumberLine& line : lines_of(with_fields_apart(read_bytes(path))))
    list.rows.push_back(layer_in(line));
  if (!list.rows.empty() && list.rows[0].depth > 0)
    fail("line ", list.rows[0].line, ": the first layer's top is not 0; put a title in line 1");
  return layered_crust({list}, "km", false);
}

/// A LAYER has its top, and then vp, vs and the density, each with its gradient.
Dataset open_control_layers(const std::string& path, const OpenOptions& /*options*/) {
  const ControlFile control(path, read_bytes(path));
  std::vector<LayerList> lists{{"vp", "km/s", {}}, {"vs", "km/s", {}}};
  for (const auto& [line, numbers] : control.layers()) {
    lists[0].rows.push_back({line, numbers[0], numbers[1], numbers[2]});
    lists[1].rows.push_back({line, numbers[0], numbers[3], numbers[4]});
  }
  if (std::ranges::all_of(lists[1].rows, [](const auto& row) { return row.value <= 0; }))
    lists.pop_back();
  // The last layer has no bottom, so its gradient ends where the speed is no longer a rock's.
  for (LayerList& list : lists) {
    LayerList::Row& last = list.rows.back();
    const double end = last.gradient > 0 ? kFastestRock / 1000 : last.value / 10;
    if (last.gradient != 0) last.reach = std::max((end - last.value) / last.gradient, 0.0);
  }
  Dataset dataset = layered_crust(lists, "km", false);
  dataset.files = control.included();
  return dataset;
}

}  // namespace ngspm::detail

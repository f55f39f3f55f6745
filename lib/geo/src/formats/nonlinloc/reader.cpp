// NonLinLoc's model grids: a .hdr and a .buf, in kilometres, with z fastest.
#include <algorithm>
#include <bit>
#include <cmath>
#include <filesystem>

#include "crs/nonlinloc_transform.hpp"
#include "formats/formats.hpp"
#include "formats/raw/binary.hpp"
#include "text/decoding.hpp"
#include "text/text_table.hpp"

namespace ngspm::detail {
namespace {

void read_transform(const std::string& line, Layout& layout) {
  const NonLinLocTransform transform(line);
  transform.place(layout);
  layout.nonlinloc_transform = line;
  if (!transform.is_global()) return;
  for (int a = 0; a < layout.horizontal_axes(); ++a)
    layout.axes[a].units = layout.radial ? "degrees" : a ? "degrees_north" : "degrees_east";
  layout.planar = false;
}

/// Vel2Grid names a model ROOT.WAVE.mod.
std::string label_of(const std::string& path) {
  const std::vector<std::string> parts = split(std::filesystem::path(path).stem().string(), '.');
  const std::string wave = parts.size() > 1 && parts.back() == "mod" ? parts[parts.size() - 2] : "";
  const bool named = among(wave, "P Pg Pn Pb S Sg Sn Sb SH SV");
  return named ? wave.substr(0, 1) + "-wave slowness" : "";
}

/// Slowness in s/km is factor * value^power.
std::pair<double, double> slowness_form(const std::string& type, double step) {
  const std::map<std::string, std::pair<double, double>> known{
      {"velocity", {1, -1}},      {"velocity_meters", {1000, -1}},
      {"slowness", {1, 1}},       {"vel2", {1, -0.5}},
      {"slow2", {1, 0.5}},        {"slow2_meters", {1000, 0.5}},
      {"slow_len", {1 / step, 1}}};
  if (!known.contains(lower(type)))
    fail("it is a grid of ", type, ", not a model; give the .mod.hdr file");
  return known.at(lower(type));
}

/// Sample n holds between nodes n and n + 1, and the last is unused.
void make_cells(Coordinate& axis) {
  axis.edges = axis.values;
  if (axis.size() < 2) axis.edges.clear();
}

}  // namespace

Dataset open_nonlinloc(const std::string& path, const OpenOptions& options) {
  const std::string header_path = std::filesystem::path(path).replace_extension("hdr").string();
  bool guessed = false;
  const std::vector<std::string> lines =
      split(trimmed(in_file(header_path, [&] { return decode(read_bytes(header_path), guessed); })),
            '\n');
  const auto start =
      std::ranges::find_if(lines, [](const std::string& line) { return !line.starts_with('#'); });
  const TextTable table({split_row(start == lines.end() ? "" : *start, ' ', 1)});
  if (table.rows()[0].cells.size() < 10)
    fail("its header's first line is not 'nx ny nz x0 y0 z0 dx dy dz TYPE'; correct it");
  const TextRow& first = table.rows()[0];
  if (std::ranges::any_of(
          lines, [](const std::string& line) { return line.starts_with("CASCADING_GRID"); }))
    fail("it is a cascading grid; give the regular one that it was made from");

  Layout stored;
  stored.kind = Grid::Kind::volume;
  stored.order = {0, 1, 2};
  for (int a = 0; a < 3; ++a) {
    const Axis axis{need_count(table.need(first, a, "size"), "its header"),
                    table.need(first, 3 + a, "origin"), table.need(first, 6 + a, "step")};
    if (axis.step <= 0) fail("its header has the step ", axis.step, "; it must be positive");
    stored.axes[a] = Coordinate::regular(std::string(1, static_cast<char>('x' + a)), "km", axis);
  }
  const auto form = slowness_form(first.cells[9], table.need(first, 6, "step"));
  BinaryArray array{std::filesystem::path(path).replace_extension("buf").string()};
  array.width = first.cells.size() > 10 && lower(first.cells[10]) == "double" ? 8 : 4;
  array.big_endian = std::endian::native == std::endian::big;
  array.take_byte_order(options);
  array.as_typed = [form](double value) {
    const double speed = std::copysign(std::pow(std::abs(value), -form.second) / form.first, value);
    return value == 0 ? 0 : speed > 1e-3 && speed < 1e3 ? speed : kInfinity;
  };
  const Variable raw = array.variable("", "", stored, options);

  Layout layout = stored;
  layout.radial = stored.axes[0].size() <= 2;
  layout.planar = true;  // as NonLinLoc measures
  layout.set_kind(layout.radial ? Grid::Kind::section : Grid::Kind::volume);
  if (layout.radial) {
    layout.axes = {stored.axes[1], stored.axes[2], Coordinate{}};
    layout.axes[0].name = "distance";
  }
  for (int a = 0; a < layout.dimensions(); ++a) make_cells(layout.axes[a]);
  for (const std::string& line : lines) {
    if (lower(line).starts_with("trans")) read_transform(line, layout);
  }

  const auto read = [raw, form, radial = layout.radial](const Window& w) {
    std::vector<float> samples =
        raw.read(radial ? Window{{0, w.start[0], w.start[1]}, {1, w.count[0], w.count[1]}} : w);
    for (float& value : samples)
      value = static_cast<float>(
          std::copysign(form.first * std::pow(std::abs(value), form.second), value));
    return samples;
  };
  return {
      {{"slowness", "s/km", layout, read, {}, label_of(path)}}, {header_path, array.path}, {}, {}};
}

}  // namespace ngspm::detail

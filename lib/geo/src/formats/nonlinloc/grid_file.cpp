#include "formats/nonlinloc/grid_file.hpp"

#include <bit>
#include <filesystem>

#include "crs/nonlinloc_transform.hpp"
#include "text/decoding.hpp"

namespace ngspm::detail {

GridFile::GridFile(const std::string& path, const OpenOptions& options)
    : header_path(std::filesystem::path(path).replace_extension("hdr").string()),
      array{std::filesystem::path(path).replace_extension("buf").string()} {
  bool guessed = false;
  const std::string header =
      trimmed(in_file(header_path, [&] { return decode(read_bytes(header_path), guessed); }));
  for (const std::string& line : split(header, '\n')) {
    if (line.starts_with("CASCADING_GRID"))
      fail("it is a cascading grid; give the regular one that it was made from");
    if (line.starts_with('#')) continue;
    rows_.push_back(split_row(line, ' ', static_cast<int>(rows_.size()) + 1));
    // A station's name may start so too, but a number follows it.
    const std::vector<std::string>& words = rows_.back().cells;
    if (lower(line).starts_with("trans") && !(words.size() > 1 && is_number(words[1])))
      transform_ = line;
  }
  if (rows_.empty() || rows_[0].cells.size() < 10)
    fail("its header's first line is not 'nx ny nz x0 y0 z0 dx dy dz TYPE'; correct it");
  const TextRow& first = rows_[0];
  const TextTable table({first});
  for (int a = 0; a < 3; ++a) {
    axes_[a] = {need_count(table.need(first, a, "size"), "its header"),
                table.need(first, 3 + a, "origin"), table.need(first, 6 + a, "step")};
    if (axes_[a].step <= 0)
      fail("its header has the step ", axes_[a].step, "; it must be positive");
  }
  type = first.cells[9];
  array.width = first.cells.size() > 10 && lower(first.cells[10]) == "double" ? 8 : 4;
  array.big_endian = std::endian::native == std::endian::big;
  array.take_byte_order(options);
}

Layout GridFile::stored() const {
  Layout layout;
  layout.kind = Grid::Kind::volume;
  layout.order = {0, 1, 2};
  for (int a = 0; a < 3; ++a)
    layout.axes[a] =
        Coordinate::regular(std::string(1, static_cast<char>('x' + a)), "km", axes_[a]);
  return layout;
}

Layout GridFile::layout(bool radial) const {
  Layout layout = stored();
  layout.radial = radial;
  layout.planar = true;  // as NonLinLoc measures
  if (radial) {
    layout.kind = Grid::Kind::section;
    layout.order = {0, 1};
    layout.axes = {layout.axes[1], layout.axes[2], Coordinate{}};
    layout.axes[0].name = "distance";
  }
  if (transform_.empty()) return layout;
  const NonLinLocTransform transform(transform_);
  transform.place(layout);
  layout.nonlinloc_transform = transform_;
  layout.planar = !transform.is_global();
  for (int a = 0; a < layout.horizontal_axes() && transform.is_global(); ++a)
    layout.axes[a].units = radial ? "degrees" : a ? "degrees_north" : "degrees_east";
  return layout;
}

/// Grid2Time 7 writes two planes under the header of a 2D grid that counts one.
bool GridFile::has_spare_plane() const {
  std::error_code ignored;
  return axes_[0].size == 1 && lower(type).ends_with("2d") &&
         std::filesystem::file_size(array.path, ignored) ==
             2 * axes_[1].size * axes_[2].size * array.width;
}

Variable GridFile::samples(bool radial, const OpenOptions& options) const {
  Layout planes = stored();
  if (has_spare_plane()) planes.axes[0].respace({2, 0, 1});
  const auto read = [raw = array.variable("", "", planes, options).read, radial](const Window& w) {
    return raw(radial ? Window{{0, w.start[0], w.start[1]}, {1, w.count[0], w.count[1]}} : w);
  };
  return {"", "", layout(radial), read, {}};
}

std::pair<std::string, Point> GridFile::station() const {
  if (rows_.size() < 2 || rows_[1].cells.size() < 4)
    fail("its header's second line is not 'STATION x y z'; correct it");
  const TextRow& row = rows_[1];
  const TextTable table({row});
  return {row.cells[0],
          {table.need(row, 1, "x"), table.need(row, 2, "y"), table.need(row, 3, "z")}};
}

}  // namespace ngspm::detail

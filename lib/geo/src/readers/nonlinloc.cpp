// NonLinLoc's model grids: a .hdr and a .buf, in kilometres, with z fastest.
#include <bit>
#include <cmath>
#include <filesystem>

#include "crs.hpp"
#include "decoding.hpp"
#include "readers/binary.hpp"
#include "text_table.hpp"

namespace ngspm::detail {
namespace {

/// NonLinLoc's names for ellipsoids, as PROJ options.
std::string ellipsoid_named(const std::string& name) {
  const std::map<std::string, std::string> known{
      {"wgs-84", "+ellps=WGS84"},       {"grs-80", "+ellps=GRS80"},
      {"wgs-72", "+ellps=WGS72"},       {"australian", "+ellps=aust_SA"},
      {"krasovsky", "+ellps=krass"},    {"international", "+ellps=intl"},
      {"hayford-1909", "+ellps=intl"},  {"clarke-1880", "+ellps=clrk80"},
      {"clarke-1866", "+ellps=clrk66"}, {"airy", "+ellps=airy"},
      {"bessel", "+ellps=bessel"},      {"hayford-1830", "+ellps=evrst30"},
      {"sphere", "+R=6371008.7714"}};
  if (!known.contains(lower(name)))
    fail("its TRANSFORM has the unknown ellipsoid '", name,
         "'; use WGS-84 or another of NonLinLoc's");
  return known.at(lower(name));
}

void read_transform(const TextTable& table, const TextRow& row, Layout& layout) {
  const std::string kind = row.cells.size() > 1 ? lower(row.cells[1]) : "";
  const auto number = [&](std::size_t n) { return table.need(row, n, "TRANSFORM's value"); };
  if (kind == "none") return;
  if (kind == "global") {
    for (int a = 0; a < layout.horizontal_axes(); ++a)
      layout.axes[a].units = layout.radial ? "degrees" : a ? "degrees_north" : "degrees_east";
    layout.planar = false;
    return;
  }
  std::string projection;
  if (kind == "simple") {
    constexpr double kRadius = 6371008.7714;
    projection = text("+proj=sinu +R=6371008.7714 +lon_0=", number(5),
                      " +y_0=", -number(3) * kDegree * kRadius);
    layout.rotation = number(7);
  } else if (kind == "lambert" || kind == "trans_merc" || kind == "azimuthal_equidist") {
    projection =
        text("+lat_0=", number(5), " +lon_0=", number(7), " ", ellipsoid_named(row.cells[3]));
    layout.rotation = number(kind == "lambert" ? 13 : 9);
    if (kind == "lambert")
      projection += text(" +proj=lcc +lat_1=", number(9), " +lat_2=", number(11));
    if (kind == "azimuthal_equidist") projection += " +proj=aeqd";
    if (kind == "trans_merc") projection += " +proj=tmerc";
    if (kind == "trans_merc" && row.cells.size() > 15)
      projection += text(" +x_0=", number(11) != 0 ? number(13) : 0, " +k=", number(15));
  } else {
    fail("its TRANSFORM '", kind,
         "' is not known; use GLOBAL, NONE, SIMPLE, LAMBERT, TRANS_MERC or AZIMUTHAL_EQUIDIST");
  }
  layout.crs = wkt_of(parse_crs(projection + " +units=km +type=crs"));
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
  const std::string header =
      in_file(header_path, [&] { return decode(read_bytes(header_path), guessed); });
  const TextTable table(header);
  if (table.rows().empty() || table.rows()[0].cells.size() < 10)
    fail("its header's first line is not 'nx ny nz x0 y0 z0 dx dy dz TYPE'; correct it");
  const TextRow& first = table.rows()[0];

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
  for (const TextRow& row : table.rows()) {
    if (row.comment || !lower(row.cells[0]).starts_with("trans")) continue;
    read_transform(table, row, layout);
    layout.nonlinloc_transform = split(header, '\n').at(row.line - 1);
  }

  const auto read = [raw, form, radial = layout.radial](const Window& w) {
    std::vector<float> samples =
        raw.read(radial ? Window{{0, w.start[0], w.start[1]}, {1, w.count[0], w.count[1]}} : w);
    for (float& value : samples)
      value = static_cast<float>(
          std::copysign(form.first * std::pow(std::abs(value), form.second), value));
    return samples;
  };
  return {{{"slowness", "s/km", layout, read, {}}}, {header_path, array.path}, {}, {}};
}

}  // namespace ngspm::detail

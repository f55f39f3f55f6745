// Earth models that vary only with depth, in TauP's .tvel and .nd: depth, vp, vs, in km and km/s.
#include <cmath>

#include "dataset.hpp"
#include "decoding.hpp"
#include "text_table.hpp"
#include "words.hpp"

namespace ngspm::detail {
namespace {

using Row = Eigen::Vector3d;

std::vector<Row> read_rows(const TextTable& table, bool titled) {
  std::vector<Row> rows;
  for (const TextRow& row : table.rows()) {
    // Words are a title, or the name of a boundary.
    const bool words = table.count_numbers(row) < (titled && row.line <= 2 ? 3 : 2) &&
                       (row.line <= 2 || !table.number(row, 0));
    if (row.comment || words) continue;
    rows.emplace_back(table.need(row, 0, "depth"), table.need(row, 1, "P speed"),
                      table.need(row, 2, "S speed"));
    if (rows.size() > 1 && rows.back()[0] < rows[rows.size() - 2][0])
      fail("line ", row.line, ": the depth is less than the one before; sort the rows");
    if (std::abs(rows.back()[0]) > 1e5)
      fail("line ", row.line, ": the depth is beyond any planet's radius; give depths in km");
  }
  if (rows.size() < 2 || rows.back()[0] <= std::max(rows.front()[0], 0.0))
    fail("it has no two rows of depth, vp and vs at different depths; check its format");
  return rows;
}

/// Here speed is linear between rows, and elsewhere slowness is: close rows make that the same.
std::vector<Row> subdivide(const std::vector<Row>& rows) {
  std::vector<Row> result{rows.front()};
  for (std::size_t n = 1; n < rows.size(); ++n) {
    const Row change = rows[n] - rows[n - 1];
    const double relative = change.tail<2>()
                                .cwiseAbs()
                                .cwiseQuotient(rows[n].tail<2>().cwiseAbs().cwiseMax(0.1))
                                .maxCoeff();
    const int pieces = change[0] > 0 ? 1 + static_cast<int>(std::min(relative, 2.0) / 2e-3) : 1;
    for (int piece = 1; piece < pieces; ++piece)
      result.emplace_back(rows[n - 1] + change * piece / pieces);
    result.push_back(rows[n]);
  }
  return result;
}

}  // namespace

Dataset open_layers(const std::string& path, const OpenOptions& /*options*/) {
  const std::vector<Row> rows =
      subdivide(read_rows(TextTable(read_bytes(path)), lower_extension(path) == "tvel"));
  std::vector<double> depths;
  std::vector<float> vp, vs;
  for (const Row& row : rows) {
    depths.push_back(row[0]);
    vp.push_back(static_cast<float>(row[1]));
    vs.push_back(static_cast<float>(row[2]));
  }
  Layout layout;
  layout.set_kind(Grid::Kind::volume);
  layout.sphere_radius = 1000 * depths.back();
  layout.axes[2] = Coordinate::listed("depth", "km", depths);
  layout.axes[2].even.reset();  // its rows are no grid to solve on
  return {{held_variable("vp", "km/s", layout, vp), held_variable("vs", "km/s", layout, vs)},
          {},
          {},
          {}};
}

}  // namespace ngspm::detail

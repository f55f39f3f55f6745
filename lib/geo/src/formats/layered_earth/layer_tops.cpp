#include "formats/layered_earth/layer_tops.hpp"

#include <algorithm>
#include <cmath>

#include "readings/world.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

using Rows = std::vector<LayerList::Row>;

constexpr double kMantle = 7.6;  // km/s: the least P speed under the Moho

/// Just above a depth, or just below it.
double value_at(const Rows& rows, double depth, bool below, bool linear) {
  const auto next = below ? std::ranges::upper_bound(rows, depth, {}, &LayerList::Row::depth)
                          : std::ranges::lower_bound(rows, depth, {}, &LayerList::Row::depth);
  if (next == rows.begin()) return next->value;
  const LayerList::Row& last = next[-1];
  if (next == rows.end() || !linear)
    return last.value + last.gradient * std::min(depth - last.depth, last.reach);
  return std::lerp(last.value, next->value, (depth - last.depth) / (next->depth - last.depth));
}

void check(const LayerList& list, double metres) {
  if (list.rows.empty()) fail("it has no layers; list each one's top and speed");
  for (std::size_t n = 0; n < list.rows.size(); ++n) {
    const LayerList::Row& row = list.rows[n];
    if (n > 0 && row.depth < list.rows[n - 1].depth)
      fail("line ", row.line, ": the depth is less than the one before; sort the rows");
    if (std::abs(row.depth) * metres > 6371e3)
      fail("line ", row.line, ": the depth is beyond the Earth's radius; check its unit");
    if (among(list.name, "vp vs velocity") && row.value < 0)
      fail("line ", row.line, ": the speed is negative; correct it");
  }
}

/// The Moho, and the depths at which only another list than the first jumps. Other jumps are found
/// as any model's are.
std::vector<NamedSurface> surfaces_of(const std::vector<LayerList>& lists,
                                      const std::vector<double>& depths, bool linear) {
  std::vector<NamedSurface> surfaces;
  const LayerList& first = lists.front();
  for (std::size_t n = 1; n < depths.size(); ++n) {
    if (depths[n] != depths[n - 1]) continue;
    const double above = value_at(first.rows, depths[n], false, linear),
                 below = value_at(first.rows, depths[n], true, linear);
    const double mantle = kMantle * 1000 / factor_to_si(first.unit, Quantity::speed).value_or(kNaN);
    const bool moho = first.name != "vs" && above < mantle && below >= mantle &&
                      std::ranges::count(surfaces, "moho", &NamedSurface::name) == 0;
    if (moho || above == below)
      surfaces.push_back({moho ? "moho" : as_surface_name(text('d', depths[n])), {depths[n]}});
  }
  return surfaces;
}

}  // namespace

Dataset layered_crust(const std::vector<LayerList>& lists, const std::string& depth_unit,
                      bool linear) {
  const double metres = metres_in(depth_unit).value_or(0);
  if (metres == 0)
    fail("its depths have the unit '", depth_unit, "', which is no length; give km or m");
  std::set<double> listed;
  for (const LayerList& list : lists) {
    check(list, metres);
    for (const LayerList::Row& row : list.rows) listed.insert(row.depth);
  }
  if (*listed.begin() > 0) listed.insert(0);  // the first layer reaches the surface
  const double top = *listed.begin(), last = *listed.rbegin();
  const double bottom = std::max(last + 1, kDeepestQuake / metres);
  listed.insert(bottom);
  for (const LayerList& list : lists)
    listed.insert(std::min(list.rows.back().depth + list.rows.back().reach, bottom));

  std::vector<double> depths;  // a jump's comes twice
  for (const double depth : listed) {
    const bool jumps = depth > top && std::ranges::any_of(lists, [&](const LayerList& list) {
                         return value_at(list.rows, depth, false, linear) !=
                                value_at(list.rows, depth, true, linear);
                       });
    depths.insert(depths.end(), jumps ? 2 : 1, depth);
  }
  Layout layout;
  layout.set_kind(Grid::Kind::volume);
  layout.axes[2] = Coordinate::listed("depth", depth_unit, depths);
  layout.axes[2].even.reset();  // its rows are no grid to solve on
  layout.axes[2].usual = {top, std::min(last > 0 ? 1.5 * last : 50e3 / metres, depths.back())};

  Dataset dataset;
  const auto slopes = [](const LayerList& list) {
    return std::ranges::any_of(list.rows, [](const auto& row) { return row.gradient != 0; });
  };
  if (linear || std::ranges::any_of(lists, slopes))
    dataset.interpolation = Model::Interpolation::speed;
  dataset.surfaces = surfaces_of(lists, depths, linear);
  for (const LayerList& list : lists) {
    std::vector<float> samples;
    for (std::size_t n = 0; n < depths.size(); ++n) {
      const bool below = n + 1 == depths.size() || depths[n + 1] != depths[n];
      samples.push_back(static_cast<float>(value_at(list.rows, depths[n], below, linear)));
    }
    dataset.variables.push_back(held_variable(list.name, list.unit, layout, samples));
  }
  return dataset;
}

}  // namespace ngspm::detail

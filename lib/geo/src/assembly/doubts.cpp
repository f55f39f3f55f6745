#include "assembly/doubts.hpp"

#include <algorithm>
#include <cmath>

#include "media/parameters.hpp"
#include "readings/readings.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

/// The parameter that would come into play, were the model to have one like this.
std::optional<Parameter> missed(Parameter like, const Inputs& inputs, Family family, bool section) {
  using enum Parameter;
  const bool has_axis =
      family == Family::thomsen || family == Family::tsvankin || family == Family::stiffness;
  if (family == Family::azimuthal && like == azimuth) like = fast_azimuth;
  const auto has = [&](auto... names) { return (inputs.contains(names) || ...); };
  const bool matters =
      like == vp             ? !has(vpv, vph, velocity, slowness, vnmo, c33, m_xx)
      : like == vs           ? has_axis && family != Family::stiffness
      : like == fast_azimuth ? has(anisotropy)
      : like == gamma        ? has(vs, velocity, slowness) && family <= Family::thomsen
      : like == azimuth      ? has_axis && !section && (has(tilt) || family != Family::thomsen)
      : quantity_of(like) == Quantity::angle
          ? has_axis
          : family == Family::none || (family == family_of(like) && !has(eta, vnmo, cos2psi));
  return matters && !has(like) ? std::optional(like) : std::nullopt;
}

}  // namespace

void note_if_cut_short(const Layout& own, const Layout& target, const OpenOptions& options) {
  if (!own.has_depth() || !own.depth().even || own.depth().size() < 2) return;
  const auto bottom = [](const Layout& layout) {
    const Coordinate& z = layout.depth();
    const bool pixels = layout.pixels && layout.kind == Grid::Kind::section;
    return (z.up ? -std::ranges::min(z.values) : std::ranges::max(z.values)) +
           (pixels ? std::abs(z.even.value_or(Axis{}).step) / 2 : 0);
  };
  const double lost = bottom(own) - bottom(target);
  if (lost < 0.99 * std::abs(own.depth().even.value_or(Axis{}).step)) return;
  options.note(text("the new rows leave out the model's lowest ", brief(lost), " ",
                    own.depth().units,
                    ", and any head wave there; give a `depth_step` that divides its depth"));
}

void note_if_buried(const Layout& target, const OpenOptions& options) {
  const std::string remedy = how_to_reach_surface(target);
  if (remedy.empty()) return;
  options.note(text("the model starts ", brief(std::ranges::min(target.depth().values)), " ",
                    target.depth().units, " below the surface; ", remedy));
}

void require_covered(const Input& input, std::span<const float> speeds,
                     std::span<const float> change) {
  std::size_t count = 0;
  for (std::size_t n = 0; n < speeds.size(); ++n)
    count += std::isnan(speeds[n]) && !std::isnan(change[change.size() > 1 ? n : 0]);
  if (count == 0) return;
  fail(input.absolute().origin(), " has no speed at ", count, " of the grid's ", speeds.size(),
       " nodes; give a `reference` that covers the model, or crop that with `extent` or "
       "`depth_range`");
}

void note_if_layers_lost(const Input& reference, std::span<const double> rows, double unit_ratio,
                         const OpenOptions& options) {
  const std::vector<double>& z = reference.variable->layout.depth().values;
  const auto [low, high] = std::ranges::minmax(rows);
  double thinnest = kInfinity;
  for (std::size_t n = 1, last = 0; n < z.size(); ++n) {
    if (z[n] != z[n - 1]) continue;
    if (z[n] > low && z[n] < high && z[n] != z[last])
      thinnest = std::min(thinnest, std::abs(z[n] - z[last]));
    last = n;
  }
  if (thinnest >= 2 * std::abs(rows[1] - rows[0])) return;
  options.note(
      text(reference.path,
           " has layers that are thinner than two rows, so times in and beneath them are rough; ",
           "give a `depth_step` of at most ", brief(std::abs(thinnest * unit_ratio) / 2)));
}

void require_no_look_alike(const std::string& path, const Variable& unused, const Inputs& inputs) {
  Family family = Family::none;
  for (const auto& entry : inputs) family = std::max(family, family_of(entry.first));
  std::optional<Parameter> like = parameter_like(unused.name);
  if (!like) like = parameter_like(unused.label);
  if (has_word(unused.name, "phi") && !inputs.contains(Parameter::tilt) &&
      family == Family::thomsen)
    like = Parameter::tilt;  // some call that phi, and an azimuth alone would change nothing
  if (like) like = missed(*like, inputs, family, unused.layout.kind == Grid::Kind::section);
  if (!like) return;
  const char* name = name_of(*like);
  const Variable* speed = inputs.at(leading_parameter(inputs)).variable;
  const std::string without = family == Family::none && speed
                                  ? text("read only ", path, "@", speed->path())
                                  : text("give `parameters` ", name, "=0");
  ask(text("its variable ", unused.path(), " is not used, and looks like ", name),
      {{name, text("give `parameters` ", name, "=@", unused.path()), Fit::usual},
       {"a model without it", without, Fit::usual}});
}

void refuse_perturbation(const std::string& name) {
  fail(name,
       " is a perturbation, and no speed; give the model that it is about, as in `reference` ",
       "ak135.tvel");
}

void refuse_unit(Parameter parameter, const Input& input, std::span<const float> samples) {
  if (quantity_of(parameter) == Quantity::speed && is_percent(input.unit))
    refuse_perturbation(text(input.origin(), ", being in per cent,"));
  if (quantity_of(parameter) == Quantity::speed &&
      std::ranges::any_of(samples, [](float value) { return value < 0; })) {
    fail(input.origin(), ": it has negative values and the unit '", input.unit,
         "', so it is no speed; give a velocity model, and heights with `dem`");
  }
  if (input.variable && input.variable->name == "traveltime")
    fail(input.origin(), ": it is a map of times, and no model; draw it with ngspm plot");
  fail(input.origin(), ": '", input.unit, "' is no unit of ", name_of(parameter),
       "; give the right one with `units` ", name_of(parameter), "=UNIT");
}

}  // namespace ngspm::detail

#include "media/recipe.hpp"

#include <algorithm>

#include "field_reader.hpp"
#include "text.hpp"

namespace ngspm::detail {
namespace {

using enum Parameter;

std::optional<Parameter> first_of(const Model& model, const std::vector<Parameter>& wanted) {
  const auto found = std::ranges::find_if(wanted, [&](Parameter p) { return model.has(p); });
  return found == wanted.end() ? std::nullopt : std::optional(*found);
}

enum class Family { isotropic, thomsen, radial, azimuthal, metric, tsvankin, stiffness };

Family family_of(const Model& model) {
  const bool radial = first_of(model, parameters_between(vpv, vsh)).has_value();
  std::vector<Parameter> thomsen{epsilon, delta, gamma, vnmo};
  if (!radial) thomsen.push_back(eta);
  const std::vector<std::pair<Family, std::vector<Parameter>>> marks{
      {Family::thomsen, thomsen},
      {Family::radial, parameters_between(vpv, eta_kappa)},
      {Family::azimuthal, parameters_between(anisotropy, sin4psi)},
      {Family::metric, parameters_between(m_xx, m_zz)},
      {Family::tsvankin, parameters_between(epsilon1, gamma2)},
      {Family::stiffness, parameters_between(c11, c66)}};
  Family family = Family::isotropic;
  std::optional<Parameter> seen;
  for (const auto& [candidate, parameters] : marks) {
    const auto mark = first_of(model, parameters);
    if (!mark) continue;
    if (seen) {
      fail(name_of(*seen), " and ", name_of(*mark),
           " describe different kinds of media; leave one kind out");
    }
    seen = mark;
    family = candidate;
  }
  return family;
}

/// `velocity` and `slowness` stand for the speed of whichever wave has none of its own, unless
/// their file names the wave.
Parameter speed_of(const Model& model, Wave wave) {
  if (model.has(velocity) && model.has(slowness))
    fail("the model has both velocity and slowness; leave one out");
  const bool shear = wave != Wave::qP;
  const auto found = shear ? first_of(model, {vs, velocity, slowness})
                           : first_of(model, {vp, velocity, slowness, vnmo});
  if (!found) {
    fail("the model has no speed for the ", shear ? "S" : "P", " wave; give ", shear ? "vs" : "vp",
         ", velocity or slowness");
  }
  const DeclaredWave other = shear ? DeclaredWave::P : DeclaredWave::S;
  if ((found == velocity || found == slowness) && FieldReader::declared_wave(model) == other) {
    fail("the model's file says that its speeds are those of ", shear ? "P" : "S",
         "; solve for that wave, or give ", shear ? "vs" : "vp", " as a parameter");
  }
  return *found;
}

Wave default_wave(const Model& model, Family family) {
  if (first_of(model, {vp, vpv, vph, vnmo}) || family == Family::stiffness) return Wave::qP;
  const DeclaredWave declared = FieldReader::declared_wave(model);
  if (first_of(model, {velocity, slowness}) && declared != DeclaredWave::S) {
    const bool gamma_alone = declared == DeclaredWave::none && model.has(gamma) &&
                             !first_of(model, {epsilon, delta, eta, vs});
    return gamma_alone ? Wave::qSH : Wave::qP;
  }
  if (model.has(gamma) || (model.has(vsh) && !model.has(vsv))) return Wave::qSH;
  if (model.has(vsv) && !model.has(vsh)) return Wave::qSV;
  return first_of(model, {vs, vsv, velocity, slowness}) ? Wave::S : Wave::qP;
}

}  // namespace

void Recipe::read(const Model& model, const std::vector<Parameter>& wanted) {
  for (const Parameter parameter : wanted) {
    const bool known = parameter == speed || std::ranges::count(others, parameter);
    if (model.has(parameter) && !known) others.push_back(parameter);
  }
}

Recipe isotropic_recipe(Parameter speed) {
  return {Law::isotropic, "isotropic", speed, {}, [speed](const Sample& sample, Shape& /*shape*/) {
            return speed == slowness ? sample[speed] : 1 / sample[speed];
          }};
}

Recipe choose_recipe(const Model& model, Wave wave) {
  if (FieldReader::speed_function(model))
    return {Law::function, "the caller's speed function", velocity, {}, {}};
  const Family family = family_of(model);
  if (wave == Wave::automatic) wave = default_wave(model, family);
  if (wave == Wave::S && (family == Family::thomsen || family == Family::radial)) {
    fail("this medium splits the S wave in two; choose the wave qSV or qSH");
  }
  if (wave != Wave::qP && (family == Family::tsvankin || family == Family::stiffness)) {
    fail(
        "only qP is solved in orthorhombic and general media, since their shear sheets cross; "
        "choose qP, or describe the rock with Thomsen's parameters");
  }
  switch (family) {
    case Family::thomsen:
      return thomsen_recipe(model, wave, speed_of(model, wave));
    case Family::radial:
      return radial_recipe(model, wave);
    case Family::azimuthal:
      return azimuthal_recipe(model, speed_of(model, wave));
    case Family::metric:
      return metric_recipe(model);
    case Family::tsvankin:
      return tsvankin_recipe(model, speed_of(model, wave));
    case Family::stiffness:
      return stiffness_recipe(model);
    default:
      return isotropic_recipe(speed_of(model, wave));
  }
}

}  // namespace ngspm::detail

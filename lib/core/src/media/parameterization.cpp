#include "media/parameterization.hpp"

#include <algorithm>

#include "media/field_reader.hpp"
#include "support/text.hpp"

namespace ngspm::detail {
namespace {

using enum Parameter;

std::optional<Parameter> first_of(const Model& model, const std::vector<Parameter>& wanted) {
  const auto found = std::ranges::find_if(wanted, [&](Parameter p) { return model.has(p); });
  return found == wanted.end() ? std::nullopt : std::optional(*found);
}

Family family_in(const Model& model) {
  // Beside the radial speeds, `eta` is another name for `eta_kappa`.
  const bool radial = first_of(model, {vpv, vph, vsv, vsh}).has_value();
  std::optional<Parameter> mark;
  for (const Parameter parameter : model.parameters()) {
    if (family_of(parameter) == Family::none || (radial && parameter == eta)) continue;
    if (mark && family_of(*mark) != family_of(parameter)) {
      fail(name_of(*mark), " and ", name_of(parameter),
           " describe different kinds of media; leave one kind out");
    }
    if (!mark) mark = parameter;
  }
  return mark ? family_of(*mark) : Family::none;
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
    fail("the model says that its speeds are those of ", shear ? "P" : "S",
         "; solve for that wave, or give ", shear ? "vs" : "vp", " as a parameter");
  }
  return *found;
}

Wave default_wave(const Model& model, Family family) {
  if (model.wave() != Wave::automatic) return model.wave();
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

void Parameterization::read(const Model& model, const std::vector<Parameter>& wanted) {
  for (const Parameter parameter : wanted) {
    const bool known = parameter == speed || std::ranges::count(others, parameter);
    if (model.has(parameter) && !known) others.push_back(parameter);
  }
}

Parameterization from_speed(Parameter speed) {
  return {Hamiltonian::isotropic,
          "isotropic",
          speed,
          {},
          [speed](const Sample& sample, Coefficients& /*coefficients*/) {
            return speed == slowness ? sample[speed] : 1 / sample[speed];
          }};
}

Parameterization parameterization_of(const Model& model, Wave wave) {
  if (FieldReader::speed_function(model))
    return {Hamiltonian::function, "the caller's speed function", velocity, {}, {}};
  const Family family = family_in(model);
  if (wave == Wave::automatic) wave = default_wave(model, family);
  // Beside vsv and vsh, vs is their isotropic mean.
  if (wave == Wave::S && model.has(vs) && model.has(vsv) && model.has(vsh)) return from_speed(vs);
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
      return from_thomsen(model, wave, speed_of(model, wave));
    case Family::radial:
      return from_radial(model, wave);
    case Family::azimuthal:
      return from_azimuthal(model, speed_of(model, wave));
    case Family::metric:
      return from_metric(model);
    case Family::tsvankin:
      return from_tsvankin(model, speed_of(model, wave));
    case Family::stiffness:
      return from_stiffness(model);
    default:
      return from_speed(speed_of(model, wave));
  }
}

void require_own_speeds(const Model& model, const std::vector<Wave>& waves) {
  std::map<Parameter, bool> serves_p;
  for (const Wave wave : waves) {
    const bool p =
        (wave == Wave::automatic ? default_wave(model, family_in(model)) : wave) == Wave::qP;
    if (serves_p.try_emplace(parameterization_of(model, wave).speed, p).first->second != p)
      fail("the model has one speed for both P and S; give vp and vs, or their ratio with `vpvs`");
  }
}

}  // namespace ngspm::detail

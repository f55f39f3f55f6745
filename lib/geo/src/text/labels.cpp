#include "text/labels.hpp"

#include <algorithm>

#include "base/words.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

/// The runs of letters and digits in a label, without its unit and what it says of its origin.
std::vector<std::string> words_in(const std::string& label) {
  std::string name = name_and_unit(label).first;
  std::ranges::replace_if(
      name,
      [](char c) {
        return c != '\'' && (c & 0x80) == 0 && !std::isalnum(c, std::locale::classic());
      },
      ' ');
  std::vector<std::string> words = split(name, ' ');
  std::erase(words, "");
  words.erase(std::ranges::find(words, "from"), words.end());
  return words;
}

}  // namespace

std::pair<std::string, std::string> name_and_unit(const std::string& label) {
  std::string name = trimmed(lower(label.starts_with('#') ? label.substr(1) : label)), unit;
  if (const std::size_t open = name.find_first_of("(["); open != std::string::npos) {
    unit = trimmed(name.substr(open + 1, name.find_first_of(")]", open) - open - 1));
    name = trimmed(name.substr(0, open));
  }
  if (const std::size_t at = name.rfind('_'); unit.empty() && at != std::string::npos &&
                                              factor_to_si(name.substr(at + 1), Quantity::slowness))
    return {name.substr(0, at), name.substr(at + 1)};
  std::ranges::replace_if(
      name, [](char c) { return c == ' ' || c == '-' || c == '/'; }, '_');
  if (name.ends_with('.')) name.pop_back();
  const std::size_t last = name.rfind('_');
  if (unit.empty() && last != std::string::npos && metres_in(name.substr(last + 1)))
    return {name.substr(0, last), name.substr(last + 1)};
  return {name, among(unit, "° °n °e") ? "degrees" : unit};
}

std::vector<std::string> units_named(const std::string& label) {
  const auto [name, unit] = name_and_unit(label);
  std::vector<std::string> units{unit};
  if (const std::size_t at = lower(label).rfind(" in "); at != std::string::npos)
    units.push_back(trimmed(label.substr(at + 4)));
  for (const char* length : {"m", "km", "ft", "kft"}) {
    for (const char* second : {"s", "_s", "ps", "_per_s"}) {
      if (name.ends_with(text("_", length, second))) units.push_back(text(length, "/s"));
    }
  }
  return units;
}

char axis_named(const std::string& name) {
  const std::string word = lower(name);
  if (among(word, "x lon long lng longitude easting east distance dist offset range")) return 'x';
  if (among(word, "y lat latitude northing north")) return 'y';
  return among(word, "z depth dep") || names_height(word) ? 'z' : 0;
}

bool names_degrees(const std::string& name) {
  return among(lower(name), "lon long lng longitude lat latitude");
}

bool names_height(const std::string& name) {
  return among(lower(name), "elevation elev ele height altitude alt");
}

bool names_reflection_time(const std::string& name) { return speaks_of(name, "twt owt"); }

bool names_time(const std::string& name) {
  return speaks_of(name, "time") || names_reflection_time(name);
}

bool counts_from_ground(const std::string& label) {
  const auto has = [words = lower(label)](const char* word) {
    return words.find(word) != std::string::npos;
  };
  return (has("surface") || has("ground") || has("topography")) && !has("sea");
}

std::string first_word(const std::string& label) {
  const std::vector<std::string> words = words_in(label);
  return words.empty() ? "" : words.front();
}

bool has_word(const std::string& label, const std::string& word) {
  return std::ranges::count(words_in(label), word) > 0;
}

bool speaks_of(const std::string& label, const std::string& words) {
  const std::vector<std::string> own = words_in(label);
  const auto has = [&](const std::string& list) {
    return std::ranges::any_of(own, [&](const std::string& word) { return among(word, list); });
  };
  return has(words) && !has(
                           "std stddev sd sigma err error errors unc uncertainty var variance "
                           "resolution res quality type flag fixed mask count min max");
}

std::optional<Parameter> parameter_like(const std::string& label) {
  using enum Parameter;
  if (speaks_of(label, "ratio ray") || (has_word(label, "vp") && has_word(label, "vs")))
    return std::nullopt;
  for (const auto& [parameter, words] : {std::pair{fast_azimuth, "fast psi fastazimuth"},
                                         {azimuth, "azimuth azim azi phi strike"},
                                         {tilt, "tilt theta dip dipx dipy inclination angle"},
                                         {vp, "vp vp0"},
                                         {vs, "vs vs0"},
                                         {epsilon, "epsilon eps epsi epsln"},
                                         {delta, "delta del dlt"},
                                         {gamma, "gamma gam"},
                                         {eta, "eta anellipticity"},
                                         {vnmo, "vnmo nmo"},
                                         {anisotropy, "anisotropy aniso"},
                                         {vph, "vph vh vhor vpx horizontal"},
                                         {vsh, "vsh"}}) {
    if (speaks_of(label, words)) return parameter;
  }
  const DeclaredWave wave =
      speaks_of(label, "velocity speed") ? wave_named(label) : DeclaredWave::none;
  if (wave == DeclaredWave::none) return std::nullopt;
  return wave == DeclaredWave::P ? vp : vs;
}

DeclaredWave wave_named(const std::string& label) {
  const std::vector<std::string> words = words_in(label);
  bool p = false, s = false;
  for (std::size_t n = 0; n < words.size(); ++n) {
    const bool last = n + 1 == words.size();
    const bool lettered = !last && among(words[n + 1], "wave waves velocity speed slowness");
    p = p || among(words[n], "vp vpv vph pwave compressional") || (lettered && words[n] == "p");
    s = s || among(words[n], "vs30 vsv vsh swave shear") ||
        (lettered && among(words[n], "s sv sh")) ||
        (words[n] == "vs" && (n == 0 || last));  // between two words it may mean "versus"
  }
  return p == s ? DeclaredWave::none : p ? DeclaredWave::P : DeclaredWave::S;
}

}  // namespace ngspm::detail

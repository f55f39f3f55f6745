#include "assembly/surfaces.hpp"

#include <algorithm>
#include <filesystem>

#include "assembly/doubts.hpp"
#include "assembly/jumps.hpp"
#include "assembly/relations.hpp"
#include "phases/itinerary.hpp"
#include "points/profile.hpp"
#include "readings/world.hpp"
#include "resample/terrain.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

bool is_nan(double value) { return std::isnan(value); }

/// 1 for a depth, -1 for a height, and 0 if a name does not say.
int direction_named(const std::string& name) {
  for (const char* word : {"elevation", "elev", "height", "altitude"}) {
    if (has_word(name, word)) return -1;
  }
  return has_word(name, "depth") || has_word(name, "dep") ? 1 : 0;
}

/// Leaving out NaN.
std::pair<double, double> ends_of(const std::vector<double>& values) {
  std::pair ends(kNaN, kNaN);
  for (const double value : values)
    ends = {std::fmin(ends.first, value), std::fmax(ends.second, value)};
  return ends;
}

}  // namespace

SurfaceOptions::SurfaceOptions(const ReadOptions& options) : rest(options) {
  std::vector<std::string> names{"ground", "dem"};
  for (const std::string& argument : options.horizons) {
    if (lower(argument) == "none") {
      keeps_jumps = false;
      continue;
    }
    horizons.push_back(split_assignment(argument, "`horizons`", "NAME=FILE or NAME=DEPTH"));
    const std::string name = lower(horizons.back().first);
    if (find_parameter(name) || perturbed_by(name) || names_ratio(name) ||
        among(name, "x y z xy xz xyz") || std::ranges::count(names, name) > 0)
      fail("`horizons` ", argument, ": the name ", name, " is taken; choose another");
    names.push_back(name);
  }
  const auto surface_in = [&](const std::string& argument) {
    const std::string name = lower(trimmed(argument.substr(0, argument.find('='))));
    return std::ranges::count(names, name) == 0 ? "" : name == "dem" ? "ground" : name;
  };
  for (const std::string& argument : options.units) {
    if (surface_in(argument).empty()) continue;
    units[surface_in(argument)] = split_assignment(argument, "`units`", "NAME=UNIT").second;
    std::erase(rest.units, argument);
  }
  for (const std::string& argument : options.scales) {
    const auto [name, factor] = split_assignment(argument, "`scales`", "NAME=FACTOR");
    scales[lower(name) == "dem" ? "ground" : lower(name)] =
        need_number(factor, "`scales` " + argument);
  }
}

double SurfaceOptions::depth_for_phases(const Dataset& dataset) const {
  std::map<std::string, double> depths;
  for (const auto& [name, z] : dataset.surfaces) depths[lower(name)] = z[0];
  for (const auto& [name, value] : horizons)
    depths[lower(name)] = constant_in(value).value_or(std::pair(0.0, "")).first;
  double deepest = 0;
  for (const Phase& phase : rest.phases) {
    for (const Itinerary::Leg& leg : Itinerary::of(phase).legs) {
      // An unnamed jump is called by its depth.
      const std::string name = lower(leg.horizon);
      const double own =
          name.starts_with('d') ? to_number(name.substr(1, name.find('_') - 1)).value_or(0) : 0;
      deepest = std::max(deepest, depths.contains(name) ? depths[name] : own);
    }
  }
  return deepest;
}

std::vector<double> resampled(const NamedSurface& surface, const Layout& own,
                              const Layout& target) {
  const std::vector<double>& z = surface.z;
  if (z.size() == 1) return z;
  if (z.size() != Window::whole(own).size() / own.depth().size())
    fail("its surface ", surface.name, " does not fit its grid; write the file again");
  if (std::ranges::equal(as_map(own).axes, as_map(target).axes, {}, &Coordinate::values,
                         &Coordinate::values))
    return z;
  if (own.kind == Grid::Kind::section) {
    Profile profile{"", "", own.axes[0].even_values(), z};
    profile.turn_forward();
    return profile.at(target.axes[0].even_values(), kInfinity);
  }
  const std::vector<float> values =
      resample(held_variable("", "", as_map(own), {z.begin(), z.end()}), as_map(own),
               as_map(target), {Blend::linear});
  return {values.begin(), values.end()};
}

SurfaceReader::Values SurfaceReader::read_map(const std::string& argument) {
  const Input input = files_.find(argument);
  const Variable& map = *input.variable;
  const std::vector<float> values = files_.read_checked(input, as_map(target_), Blend::linear);
  return {{values.begin(), values.end()},
          map.name + " " + map.label,
          map.declared_unit(
              [](const std::string& unit) { return metres_in(unit) > 0 || seconds_in(unit); }),
          map.down ? 1
          : map.up ? -1
                   : 0};
}

/// From its unit or its words. Those that only hint at it do not count if the caller has already
/// `turned` the surface over.
int SurfaceReader::direction_of(const Values& found, bool turned) {
  const bool deep = lower(found.name).find("positive down") != std::string::npos ||
                    (has_word(found.name, "bathymetry") && ends_of(found.values).first >= 0);
  if (counts_upward(found.unit) || counts_downward(found.unit))
    return counts_upward(found.unit) ? -1 : 1;
  if (!turned && has_word(found.name, "topography")) return -1;
  return !turned && deep ? 1 : direction_named(found.name);
}

SurfaceReader::Values SurfaceReader::read(const std::string& name, const std::string& argument) {
  Values found;
  if (const auto constant = constant_in(argument)) {
    found = {{constant->first}, "", constant->second};
  } else if (target_.kind == Grid::Kind::section) {
    const auto [path, column] = split_part(argument);
    const Profile profile = read_profile(files_.note_path(path), column, target_, files_.options());
    const double step = std::abs(target_.axes[0].even.value_or(Axis{}).step);
    found = {profile.at(target_.axes[0].even_values(), name == "ground" ? kInfinity : step / 2),
             profile.name, profile.unit};
    if (std::ranges::all_of(profile.at(target_.axes[0].even_values(), step), is_nan))
      found.values = {kNaN};
  } else {
    found = read_map(argument);
  }
  if (std::ranges::all_of(found.values, is_nan))
    fail("it has no value over the model, which has ", describe(target_),
         "; check its coordinates and their units");
  if (has_word(found.name, "twt") || has_word(found.name, "owt") ||
      (seconds_in(found.unit) && !options_.units.contains(name)))
    fail("it holds times; convert them to depths");
  if (found.down == 0) found.down = direction_of(found, options_.scale_of(name) < 0);
  if (options_.units.contains(name)) found.unit = options_.units.at(name);
  if (says_nothing(found.unit)) found.unit.clear();
  if (!found.unit.empty() && metres_in(found.unit).value_or(0) == 0)
    fail("its unit '", found.unit, "' is no length; give `units` ", name, "=m or the like");
  return found;
}

/// With this unit and this direction, where the surface has none of its own.
std::vector<double> SurfaceReader::on_axis(const std::string& name, const Values& found,
                                           double metres, int down) const {
  const Coordinate& axis = target_.depth();
  const double factor = metres_in(found.unit).value_or(metres) / axis.metres *
                        (found.down != 0 ? found.down : down) * (axis.up ? -1 : 1) *
                        options_.scale_of(name);
  std::vector<double> z = found.values;
  for (double& value : z) value *= factor;
  return z;
}

/// Above the ground; or without one, above both sea level and the model's top.
bool SurfaceReader::is_in_air(const std::vector<double>& z,
                              const std::vector<double>& ground) const {
  const double down = target_.depth().up ? -1 : 1;
  double top = 0;
  for (const Layout* layout : {&own_, &target_})
    top = std::min(
        {top, down * layout->depth().values.front(), down * layout->depth().values.back()});
  for (std::size_t n = 0; n < std::max(z.size(), ground.size()); ++n) {
    const double own = ground.empty() ? kNaN : down * ground[n % ground.size()];
    if (down * z[n % z.size()] >= (std::isnan(own) ? top : own)) return false;
  }
  return true;
}

/// Whether a surface comes between the grid's top and its bottom, and is not lost in the rounding
/// of its depths, as one in km is when it is taken for metres.
bool SurfaceReader::cuts_model(const std::vector<double>& z) const {
  constexpr double kSliver = 1.0 / 200;
  const auto [low, high] = ends_of(z);
  const auto [first, last] = std::ranges::minmax(target_.depth().values);
  return high >= first && low <= last && std::max(-low, high) >= kSliver * (last - first);
}

/// It is usually on the model's own axis, and in that unit.
std::vector<double> SurfaceReader::read_horizon(const std::string& name,
                                                const std::string& argument,
                                                const std::vector<double>& ground) {
  const Coordinate& axis = target_.depth();
  const Values found = read(name, argument);
  if (has_word(found.name, "thickness") && !options_.scales.contains(name) && has_relief(ground))
    fail(
        "it holds a thickness, and a horizon counts from sea level; subtract the ground's height "
        "from it");
  const int down = axis.up ? -1 : 1;
  std::vector<double> z = on_axis(name, found, axis.metres, down);

  const auto place = [&](double factor) {
    return text("z = ", brief(factor * down * mean_depth(z) + 0.0), " ", axis.units);
  };
  if (is_in_air(z, ground))
    fail("the horizon ", name, " lies wholly in the air, at about ", place(1), "; for ", place(-1),
         ", give `scales` ", name, "=", -options_.scale_of(name),
         "; otherwise check its unit, or leave it out");

  // Interpreters' maps count up from sea level, and a model that starts above it has room for them.
  const bool aloft = found.down == 0 && !axis.up && ground.empty() && !constant_in(argument) &&
                     ends_of(z).second < 0;
  if ((cuts_model(z) && !aloft) || options_.scales.contains(name)) return z;
  for (const double metres : {axis.metres, 1.0, 1000.0}) {
    for (const int sign : {1, -1}) {
      const std::vector<double> other = on_axis(name, found, metres, sign * down);
      if (!cuts_model(other) || is_in_air(other, ground) || (aloft && sign > 0)) continue;
      const double factor = mean_depth(other) / mean_depth(z);
      const auto reading = [&](double times, double unit) {
        return Reading{place(times),
                       factor > 0 ? text("give `units` ", name, "=", length_unit_name(unit))
                                  : text("give `scales` ", name, "=", brief(times)),
                       Fit::odd};
      };
      ask(text("the horizon ", name, " has no ", factor > 0 ? "unit" : "direction",
               aloft ? ", and lies above sea level" : ", and hardly meets the model"),
          {reading(1, axis.metres), reading(factor, metres)});
    }
  }
  return z;
}

std::vector<double> SurfaceReader::from_own_file(const NamedSurface& surface) const {
  return in_file(path_, [&] { return resampled(surface, own_, target_); });
}

std::vector<double> SurfaceReader::read_ground() {
  const std::string& dem = options_.rest.dem;
  if (dem.empty()) {
    const std::vector<NamedSurface>& own = files_.open(path_).surfaces;
    return !own.empty() && own[0].name == "ground" ? from_own_file(own[0]) : std::vector<double>();
  }
  std::vector<double> z = in_file(dem, [&] {
    // It is usually a height in metres, and as a depth it has the model's unit.
    const Values found = read("ground", dem);
    const auto [low, high] = ends_of(found.values);
    const bool deep = found.down > 0;
    double metres = deep ? target_.depth().metres : 1;
    if (found.unit.empty() && !options_.scales.contains("ground") && !constant_in(dem))
      metres = unit_of_ground(deep ? -high : low, deep ? -low : high, metres, is_crustal(own_));
    return on_axis("ground", found, metres, -1);
  });
  if (const auto unknown = std::ranges::count_if(z, is_nan); unknown > 0)
    files_.options().note(text(without_secrets(dem), " has no height over ", unknown,
                               " of the model's columns, which keep all their samples"));
  return z;
}

double SurfaceReader::mean_depth(const std::vector<double>& z) const {
  double sum = 0, count = 0;
  for (const double value : z) {
    sum += std::isnan(value) ? 0 : value;
    count += !std::isnan(value);
  }
  return (target_.depth().up ? -sum : sum) / count;
}

/// The flat ones that a reference names or jumps at. `flat` holds the depths that are taken.
void SurfaceReader::add_from_reference(const Input& reference, std::vector<Horizon>& horizons,
                                       std::vector<double>& flat) const {
  const Layout source = in_file(
      reference.path, [&] { return files_.layout_for(*reference.variable, reference.path); });
  if (!source.has_depth()) return;
  const double factor = source.depth().metres / target_.depth().metres *
                        (source.depth().up == target_.depth().up ? 1 : -1);
  Layout rows = target_;  // on the reference's own axis
  for (double& z : rows.depth().values) z /= factor;
  const auto [low, high] = std::ranges::minmax(rows.depth().values);
  note_if_layers_lost(reference, rows.depth().values, factor, files_.options());
  std::vector<NamedSurface> surfaces = files_.open(reference.path).surfaces;
  std::erase_if(surfaces, [&, low = low, high = high](const NamedSurface& surface) {
    return surface.name == "ground" || surface.z.size() > 1 || surface.z[0] <= low ||
           surface.z[0] > high;
  });
  std::vector<double> taken;
  for (const double z : flat) taken.push_back(z / factor);
  for (const NamedSurface& surface : surfaces) taken.push_back(surface.z[0]);
  std::ranges::copy(jumps_in(*reference.variable, rows, taken), std::back_inserter(surfaces));
  for (const auto& [name, z] : surfaces) {
    if (std::ranges::count(horizons, name, &Horizon::name) > 0) continue;
    flat.push_back(z[0] * factor);
    horizons.push_back({name, {flat.back()}, {flat.back()}});
  }
}

/// A flat one that lies off the grid is left out, unless the file gives its layer's parameters.
std::vector<Horizon> SurfaceReader::own_horizons(const Input& speed) const {
  const Dataset& dataset = files_.open(path_);
  const bool saved = dataset.metadata.contains("ngspm_surfaces");
  if (!options_.keeps_jumps || target_.depth().size() < 2) return {};
  const auto [low, high] =
      std::minmax(target_.depth().values.front(), target_.depth().values.back());
  std::vector<Horizon> horizons;
  std::vector<double> flat;
  for (const NamedSurface& surface : dataset.surfaces) {
    const bool moved = std::ranges::count(options_.horizons, lower(surface.name),
                                          [](const auto& h) { return lower(h.first); }) > 0;
    if (surface.name == "ground" ||
        (!saved && !moved && (surface.z[0] <= low || surface.z[0] > high)))
      continue;
    const std::vector<double> z = from_own_file(surface);
    horizons.push_back({surface.name, z, z});
    if (z.size() == 1) flat.push_back(z[0]);
  }
  if (saved || (speed.path != path_ && !speed.reference)) return horizons;
  if (speed.reference) add_from_reference(*speed.reference, horizons, flat);
  if (speed.variable && speed.path == path_) {
    for (const auto& [name, z] : jumps_in(*speed.variable, target_, flat))
      horizons.push_back({name, z, z});
  }
  std::ranges::stable_sort(horizons, {},
                           [&](const Horizon& horizon) { return mean_depth(horizon.z); });
  return horizons;
}

/// Before the first that lies deeper on average. Where it crosses one that an option gives, that
/// one wins.
void SurfaceReader::insert(Horizon own, std::vector<Horizon>& horizons) const {
  const auto is_later = [&](const Horizon& other) {
    return mean_depth(other.in_samples) > mean_depth(own.z);
  };
  const auto after = std::find_if(
      std::find_if(horizons.rbegin(), horizons.rend(), [](const Horizon& h) { return !h.given; })
          .base(),
      horizons.end(), is_later);
  const double down = target_.depth().up ? -1 : 1;
  for (auto other = after; other != horizons.end(); ++other) {
    std::vector<double> cut = own.z;
    cut.resize(std::max(cut.size(), other->z.size()), cut[0]);
    bool crosses = false;
    for (std::size_t n = 0; n < cut.size(); ++n) {
      const double z = other->z[other->z.size() == 1 ? 0 : n];
      crosses = crosses || down * z < down * cut[n];
      if (down * z < down * cut[n]) cut[n] = z;
    }
    if (crosses) own.z = cut;
  }
  horizons.insert(after, std::move(own));
}

std::vector<Horizon> SurfaceReader::read_horizons(const std::vector<double>& ground,
                                                  const Input& speed) {
  std::vector<Horizon> own = own_horizons(speed), horizons;
  for (const auto& entry : options_.horizons) {
    const std::string &name = entry.first, &argument = entry.second;
    const std::vector<double> z =
        in_file(constant_in(argument) ? text("`horizons` ", name, "=", argument)
                                      : split_part(argument).first,
                [&] { return read_horizon(lower(name), argument, ground); });
    Horizon& horizon = horizons.emplace_back(Horizon{name, z, z, true});
    const auto same = std::ranges::find_if(own, [&](const Horizon& other) {
      return lower(other.name) == lower(horizon.name) ||
             (other.z == z && other.name.starts_with('d'));
    });
    if (same == own.end()) continue;
    horizon.in_samples = same->z;
    own.erase(same);
  }
  for (Horizon& horizon : own) insert(std::move(horizon), horizons);
  return horizons;
}

}  // namespace ngspm::detail

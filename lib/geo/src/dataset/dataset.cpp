#include "dataset/dataset.hpp"

#include <algorithm>
#include <filesystem>

#include "base/words.hpp"
#include "support/memory.hpp"
#include "units/units.hpp"

namespace ngspm::detail {

std::vector<float> Window::allocate() const {
  require_memory(4.0 * static_cast<double>(count[0]) * static_cast<double>(count[1]) *
                     static_cast<double>(count[2]),
                 text("an array of ", count[0], " by ", count[1], " by ", count[2], " samples"));
  std::vector<float> samples;
  samples.reserve(size());
  prefer_huge_pages(samples.data(), size() * sizeof(float));
  samples.resize(size());
  return samples;
}

DeclaredWave Variable::wave() const {
  return wave_named(name) != DeclaredWave::none ? wave_named(name) : wave_named(label);
}

std::string Variable::declared_unit(const std::function<bool(const std::string&)>& fits) const {
  if (!says_nothing(units) || (units == "1" && fits(units))) return units;
  for (const std::string& words : {name, label}) {
    for (const std::string& unit : units_named(words)) {
      if (!says_nothing(unit) && fits(unit)) return unit;
    }
  }
  return "";
}

Variable held_variable(std::string name, std::string units, Layout layout,
                       std::vector<float> samples) {
  const std::size_t columns = layout.axes[0].size(), rows = layout.axes[1].size();
  const auto read =
      [=, all = std::make_shared<std::vector<float>>(std::move(samples))](const Window& window) {
        std::vector<float> part = window.allocate();
        for (std::size_t row = 0; row < window.count[1] * window.count[2]; ++row) {
          const std::size_t j = window.start[1] + row % window.count[1],
                            k = window.start[2] + row / window.count[1];
          std::copy_n(&(*all)[(k * rows + j) * columns + window.start[0]], window.count[0],
                      &part[row * window.count[0]]);
        }
        return part;
      };
  return {std::move(name), std::move(units), std::move(layout), read, {}};
}

std::optional<std::pair<double, std::string>> constant_in(const std::string& argument) {
  auto constant = number_and_unit(argument);
  std::error_code ignored;
  if (!constant || constant->second.empty()) return constant;
  const bool named = constant->second.find_first_of(".,@_") != std::string::npos ||
                     std::filesystem::exists(argument, ignored);
  return named ? std::nullopt : constant;
}

std::pair<std::string, std::string> split_part(const std::string& argument) {
  const std::size_t at = argument.rfind('@');
  std::error_code ignored;
  if (at == std::string::npos || std::filesystem::exists(argument, ignored)) return {argument, ""};
  const bool in_folder_name = argument.find('/', at) != std::string::npos &&
                              !std::filesystem::is_regular_file(argument.substr(0, at), ignored);
  if (in_folder_name) return {argument, ""};
  return {argument.substr(0, at), argument.substr(at + 1)};
}

const Variable& pick(const Dataset& dataset, const std::string& part) {
  std::vector<std::string> names;
  const Variable* found =
      part.empty() && dataset.variables.size() == 1 ? dataset.variables.data() : nullptr;
  std::vector<const Variable*> namesakes;  // in groups
  for (const Variable& variable : dataset.variables) {
    const std::string& path = names.emplace_back(variable.path());
    if (path == part || "/" + path == part || part == std::to_string(names.size()) ||
        (!found && lower(path) == lower(part)))
      found = &variable;
    if (lower(variable.name) == lower(part) || (!part.empty() && variable.group == part))
      namesakes.push_back(&variable);
  }
  if (!found && namesakes.size() == 1) found = namesakes[0];
  if (!found && part.empty())
    fail("it holds ", joined(names), "; choose one with FILE@NAME or FILE@NUMBER");
  if (!found)
    fail("it has no variable or band '", part, "'; choose one of ", joined(names),
         ", by name or by number from 1");
  if (!found->problem.empty()) fail(found->problem);
  return *found;
}

void require_depths(const Layout& layout) {
  for (const Coordinate& axis : layout.axes) {
    if (seconds_in(axis.units) || names_time(axis.name))
      fail("its axis ", axis.name, " is a time; convert the model to depth");
  }
}

void require_measurable(const Layout& layout) {
  const std::string name = lower(layout.axes[0].name), units = lower(layout.axes[0].units);
  const bool eastward =
      among(units, "degrees_east degree_east degrees_e degree_e degreese degreee");
  if (layout.kind == Grid::Kind::section && (eastward || among(name, "lon long lng longitude")))
    fail(
        "a section along longitude has no length without its latitude; give it a latitude axis of "
        "one sample, or a distance axis");
  require_depths(layout);
  if (layout.has_depth() && metres_in(units) == 0 && among(lower(layout.depth().name), "r radius"))
    fail("its vertical axis is a radius; convert it to depths, which count from the surface");
}

}  // namespace ngspm::detail

#include <Eigen/LU>
#include <algorithm>

#include "base/words.hpp"
#include "dataset/dataset.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

std::vector<std::string> own_keys() {
  return {"axes",   "center",   "columns", "datum",  "endian", "layers",  "model", "offset",
          "origin", "positive", "radius",  "select", "size",   "spacing", "type",  "x"};
}

std::string upper(std::string word) {
  for (char& c : word) c = std::toupper(c, std::locale::classic());
  return word;
}

/// One spacing serves all axes.
std::vector<std::string> one_per_axis(const std::string& key, std::vector<std::string> items,
                                      std::size_t axes) {
  if (items.size() == 1 && key == "spacing") items.resize(axes, items[0]);
  if (!items.empty() && items.size() != axes) {
    fail("`open_options` ", upper(key), " has ", items.size(), " values, and the grid ", axes,
         " axes; give one per axis, x first and z last");
  }
  return items;
}

bool descends(const Coordinate& axis) {
  return !axis.values.empty() && axis.values.back() < axis.values.front();
}

/// Whether a file's own steps give a bearing. Doubtful ones must at least be at right angles.
bool has_bearing(const Layout& layout) {
  const Eigen::Matrix2d steps = layout.steps();
  const double sine = std::abs(steps.determinant()) / steps.colwise().norm().prod();
  return sine > (layout.located ? 0 : 0.999);
}

/// A negative spacing runs against its axis, and any other as the file's own step does.
void set_spacing(Layout& layout, const std::vector<double>& spacing, bool keep_directions) {
  Eigen::Matrix2d turned = layout.steps();
  const bool keep_bearing = keep_directions && layout.rotated() && has_bearing(layout) &&
                            spacing[0] > 0 && spacing[1] > 0;
  for (int a = 0; a < 2 && keep_bearing; ++a)
    turned.col(a) = turned.col(a).normalized() * spacing[layout.step_of(a)];
  for (int a = 0; a < layout.dimensions(); ++a) {
    Coordinate& axis = layout.axes[a];
    const bool backward = keep_directions && (a == 2 || !layout.rotated()) && descends(axis);
    axis.respace({axis.size(), axis.values.front(), backward ? -std::abs(spacing[a]) : spacing[a]});
  }
  layout.x_per_row = layout.y_per_column = 0;
  if (keep_bearing) layout.set_steps(turned);
  layout.located = true;
}

}  // namespace

OpenOptions::OpenOptions(const std::vector<std::string>& options, std::optional<double> nodata,
                         Note note, GivenUnits units)
    : units_(std::move(units)), nodata_(nodata), note_(std::move(note)) {
  for (const std::string& option : options) {
    const auto [key, value] = split_assignment(option, "`open_options`", "KEY=VALUE");
    std::string& held = values_[lower(key)];
    held = lower(key) == "select" && !held.empty() ? text(held, ",", value) : value;
  }
}

std::optional<std::string> OpenOptions::word(const std::string& key) const {
  used_.insert(key);
  const auto found = values_.find(key);
  return found == values_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::string> OpenOptions::words(const std::string& key) const {
  const std::optional<std::string> list = word(key);
  return list ? split(*list, ',') : std::vector<std::string>{};
}

Note OpenOptions::notes(const std::string& path) const {
  return [this, path](const std::string& words) {
    note(path.empty() ? words : about_file(path, words));
  };
}

std::optional<std::string> OpenOptions::either(const std::string& key, const char* one,
                                               const char* other) const {
  const std::optional<std::string> given = word(key);
  if (!given) return std::nullopt;
  if (lower(*given) != one && lower(*given) != other)
    fail("`open_options` ", upper(key), " is ", *given, "; give ", one, " or ", other);
  return lower(*given);
}

std::vector<double> OpenOptions::numbers(const std::string& key, std::size_t axes) const {
  std::vector<double> result;
  for (const std::string& item : one_per_axis(key, words(key), axes))
    result.push_back(need_number(item, "`open_options` " + upper(key)));
  return result;
}

/// In the axes' units. An axis that has none takes that of its number, or else of the last number.
std::vector<double> OpenOptions::lengths(const std::string& key, Layout& layout) const {
  const std::vector<std::string> items = one_per_axis(key, words(key), layout.dimensions());
  std::vector<double> result(items.size());
  std::string last;
  for (std::size_t a = items.size(); a-- > 0;) {
    auto [value, unit] = number_and_unit(items[a]).value_or(std::pair(kNaN, ""));
    last = unit = unit.empty() ? last : unit;
    std::string& own = layout.axes[a].units;
    if (own.empty()) own = unit;
    result[a] = value;
    if (!unit.empty() && (metres_in(unit) != metres_in(own) || !metres_in(unit)))
      result[a] *= metres_in(unit).value_or(kNaN) / metres_in(own).value_or(kNaN);
    if (!std::isfinite(result[a]) || (result[a] == 0 && value != 0))
      fail("`open_options` ", upper(key), ": '", items[a], "' is not a number, or its unit does ",
           "not suit the axis; write it as in 12.5 or 12.5m");
  }
  return result;
}

void OpenOptions::set_axes(Layout& layout, const std::string& otherwise) const {
  std::string letters = lower(word("axes").value_or(otherwise));
  std::erase(letters, ',');
  std::string sorted = letters;
  std::ranges::sort(sorted);
  if (sorted != "xy" && sorted != "xz" && sorted != "xyz") {
    fail("`open_options` AXES=", letters,
         " is no grid; list x and y, x and z, or all three, slowest first, such as AXES=z,x");
  }
  layout.kind = sorted == "xy"   ? Grid::Kind::map
                : sorted == "xz" ? Grid::Kind::section
                                 : Grid::Kind::volume;
  layout.order.clear();
  for (const char letter : letters) {
    layout.order.push_back(static_cast<int>(sorted.find(letter)));
    layout.axes[layout.order.back()].name = std::string(1, letter);
  }
}

std::string OpenOptions::axes_if(const std::function<bool(const std::string&)>& fits) const {
  std::string letters = values_.contains("axes") ? lower(values_.at("axes")) : "";
  std::erase(letters, ',');
  if (!fits(letters)) return "";
  used_.insert("axes");
  return letters;
}

void OpenOptions::place(Layout& layout) const {
  const std::vector<double> spacing = lengths("spacing", layout),
                            origin = lengths("origin", layout);
  const bool own_frame =
      !origin.empty() && origin[0] == 0 && origin[layout.horizontal_axes() - 1] == 0;
  const bool turned = layout.rotated() || std::ranges::any_of(layout.axes, descends);
  if (!spacing.empty()) set_spacing(layout, spacing, !own_frame);
  for (std::size_t a = 0; a < origin.size(); ++a) {
    Coordinate& axis = layout.axes[a];
    if (!axis.even)
      fail("the axis ", axis.name,
           " is uneven, so `open_options` ORIGIN needs `open_options` SPACING too");
    axis.respace({axis.size(), origin[a], axis.even.value_or(Axis{}).step});
  }
  if (!turned || spacing.empty() || own_frame) return;
  note(text("with `open_options` SPACING and the directions that its headers give, a file has ",
            describe(layout), "; an ORIGIN of 0 lays it along the axes instead"));
}

std::optional<std::string> OpenOptions::selection(const std::string& name) const {
  if (!values_.contains("select")) return std::nullopt;
  for (const std::string& item : split(values_.at("select"), ',')) {
    const auto [key, value] = split_assignment(item, "`open_options` SELECT", "NAME=VALUE");
    if (lower(key) != lower(name)) continue;
    used_.insert("select");
    return value;
  }
  return std::nullopt;
}

std::vector<std::string> OpenOptions::for_gdal() const {
  std::vector<std::string> result;
  for (const auto& [key, value] : values_) {
    if (std::ranges::count(own_keys(), key) != 0) continue;
    result.push_back(text(upper(key), "=", value));
    used_.insert(key);
  }
  return result;
}

void OpenOptions::require_all_used() const {
  for (const auto& [key, value] : values_) {
    if (used_.contains(key)) continue;
    const std::string likely = Error::likely(key, own_keys());
    fail("`open_options` ", upper(key), "=", value, " applies to none of the files; ",
         likely == key ? "check it, or leave it out" : "did you mean " + upper(likely) + "?");
  }
}

}  // namespace ngspm::detail

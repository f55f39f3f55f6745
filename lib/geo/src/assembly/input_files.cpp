#include "assembly/input_files.hpp"

#include <algorithm>

#include "crs/crs.hpp"
#include "formats/formats.hpp"
#include "units/units.hpp"

namespace ngspm::detail {
namespace {

/// Axes whose unit is still open are compared as plain numbers.
Layout with_units_of(Layout layout, const Layout& other) {
  const auto fill = [](Coordinate& axis, double metres) {
    if (std::isnan(axis.metres)) axis.metres = std::isnan(metres) ? 1 : metres;
  };
  for (int a = 0; a < layout.horizontal_axes(); ++a)
    fill(layout.axes[a], other.axes[std::min(a, other.horizontal_axes() - 1)].metres);
  if (layout.has_depth()) fill(layout.depth(), other.has_depth() ? other.depth().metres : 1);
  return layout;
}

/// A raster cannot say that its rows are depths.
void take_as_section(Layout& layout, const Layout& model) {
  const auto middle = [](const Coordinate& axis) {
    return axis.values.front() + axis.values.back();
  };
  layout.set_kind(Grid::Kind::section);
  layout.axes[1].up = model.depth().up != (middle(layout.axes[1]) * middle(model.depth()) < 0);
}

/// A file with no coordinates stands on the model's own nodes if it has their shape, and else on
/// those that are solved on.
Layout placed_like(const Layout& layout, const Layout& own, const Layout& target) {
  const bool columns = own.kind == Grid::Kind::volume && layout.kind == Grid::Kind::map;
  const Layout like = columns ? as_map(own) : own;
  const bool fits = Window::whole(layout).count == Window::whole(like).count;
  return fits && !same_grid(own, target) ? like : layout;
}

/// Tells both of the caller's functions of a guess or a doubt, and only once.
Note doubts_for(const ReadOptions& options) {
  return [note = options.note, warning = options.warning,
          told = std::make_shared<std::set<std::string>>()](const std::string& message) {
    if (!told->insert(message).second) return;
    if (note) note(message);
    if (warning) warning(message);
  };
}

}  // namespace

Variable measured(const Variable& variable, Sizes& sizes) {
  Variable watched = variable;
  watched.read = [&](const Window& window) {
    std::vector<float> samples = variable.read(window);
    // A model in layers is read in several windows.
    const Sizes own = Sizes::of(samples);
    const double fill = std::isnan(own.fill) ? sizes.fill : own.fill;
    if (std::isnan(sizes.most) || own.most > sizes.most) sizes = own;
    sizes.fill = fill;
    return samples;
  };
  return watched;
}

InputFiles::InputFiles(std::string path, const ReadOptions& options, const Layout& own,
                       const Layout& target)
    : path_(std::move(path)),
      crs_given_(!options.crs.empty()),
      units_(options.units),
      open_options_(options.open_options, options.nodata, doubts_for(options), units_.given()),
      own_(own),
      target_(target) {}

const Dataset& InputFiles::open(const std::string& path) {
  if (!datasets_.contains(path)) {
    const Dataset& dataset = datasets_[path] = open_dataset(path, open_options_);
    paths_.push_back(path);
    paths_.insert(paths_.end(), dataset.files.begin(), dataset.files.end());
  }
  return datasets_.at(path);
}

Input InputFiles::find(const std::string& argument) {
  const std::pair<std::string, std::string> place = split_part(argument);
  const std::string& path = place.first.empty() ? path_ : place.first;
  return {path, in_file(path, [&] { return &pick(open(path), place.second); }), 0, {}};
}

Layout InputFiles::layout_for(const Variable& variable, const std::string& path) const {
  if (!variable.problem.empty()) fail(variable.problem);
  Layout layout = variable.layout;
  if (own_.kind == Grid::Kind::section && layout.kind == Grid::Kind::map &&
      !layout.axes[1].values.empty())
    take_as_section(layout, own_);
  if (!layout.located) return with_units_of(placed_like(layout, own_, target_), own_);
  take_crs_and_units(layout, path == path_);
  units_.settle_declared(layout, path == path_);
  for (int a = 0; a < layout.dimensions(); ++a) {
    const Coordinate& axis = layout.axes[a];
    const Coordinate& like = a < layout.horizontal_axes() ? own_.axes[a] : own_.depth();
    if (std::isnan(axis.metres))
      require_like_span(axis.name, axis.span(), like.span(), like.metres);
  }
  return with_units_of(layout, own_);
}

void InputFiles::take_crs_and_units(Layout& layout, bool own_file) const {
  if (layout.crs.empty() || (own_file && crs_given_)) {
    const bool differs = metres_in(layout.axes[0].units) == 0 && !own_.in_degrees() && !own_file;
    layout.crs = differs ? "" : own_.crs;
    layout.rotation = differs ? 0 : own_.rotation;
    layout.sdc_latitude = differs ? std::nullopt : own_.sdc_latitude;
  }
  if (own_file && !layout.axes[0].values.empty()) {
    for (int a = 0; a < layout.horizontal_axes(); ++a) layout.axes[a].units = own_.axes[a].units;
  }
  if (layout.axes[0].units.empty() && own_.in_degrees() && layout.crs.empty())
    layout.axes[0].units = layout.axes[layout.horizontal_axes() - 1].units = "degrees";
}

std::vector<float> InputFiles::read_onto(const Variable& variable, const std::string& path,
                                         const Layout& target, const Resampling& how) const {
  return in_file(path, [&] {
    return resample(variable, layout_for(variable, path), with_units_of(target, target), how);
  });
}

void InputFiles::check_fill(const std::string& name, const Input& input, const Sizes& sizes,
                            double factor) const {
  if (input.variable && !is_ours(input.path) && open_options_.may_have_fill())
    require_no_fill(name, sizes, factor);
}

std::vector<float> InputFiles::read_checked(const Input& input, const Layout& target,
                                            Blend blend) const {
  Sizes sizes = Sizes::of({});
  std::vector<float> values =
      read_onto(measured(*input.variable, sizes), input.path, target, {blend});
  in_file(input.path, [&] { check_fill("it", input, sizes); });
  return values;
}

std::vector<float> InputFiles::read_firing_times(const std::string& argument, bool mask) {
  const Input input = find(argument);
  if (!same_grid(input.variable->layout, target_))
    open_options_.note(without_secrets(argument) +
                       " is on another grid, so its outline may move by half of its own step");
  std::vector<float> times = read_checked(input, target_, mask ? Blend::nearest : Blend::linear);
  const std::string unit = input.variable->declared_unit(
      [](const std::string& word) { return seconds_in(word).has_value(); });
  // CF's units go on, as in "hours since 2011-03-11".
  const auto seconds = static_cast<float>(seconds_in(split(unit, ' ')[0]).value_or(1));
  for (float& time : times)
    time = !mask ? time * seconds : std::abs(time) > 0 ? 0 : static_cast<float>(kNaN);
  return times;
}

}  // namespace ngspm::detail

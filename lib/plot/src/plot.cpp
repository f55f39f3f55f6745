// Gathers what a Figure shows from the files.
#include <ngspm/plot.hpp>

#include "assembly/assembly.hpp"
#include "dataset/recorded_surfaces.hpp"
#include "figure.hpp"
#include "formats/formats.hpp"
#include "model_marks.hpp"
#include "picture.hpp"
#include "resample/target_grid.hpp"

namespace ngspm {
namespace detail {
namespace {

std::string with_unit(const std::string& name, const std::string& unit) {
  return unit.empty() ? name : text(name, " (", unit, ")");
}

class Plot {
 public:
  Plot(const std::string& map, const PlotOptions& wanted)
      : wanted_(wanted), path_(split_part(map).first), inputs_{path_} {
    const Variable& variable =
        in_file(path_, [&] { return std::cref(open(split_part(map).second)); });
    Layout own = variable.layout;
    in_file(path_, [&] { UnitChoices().settle_declared(own, true); });
    for (Coordinate& axis : own.axes) axis.metres = std::isnan(axis.metres) ? 1 : axis.metres;
    layout_ = choose_grid(own, {});
    if (layout_.kind == Grid::Kind::volume) choose_slice();
    if (layout_.kind != Grid::Kind::volume && wanted_.slice)
      fail("`slice` cuts a volume, and ", path_, " is not one; leave it out");
    set_axes();
    figure_.colours =
        in_file(path_, [&] { return resample(variable, own, layout_, {Blend::linear}); });
    figure_.colour_label = with_unit(variable.name, variable.units);
    if (variable.name.starts_with("traveltime")) add_isochrones();
    if (find_parameter(variable.name) && !wanted_.plain && wanted_.model.empty())
      in_file(path_, [&] { mark_model(own); });
    for (const auto& [name, place] : dataset_.sources) {
      if (on_slice(place, own)) figure_.sources.push_back(spot_of(place));
    }
    if (!wanted_.model.empty()) add_model();
    if (figure_.surfaces.empty()) in_file(path_, [&] { add_surfaces(dataset_.surfaces, own); });
    if (!wanted_.rays.empty()) add_rays();
  }

  void write(const std::string& output) const {
    write_picture(output, wanted_, inputs_, [&] { return draw(figure_); });
  }

 private:
  /// The variable to draw, for the chosen source.
  const Variable& open(const std::string& part) {
    dataset_ = open_dataset(path_, options_);
    if (dataset_.metadata.contains("ngspm_levels") && part.empty())
      fail("it holds a volume as bands; draw one with FILE@NUMBER, or write NetCDF to slice it");
    const bool combined = std::ranges::any_of(
        dataset_.variables, [](const Variable& v) { return v.name.starts_with("source_index"); });
    if (combined && !wanted_.source.empty())
      fail("it is one map of all its sources; leave `source` out");
    const std::size_t chosen = combined ? 0 : choose_source(part);
    if (!combined && dataset_.sources.size() > 1) {
      const auto source = dataset_.sources[chosen];
      options_ = OpenOptions({text("SELECT=source=", chosen)});
      dataset_ = open_dataset(path_, options_);
      dataset_.sources = {source};
    }
    std::vector<const Variable*> matches;
    std::string name = part;  // by default, the times of the first arrival that the file has
    for (const Variable& variable : dataset_.variables) {
      if (name.empty() && variable.name.starts_with("traveltime")) name = variable.name;
      if (variable.name == name && variable.problem.empty()) matches.push_back(&variable);
    }
    if (matches.empty() && part.empty() && speed()) return *find(speed());
    return matches.empty() ? pick(dataset_, part) : *matches[std::min(chosen, matches.size() - 1)];
  }

  const Variable* find(const char* name) const {
    const auto found = std::ranges::find(dataset_.variables, name, &Variable::name);
    return found != dataset_.variables.end() && found->problem.empty() ? &*found : nullptr;
  }

  /// The name of a model's leading speed; null if the file has none.
  const char* speed() const {
    const std::optional<Parameter> leading =
        leading_among([&](Parameter p) { return find(name_of(p)) != nullptr; });
    return leading ? name_of(*leading) : nullptr;
  }

  /// The nearest samples serve, as angles cannot be averaged.
  void mark_model(const Layout& own) {
    const Samples samples = [&](const char* name) {
      const Variable* variable = find(name);
      return variable && same_grid(variable->layout, find(speed())->layout)
                 ? resample(*variable, own, layout_, {Blend::nearest})
                 : std::vector<float>();
    };
    if (!speed() || !same_grid(own, find(speed())->layout)) return;
    if (const std::vector<float> coverage = samples("coverage"); !coverage.empty())
      fade_uncovered(coverage, figure_);
    const auto along = [&](int a) -> Vector {
      return a < layout_.horizontal_axes() ? Vector::Unit(a)
                                           : Vector(0, 0, layout_.depth().up ? -1 : 1);
    };
    add_fast_axes(samples, speed(),
                  {along(shown_[0]), along(shown_[1]), layout_.kind == Grid::Kind::section},
                  figure_);
  }

  /// By its name, or else as the band that is asked for belongs.
  std::size_t choose_source(const std::string& part) const {
    const std::size_t count = dataset_.sources.size();
    if (wanted_.source.empty()) {
      if (count < 2 || !to_number(part) || !dataset_.variables[0].layout.raster) return 0;
      return (&pick(dataset_, part) - dataset_.variables.data()) * count /
             dataset_.variables.size();
    }
    if (count == 0) fail("it records no sources; leave `source` out");
    std::vector<std::string> names;
    for (const auto& source : dataset_.sources) names.push_back(source.first);
    const auto found = std::ranges::find(names, wanted_.source);
    if (found == names.end())
      fail("it has no source '", wanted_.source, "'; did you mean '",
           Error::likely(wanted_.source, names), "'?");
    return found - names.begin();
  }

  /// By default, the level of the source.
  void choose_slice() {
    int cut = 2;
    double value = dataset_.sources.empty() || std::isnan(dataset_.sources[0].second[2])
                       ? layout_.axes[2].values.front()
                       : dataset_.sources[0].second[2];
    if (wanted_.slice) {
      const std::string& name = wanted_.slice->axis;
      if (!axis_named(name)) fail("`slice` ", name, " is no axis; give x, y or z");
      cut = axis_named(name) - 'x';
      value = wanted_.slice->value;
    }
    if (layout_.rotated() && cut != 2)
      fail("a rotated grid is cut only at a depth; give `slice` z=VALUE");
    const auto [low, high] = std::ranges::minmax(layout_.axes[cut].values);
    const bool longitude = cut == 0 && layout_.in_degrees();
    if (wanted_.slice && !longitude && (value < low || value > high))
      fail("`slice` is at ", value, "; give a place from ", low, " to ", high, " ",
           layout_.axes[cut].units);
    layout_.axes[cut].respace({1, value, 1});
    shown_ = {cut == 0 ? 1 : 0, cut == 2 ? 1 : 2};
    figure_.title = text(layout_.axes[cut].name, " = ", value, " ", layout_.axes[cut].units);
  }

  void set_axes() {
    const Coordinate &across = layout_.axes[shown_[0]], &up = layout_.axes[shown_[1]];
    const Axis x = across.even.value_or(Axis{}), y = up.even.value_or(Axis{});
    figure_.columns = across.size();
    figure_.origin = {x.origin, y.origin};
    figure_.steps << (x.size == 1 && x.step == 0 ? 1 : x.step), layout_.x_per_row,
        layout_.y_per_column, (y.size == 1 && y.step == 0 ? 1 : y.step);
    figure_.y_down = shown_[1] >= layout_.horizontal_axes() && !up.up;
    figure_.aspect = true_length(shown_[1]) / true_length(shown_[0]);
    figure_.x_label = with_unit(across.name, across.units);
    figure_.y_label = with_unit(up.name, up.units);
    figure_.title = wanted_.title.value_or(figure_.title);
    figure_.width = wanted_.width;
  }

  double true_length(int a) const {
    if (layout_.axes[a].metres > 0) return layout_.axes[a].metres;
    const double latitude =
        a == 0 && layout_.horizontal_axes() == 2
            ? (layout_.axes[1].values.front() + layout_.axes[1].values.back()) / 2
            : 0;
    return layout_.sphere_radius * kDegree * std::cos(latitude * kDegree);
  }

  /// To within a step of the volume's.
  bool on_slice(const Point& point, const Layout& volume) const {
    if (layout_.kind != Grid::Kind::volume) return true;
    const int cut = 3 - shown_[0] - shown_[1];
    const double gap = point[cut] - layout_.axes[cut].values[0];
    return std::abs(cut == 0 && layout_.in_degrees() ? wrapped_near(gap, 0) : gap) <=
           std::abs(volume.axes[cut].even.value_or(Axis{}).step);
  }

  Spot spot_of(Point point) const {
    const std::vector<double>& x = layout_.axes[0].values;
    if (layout_.in_degrees()) point[0] = wrapped_near(point[0], (x.front() + x.back()) / 2);
    return {point[shown_[0]], point[shown_[1]]};
  }

  /// By default they are spaced for most of the map, and not for its slowest corner.
  void add_isochrones() {
    std::vector<float> times = figure_.colours;
    std::erase_if(times, [](float time) { return std::isnan(time); });
    if (times.empty()) return;
    std::ranges::sort(times);
    const double span =
        std::max<double>(times[times.size() * 19 / 20] - times[0], (times.back() - times[0]) / 10);
    figure_.isochrones = contours_of(figure_.colours, figure_.columns,
                                     wanted_.interval.value_or(round_interval(span, 20)));
  }

  void add_model() {
    ReadOptions options;
    options.note = wanted_.note;
    const Model model = read_model(wanted_.model, options);
    const bool shear = dataset_.metadata["ngspm_wave"] == "S" && model.has(Parameter::vs);
    const Parameter speed = shear ? Parameter::vs : leading_parameter(model);
    const Layout own = layout_of(model.grid());
    figure_.colours = in_file(wanted_.model, [&] {
      return resample(held_variable("", "", own, model.values(speed)), own, layout_,
                      {Blend::linear});
    });
    figure_.colour_label = text(
        name_of(speed), " (", quantity_of(speed) == Quantity::speed ? "m/s" : unit_of(speed), ")");
    std::ranges::copy(ModelFiles::of(model).paths, std::back_inserter(inputs_));
    in_file(wanted_.model, [&] { add_surfaces(surfaces_of(model), own); });
  }

  /// A slice at one depth shows where they cross it.
  void add_surfaces(const std::vector<NamedSurface>& surfaces, const Layout& own) {
    if (!own.has_depth() || own.kind != layout_.kind) return;
    const double factor = own.depth().metres / layout_.depth().metres *
                          (own.depth().up == layout_.depth().up ? 1 : -1);
    const std::vector<double> across = layout_.axes[shown_[0]].even_values();
    const double down = layout_.depth().up ? -1 : 1;
    std::vector<double> above(
        layout_.axes[0].size() * (layout_.horizontal_axes() == 2 ? layout_.axes[1].size() : 1),
        -kInfinity);
    for (const NamedSurface& surface : surfaces) {
      std::vector<double> z = resampled(surface, own, layout_);
      z.resize(above.size(), z[0]);
      for (std::size_t n = 0; n < z.size(); ++n) {  // where surfaces cross, the earlier one wins
        z[n] = down * factor * z[n] < above[n] ? kNaN : factor * z[n];
        above[n] = std::fmax(above[n], down * z[n]);
      }
      if (shown_[1] < layout_.horizontal_axes()) {
        add_outcrop(z);
        continue;
      }
      figure_.surfaces.emplace_back();
      for (std::size_t n = 0; n < across.size(); ++n) {
        std::isnan(z[n]) ? void(figure_.surfaces.emplace_back())
                         : void(figure_.surfaces.back().emplace_back(across[n], z[n]));
      }
    }
    std::erase_if(figure_.surfaces, [](const std::vector<Spot>& line) { return line.size() < 2; });
  }

  void add_outcrop(const std::vector<double>& z) {
    std::vector<float> above(z.size());
    double most = 0;
    for (std::size_t n = 0; n < z.size(); ++n) {
      above[n] = static_cast<float>(z[n] - layout_.depth().values[0]);
      most = std::fmax(most, std::abs(above[n]));
    }
    // With this offset and interval, the slice's own level is the only contour.
    for (float& value : above) value += static_cast<float>(2 * most);
    for (const Contour& contour :
         most > 0 ? contours_of(above, figure_.columns, 2 * most) : std::vector<Contour>()) {
      std::vector<Spot>& line = figure_.surfaces.emplace_back();
      for (const Vector& index : contour.indices)
        line.emplace_back(figure_.origin + figure_.steps * index.head<2>());
    }
  }

  void add_rays() {
    const std::string path = inputs_.emplace_back(wanted_.rays);
    std::optional<Transformer> to_map;
    for (const GivenPlace& ray : in_file(path, [&] {
           return read_place_vectors(path, layout_, {}, {true, crs_of(layout_).empty()});
         })) {
      if (!ray.crs.empty() && !to_map) to_map.emplace(layout_in(ray.crs), layout_);
      std::vector<Spot>& spots = figure_.rays.emplace_back();
      for (Point point : ray.parts[0]) {
        if (to_map) point = (*to_map)(point);
        if (ray.vertical == GivenPlace::Vertical::metres_down && layout_.has_depth())
          point[2] /= layout_.depth().metres * (layout_.depth().up ? -1 : 1);
        spots.push_back(spot_of(point));
      }
    }
  }

  const PlotOptions& wanted_;
  std::string path_;
  std::vector<std::string> inputs_;
  OpenOptions options_;
  Dataset dataset_;
  Layout layout_;                   ///< of what is drawn: a slice has one sample on its third axis
  std::array<int, 2> shown_{0, 1};  ///< the axes across and up the page
  Figure figure_;
};

}  // namespace
}  // namespace detail

void plot(const std::string& map, const std::string& picture, const PlotOptions& options) {
  detail::Plot(map, options).write(picture);
}

}  // namespace ngspm

// A model to start from, made of nothing but picks.
#include "grid_choice.hpp"
#include "ground.hpp"
#include "media/field_reader.hpp"
#include "phases/itinerary.hpp"
#include "speed_profile.hpp"
#include "spread.hpp"

namespace ngspm {
namespace detail {
namespace {

/// A model in which places have their true coordinates, and stand at zero if they have no z.
Model blank(const Layout& frame) {
  Layout plain = frame;
  plain.planar = !frame.in_degrees();
  Model model(make_grid(plain));
  return frame.has_depth() ? model.set_ground({0}) : model;
}

/// Nothing for a later arrival, or for what is no code.
std::optional<bool> is_shear(const std::string& code) {
  if (code.empty()) return false;
  try {
    const Phase phase(code);
    const Itinerary& itinerary = Itinerary::of(phase);
    if (itinerary.legs.size() > 1) return std::nullopt;
    return itinerary.legs[0].wave != Wave::qP;
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// Of the great circle between two places in degrees.
Point middle_of(const Pick& pick) {
  Vector sum = Vector::Zero();
  for (const Point& end : {pick.source, pick.receiver}) {
    const double lon = end[0] * kDegree, lat = end[1] * kDegree;
    sum += Vector(std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat));
  }
  return {std::atan2(sum[1], sum[0]) / kDegree, std::atan2(sum[2], sum.head<2>().norm()) / kDegree,
          0};
}

Parameter lone_speed(const std::vector<Parameter>& parameters) {
  for (const Parameter speed : {Parameter::vp, Parameter::vs, Parameter::slowness}) {
    if (std::ranges::count(parameters, speed) > 0) return speed;
  }
  return Parameter::velocity;
}

class Starter {
 public:
  Starter(const Spread& spread, Layout frame) : layout_(std::move(frame)) {
    const Model model = blank(layout_);
    reach_.others = ground_ = spread.ground_points(model, true);
    std::vector<Pick> picks = spread.picks(model, false);
    std::erase_if(picks,
                  [](const Pick& pick) { return std::isnan(pick.source[0] + pick.receiver[0]); });
    for (const Point& point : ground_) reach_.top = std::max(reach_.top, height_of(layout_, point));
    for (const Pick& pick : picks) reach_to(pick);
    for (const Pick& pick : picks) add_crossing(pick);
    const std::vector<Crossing>& leading = crossings_[crossings_[0].empty()];
    if (leading.empty())
      fail(
          "no pick is a first arrival with a time, between two places; check them, or give "
          "`start`");
    profile_ = SpeedProfile::fitted_to(leading, layout_.has_depth());
    if (layout_.has_depth()) reach_below(leading);
  }

  /// With `grounded`, some places have no z, and the model needs a ground for them to stand on.
  Model model(const ReadOptions& wanted, const std::vector<Parameter>& parameters, bool grounded) {
    layout_ = grid_for(layout_, reach_, wanted);
    Model model(make_grid(layout_));
    require_memory(20.0 * static_cast<double>(model.grid().size()), "the starting model");
    if (!ground_.empty()) lay_ground(ground_, model);
    if (ground_.empty() && grounded && layout_.has_depth()) model.set_ground({0});
    if (!crossings_[0].empty() && !crossings_[1].empty()) {
      return model.set(Parameter::vp, speeds(model, profile_, 1))
          .set(Parameter::vs, speeds(model, profile_.scaled_to(crossings_[1]), 1));
    }
    const Parameter speed = lone_speed(parameters);
    if (crossings_[0].empty()) FieldReader::declare_wave(model, DeclaredWave::S);
    return model.set(speed, speeds(model, profile_, speed == Parameter::slowness ? -1 : 1));
  }

  void tell(const Spread& spread) const {
    const auto speed = [&](double depth) { return brief(std::round(profile_.at(depth))); };
    spread.note(text("the grid has ", describe(layout_),
                     ground_.empty() ? "" : ", with the ground through the picks' points"));
    spread.note(text(
        "the start has ", speed(0), " m/s",
        profile_.rise > 0
            ? text(" at the top, and ", speed(reach_.top - reach_.bottom), " m/s at the bottom")
            : " everywhere"));
  }

  /// Times in ms, or places in km, that no title says are so.
  void require_plausible() const {
    constexpr double kLeast = 20, kMost = 20000;  // m/s
    const double speed = profile_.most / 1.5;
    if (speed > kLeast && speed < kMost) return;
    fail("its times would need speeds of about ", brief(speed),
         " m/s; give the units in the titles, as in time_ms or source_x_km, or give `start`");
  }

 private:
  void reach_to(const Pick& pick) {
    reach_.places[0].insert(pick.source);
    reach_.places[1].insert(pick.receiver);
    for (const Point& end : {pick.source, pick.receiver}) {
      reach_.top = std::max(reach_.top, height_of(layout_, end));
      reach_.bottom = std::min(reach_.bottom, height_of(layout_, end));
    }
    if (layout_.in_degrees()) reach_.others.push_back(middle_of(pick));
  }

  /// The rock may be other than the profile, so its rays get room to spare.
  void reach_below(const std::vector<Crossing>& crossings) {
    double deepest_ray = 0, deepest_place = 0, longest = 0;
    for (const Crossing& crossing : crossings) {
      deepest_ray = std::max(deepest_ray, profile_.depth_of(crossing));
      deepest_place = std::max({deepest_place, crossing.source_depth, crossing.receiver_depth});
      longest = std::max(longest, crossing.offset);
    }
    const double depth = std::clamp(1.3 * deepest_ray, 0.2 * longest, 0.4 * longest);
    reach_.dives = depth > deepest_place;
    if (reach_.dives) reach_.bottom -= depth - deepest_place;
  }

  /// Below the nearest point of the ground, or else below the highest place.
  double depth_of(const Point& point) {
    if (ground_.empty()) return reach_.top - height_of(layout_, point);
    const auto [known, is_new] = depths_.try_emplace(point);
    const auto gap = [&](const Point& other) { return distance_between(layout_, point, other); };
    if (is_new)
      known->second =
          height_of(layout_, std::ranges::min(ground_, {}, gap)) - height_of(layout_, point);
    return std::max(known->second, 0.0);
  }

  void add_crossing(const Pick& pick) {
    const Crossing crossing{distance_between(layout_, pick.source, pick.receiver),
                            slant_distance(layout_, pick.source, pick.receiver),
                            depth_of(pick.source), depth_of(pick.receiver),
                            pick.time - pick.origin_time};
    const auto [known, is_new] = shear_.try_emplace(pick.phase);
    if (is_new) known->second = is_shear(pick.phase);
    if (known->second && pick.problem.empty() && crossing.time > 0 && crossing.distance > 0)
      crossings_[*known->second].push_back(crossing);
  }

  std::vector<float> speeds(const Model& model, const SpeedProfile& profile, double power) const {
    const std::vector<double> ground =
        model.has_ground() ? model.surface("ground") : std::vector<double>();
    std::vector<float> values(model.grid().size());
    for (std::size_t n = 0; n < values.size(); ++n) {
      const double z = ground.empty() ? 0 : ground[n % ground.size()],
                   top = ground.empty() ? reach_.top : height_of(layout_, {z, z, z});
      values[n] = static_cast<float>(
          std::pow(profile.at(top - height_of(layout_, model.grid().node(n))), power));
    }
    return values;
  }

  Layout layout_;
  Reach reach_;
  std::vector<Point> ground_;
  std::map<Point, double> depths_;
  std::map<std::string, std::optional<bool>> shear_;  ///< by code
  std::array<std::vector<Crossing>, 2> crossings_;    ///< of P, and of S
  SpeedProfile profile_;
};

void require_only_grid(const ReadOptions& options) {
  if (options.parameters.empty() && options.units.empty() && options.open_options.empty() &&
      options.band == 0 && options.crs.empty() && !options.nodata && options.dem.empty() &&
      !options.planar && options.horizons.empty() && options.scales.empty() &&
      options.outside.empty() && options.reference.empty())
    return;
  fail(
      "the options that describe a model need `start`; write the chosen one with `iterations` 0, "
      "and give that");
}

/// The frame depends on the places, and their columns' meaning on the frame; so they are read
/// twice.
Layout frame_of(const PickList& list) {
  PickList quiet = list;
  quiet.sources.note = quiet.receivers.note = {};
  const Spread spread(quiet, Model(Grid::section({2, 0, 1}, {2, 0, 1})).set_ground({0}));
  std::vector<GivenPlace> places = spread.used(1);
  std::ranges::copy(spread.used(0), std::back_inserter(places));
  if (places.empty())
    fail(list.file, ": none of its sources and receivers is known; check their names");
  return frame_for(places, points_crs_of(list.sources));
}

}  // namespace
}  // namespace detail

Survey start_from_picks(const PickList& list, const ReadOptions& grid,
                        const std::vector<Parameter>& parameters) {
  using namespace detail;
  require_only_grid(grid);
  const Layout frame = frame_of(list);
  const Spread spread(list, blank(frame));
  const auto lacks_z = [&](int end) {
    return std::ranges::count(spread.used(end), GivenPlace::Vertical::none, &GivenPlace::vertical) >
           0;
  };
  Starter starter = in_file(list.file, [&] { return Starter(spread, frame); });
  in_file(list.file, [&] { starter.require_plausible(); });
  Model model = starter.model(grid, parameters, lacks_z(0) || lacks_z(1));
  if (grid.interpolation) model.set_interpolation(*grid.interpolation);
  starter.tell(spread);
  std::vector<Pick> picks = spread.picks(model, true);
  return {std::move(model), std::move(picks), spread.files()};
}

}  // namespace ngspm

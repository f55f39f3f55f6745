#include "spread.hpp"

#include "assembly/assembly.hpp"
#include "ground.hpp"
#include "media/layering.hpp"
#include "readings/world.hpp"

namespace ngspm {
namespace detail {
namespace {

constexpr std::array kRoles{PlaceReader::Role::source, PlaceReader::Role::receiver};

/// Why picks cannot use this place; empty if they may.
std::string problem_of(const Place& place, int end, const Model& model) {
  if (place.parts.empty()) {
    return place.name.empty() ? text("it names no ", kEnds[end])
                              : text("its ", kEnds[end], " '", place.name, "' ", place.hint);
  }
  if (place.kind != Place::Kind::point) return text("its ", kEnds[end], " is not a point");
  if (place.hint.empty() || (end == 0 && Layering::of(model).outside)) return "";
  return text("its ", kEnds[end], " ", place.name, " is outside the model.", place.hint);
}

}  // namespace

Spread::Spread(const PickList& list, const Model& model) : list_(list), files_{list.file} {
  given_ = in_file(list.file, [&] {
    return read_given_picks(list.file, layout_of(model.grid()),
                            [&](const std::string& words) { note(about_file(list.file, words)); });
  });
  for (std::vector<GivenPlace>* places : {&given_.places[0], &given_.places[1], &given_.ground}) {
    for (GivenPlace& place : *places) place.origin = text(list.file, ", ", place.origin);
  }
  for (int end = 0; end < 2; ++end) resolve(end, model);
}

void Spread::note(const std::string& words) const {
  if (list_.sources.note) list_.sources.note(words);
}

/// A name that cannot be resolved keeps no parts, and has the reason as its hint.
void Spread::resolve(int end, const Model& model) {
  const SiteList& list = list_of(end);
  if (!list.masks.empty() || !list.initial_times.empty())
    fail("a pick's ", kEnds[end], " must be a point; give no rasters");
  PlaceReader reader(model, list);
  std::map<std::string, GivenPlace> known;
  for (GivenPlace& place : reader.given(kRoles[end])) {
    if (place.crs.empty()) place.crs = points_crs_of(list);
    GivenPlace& first = known.try_emplace(place.name, place).first->second;
    if (first.parts == place.parts && first.delay == place.delay) continue;
    first.hint = text("stands at two places, in ", first.origin, " and ", place.origin);
    first.parts.clear();
  }
  std::ranges::copy(reader.files(), std::back_inserter(files_));
  if (!given_.places[end].empty() && !given_.places[end][0].parts.empty()) {
    if (!known.empty())
      note(text(list_.file, " has its own ", kEnds[end], "s, so the others are not used"));
    return;
  }
  if (known.empty() && !given_.places[end].empty()) {
    fail(list_.file, ": it only names its ", kEnds[end], "s; give their places with `", kEnds[end],
         "s`, or in columns such as ", kEnds[end], "_x");
  }
  for (GivenPlace& place : given_.places[end]) {
    const auto found = known.find(place.name);
    const double delay = place.delay;
    place.hint = text("is not among the `", kEnds[end], "s`");
    if (found != known.end()) place = found->second;
    if (delay != 0) place.delay = delay;
  }
}

std::vector<GivenPlace> Spread::used(int end) const {
  std::set<std::size_t> numbers;
  for (const GivenPicks::Row& row : given_.rows) numbers.insert(row.ends[end]);
  numbers.erase(GivenPicks::kNowhere);
  std::vector<GivenPlace> places;
  for (const std::size_t n : numbers) {
    if (!given_.places[end][n].parts.empty()) places.push_back(given_.places[end][n]);
  }
  return places;
}

std::vector<Place> Spread::placed(const std::vector<GivenPlace>& given, int end, const Model& model,
                                  bool loud) const {
  SiteList list{};
  list.points_crs = list_.sources.points_crs;
  if (loud) list.note = list_.sources.note;
  std::vector<Place> places = PlaceReader(model, list).place(given, kRoles[end]);
  for (Place& place : places) {
    if (!loud && !place.parts.empty()) place.hint.clear();
  }
  return places;
}

std::vector<Point> Spread::ground_points(const Model& model, bool by_height) const {
  if (model.grid().kind() == Grid::Kind::map || !(given_.on_the_ground || by_height)) return {};
  const auto points_of = [&](const std::vector<GivenPlace>& group) {
    std::vector<Point> points;
    if (!std::ranges::all_of(group, &GivenPlace::by_height)) return points;
    for (const Place& place : placed(group, 0, model, false)) points.push_back(place.first());
    return points;
  };
  return unburied(layout_of(model.grid()), {points_of(used(0)), points_of(used(1))},
                  points_of(given_.ground));
}

void Spread::require_seconds(const Model& model, const std::vector<Pick>& picks) const {
  const auto speed = leading_among([&](Parameter p) { return model.has(p); });
  if (given_.timed || !speed || ModelFiles::of(model).paths.empty()) return;
  const Layout layout = layout_of(model.grid());
  std::vector<float> apparent;
  for (std::size_t n = 0; n < picks.size(); n += picks.size() / 1000 + 1) {
    const Pick& pick = picks[n];
    apparent.push_back(static_cast<float>(slant_distance(layout, pick.source, pick.receiver) /
                                          (pick.time - pick.origin_time)));
  }
  const double own = implied_speed(quantity_of(*speed), Sizes::of(model.values(*speed)).typical),
               found = Sizes::of(apparent).typical;
  // Soil over rock is up to ten times slower than its model's median.
  if (!(own > 200 * found && own < 10000 * found)) return;
  ask(text(without_secrets(list_.file),
           ": its times have no unit, and as seconds they would need speeds of ", brief(found),
           " m/s"),
      {{"seconds", "title them time_s, or t/s in a .sgt", Fit::odd},
       {"milliseconds", "title them time_ms, or t/ms", Fit::usual}});
}

std::vector<Pick> Spread::picks(const Model& model, bool loud) const {
  std::array<std::vector<Place>, 2> places;
  std::array<std::vector<std::string>, 2> problems;
  for (int end = 0; end < 2; ++end) {
    places[end] = placed(given_.places[end], end, model, loud);
    for (const Place& place : places[end]) problems[end].push_back(problem_of(place, end, model));
  }
  std::vector<Pick> picks;
  picks.reserve(given_.rows.size());
  for (const GivenPicks::Row& row : given_.rows) {
    const Point nowhere{kNaN, kNaN, kNaN};
    Pick& pick = picks.emplace_back(Pick{nowhere, nowhere, row.time, row.error, row.phase});
    pick.origin = list_.file + ", line " + std::to_string(row.line);
    pick.problem = row.problem;
    for (int end = 0; end < 2; ++end) {
      if (row.ends[end] == GivenPicks::kNowhere) continue;
      const Place& place = places[end][row.ends[end]];
      if (place.kind == Place::Kind::point)
        (end == 0 ? pick.source : pick.receiver) = place.first();
      (end == 0 ? pick.source_name : pick.receiver_name) = place.name;
      if (end == 0) pick.origin_time = std::isnan(row.origin_time) ? place.delay : row.origin_time;
      if (pick.problem.empty()) pick.problem = problems[end][row.ends[end]];
    }
  }
  return picks;
}

}  // namespace detail

Survey read_picks(const PickList& list, Model model) {
  const detail::Spread spread(list, model);
  const std::vector<Point> ground =
      model.has_ground() ? std::vector<Point>() : spread.ground_points(model, false);
  if (!ground.empty()) {
    detail::lay_ground(ground, model);
    spread.note("the model has no ground, so it is laid through the points of " + list.file);
  }
  std::vector<Pick> picks = spread.picks(model, true);
  spread.require_seconds(model, picks);
  return {std::move(model), std::move(picks), spread.files()};
}

}  // namespace ngspm

#include "phases/route.hpp"

#include <utility>

#include "media/field_reader.hpp"
#include "media/layering.hpp"
#include "phases/leg.hpp"
#include "phases/outside.hpp"
#include "support/threads.hpp"

namespace ngspm::detail {
namespace {

bool has_surface(const Model& model, const std::string& name) {
  return name.empty() || lower(name) == "ground" ||
         std::ranges::count(model.horizons(), lower(name), lower) > 0;
}

bool has_surfaces(const Model& model, const Itinerary& itinerary) {
  return has_surface(model, itinerary.above) &&
         std::ranges::all_of(itinerary.legs,
                             [&](const auto& leg) { return has_surface(model, leg.horizon); });
}

void keep_to_side(Domain& domain, int surface, bool below) {
  if (surface < 0) return;
  if (below) domain.top = std::max(domain.top, surface);
  if (!below) domain.bottom = std::min(domain.bottom, surface - 1);
}

/// The options for a part of a solve.
Options part_of(const Options& options, double first, double share) {
  Options part = options;
  if (options.progress)
    part.progress = [&options, first, share](double done) {
      return options.progress(first + share * done);
    };
  return part;
}

}  // namespace

Route::Route(const Model& model, Itinerary given, int threads)
    : itinerary(std::move(given)), legs(itinerary.legs.size()) {
  try {
    find_surfaces(model);
    prepare_legs(model, threads);
    if (Layering::of(model).outside) prepare_outside(model, threads);
  } catch (const OutOfMemory&) {
    throw;
  } catch (const Error& error) {
    if (itinerary.code.empty()) throw;
    fail("for the arrival ", itinerary.code, ", ", error.what());
  }
}

void Route::find_surfaces(const Model& model) {
  const Layering& layering = Layering::of(model);
  const bool served = layering.outside && has_surfaces(*layering.outside, itinerary);
  const auto find = [&](const std::string& name) {
    if (name.empty()) return -1;
    if (model.grid().kind() == Grid::Kind::map ||
        model.grid().axis(model.grid().dimensions() - 1).size < 2)
      fail("the model needs depths; give a section or a volume");
    if (has_surface(model, name) || !served) return layering.surface_named(name);
    missing_ = name;
    return -1;
  };
  above_ = find(itinerary.above);
  for (std::size_t n = 0; n < legs.size(); ++n) legs[n].surface = find(itinerary.legs[n].horizon);
  if (missing_.empty() && legs.size() > 1 && sides_from(true).empty() &&
      (legs[1].surface == 0 || sides_from(false).empty())) {
    fail(
        "a leg would leave one horizon on the side away from the next; add a reflection, or cross "
        "the horizon");
  }
}

void Route::prepare_legs(const Model& model, int threads) {
  const bool grounded = std::ranges::count(legs, 0, &Leg::surface) > 0;
  if (grounded && FieldReader::speed_function(model))
    fail("a speed function has no ground; describe the medium with parameters");
  require_own_speeds(model, itinerary.waves());
  for (std::size_t n = 0; n < legs.size(); ++n) {
    const Wave wave = itinerary.legs[n].wave;
    for (std::size_t k = 0; k < n && !legs[n].medium; ++k) {
      if (itinerary.legs[k].wave == wave)
        legs[n] = {legs[k].medium, legs[k].windows, legs[n].surface};
    }
    if (legs[n].medium) continue;
    legs[n].medium = std::make_shared<const Medium>(model, wave, threads, grounded);
    legs[n].windows =
        Windows::for_medium(*legs[n].medium, thread_count(threads, legs[n].medium->lattice.count));
  }
}

/// The Earth outside has the whole phase if it has the horizons, and otherwise its first leg.
void Route::prepare_outside(const Model& model, int threads) {
  const Model& earth = Layering::of(model).outside.value();
  Itinerary far = itinerary;
  if (!has_surfaces(earth, far)) far = {"", {far.legs[0]}};
  for (std::size_t n = 0; n < far.legs.size(); ++n) {
    // It may be isotropic where the model is not, and have a P speed where that has none.
    Wave& wave = far.legs[n].wave;
    if (wave == Wave::automatic) wave = legs[n].medium->shear ? Wave::S : Wave::qP;
  }
  far.code.clear();
  try {
    outside_ = std::make_unique<const Route>(earth, far, threads);
  } catch (const OutOfMemory&) {
    throw;
  } catch (const Error& error) {
    fail("in the Earth outside, ", error.what());
  }
}

double Route::bytes_needed() const {
  return Solution::bytes_needed(medium()) * static_cast<double>(legs.size() + itinerary.dives) +
         (outside_ ? outside_->bytes_needed() : 0);
}

void require_own_speeds(const Model& model, const std::vector<Solver>& solvers) {
  std::vector<Wave> waves;
  for (const Solver& solver : solvers)
    std::ranges::copy(Route::of(solver).itinerary.waves(), std::back_inserter(waves));
  require_own_speeds(model, waves);
}

/// Whole sources side by side scale best. Each needs its nodes, and room for what is made of them.
int side_by_side(const std::vector<Solver>& solvers, int sources, int threads) {
  double most = 0;
  for (const Solver& solver : solvers) most = std::max(most, Route::of(solver).bytes_needed());
  const double fit = available_memory() / (3 * most);
  if (2 * sources <= threads || 2 * fit <= threads) return 1;
  return static_cast<int>(std::clamp<double>(fit, 1, std::min(threads, sources)));
}

/// A conversion, a depth phase and Pn are other phases when they run backward. PmP and its like
/// are the same, since both their ends must lie above the reflector.
bool Route::is_better_reversed(Method method, std::size_t sources, std::size_t receivers) const {
  const bool symmetric =
      legs.size() == 1 || (legs.size() == 2 && above_ >= 0 && legs[0].medium == legs[1].medium);
  return method == Method::ngspm && symmetric && missing_.empty() && !medium().one_way() &&
         4 * sources > 5 * receivers;
}

bool Route::is_distant(const Source& source) const {
  const std::optional<Point> point = Seeder::point_of(source);
  return outside_ && point && !medium().grid.contains(*point);
}

void Route::check(const Source& source) const {
  if (!is_distant(source)) return void(plan_for(source, Method::ngspm));
  outside_->check(
      Source(Outside(medium(), outside_->medium(), Seeder::point_of(source).value()).source()));
}

std::vector<Itinerary::Sides> Route::sides_from(bool below) const {
  std::vector<int> surfaces;
  std::ranges::transform(legs, std::back_inserter(surfaces), &Leg::surface);
  return itinerary.sides(surfaces, below);
}

std::vector<Start> Route::starts_for(const std::vector<Itinerary::Sides>& sides) const {
  std::vector<Start> starts(sides.size());
  for (std::size_t n = 0; n < sides.size(); ++n) {
    if (!itinerary.dives) keep_to_side(starts[n].domain, legs[n].surface, sides[n].below_start);
    if (n + 1 < sides.size())
      keep_to_side(starts[n].domain, legs[n + 1].surface, sides[n].below_end);
  }
  if (!starts.empty()) keep_to_side(starts[0].domain, above_, false);
  return starts;
}

/// A source that lies on a horizon counts as above it. There are no starts if the phase does not
/// exist for this source.
Route::Plan Route::plan_for(const Source& source, Method method) const {
  const Start free = Seeder::start(medium(), source, method);
  if (!missing_.empty()) {
    fail("the arrival ", itinerary.code, " from a source in the model needs its horizon ", missing_,
         "; add that, or solve on the layered Earth itself");
  }
  if (legs.size() == 1 && above_ < 0) return {{free}, {{}}};
  const Strata& strata = *medium().strata;
  const Vector place = free.point_source ? free.point_source->index
                                         : std::ranges::min(free.seeds, {}, &Seed::time).from;
  const int layer = open_layer_at(medium(), {}, place).value_or(0);
  const bool below = legs.size() > 1 && layer >= legs[1].surface;
  if (itinerary.dives && below) return {{free}, {{}}};
  if (above_ >= 0 && layer >= above_) return {};

  Plan plan{{}, sides_from(below)};
  plan.starts = starts_for(plan.sides);
  if (plan.starts.empty()) return plan;
  // Without this, the earliest path to a reflector overhead would be the first arrival itself.
  if (below && itinerary.legs[1].reflects)
    plan.starts[0].domain.floor = std::ceil(strata.level_of(place) - kOnSurface);
  plan.starts[0] = Seeder::start(medium(), source, method, plan.starts[0].domain);
  return plan;
}

std::shared_ptr<const Medium> Route::staircase(int threads) const {
  std::call_once(staircase_made_,
                 [&] { staircase_ = std::make_shared<const Medium>(medium(), threads); });
  return staircase_;
}

std::shared_ptr<Solution> Route::solve(const Source& source, const Options& options) const {
  if (options.method == Method::ngspm)
    return is_distant(source) ? solve_distant(source, options)
                              : march(plan_for(source, options.method).starts, options, 0);
  if (legs.size() > 1 || above_ >= 0 || is_distant(source))
    fail(
        "the paper's methods find only first arrivals from sources in the grid; use the method "
        "ngspm");
  const auto solution = std::make_shared<Solution>();
  solution->medium = medium().strata ? staircase(options.threads) : legs[0].medium;
  solution->method = options.method;
  solution->start = Seeder::start(*solution->medium, source, options.method);
  solution->max_time = options.max_time - solution->start.origin_time;
  march_leg(*solution, {}, options);
  return solution;
}

std::shared_ptr<Solution> Route::solve_distant(const Source& source, const Options& options) const {
  const Outside outside(medium(), outside_->medium(), Seeder::point_of(source).value());
  Plan far = outside_->plan_for(Source(outside.source()).delayed(Seeder::delay_of(source)),
                                options.method);
  for (Start& start : far.starts) start.domain.last_column = outside.last_column();
  const std::size_t far_legs = far.starts.size();
  const std::shared_ptr<const Solution> last =
      outside_->march(std::move(far.starts), part_of(options, 0, 0.5), 0);

  // If only the model has the horizons, the wave comes from below them all.
  const bool whole = outside_->legs.size() == legs.size();
  std::vector<Start> starts = starts_for(whole || itinerary.dives ? far.sides : sides_from(true));
  for (const Solution* leg = last.get(); leg && far_legs > 0 && !starts.empty();
       leg = leg->before.get())
    starts[leg->leg].add_seeds(outside.seeds(*leg));
  for (Start& start : starts) start.enters = true;
  if (!starts.empty()) starts[0].origin_time = Seeder::delay_of(source);
  std::shared_ptr<Solution> solution = march(std::move(starts), options, 0.5);
  solution->counts += last->counts;
  return solution;
}

/// `first_share` is how much of the solve is done before.
std::shared_ptr<Solution> Route::march(std::vector<Start> starts, const Options& options,
                                       double first_share) const {
  if (starts.empty()) starts.emplace_back().domain.bottom = -1;
  const double origin_time = starts[0].origin_time;
  const double share = (1 - first_share) /
                       static_cast<double>(starts.size() + (itinerary.dives && starts.size() > 1));
  double done = first_share;
  const auto next_leg = [&](const std::shared_ptr<Solution>& before, Start start) {
    auto solution = std::make_shared<Solution>();
    solution->leg = before ? before->leg + 1 : 0;
    const Leg& leg = legs[solution->leg];
    solution->medium = leg.medium;
    solution->surface = leg.surface;
    solution->before = before;
    solution->start = std::move(start);
    solution->start.origin_time = origin_time;
    solution->max_time = options.max_time - origin_time;
    if (before) solution->counts = before->counts;
    if (leg.surface >= 0) solution->start.add_seeds(seeds_at_event(*solution));
    march_leg(*solution, leg.windows, part_of(options, std::exchange(done, done + share), share));
    return solution;
  };
  std::shared_ptr<Solution> last;
  for (Start& start : starts) last = next_leg(last, std::move(start));
  // Nearer than the critical distance, the earliest path that touches the mantle only reflects.
  if (itinerary.dives && last->surface >= 0) {
    Start above;
    keep_to_side(above.domain, last->surface, false);
    last->unless = next_leg(std::const_pointer_cast<Solution>(last->before), above);
  }
  return last;
}

}  // namespace ngspm::detail

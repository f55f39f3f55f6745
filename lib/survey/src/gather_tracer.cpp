#include "gather_tracer.hpp"

#include "support/threads.hpp"

namespace ngspm::detail {
namespace {

bool can_fire(const Solver& solver, const Point& point) {
  if (!solver.grid().contains(point)) return false;
  try {
    solver.check(Source(point));
    return true;
  } catch (const OutOfMemory&) {
    throw;
  } catch (const Error&) {  // it is in the air, or on a barrier
    return false;
  }
}

}  // namespace

GatherTracer::GatherTracer(Job& job, const std::vector<Site>& receivers,
                           std::vector<Parameter> parameters)
    : job_(job), receivers_(receivers), parameters_(std::move(parameters)) {
  if (receivers.empty()) fail("no receiver is given; give one or more");
  for (const Site& receiver : receivers) {
    if (Place::of(receiver).kind != Place::Kind::point)
      fail(receiver.name(), ": a receiver must be a point; give points only");
  }
  const bool may_reverse = std::ranges::all_of(job.sources(), [&](const Place& source) {
    return source.kind == Place::Kind::point && job.grid().contains(source.first());
  });
  for (const Solver& solver : job.solvers()) {
    reversed_.push_back(may_reverse &&
                        Route::of(solver).is_better_reversed(
                            job.options().method, job.sources().size(), receivers.size()));
    if (!parameters_.empty()) chains_.emplace_back(job.model(), solver);
  }
  for (const Parameter parameter : parameters_) {
    const auto depends = [&](const Chains& phase) { return phase.depends_on(parameter); };
    if (std::ranges::none_of(chains_, depends)) chains_.back().require(parameter);
  }
  if (parameters_.empty()) job.drop_model();
}

/// Each batch solves from the receivers anew, so it is then as large as a quarter of the free
/// memory allows. Otherwise it only keeps the threads busy.
std::size_t GatherTracer::batch_size(bool with_paths) const {
  if (std::ranges::count(reversed_, true) == 0)
    return 4 * static_cast<std::size_t>(job_.summary().threads);
  const double points = with_paths ? job_.medium().lattice.size.sum() : 0,
               per_point = sizeof(Point) + 32.0 * static_cast<double>(parameters_.size());
  const double per_source =
      (sizeof(Ray) + points * per_point) * static_cast<double>(receivers_.size() * phases());
  const double fit =
      std::min(available_memory() / 4 / per_source, static_cast<double>(job_.sources().size()));
  return std::max(static_cast<std::size_t>(std::max(fit, 0.0)), receivers_.size());
}

void GatherTracer::run(bool with_paths, const Use& use) {
  with_paths = with_paths || !parameters_.empty();
  const std::vector<std::string> codes = job_.codes();
  const std::size_t count = job_.sources().size(), size = batch_size(with_paths);
  for (std::size_t first = 0; first < count; first += size) {
    Batch batch{numbers(first, std::min(size, count - first)), {}};
    batch.gathers.resize(batch.sources.size() * phases());
    if (std::ranges::count(reversed_, true) > 0) trace_from_receivers(batch, with_paths);
    if (std::ranges::count(reversed_, false) > 0) trace_from_sources(batch);
    for (std::size_t n = 0; n < batch.gathers.size(); ++n) {
      Gather gather = std::move(batch.gathers[n]);
      gather.phase = codes[n % phases()];
      find_hint(gather.rays);
      use(job_.sources()[first + n / phases()], gather);
    }
  }
}

void GatherTracer::trace_from_sources(Batch& batch) {
  std::vector<Point> ends;
  std::ranges::transform(receivers_, std::back_inserter(ends), &Site::position);
  const double share = 1 / static_cast<double>(job_.sources().size());
  job_.solve(batch.sources, share, [&](std::size_t source, const Job::Solve& solve) {
    for (std::size_t phase = 0; phase < phases(); ++phase) {
      if (reversed_[phase]) continue;
      Gather& gather = batch.gathers[(source - batch.sources[0]) * phases() + phase];
      gather.rays = trace(solve(phase), ends, Way::from_source);
      RayFaults faults;
      for (Ray& ray : gather.rays) {
        add_origin_time(job_.sources()[source], ray);
        faults.count(job_.grid(), ray);
      }
      add_rows(phase, gather);
      const std::lock_guard lock(mutex_);
      faults_ += faults;
    }
  });
}

void GatherTracer::trace_from_receivers(Batch& batch, bool with_paths) {
  const auto sources = std::span(job_.sources()).subspan(batch.sources[0], batch.sources.size());
  std::vector<Point> ends;
  std::ranges::transform(sources, std::back_inserter(ends), &Place::first);
  // `max_time` then leaves a receiver's map as much time as the first source to fire has.
  std::vector<Place> shots;
  std::ranges::transform(receivers_, std::back_inserter(shots), Place::of);
  const double first_delay = std::ranges::min_element(job_.sources(), {}, &Place::delay)->delay;
  for (Place& shot : shots) shot.delay = first_delay;
  for (std::size_t n = 0; n < batch.gathers.size(); ++n) {
    if (reversed_[n % phases()]) batch.gathers[n].rays.resize(shots.size());
  }

  const auto trace_one = [&](std::size_t receiver, const Job::Solve& solve) {
    const Point shot = shots[receiver].first();
    const Ray none =
        no_ray(job_.grid().contains(shot) ? Ray::Status::unreached : Ray::Status::outside);
    RayFaults faults;
    for (std::size_t phase = 0; phase < phases(); ++phase) {
      if (!reversed_[phase]) continue;
      std::vector<Ray> rays = can_fire(job_.solvers()[phase], shot)
                                  ? trace(solve(phase), ends, Way::to_source)
                                  : std::vector(ends.size(), none);
      for (std::size_t n = 0; n < rays.size(); ++n) {
        add_origin_time(sources[n], rays[n]);
        faults.count(job_.grid(), rays[n]);
        if (!with_paths) drop_path(rays[n]);
        batch.gathers[n * phases() + phase].rays[receiver] = std::move(rays[n]);
      }
    }
    const std::lock_guard lock(mutex_);
    faults_ += faults;
  };
  const double share =
      static_cast<double>(ends.size()) / static_cast<double>(job_.sources().size() * shots.size());
  job_.solve(shots, numbers(0, shots.size()), share, trace_one);
  parallel_for(static_cast<int>(batch.gathers.size()), job_.summary().threads, [&](int n) {
    if (reversed_[n % phases()]) add_rows(n % phases(), batch.gathers[n]);
  });
}

std::vector<Ray> GatherTracer::trace(const Traveltimes& times, const std::vector<Point>& ends,
                                     Way way) {
  return rays_of(Solution::of(times), ends, way, [&] { job_.advance(); });
}

void GatherTracer::add_origin_time(const Place& source, Ray& ray) const {
  if (ray.time > job_.options().max_time - source.delay) ray = no_ray(Ray::Status::unreached);
  ray.time += source.delay;
  ray.path_time += source.delay;
}

void GatherTracer::add_rows(std::size_t phase, Gather& gather) const {
  job_.advance();
  for (const Parameter parameter : parameters_)
    gather.rows.push_back(rows_of(chains_[phase], gather.rays, parameter));
}

void GatherTracer::find_hint(const std::vector<Ray>& rays) {
  const Medium& medium = job_.medium();
  for (std::size_t n = 0; n < rays.size() && hint_.empty(); ++n) {
    const Site& receiver = receivers_[n];
    if (rays[n].status == Ray::Status::outside)
      hint_ = text(" ", receiver.name(), " is outside the model.", Place::of(receiver).hint);
    if (rays[n].status == Ray::Status::unreached && medium.strata &&
        !medium.strata->footing(medium.geometry.index(receiver.position())))
      hint_ = text(" ", receiver.name(),
                   " is in the air; lower it, or leave out its z so that it stands on the ground.");
  }
}

void GatherTracer::note_faults() const {
  faults_.tell([&](const std::string& words) { job_.note(words); }, hint_);
}

}  // namespace ngspm::detail

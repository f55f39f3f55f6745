// Rays from each source to each receiver.
#include <deque>
#include <list>
#include <numeric>

#include "job.hpp"
#include "matrix_file.hpp"
#include "ray_faults.hpp"
#include "ray_output.hpp"

namespace ngspm {
namespace detail {
namespace {

/// One source's rays for one phase, and their rows of each matrix.
struct Gather {
  std::string phase;
  std::vector<Ray> rays;
  std::vector<SparseRows> rows;
};

class GatherTracer {
 public:
  GatherTracer(Job& job, const std::vector<Site>& receivers, std::vector<Parameter> parameters)
      : job_(job), receivers_(receivers), parameters_(std::move(parameters)) {
    if (receivers.empty()) fail("no receiver is given; give one or more");
    for (const Site& receiver : receivers) {
      if (Place::of(receiver).kind != Place::Kind::point)
        fail(receiver.name(), ": a receiver must be a point; give points only");
    }
    parameters_.empty() ? job.drop_model() : make_chains();
  }

  /// A batch at a time, so that gathers come in order and memory does not grow with the sources.
  void run(const std::function<void(const Place& source, Gather&)>& use) {
    const std::size_t count = job_.sources().size(),
                      batch = 4 * static_cast<std::size_t>(job_.summary().threads);
    for (std::size_t first = 0; first < count; first += batch) {
      std::vector<std::size_t> sources(std::min(batch, count - first));
      std::iota(sources.begin(), sources.end(), first);
      const std::size_t phases = job_.solvers().size();
      std::vector<Gather> gathers(sources.size() * phases);
      job_.solve(sources, 1 / static_cast<double>(count),
                 [&](std::size_t source, const Job::Solve& solve) {
                   for (std::size_t phase = 0; phase < phases; ++phase)
                     gathers[(source - first) * phases + phase] =
                         trace(solve(phase), phase, job_.sources()[source].delay);
                 });
      for (std::size_t n = 0; n < gathers.size(); ++n) {
        count_faults(gathers[n].rays);
        use(job_.sources()[first + n / phases], gathers[n]);
      }
    }
  }

  void note_faults() const {
    faults_.tell([&](const std::string& words) { job_.note(words); }, hint_);
  }

 private:
  /// Refuses a parameter on which no phase depends.
  void make_chains() {
    for (const Solver& solver : job_.solvers()) chains_.emplace_back(job_.model(), solver);
    for (const Parameter parameter : parameters_) {
      const auto depends = [&](const Chains& phase) { return phase.depends_on(parameter); };
      if (std::ranges::none_of(chains_, depends)) chains_.back().require(parameter);
    }
  }

  Gather trace(const Traveltimes& times, std::size_t phase, double origin_time) const {
    Gather gather{job_.codes()[phase], {}, {}};
    for (const Site& receiver : receivers_) {
      job_.advance();
      Ray& ray = gather.rays.emplace_back(times.ray_to(receiver.position()));
      ray.time += origin_time;
      ray.path_time += origin_time;
    }
    for (const Parameter parameter : parameters_)
      gather.rows.push_back(rows_of(chains_[phase], gather.rays, parameter));
    return gather;
  }

  void count_faults(const std::vector<Ray>& rays) {
    for (std::size_t n = 0; n < rays.size(); ++n) {
      faults_.count(job_.grid(), rays[n]);
      if (rays[n].status == Ray::Status::outside && hint_.empty())
        hint_ = text(" ", receivers_[n].name(), " is outside the model.",
                     Place::of(receivers_[n]).hint);
      if (rays[n].status == Ray::Status::unreached && hint_.empty() &&
          is_in_air(receivers_[n].position()))
        hint_ =
            text(" ", receivers_[n].name(),
                 " is in the air; lower it, or leave out its z so that it stands on the ground.");
    }
  }

  bool is_in_air(const Point& point) const {
    const Medium& medium = job_.medium();
    return medium.strata && !medium.strata->footing(medium.geometry.index(point));
  }

  Job& job_;
  const std::vector<Site>& receivers_;
  std::vector<Parameter> parameters_;
  std::deque<Chains> chains_;  ///< by phase, if there are matrices to write
  RayFaults faults_;
  std::string hint_;
};

SurveySummary write_gathers(const std::string& path, std::ostream* stream, Job& job,
                            const std::vector<Site>& receivers, const RayFiles& files) {
  require_metres(job.grid());
  std::vector<Parameter> parameters;
  for (const auto& entry : files.sensitivities) parameters.push_back(entry.first);
  GatherTracer tracer(job, receivers, parameters);
  job.advance();
  const Protection protection = job.protection(files, receivers);
  std::list<MatrixFile> matrices;
  for (const auto& [parameter, file] : files.sensitivities)
    matrices.emplace_back(file, parameter, "source and receiver, receivers fastest", protection,
                          job.metadata(files));
  const auto fields = [](const std::string& source, const std::string& receiver,
                         const std::string& phase, const Ray& ray) {
    VectorWriter::Fields all = ray_fields(source, receiver, ray);
    if (!phase.empty()) all.emplace_back("arrival", phase);
    return all;
  };
  RayOutput output(path, stream, job.grid(), fields("", "", job.codes()[0], {}),
                   job.metadata(files), files, protection);
  tracer.run([&](const Place& source, const Gather& gather) {
    for (std::size_t n = 0; n < receivers.size(); ++n)
      output.add(fields(source.name, receivers[n].name(), gather.phase, gather.rays[n]),
                 gather.rays[n].path);
    auto rows = gather.rows.begin();
    for (MatrixFile& matrix : matrices) matrix.append(*rows++);
  });
  std::vector<Staging*> outputs = output.close();
  for (MatrixFile& matrix : matrices) outputs.push_back(matrix.close());
  job.commit(outputs, files);
  tracer.note_faults();
  return job.summary();
}

}  // namespace
}  // namespace detail

using detail::Job;

Angles::Angles(const Direction& direction)
    : from_down(std::atan2(std::hypot(direction[0], direction[1]), direction[2]) / detail::kDegree),
      azimuth(detail::wrapped_from(std::atan2(direction[0], direction[1]) / detail::kDegree + 360,
                                   0)) {}

std::vector<Ray> trace_rays(Model model, const std::vector<Site>& sources,
                            const std::vector<Site>& receivers, const SurveyOptions& options) {
  Job job(std::move(model), sources, options, Job::OriginTime::left_out);
  detail::GatherTracer tracer(job, receivers, {});
  std::vector<Ray> rays;
  tracer.run([&](const detail::Place& /*source*/, detail::Gather& gather) {
    std::ranges::move(gather.rays, std::back_inserter(rays));
  });
  job.advance(1);
  tracer.note_faults();
  return rays;
}

SurveySummary write_rays(const std::string& path, Model model, const std::vector<Site>& sources,
                         const std::vector<Site>& receivers, const SurveyOptions& options,
                         const RayFiles& files) {
  Job job(std::move(model), sources, options, Job::OriginTime::left_out);
  return detail::write_gathers(path, nullptr, job, receivers, files);
}

SurveySummary write_rays(std::ostream& table, Model model, const std::vector<Site>& sources,
                         const std::vector<Site>& receivers, const SurveyOptions& options,
                         const RayFiles& files) {
  Job job(std::move(model), sources, options, Job::OriginTime::left_out);
  return detail::write_gathers("the table of rays", &table, job, receivers, files);
}

}  // namespace ngspm

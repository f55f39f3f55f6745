// Rays from each source to each receiver.
#include <list>
#include <numeric>

#include "matrix_file.hpp"
#include "ray_output.hpp"

namespace ngspm {
namespace detail {
namespace {

/// Whether a path runs on a side or the bottom of the grid, where neither of its ends lies. A wider
/// grid might then hold a quicker one.
bool grazes_an_edge(const Grid& on, const std::vector<Point>& path) {
  const GridData& grid = GridData::of(on);
  for (int face = grid.period() ? 2 : 0; face < 2 * grid.dimensions() && path.size() > 2; ++face) {
    const int a = face / 2;
    const bool vertical = grid.kind != Grid::Kind::map && a == grid.dimensions() - 1;
    if (vertical && (face % 2 == 0) == (grid.axes[a].step * grid.unit[a] > 0)) continue;  // the top
    const int edge = face % 2 ? static_cast<int>(grid.axes[a].size - 1) : 0;
    if (a == 1 && grid.gap_to_pole(edge)) continue;
    const auto gap = [&](const Point& point) { return std::abs(grid.index(point)[a] - edge); };
    if (gap(path.front()) > 1 && gap(path.back()) > 1 &&
        std::ranges::count_if(path, [&](const Point& point) { return gap(point) < 1e-3; }) > 2)
      return true;
  }
  return false;
}

/// One source's rays, and its rows of each matrix.
struct Gather {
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
    for (const Parameter parameter : parameters_)
      sensitivity(job.model(), job.solver(), {}, parameter);  // refuses a wrong one now
    if (parameters_.empty()) job.drop_model();
  }

  /// A batch at a time, so that gathers come in order and memory does not grow with the sources.
  void run(const std::function<void(const Place& source, Gather&)>& use) {
    const std::size_t count = job_.sources().size(),
                      batch = 4 * static_cast<std::size_t>(job_.summary().threads);
    for (std::size_t first = 0; first < count; first += batch) {
      std::vector<std::size_t> sources(std::min(batch, count - first));
      std::iota(sources.begin(), sources.end(), first);
      std::vector<Gather> gathers(sources.size());
      job_.solve(sources, 1 / static_cast<double>(count),
                 [&](std::size_t source, const Traveltimes& times) {
                   gathers[source - first] = trace(times, job_.sources()[source].delay);
                 });
      for (const std::size_t source : sources) {
        count_faults(gathers[source - first].rays);
        use(job_.sources()[source], gathers[source - first]);
      }
    }
  }

  void note_faults() const {
    if (pathless_ > 0)
      job_.note(text("no path was found for ", pathless_,
                     " of the rays; the column status says why.", hint_));
    if (grazing_ > 0)
      job_.note(text("the grid's edge held back ", grazing_,
                     " of the rays; a wider or deeper grid may give earlier times"));
  }

 private:
  Gather trace(const Traveltimes& times, double origin_time) const {
    Gather gather;
    for (const Site& receiver : receivers_) {
      job_.advance();
      Ray& ray = gather.rays.emplace_back(times.ray_to(receiver.position()));
      ray.time += origin_time;
      ray.path_time += origin_time;
    }
    for (const Parameter parameter : parameters_)
      gather.rows.push_back(sensitivity(job_.model(), job_.solver(), gather.rays, parameter));
    return gather;
  }

  void count_faults(const std::vector<Ray>& rays) {
    for (std::size_t n = 0; n < rays.size(); ++n) {
      grazing_ += grazes_an_edge(job_.grid(), rays[n].path);
      pathless_ += rays[n].status != Ray::Status::ok;
      if (rays[n].status == Ray::Status::outside && hint_.empty())
        hint_ = text(" ", receivers_[n].name(), " is outside the model.",
                     Place::of(receivers_[n]).hint);
    }
  }

  Job& job_;
  const std::vector<Site>& receivers_;
  std::vector<Parameter> parameters_;
  std::size_t pathless_ = 0, grazing_ = 0;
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
    matrices.emplace_back(file, parameter, protection, job.metadata(files));
  RayOutput output(path, stream, job, files, protection);
  tracer.run([&](const Place& source, const Gather& gather) {
    for (std::size_t n = 0; n < receivers.size(); ++n)
      output.add(source.name, receivers[n].name(), gather.rays[n]);
    auto rows = gather.rows.begin();
    for (MatrixFile& matrix : matrices) matrix.append(*rows++);
  });
  std::vector<Staging*> outputs = output.close();
  for (MatrixFile& matrix : matrices) {
    matrix.close();
    outputs.push_back(&matrix.staging());
  }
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

// Traveltime tables in memory.
#include "earliest.hpp"
#include "job.hpp"
#include "map_sampler.hpp"
#include "summary.hpp"

namespace ngspm {
namespace {

using namespace detail;

Earliest::Maps each_in_turn(Job& job, const MapSampler& sampler) {
  const std::size_t size = sampler.grid().size();
  Earliest::Maps maps(sampler.layers().size());
  require_memory(
      4.0 * static_cast<double>(size * maps.size()) * static_cast<double>(job.sources().size()),
      "keeping the tables, which write_tables() would not");
  for (std::vector<float>& values : maps) values.resize(size * job.sources().size());
  job.solve_all([&](std::size_t source, const Traveltimes& times) {
    sampler.sample(times, [&](std::size_t layer, std::span<const float> values) {
      std::ranges::copy(values, &maps[layer][source * size]);
    });
  });
  return maps;
}

Earliest::Maps earliest_of_all(Job& job, const MapSampler& sampler) {
  Earliest earliest;
  std::mutex mutex;
  job.solve_all([&](std::size_t source, const Traveltimes& times) {
    Earliest::Maps own;
    sampler.sample(times, [&](std::size_t /*layer*/, std::span<const float> values) {
      own.emplace_back(values.begin(), values.end());
    });
    const std::lock_guard lock(mutex);
    earliest.add(source, std::move(own));
  });
  return std::move(earliest.maps());
}

}  // namespace

Tables compute_tables(Model model, const std::vector<Site>& sources, const TableOptions& options) {
  Job job(std::move(model), sources, options, Job::OriginTime::included);
  job.drop_model();
  note_rounding(job);
  const MapSampler sampler(job.grid(), options, false);
  Earliest::Maps maps =
      options.combine ? earliest_of_all(job, sampler) : each_in_turn(job, sampler);
  job.advance(1);

  Tables result{sampler.grid(), {}, {}, job.summary()};
  if (options.combine) result.summary.unreached_nodes = sampler.unreached(job.medium(), maps[0]);
  note_unreached(job, result.summary.unreached_nodes, sources.size() > 1 && !options.combine);
  for (const Place& source : job.sources()) result.sources.push_back(sampler.moved(source).site());
  const std::vector<Layer> layers =
      options.combine ? Earliest::layers_for(sampler.layers()) : sampler.layers();
  for (std::size_t n = 0; n < layers.size(); ++n)
    result.tables.push_back(
        {layers[n].name, layers[n].long_name, layers[n].units, std::move(maps[n])});
  return result;
}

}  // namespace ngspm

#include "summary.hpp"

#include <cpl_json.h>

namespace ngspm::detail {

std::string summary_json(const Job& job, const SurveySummary& summary, const TableFiles& files) {
  Metadata metadata = job.metadata(files);
  CPLJSONObject json, counts;
  const auto add = [](CPLJSONObject& to, const char* key, std::size_t count) {
    to.Add(key, static_cast<GInt64>(count));
  };
  json.Add("version", version());
  json.Add("format_version", kPlainFormat);
  if (metadata.contains("ngspm_arrivals")) json.Add("arrivals", metadata["ngspm_arrivals"]);
  json.Add("command", metadata["ngspm_command"]);
  json.Add("method", metadata["ngspm_method"]);
  json.Add("medium", summary.medium);
  add(json, "nodes", job.grid().size());
  add(json, "sources", summary.sources);
  add(json, "resumed_sources", summary.resumed_sources);
  add(json, "unreached_nodes", summary.unreached_nodes);
  json.Add("threads", summary.threads);
  json.Add("processes", files.cluster.size);
  json.Add("vector_target", summary.vector_target);
  json.Add("solve_seconds", summary.solve_seconds);
  add(counts, "bands", summary.counts.bands);
  add(counts, "updates", summary.counts.updates);
  add(counts, "retries", summary.counts.retries);
  add(counts, "deferred", summary.counts.deferred);
  add(counts, "reopened", summary.counts.reopened);
  json.Add("counts", counts);
  return json.Format(CPLJSONObject::PrettyFormat::Pretty) + "\n";
}

void note_rounding(const Job& job) {
  double latest = 0;
  for (const Place& source : job.sources()) latest = std::max(latest, std::abs(source.delay));
  constexpr double kLate = 1000;  // seconds
  if (latest > kLate)
    job.note(text("an origin time of ", latest, " s rounds the map's times by up to ",
                  brief(latest * 0x1p-24), " s; count from a nearer moment for more digits"));
}

void note_unreached(const Job& job, std::size_t nodes, bool several) {
  if (nodes == 0) return;
  job.note(text(several ? "in one map, " : "", nodes, " nodes were not reached, being ",
                job.options().max_time < kInfinity ? "past `max_time` or " : "",
                "enclosed by barriers; they are nodata"));
}

}  // namespace ngspm::detail

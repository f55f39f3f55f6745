// ngspm traveltime: first-arrival maps.
#include <nlohmann/json.hpp>

#include "cluster.hpp"
#include "field_reader.hpp"
#include "isochrones.hpp"
#include "map_sampler.hpp"
#include "march/kernel.hpp"
#include "places/control_file.hpp"
#include "spool.hpp"
#include "survey.hpp"
#include "verbs.hpp"

namespace ngspm::program {
namespace {

class TraveltimeRun {
 public:
  explicit TraveltimeRun(const Arguments& arguments)
      : arguments_(arguments),
        output_(arguments.operand(1)),
        note_(notes_for(arguments)),
        survey_(arguments, Survey::Origin::included),
        sampler_(arguments, survey_.grid()),
        count_(survey_.sources().size()),
        combine_(arguments.has("combine")),
        progress_(!arguments.has("q") && cluster_rank() == 0) {
    if (arguments.has("interval") && !arguments.has("isochrones"))
      fail("-interval is that of the isochrones; add -isochrones FILE");
    if (arguments.has("phase") && map_format(arguments.word("of"), output_) != MapFormat::nonlinloc)
      fail(
          "-phase goes into NonLinLoc's file names; add -of NonLinLoc, or choose the wave with "
          "-wave");
    const bool surely_p = survey_.model().has(Parameter::vs) ||
                          FieldReader::declared_wave(survey_.model()) == DeclaredWave::P;
    if (arguments.word("phase").starts_with('S') && !arguments.has("wave") && surely_p &&
        !Medium::of(survey_.solver()).shear)
      fail("-phase only names the files, and the times would be those of P; add -wave S");
    note_rounding();
    if (count_ > 1 || combine_)
      spool_.emplace(output_,
                     survey_.fingerprint() ^ std::hash<std::string>()(how_maps_are_packed()));
    survey_.drop_model();
  }

  void run() {
    catch_interrupts();
    const bool first = cluster_rank() == 0;
    if (first) open_outputs();
    if (!first) writer_ = make_writer(arguments_.word("of"), output_, plan());  // only to pack maps
    wait_for_cluster();
    if (spool_) {
      solve_to_spool(*spool_);
    } else if (first) {
      survey_.solve({0}, progress_, 1,
                    [&](std::size_t /*source*/, const Traveltimes& times) { write_one(times); });
    }
    seconds_ = cluster_maximum(survey_.solve_seconds());  // which also waits for the others
    resumed_ = static_cast<std::size_t>(cluster_sum(static_cast<double>(resumed_)));
    if (!first) return;
    if (spool_) combine_ ? write_earliest(*spool_) : write_each(*spool_);
    commit();
  }

 private:
  /// Maps hold float32, whose steps grow with the origin time.
  void note_rounding() const {
    const double latest = std::abs(std::ranges::max(survey_.sources(), {}, [](const Place& source) {
                                     return std::abs(source.delay);
                                   }).delay);
    constexpr double kLate = 1000;  // seconds
    if (latest > kLate)
      note_(text("an origin time of ", latest, " s rounds the map's times by up to ",
                 brief(latest * 0x1p-24), " s; count from a nearer moment for more digits"));
  }

  std::string how_maps_are_packed() const {
    std::string words = text(static_cast<int>(map_format(arguments_.word("of"), output_)), combine_,
                             arguments_.has("isochrones"));
    for (const char* option : {"ot", "co", "extra", "t_srs"})
      words += text(option, joined(arguments_.all(option)));
    for (const int axis : layout_of(survey_.grid()).order) words += text(axis);
    return words;
  }

  MapPlan plan() const {
    MapPlan plan = plan_for(arguments_, sampler_.grid());
    plan.layers = sampler_.layers();
    if (combine_)
      plan.layers.insert(plan.layers.begin() + 1,
                         {"source_index", "the source that arrives first, counted from 0", "1"});
    for (const Place& source : survey_.sources()) plan.sources.push_back(sampler_.moved(source));
    plan.per_source = count_ > 1 && !combine_;
    plan.metadata = survey_.metadata();
    plan.phase = arguments_.word("phase", plan.metadata["ngspm_wave"]);
    if (plan.phase.find_first_of("/ \t\n") != std::string::npos)
      fail("-phase '", plan.phase, "' goes into file names; give it without slashes or blanks");
    return plan;
  }

  void open_outputs() {
    const Protection protection = survey_.protection();
    Staging& staging = staging_.emplace(output_, protection);
    writer_ = in_file(output_,
                      [&] { return make_writer(arguments_.word("of"), staging.file(), plan()); });
    for (const std::string& name : writer_->companions()) staging.claim(name);
    if (arguments_.has("isochrones"))
      isochrones_.emplace(arguments_, sampler_.grid(), protection, survey_.metadata());
    if (arguments_.has("summary")) summary_.emplace(arguments_.word("summary"), protection);
  }

  void write_one(const Traveltimes& times) {
    unreached_ = times.unreached();
    sampler_.sample(times, [&](std::size_t layer, std::span<const float> values) {
      in_file(output_, [&] { writer_->write(0, layer, values); });
      if (layer == 0 && isochrones_) isochrones_->add(survey_.sources()[0].name, values);
    });
  }

  /// Whether the maps must be looked at again, and so cannot be packed for the writer alone.
  bool packs_plainly() const { return combine_ || arguments_.has("isochrones"); }

  void solve_to_spool(const Spool& spool) {
    std::vector<std::size_t> wanted;
    std::size_t mine = 0;
    for (std::size_t source = cluster_rank(); source < count_; source += cluster_size(), ++mine) {
      if (!spool.load(source)) wanted.push_back(source);
    }
    resumed_ = mine - wanted.size();
    if (resumed_ > 0)
      note_(text("resuming: ", resumed_, " of this process's ", mine, " maps are already done"));
    const double share = 0.95 / static_cast<double>(std::max<std::size_t>(mine, 1));
    progress_.advance(share * static_cast<double>(resumed_));
    survey_.solve(wanted, progress_, share, [&](std::size_t source, const Traveltimes& times) {
      Spool::Entry entry{times.unreached(), {}};
      sampler_.sample(times, [&](std::size_t /*layer*/, std::span<const float> values) {
        entry.layers.push_back(packs_plainly() ? pack_floats(values) : writer_->pack(values));
      });
      in_file(output_, [&] { spool.store(source, entry); });
    });
  }

  Spool::Entry load(const Spool& spool, std::size_t source) const {
    stop_if_interrupted();
    std::optional<Spool::Entry> entry = spool.load(source);
    if (!entry)
      fail(output_, ": the map of ", survey_.sources()[source].name,
           " was not handed over; all processes must see the output's folder");
    return std::move(*entry);
  }

  void write_each(const Spool& spool) {
    for (std::size_t source = 0; source < count_; ++source) {
      const Spool::Entry entry = load(spool, source);
      unreached_ = std::max(unreached_, entry.unreached);
      for (std::size_t layer = 0; layer < entry.layers.size(); ++layer) {
        const std::vector<float> values =
            packs_plainly() ? unpack_floats(entry.layers[layer], sampler_.grid().size())
                            : std::vector<float>();
        in_file(output_, [&] {
          writer_->write_packed(source, layer,
                                packs_plainly() ? writer_->pack(values) : entry.layers[layer]);
        });
        if (layer == 0 && isochrones_) isochrones_->add(survey_.sources()[source].name, values);
      }
    }
  }

  /// Of sources that tie, the first wins.
  void write_earliest(const Spool& spool) {
    const std::size_t size = sampler_.grid().size();
    std::vector<std::vector<float>> best(sampler_.layers().size() + 1,
                                         std::vector<float>(size, static_cast<float>(kNaN)));
    for (std::size_t source = 0; source < count_; ++source) {
      std::vector<std::vector<float>> own;
      for (const std::string& layer : load(spool, source).layers)
        own.push_back(unpack_floats(layer, size));
      own.insert(own.begin() + 1, std::vector<float>(size, static_cast<float>(source)));
      for (std::size_t n = 0; n < size; ++n) {
        if (std::isnan(own[0][n]) || own[0][n] >= best[0][n]) continue;
        for (std::size_t layer = 0; layer < best.size(); ++layer) best[layer][n] = own[layer][n];
      }
    }
    unreached_ = sampler_.unreached(Medium::of(survey_.solver()), best[0]);
    for (std::size_t layer = 0; layer < best.size(); ++layer)
      in_file(output_, [&] { writer_->write(0, layer, best[layer]); });
    if (isochrones_) isochrones_->add("earliest", best[0]);
  }

  std::string summary() const {
    const Medium& medium = Medium::of(survey_.solver());
    const nlohmann::ordered_json json{{"version", version()},
                                      {"format_version", kFormatVersion},
                                      {"command", arguments_.command_line()},
                                      {"method", survey_.metadata().at("ngspm_method")},
                                      {"medium", medium.description},
                                      {"nodes", medium.grid.size()},
                                      {"sources", count_},
                                      {"resumed_sources", resumed_},
                                      {"unreached_nodes", unreached_},
                                      {"threads", survey_.threads()},
                                      {"processes", cluster_size()},
                                      {"vector_target", vector_target()},
                                      {"solve_seconds", seconds_}};
    return json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
  }

  /// Everything is complete before anything is put in place.
  void commit() {
    in_file(output_, [&] { writer_->close(); });
    if (isochrones_) isochrones_->close();
    if (summary_)
      in_file(arguments_.word("summary"), [&] { write_bytes(summary_->file(), summary()); });
    stop_if_interrupted();
    std::vector<Staging*> outputs{&staging_.value()};
    if (isochrones_) outputs.push_back(&isochrones_->staging());
    if (summary_) outputs.push_back(&*summary_);
    Staging::commit_all(outputs);
    progress_.finish();
    if (unreached_ == 0) return;
    note_(text(count_ > 1 && !combine_ ? "in one map, " : "", unreached_,
               " nodes were not reached, ",
               arguments_.has("max_time") ? "being past -max_time or enclosed by barriers"
                                          : "being enclosed by barriers",
               "; they are nodata"));
  }

  const Arguments& arguments_;
  std::string output_;
  Note note_;
  Survey survey_;
  MapSampler sampler_;
  std::size_t count_, unreached_ = 0, resumed_ = 0;
  bool combine_;
  double seconds_ = 0;
  ProgressLine progress_;
  std::optional<Spool> spool_;
  std::optional<Staging> staging_, summary_;
  std::unique_ptr<MapWriter> writer_;
  std::optional<Isochrones> isochrones_;
};

/// With no operands, a NonLinLoc control file among the sources gives the job, as for Grid2Time.
std::vector<std::string> job_of_control_file(const Arguments& arguments) {
  for (const std::string& path : arguments.all("sources")) {
    const std::optional<ControlFile::Job> job =
        in_file(path, [&] { return ControlFile::job_in(path); });
    if (!job) continue;
    std::vector<std::string> words;
    const auto imply = [&](bool wanted, const std::string& option, const std::string& value) {
      if (wanted) words.insert(words.end(), {"-" + option, value});
    };
    imply(!arguments.has("of"), "of", "NonLinLoc");
    imply(!arguments.has("of") && !arguments.has("phase"), "phase", job->phase);
    imply(job->angles, "extra", "angles");
    imply(job->swapped, "oo", "ENDIAN=big");
    words.insert(words.end(), {"--", job->model, job->root});
    notes_for(arguments)(
        text(path, ": its GTFILES gives the model ", job->model, " and the output ", job->root));
    return words;
  }
  return {};
}

}  // namespace

Verb traveltime_verb() {
  return {
      "traveltime",
      "MODEL OUTPUT",
      "Maps the first arrival from each source.",
      {source_options(), model_options(), grid_options(), solver_options(),
       output_options(
           {{"combine", "",
             "One map of the earliest arrival from all sources, with the winner's index."},
            {"extra", "slowness|angles",
             "Adds the slowness vector, or the take-off angles towards the source.",
             Option::Count::repeatable},
            {"isochrones", "FILE", "Also writes lines of equal time, in any vector format."},
            {"interval", "SECONDS", "The time between isochrones."},
            {"summary", "FILE", "Also writes JSON about the run."},
            {"t_srs", "CRS", "Samples the times on a grid in this CRS."},
            {"phase", "NAME", "The phase in NonLinLoc's file names. Default: P or S."},
            format_option(),
            creation_option(),
            type_option()})},
      {"ngspm traveltime -source 1520000,5190000 vs30.tif times.tif",
       "ngspm traveltime -p epsilon=eps.tif -p delta=0.05 -source 4600,25 vp.sgy times.nc",
       "ngspm traveltime -sources stations.csv -wave S -tr 0.05 0.05 -dz 2 cascadia.nc tables.nc",
       "ngspm traveltime -sources stations.in -of NonLinLoc -extra angles layer.P.mod.hdr "
       "time/layer",
       "ngspm traveltime -sources nlloc.in   # its GTFILES gives MODEL and OUTPUT"},
      [](const Arguments& arguments) { TraveltimeRun(arguments).run(); },
      job_of_control_file};
}

}  // namespace ngspm::program

#include <cstring>

#include "fingerprint.hpp"
#include "model_file.hpp"
#include "pick_outputs.hpp"
#include "spool.hpp"

namespace ngspm {
namespace detail {
namespace {

/// Differs if any iteration would. How many there are to be does not count.
std::uint64_t fingerprint_with(const Survey& survey, const InversionOptions& options) {
  std::string words = text(version(), static_cast<int>(options.wave), " ", options.max_time, " ",
                           options.error.value_or(0), " ", options.damping, options.robust);
  for (const Parameter parameter : options.parameters) words += name_of(parameter);
  for (const auto& [parameter, weight] : options.smoothing)
    words += text(name_of(parameter), weight);
  for (const auto& [parameter, ends] : options.bounds)
    words += text(name_of(parameter), ends[0], " ", ends[1]);
  std::uint64_t result =
      hash(options.smoothing_along, hash(options.coarsening, fingerprint_of(survey.model)));
  for (const Pick& pick : survey.picks) {
    const std::array numbers{pick.time, pick.error, pick.origin_time,
                             pick.problem.empty() ? 0.0 : 1.0};
    result = hash(pick.source, hash(pick.receiver, hash(numbers, hash(pick.phase, result))));
  }
  return hash(words, result);
}

/// The last two iterations on disk, so that a kill during one write leaves the other whole.
class Checkpoints {
 public:
  Checkpoints(const std::string& output, std::uint64_t fingerprint) : spool_(output, fingerprint) {}

  void store(const Iteration& iteration) const {
    std::vector<double> numbers = iteration.state;
    numbers.insert(numbers.end(), {static_cast<double>(iteration.number), iteration.weight});
    spool_.store(
        iteration.number % 2,
        {0,
         {},
         {{reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double)}}});
  }

  /// The latest whose number is not above this.
  std::optional<Iteration> latest(int most) const {
    std::optional<Iteration> best;
    for (const std::size_t slot : {0, 1}) {
      const std::optional<Spool::Entry> entry = spool_.load(slot);
      if (!entry) continue;
      std::vector<double> numbers(entry->layers.at(0).size() / sizeof(double));
      std::memcpy(numbers.data(), entry->layers[0].data(), entry->layers[0].size());
      const Iteration own{static_cast<int>(numbers.end()[-2]), 0, 0, 0, numbers.back(),
                          {numbers.begin(), numbers.end() - 2}};
      if (own.number <= most && (!best || own.number > best->number)) best = own;
    }
    return best;
  }

 private:
  Spool spool_;
};

void write_found(const std::string& file, const Inversion& found, const WriteOptions& files) {
  std::vector<ExtraMap> extras{
      {{"coverage", "length of the rays round the node", "m"}, &found.coverage}};
  if (!found.checkerboard.empty())
    extras.push_back(
        {{"checkerboard", "pattern of the checkerboard test", "1"}, &found.checkerboard});
  for (const auto& [parameter, values] : found.recovered) {
    extras.push_back({{text("checkerboard_", name_of(parameter)),
                       text("that pattern as recovered in ", name_of(parameter)), "1"},
                      &values});
  }
  write_model(file, found.model, files, extras,
              {{"ngspm_iterations", text(found.last.number)},
               {"ngspm_rms", brief(found.last.rms)},
               {"ngspm_chi", brief(found.last.chi)}});
}

std::string residual_table(const std::vector<Pick>& picks, const Prediction& prediction) {
  std::string table = "source,receiver,arrival,traveltime,observed,residual,problem\n";
  for (std::size_t n = 0; n < picks.size(); ++n) {
    const Pick& pick = picks[n];
    table += joined({csv_cell(pick.source_name), csv_cell(pick.receiver_name), csv_cell(pick.phase),
                     csv_cell(prediction.times[n])},
                    ",");
    for (const auto& field : residual_fields(pick, prediction.times[n], prediction.problems[n]))
      table += "," + csv_cell(field.second);
    table += '\n';
  }
  return table;
}

}  // namespace
}  // namespace detail

Inversion write_inversion(const std::string& path, const Survey& survey,
                          const InversionOptions& options, const InversionFiles& files) {
  using namespace detail;
  const Protection protection = protection_of(survey, files);
  require_model_format(path, survey.model, files);
  Staging staging(path, protection);
  std::optional<Staging> residuals;
  if (!files.residuals.empty()) residuals.emplace(files.residuals, protection);

  const Checkpoints checkpoints(path, fingerprint_with(survey, options));
  InversionOptions own = options;
  if (!own.resume && (own.resume = checkpoints.latest(options.iterations)) && options.note)
    options.note(text("resuming after iteration ", own.resume->number));
  own.report = [&](const Iteration& iteration) {
    if (iteration.number > 0) in_file(path, [&] { checkpoints.store(iteration); });
    if (options.report) options.report(iteration);
  };
  Inversion found = invert(survey.model, survey.picks, own);
  in_file(path, [&] { write_found(staging.file(), found, files); });
  std::vector<Staging*> outputs{&staging};
  if (residuals) {
    in_file(files.residuals, [&] {
      write_bytes(residuals->file(), residual_table(survey.picks, found.prediction));
    });
    outputs.push_back(&*residuals);
  }
  commit(outputs, files);
  return found;
}

}  // namespace ngspm

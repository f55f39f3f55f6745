#include "unknowns.hpp"

#include "media/layering.hpp"
#include "support/threads.hpp"

namespace ngspm::detail {
namespace {

bool is_possible(const Parameterization& given, const Sample& sample) {
  constexpr double kMostShear = 0.866;  // of vp, where the bulk modulus is zero
  if (sample[Parameter::vp] > 0 && sample[Parameter::vs] > kMostShear * sample[Parameter::vp])
    return false;
  try {
    Coefficients coefficients{};
    return given.convert(sample, coefficients) > 0;
  } catch (const Error&) {
    return false;
  }
}

template <class Choices>
void require_solved_for(const Choices& choices, const char* option,
                        const std::vector<Parameter>& parameters) {
  for (const auto& [parameter, choice] : choices) {
    if (std::ranges::count(parameters, parameter) == 0)
      fail("`", option, "` names ", name_of(parameter), ", which is not solved for; leave it out");
  }
}

}  // namespace

Unknowns::Unknowns(const Prepared& start, const InversionOptions& options)
    : start_(start.model),
      parameters_(options.parameters.empty() ? start.speeds() : options.parameters),
      mesh_(start_.grid(), options.coarsening),
      threads_(thread_count(options.threads, static_cast<int>(start_.grid().size()))) {
  start.require(parameters_);
  require_solved_for(options.smoothing, "smoothing", parameters_);
  require_solved_for(options.bounds, "bounds", parameters_);
  const Parameter speed = start.speeds().front();
  for (const Parameter parameter : parameters_) {
    if (!start_.has(parameter))
      fail("the start has no ", name_of(parameter), " to change; solve for ", name_of(speed));
    const auto bounds = options.bounds.find(parameter);
    scales_.emplace_back(
        start_, parameter, speed,
        bounds == options.bounds.end() ? std::array{-kInfinity, kInfinity} : bounds->second);
  }
  for (const Solver& solver : start.solvers) {
    for (const Route::Leg& leg : Route::of(solver).legs) {
      if (std::ranges::count(waves_, leg.medium->wave) == 0) waves_.push_back(leg.medium->wave);
    }
  }
  find_samples();
}

void Unknowns::find_samples() {
  const Layering& layering = Layering::of(start_);
  const auto add = [&](std::size_t n, const std::string& horizon, const Layering::Fields& fields) {
    const auto field = fields.find(parameters_[n]);
    if (field == fields.end()) return -1;
    samples_.push_back(
        {n, horizon, FieldReader(field->second, start_.grid(), "").copy(start_.grid())});
    return static_cast<int>(samples_.size()) - 1;
  };
  by_layer_.resize(layering.layers());
  for (std::size_t n = 0; n < parameters_.size(); ++n) {
    const int shared = add(n, "", Layering::shared_fields(start_));
    by_layer_[0].push_back(shared);
    for (int layer = 1; layer < layering.layers(); ++layer) {
      const Layering::Horizon& horizon = layering.horizons[layer - 1];
      const int own = add(n, horizon.name, horizon.fields);
      by_layer_[layer].push_back(own < 0 ? shared : own);
    }
  }
}

void Unknowns::keep_possible(int layer, Wave wave, Changes& changes) const {
  constexpr float kRetreat = 0.9F, kSafety = 1.01F;
  const Model model = Layering::layer_of(start_, layer);
  const Parameterization given = parameterization_of(model, wave);
  if (model.parameters().size() == 1) return;
  std::vector<std::pair<Parameter, FieldReader>> fields;
  for (const Parameter p : model.parameters()) fields.emplace_back(p, FieldReader(model, p));
  const auto columns = static_cast<int>(model.grid().axis(0).size),
             rows = static_cast<int>(model.grid().axis(1).size);
  parallel_for(static_cast<int>(model.grid().size()), threads_, [&](int node) {
    const auto possible_with = [&](float share) {
      Sample sample;
      for (const auto& [p, field] : fields)
        sample[p] = field(node % columns, node / columns % rows, node / columns / rows);
      for (std::size_t n = 0; n < parameters_.size(); ++n) {
        double& value = sample[parameters_[n]];
        if (samples_of(n, layer) >= 0)
          value = scales_[n].changed(value, share * changes[n][node]).value;
      }
      return sample[given.speed] > 0 && is_possible(given, sample);
    };
    if (possible_with(kSafety) || !possible_with(0)) return;
    float share = kRetreat;
    while (share > 0 && !possible_with(kSafety * share))
      share = share > 0.01 ? share * kRetreat : 0;
    for (std::vector<float>& change : changes) change[node] *= share;
  });
}

Unknowns::Rocks Unknowns::rocks_for(const Eigen::VectorXd& unknowns) const {
  Changes changes;
  for (std::size_t n = 0; n < parameters_.size(); ++n)
    changes.push_back(mesh_.spread(part(unknowns, n)));
  for (int layer = 0; layer < std::ssize(by_layer_); ++layer) {
    for (const Wave wave : waves_) keep_possible(layer, wave, changes);
  }
  Rocks rocks{start_, {}};
  for (const auto& [n, horizon, start] : samples_) {
    std::vector<float> values(start.size());
    std::vector<float>& slopes = rocks.slopes.emplace_back(start.size());
    for (std::size_t node = 0; node < start.size(); ++node) {
      const Scale::Value changed = scales_[n].changed(start[node], changes[n][node]);
      values[node] = static_cast<float>(changed.value);
      slopes[node] = static_cast<float>(changed.slope);
    }
    horizon.empty() ? rocks.model.set(parameters_[n], std::move(values))
                    : rocks.model.set(horizon, parameters_[n], std::move(values));
  }
  return rocks;
}

}  // namespace ngspm::detail

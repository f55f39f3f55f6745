// Occam's inversion: Gauss-Newton steps, each with the greatest weight on the roughness that still
// brings the misfit down to a target. The target falls until the picks are fitted to their errors.
#include <set>
#include <utility>

#include "appraisal.hpp"
#include "media/layering.hpp"
#include "median.hpp"
#include "phases/route.hpp"
#include "residuals.hpp"
#include "support/text.hpp"

namespace ngspm {
namespace detail {
namespace {

constexpr double kDefaultError = 0.02;  ///< of the median time
constexpr double kFirstWeight = 1000;   ///< times Equations::balance()
constexpr double kMostCooling = 4;      ///< the factor by which the weight may fall in a step
constexpr double kMostWeight = 1e7;     ///< times the balance; the change is then uniform
constexpr double kAim = 0.5;            ///< the share of chi that a step aims to leave
constexpr double kLongestStep = 0.7;    ///< in any unknown
constexpr double kKept = 0.6;           ///< the share of its promise that satisfies a step
constexpr double kFit = 1.03;           ///< the chi that counts as a fit
constexpr double kStall = 0.01;         ///< a smaller fall of chi is no progress
constexpr double kSettled = 0.02;       ///< a smaller change of the roughness is none
constexpr int kMostStalls = 3;

/// The chi up to which a stall is no failure, because errors are seldom known better than that.
constexpr double kNearFit = 1.1;

/// How to try a step: the restraint of Equations::solve(), and the share of the way.
struct Attempt {
  double restraint, share = 1;
};
constexpr std::array<Attempt, 7> kAttempts{{{0}, {2}, {8}, {32}, {128}, {2, 0.3}, {2, 0.1}}};

/// Adds the anisotropy that is solved for, where the start lacks it.
Model completed(Model start, const std::vector<Parameter>& parameters) {
  for (const Parameter parameter : parameters) {
    if (starts_at_zero(parameter) && !Layering::shared_fields(start).contains(parameter))
      start.set(parameter, 0.0);
  }
  return start;
}

double default_error(const Gathers& gathers) {
  std::vector<double> times;
  for (std::size_t n = 0; n < gathers.picks().size(); ++n) {
    if (gathers.uses(n)) times.push_back(gathers.picks()[n].time - gathers.picks()[n].origin_time);
  }
  return times.empty() ? 1 : kDefaultError * median(std::move(times));
}

/// The wave that the picks were said to be of, if that is one; the model is then that wave's.
Wave wave_of_all(const std::vector<Solver>& solvers) {
  std::set<Wave> waves;
  for (const Solver& solver : solvers) {
    for (const Route::Leg& leg : Route::of(solver).legs) waves.insert(leg.medium->wave);
  }
  return waves.size() == 1 ? *waves.begin() : Wave::automatic;
}

class Occam {
 public:
  Occam(const Model& start, const std::vector<Pick>& picks, const InversionOptions& options)
      : options_(options),
        gathers_(completed(start, options.parameters), picks, options),
        unknowns_(gathers_.take_first(), options),
        roughness_(unknowns_, options),
        errors_(gathers_.errors(default_error(gathers_))) {
    if (options.iterations < 0) fail("`iterations` is ", options.iterations, "; give 0 or more");
    if (options.method != Method::ngspm)
      fail("the paper's methods have no inversion; use the method ngspm");
    if (!options.checkerboard.empty())
      pattern_ = checkerboard_on(start.grid(), unknowns_.mesh(), options.checkerboard);
  }

  Inversion run() {
    Iterate now = options_.resume ? resumed(*options_.resume)
                                  : evaluate(Eigen::VectorXd::Zero(unknowns_.size()));
    gathers_.require_some(now.times);
    if (!options_.resume) report(now);
    for (;;) {
      const Jacobian jacobian(gathers_, now.prepared, unknowns_, now.rocks);
      const Equations equations(jacobian, roughness_, now.residuals.weights);
      if (!(equations.balance() > 0))
        fail("no ray of these picks depends on what is solved for; choose other parameters");
      if (weight_ == 0) weight_ = kFirstWeight * equations.balance();
      std::optional<Iterate> next;
      if (number_ < options_.iterations && stalls_ < kMostStalls) next = step(now, equations);
      if (!next) return conclude(now, equations);
      count_stall(now, *next);
      now = std::move(*next);
      ++number_;
      report(now);
    }
  }

 private:
  struct Iterate {
    Eigen::VectorXd unknowns;
    Unknowns::Rocks rocks;
    Prepared prepared;
    std::vector<double> times;
    Residuals residuals;
  };

  Iterate evaluate(Eigen::VectorXd unknowns) const {
    Unknowns::Rocks rocks = unknowns_.rocks_for(unknowns);
    Prepared prepared = gathers_.prepare(rocks.model);
    std::vector<double> times = gathers_.predict(prepared);
    Residuals residuals(gathers_, times, errors_, options_.robust);
    return {std::move(unknowns), std::move(rocks), std::move(prepared), std::move(times),
            std::move(residuals)};
  }

  /// The state is the unknowns, the count of stalls, and the optimism.
  Iteration describe(const Iterate& now) const {
    Iteration iteration{number_,
                        now.residuals.rms(),
                        now.residuals.chi(),
                        roughness_.typical_step(now.unknowns),
                        number_ > 0 ? weight_ : 0,
                        {now.unknowns.begin(), now.unknowns.end()}};
    iteration.state.insert(iteration.state.end(), {static_cast<double>(stalls_), optimism_});
    return iteration;
  }

  Iterate resumed(const Iteration& last) {
    if (std::ssize(last.state) != unknowns_.size() + 2)
      fail("the iteration to resume is of another inversion; pass the same start and choices");
    number_ = last.number;
    weight_ = last.weight;
    stalls_ = static_cast<int>(last.state[unknowns_.size()]);
    optimism_ = last.state.back();
    return evaluate(Eigen::VectorXd::Map(last.state.data(), unknowns_.size()));
  }

  void report(const Iterate& now) const {
    if (options_.report) options_.report(describe(now));
  }

  /// The smoothest solution of the linear problem that meets this step's target, by the secant
  /// method on the logarithms of chi and the weight. The flag says whether that target is the last.
  std::pair<Eigen::VectorXd, bool> aim(const Iterate& now, const Equations& equations,
                                       const Eigen::VectorXd& data) {
    const double target = std::max(kAim * now.residuals.chi(), 1 / optimism_),
                 least = std::min(weight_, kFirstWeight * equations.balance()) / kMostCooling,
                 most = kMostWeight * equations.balance();
    const bool last = target == 1 / optimism_;
    Eigen::VectorXd x = now.unknowns;
    double slope = 0.1, last_miss = 0, last_weight = 0;
    for (int attempt = 0;; ++attempt) {
      x = equations.solve(data, weight_, x);
      const double miss = std::log(now.residuals.chi_of(equations.misfit(data, x)) / target);
      if (attempt > 0) slope = std::max((miss - last_miss) / std::log(weight_ / last_weight), 0.01);
      const double next = std::clamp(weight_ * std::exp(std::clamp(-miss / slope, -3.0, 3.0)),
                                     least, std::max(least, most));
      const bool near = std::abs(miss) < (last ? 0.005 : 0.1);
      if (near || attempt == 4 || !(std::abs(std::log(next / weight_)) > 0.02))
        return {x, last && std::abs(miss) < 0.03};
      last_miss = miss;
      last_weight = std::exchange(weight_, next);
    }
  }

  /// A rough step opens short cuts for the rays, which the linear problem cannot foresee. So a step
  /// that falls short of its promise is tried smoother, and then shorter. Nothing if none lowers
  /// the objective.
  std::optional<Iterate> step(const Iterate& now, const Equations& equations) {
    const Eigen::VectorXd data = now.residuals.seconds + equations.jacobian().times(now.unknowns);
    const double old_weight = weight_;
    const auto [whole, aims_at_fit] = aim(now, equations, data);
    const auto objective = [&](const Iterate& of) {
      return now.residuals.misfit_of(of.residuals) + weight_ * roughness_.of(of.unknowns);
    };
    const double promise =
        objective(now) - equations.misfit(data, whole) - weight_ * roughness_.of(whole);
    std::optional<Iterate> best;
    for (const auto [restraint, share] : kAttempts) {
      const Eigen::VectorXd way =
          (restraint > 0 ? equations.solve(data, weight_, now.unknowns, {}, restraint) : whole) -
          now.unknowns;
      Iterate next = evaluate(
          now.unknowns + share * std::min(kLongestStep / way.lpNorm<Eigen::Infinity>(), 1.0) * way);
      const bool better = objective(next) < objective(best ? *best : now);
      if (better) best = std::move(next);
      if (best && (!better || objective(now) - objective(*best) > kKept * promise)) break;
    }
    if (!best) weight_ = old_weight;
    if (best && aims_at_fit) optimism_ = std::clamp(optimism_ * best->residuals.chi(), 0.9, 1.5);
    return best;
  }

  /// Until the picks are fitted, progress is a lower misfit. From then on the model has a few steps
  /// to settle at the smoothest fit.
  void count_stall(const Iterate& before, const Iterate& after) {
    const double old_chi = before.residuals.chi(), chi = after.residuals.chi(),
                 roughness = roughness_.typical_step(after.unknowns);
    if (chi > kFit) {
      stalls_ = chi > (1 - kStall) * old_chi ? stalls_ + 1 : 0;
    } else if (old_chi > kFit) {
      stalls_ = 0;
    } else {
      const bool settled =
          std::abs(roughness - roughness_.typical_step(before.unknowns)) <= kSettled * roughness;
      stalls_ = settled ? kMostStalls : stalls_ + 1;
    }
  }

  void warn(const std::string& words) const {
    if (options_.warning) options_.warning(words);
  }

  void warn_of_fit(const Inversion& found, const Residuals& residuals) const {
    const auto outliers = (residuals.shares.array() > 0 && residuals.shares.array() < 0.25).count();
    if (outliers > 0)
      warn(text(outliers, " picks are outliers, and had little weight; the residuals show which"));
    if (found.fits) return;
    const std::string misfit = text(
        "the residuals are ", brief(std::round(100 * found.last.chi) / 100), " times the errors");
    warn(number_ >= options_.iterations && stalls_ < kMostStalls
             ? text("the picks are not fitted yet: ", misfit, "; raise `iterations`")
             : text("the picks cannot be fitted: ", misfit,
                    ", and fall no further. The errors may be too small, some picks wrong (try "
                    "`robust`), the grid too coarse, or the rock other than what is solved for"));
  }

  Inversion conclude(const Iterate& now, const Equations& equations) const {
    Inversion found{now.rocks.model,
                    describe(now),
                    now.residuals.chi() <= kNearFit,
                    gathers_.conclude(now.times),
                    equations.jacobian().coverage(),
                    {},
                    {}};
    found.model.set_wave(wave_of_all(now.prepared.solvers));
    warn_of_fit(found, now.residuals);
    for (const std::string& doubt : doubts_about(unknowns_, equations, weight_)) warn(doubt);
    if (pattern_.size() == 0) return found;
    found.checkerboard = unknowns_.mesh().spread(pattern_);
    for (std::size_t n = 0; n < unknowns_.parameters().size(); ++n) {
      found.recovered[unknowns_.parameters()[n]] = unknowns_.mesh().spread(
          recover(pattern_, n, now.unknowns, unknowns_, equations, weight_));
    }
    return found;
  }

  const InversionOptions& options_;
  Gathers gathers_;
  Unknowns unknowns_;
  Roughness roughness_;
  std::vector<double> errors_;
  Eigen::VectorXd pattern_;
  int number_ = 0, stalls_ = 0;
  double weight_ = 0;
  double optimism_ = 1;  ///< the true chi of a fit, over that which the linear problem promises
};

}  // namespace
}  // namespace detail

Inversion invert(const Model& start, const std::vector<Pick>& picks,
                 const InversionOptions& options) {
  const auto is_shorter = [&](const Pick& pick) {
    return !(pick.time - pick.origin_time > *options.error);
  };
  if (options.error && !picks.empty() && std::ranges::all_of(picks, is_shorter))
    detail::fail("`error` ", *options.error,
                 " is longer than every traveltime, so any model would fit; give it in seconds");
  return detail::Occam(start, picks, options).run();
}

}  // namespace ngspm

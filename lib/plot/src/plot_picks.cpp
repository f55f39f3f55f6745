// Picks against their predictions.
#include <iomanip>

#include "figure.hpp"
#include "ground.hpp"
#include "pick_outputs.hpp"
#include "picture.hpp"

namespace ngspm {
namespace detail {
namespace {

/// In a section, the axis along which the receivers spread most; nothing elsewhere.
std::optional<int> axis_of_spread(const Layout& layout, const std::vector<Pick>& picks) {
  if (layout.kind != Grid::Kind::section) return std::nullopt;
  std::array<std::set<double>, 2> places;
  for (const Pick& pick : picks) {
    for (int a = 0; a < 2 && std::isfinite(pick.receiver[0]); ++a)
      places[a].insert(pick.receiver[a]);
  }
  return places[1].size() > 2 * places[0].size();
}

std::vector<Pick> picks_of(const Survey& survey, const std::string& source) {
  std::vector<Pick> picks = survey.picks;
  if (!source.empty())
    std::erase_if(picks, [&](const Pick& pick) { return pick.source_name != source; });
  if (picks.empty()) fail("no pick has the source '", source, "'; correct `source`");
  return picks;
}

Chart chart_of(const Layout& layout, const std::vector<Pick>& picks, const Prediction& prediction) {
  const std::optional<int> axis = axis_of_spread(layout, picks);
  std::map<std::pair<Point, std::string>, std::vector<Chart::Mark>> curves;
  double latest = 0, farthest = 0, sum = 0, count = 0;
  for (std::size_t n = 0; n < picks.size(); ++n) {
    if (!prediction.problems[n].empty()) continue;
    const Pick& pick = picks[n];
    const double distance = slant_distance(layout, pick.source, pick.receiver);
    curves[{pick.source, pick.phase}].push_back({axis ? pick.receiver[*axis] : distance,
                                                 pick.time - pick.origin_time,
                                                 prediction.times[n] - pick.origin_time});
    latest = std::max(latest, pick.time - pick.origin_time);
    farthest = std::max(farthest, distance);
    sum += std::pow(pick.time - prediction.times[n], 2);
    ++count;
  }
  if (count == 0) fail("none of the picks can be used, so there is nothing to draw; check them");
  const double per_second = latest < 1 ? 1000 : 1, per_x = axis || farthest < 1e4 ? 1 : 1e-3;
  Chart chart;
  chart.time_unit = latest < 1 ? "ms" : "s";
  chart.x_label =
      axis ? text("receiver's ", layout.axes[*axis].name, " (", layout.axes[*axis].units, ")")
           : text("distance (", per_x == 1 ? "m" : "km", ")");
  chart.title = text(count, " picks, rms residual ", std::setprecision(3),
                     per_second * std::sqrt(sum / count), " ", chart.time_unit);
  chart.joined = axis.has_value();
  for (auto& [shot, marks] : curves) {
    std::ranges::sort(marks, {}, &Chart::Mark::x);
    for (Chart::Mark& mark : marks)
      mark = {per_x * mark.x, per_second * mark.observed, per_second * mark.predicted};
    chart.curves.push_back(std::move(marks));
  }
  return chart;
}

}  // namespace
}  // namespace detail

void plot_picks(const Survey& survey, const std::string& picture, const PlotOptions& options,
                const PickOptions& solving) {
  using namespace detail;
  if (options.slice || !options.model.empty() || !options.rays.empty() || options.interval ||
      options.plain)
    fail("a picture of picks takes only `source`, `title` and `width`; leave the others out");
  const std::vector<Pick> picks = picks_of(survey, options.source);
  Chart chart =
      chart_of(layout_of(survey.model.grid()), picks, predict(survey.model, picks, solving));
  chart.title = options.title.value_or(chart.title);
  chart.width = options.width;
  write_picture(picture, options, protection_of(survey, {}).inputs, [&] { return draw(chart); });
}

}  // namespace ngspm

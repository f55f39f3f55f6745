// The adjoint against finite differences of whole solves, and against closed forms.
#include <ngspm/gradient.hpp>

#include "layered.hpp"
#include "media.hpp"

namespace ngspm::test {
namespace {

template <class Values>
double dot(const std::vector<double>& derivatives, const Values& values) {
  double sum = 0;
  for (std::size_t n = 0; n < derivatives.size(); ++n)
    sum += derivatives[n] == 0 ? 0 : derivatives[n] * values[n];
  return sum;
}

Formula bump_at(const Vec& centre, double width) {
  return [=](const Point& p) { return std::exp(-(vec(p) - centre).squaredNorm() / width / width); };
}

/// A weighted sum of one source's times.
struct Shot {
  Point source;
  std::vector<Point> receivers;
  std::function<Solver(const Model&)> prepare = [](const Model& model) { return Solver(model); };

  std::vector<double> weights() const {
    std::vector<double> all(receivers.size());
    for (std::size_t n = 0; n < all.size(); ++n) all[n] = 1 + 0.5 * std::sin(n);
    return all;
  }

  double sum(const Model& model, const Vec& move = Vec::Zero()) const {
    const Traveltimes times = prepare(model).solve(Source(point(vec(source) + move)));
    std::vector<double> found;
    for (const Point& receiver : receivers) found.push_back(times.at(receiver));
    return dot(weights(), found);
  }

  std::pair<Gradient, Direction> differentiate(const Model& model, int threads = 1) const {
    const Solver solver = prepare(model);
    Gradient gradient(model, solver, threads);
    const Direction by_source = gradient.add(solver.solve(Source(source)), receivers, weights());
    return {std::move(gradient), by_source};
  }

  /// `make` adds a change to a parameter.
  void check(const std::function<Model(const Formula&)>& make, Parameter parameter,
             const Formula& change, double percent) const {
    const auto times = [&](double factor) {
      return make([&](const Point& p) { return factor * change(p); });
    };
    const Model model = times(0);
    BOOST_CHECK_CLOSE(dot(differentiate(model).first.by(parameter), sampled(model.grid(), change)),
                      (sum(times(1)) - sum(times(-1))) / 2, percent);
  }
};

std::vector<Point> line(const Vec& from, const Vec& to, int count) {
  std::vector<Point> points(count);
  for (int n = 0; n < count; ++n) points[n] = point(from + (to - from) * n / (count - 1));
  return points;
}

Formula plus(const Formula& first, const Formula& second) {
  return [=](const Point& p) { return first(p) + second(p); };
}

Formula times(double size, const Formula& shape) {
  return [=](const Point& p) { return size * shape(p); };
}

const Formula kRising = [](const Point& p) { return 1500 + p[1]; };

Shot shot_across(const Medium& medium, int dimensions) {
  const double deep = dimensions == 3 ? 1 : 0;
  return {{1030, 1210, 2000 * deep},
          line({8700, 4400, 7000 * deep}, {7100, 8300, 5000 * deep}, 9),
          [&medium](const Model& model) { return Solver(model, medium.wave); }};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(gradients)

BOOST_AUTO_TEST_CASE(every_parameter_of_every_medium_matches_finite_differences) {
  for (const int dimensions : {2, 3}) {
    for (const Medium& medium : all_media(dimensions)) {
      if (medium.name == "function") continue;
      const Grid grid = box_for(medium, dimensions, dimensions == 2 ? 81 : 25);
      const Model model =
          medium.model(grid, [&](const Point& p) { return 1 + 1e-4 * p[dimensions - 1]; });
      const Shot shot = shot_across(medium, dimensions);
      const Gradient gradient = shot.differentiate(model).first;
      const double whole = shot.sum(model);
      const std::vector<float> bump =
          sampled(grid, bump_at({5000, 4500, dimensions == 3 ? 4000.0 : 0}, 5000));
      for (const Parameter parameter : model.parameters()) {
        const auto sum_with = [&](double amount) {
          std::vector<float> values = model.values(parameter);
          for (std::size_t n = 0; n < values.size(); ++n) values[n] += float(amount) * bump[n];
          return shot.sum(Model(model).set(parameter, values));
        };
        const double step = step_for(model, parameter), change = sum_with(step) - sum_with(-step);
        const bool free = refuses([&] { gradient.by(parameter); }, {"do not depend"});
        BOOST_TEST_INFO(name_of(parameter) << " of " << medium.name << " in " << dimensions << "D");
        // A step in the speed changes the sum by about 1%. A cell is 4% of the volume's side.
        BOOST_TEST(std::abs((free ? 0 : 2 * step * dot(gradient.by(parameter), bump)) - change) <
                   0.03 * std::abs(change) + (dimensions == 2 ? 2e-4 : 1e-3) * whole);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(moving_the_source_matches_finite_differences) {
  for (const int dimensions : {2, 3}) {
    for (const Medium& medium : all_media(dimensions)) {
      if (medium.name == "function") continue;
      const Model model =
          medium.model(box_for(medium, dimensions, dimensions == 2 ? 81 : 41),
                       [&](const Point& p) { return 1 + 1e-4 * p[dimensions - 1]; });
      const Shot shot = shot_across(medium, dimensions);
      const Vec found = vec(shot.differentiate(model).second);
      Vec expected = Vec::Zero();
      for (int a = 0; a < dimensions; ++a) {
        expected[a == 1 && dimensions == 2 && !medium.on_map ? 2 : a] =
            (shot.sum(model, 50 * Vec::Unit(a)) - shot.sum(model, -50 * Vec::Unit(a))) / 100;
      }
      BOOST_TEST_INFO(medium.name << " in " << dimensions << "D");
      BOOST_TEST((found - expected).norm() / expected.norm() <
                 (medium.name == kShale.name ? 0.05 : 0.035));
    }
  }
}

/// The weights spread as they flow, which is an error of the first order in the cell's size.
BOOST_AUTO_TEST_CASE(derivatives_converge_to_those_of_a_uniform_rock) {
  const Shot shot{{1030, 1210, 0}, {{8700, 4400, 0}}};
  const Vec path = vec(shot.receivers[0]) - vec(shot.source);
  const auto exact = [&](double dip, const Vec& move) {
    return elliptic_time(path - move, 2000, 1.5, axis_of(2, dip));
  };
  const double by_tilt = (exact(30.01, Vec::Zero()) - exact(29.99, Vec::Zero())) / 0.02;
  std::vector<double> errors;
  for (const std::size_t nodes : {51, 401}) {
    const auto [gradient, by_source] = shot.differentiate(elliptic(box(2, nodes), 2000.0, 1.5, 30));
    errors.push_back(
        std::abs(dot(gradient.by(tilt), std::vector(nodes * nodes, 1.0)) / by_tilt - 1));
    BOOST_CHECK_CLOSE(by_source[0], (exact(30, {1, 0, 0}) - exact(30, {-1, 0, 0})) / 2, 1.5);
    BOOST_CHECK_CLOSE(by_source[2], (exact(30, {0, 1, 0}) - exact(30, {0, -1, 0})) / 2, 1.5);
  }
  BOOST_TEST(errors[1] < errors[0] / 3);
  BOOST_TEST(errors[1] < 0.01);
}

/// Times grow in proportion to the slownesses, whatever the medium and however rough.
BOOST_AUTO_TEST_CASE(slownesses_times_derivatives_add_up_to_the_times) {
  for (const int dimensions : {2, 3}) {
    const Grid grid = box(dimensions, dimensions == 2 ? 101 : 31);
    for (const double ratio : {1.0, 1.3, 4.0}) {
      std::vector<float> speeds = noise(grid, 3, 2000, 4000);
      for (std::size_t n = 0; n < speeds.size(); ++n) {
        if (std::abs(grid.node(n)[0] - 5000) < 400 && grid.node(n)[1] < 7000) speeds[n] = kBarrier;
      }
      const Model model = elliptic(grid, speeds, ratio, 30);
      const Shot shot{shot_across({}, dimensions).source, shot_across({}, dimensions).receivers};
      BOOST_CHECK_CLOSE(-dot(shot.differentiate(model).first.by(vp), speeds), shot.sum(model), 0.1);
    }
  }
}

BOOST_AUTO_TEST_CASE(weights_on_the_whole_field_are_weights_at_its_nodes) {
  const Grid grid = section(25, 25);
  const Formula weight = bump_at({2000, 600, 0}, 500), change = bump_at({1200, 400, 0}, 400);
  const auto model_with = [&](double size) {
    return isotropic(grid, plus(kRising, times(size, change)));
  };
  const std::vector<float> weights = sampled(grid, weight);
  for (const Source& source : {Source(310, 120), Source::lines({{{100, 0}, {300, 900}}})}) {
    const auto sum = [&](double size) {
      return dot({weights.begin(), weights.end()}, solve(model_with(size), source).values());
    };
    const Model model = model_with(0);
    const Solver solver(model);
    Gradient gradient(model, solver);
    gradient.add(solver.solve(source), weights);
    BOOST_CHECK_CLOSE(dot(gradient.by(velocity), sampled(grid, change)), (sum(10) - sum(-10)) / 20,
                      2);
  }
}

BOOST_AUTO_TEST_CASE(it_follows_the_ground_and_flat_cells) {
  const Formula hills = [](const Point& p) { return 150 + 100 * std::sin(p[0] / 300); };
  for (const Grid& grid : {section(20, 20), section(60, 5)}) {
    Shot shot{{310, hills({310}), 0}, line({400, 0, 0}, {2900, 0, 0}, 26)};
    for (Point& receiver : shot.receivers) receiver[1] = hills(receiver);
    const auto make = [&](const Formula& change) {
      return isotropic(grid, plus(kRising, change)).set_ground(surface_on(grid, hills));
    };
    for (const Vec& centre : {Vec(1400, 300, 0), Vec(310, 230, 0), Vec(2400, 200, 0)})
      shot.check(make, velocity, times(10, bump_at(centre, 400)), 3);
  }
}

BOOST_AUTO_TEST_CASE(it_follows_head_waves_reflections_and_conversions) {
  const Grid grid = section(20, 20);
  const auto make = [&](const Formula& p, const Formula& s) {
    return Model(grid)
        .set(vp, sampled(grid, plus(kRising, p)))
        .set(vs, sampled(grid, plus(times(0.5, kRising), s)))
        .add_horizon("moho", surface_on(grid, [](const Point& at) { return 410 + 0.07 * at[0]; }))
        .set("moho", vp, sampled(grid, plus(times(2, kRising), p)));
  };
  const Formula none = times(0, kRising), change = times(10, bump_at({1500, 400, 0}, 600));
  for (const std::string code : {"P", "PmP", "PmS"}) {
    const Shot shot{{310, 55, 0},
                    line({900, 0, 0}, {code == "P" ? 2900.0 : 1900, 0, 0}, 11),
                    [&](const Model& model) { return Solver(model, Phase(code)); }};
    BOOST_TEST_CONTEXT(code) {
      shot.check([&](const Formula& p) { return make(p, none); }, vp, change, 2);
      if (code == "PmS") shot.check([&](const Formula& s) { return make(none, s); }, vs, change, 2);
      const Model model = make(none, none);
      BOOST_CHECK_CLOSE(shot.differentiate(model).second[0],
                        (shot.sum(model, {5, 0, 0}) - shot.sum(model, {-5, 0, 0})) / 10, 2);
    }
  }
}

BOOST_AUTO_TEST_CASE(it_crosses_the_date_line_and_a_pole) {
  const Grid globe = Grid::map({180, -180, 2}, {91, -90, 2}).on_earth({6371, 0});
  const auto make = [&](const Formula& change) {
    return isotropic(globe, [&](const Point& p) { return 4 + change(p); });
  };
  const Formula change = [](const Point& p) { return 0.02 * std::sin(p[1] * kDegree); };
  Shot{{150, 40, 0}, line({-150, 10, 0}, {-120, 50, 0}, 9)}.check(make, velocity, change, 1);
  Shot{{20, 60, 0}, line({-170, 50, 0}, {-150, 50, 0}, 9)}.check(make, velocity, change, 1);
}

BOOST_AUTO_TEST_CASE(any_thread_count_gives_the_same_gradient) {
  const Grid grid = box(3, 45);
  const Model model = elliptic(grid, noise(grid, 1, 2000, 2500), 1.2, 30);
  const Shot shot{{1030, 1210, 2000}, line({9000, 500, 9000}, {500, 9000, 500}, 50)};
  const auto one = shot.differentiate(model, 1), three = shot.differentiate(model, 3);
  BOOST_TEST((one.first.by(tilt) == three.first.by(tilt)));
  BOOST_TEST((one.second == three.second));
  BOOST_TEST(std::ranges::max(one.first.by(tilt)) > 0);
}

BOOST_AUTO_TEST_CASE(what_has_no_gradient_is_refused) {
  const Model model = isotropic(box(2, 21), kRising);
  const Solver solver(model);
  const Traveltimes own = solver.solve({0, 0});
  Gradient gradient(model, solver);
  BOOST_TEST(refuses([&] { gradient.add(own, {{1, 1}}, {1, 2}); }, {"1 points and 2 weights"}));
  BOOST_TEST(refuses([&] { gradient.add(own, {{1, 1}}, {kBarrier}); }, {"not finite"}));
  BOOST_TEST(refuses([&] { gradient.add(own, {{-1e4, 1}}, {1}); }, {"outside"}));
  BOOST_TEST(refuses([&] { gradient.add(solve(model, {0, 0}), 1.0); }, {"another solver"}));
  BOOST_TEST(refuses(
      [&] {
        gradient.add(solver.solve({0, 0}, {Method::classic}), 1.0);
      },
      {"paper"}));
  BOOST_TEST(refuses([&] { gradient.by(epsilon); }, {"epsilon", "velocity"}));
  BOOST_TEST(std::ranges::count(gradient.by(velocity), 0.0) == 21 * 21);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

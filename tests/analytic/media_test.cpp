// Every medium against rays shot through its own phase speeds: uniform, and with a gradient.
#include "media.hpp"

namespace ngspm::test {
namespace {

// Thomsen (1986), table 1.
constexpr std::array kRocks{kShale,
                            kSandstone,
                            Rock{"Taylor sandstone", 3368, 1829, 0.110, -0.035, 0.255},
                            Rock{"Mesaverde mudshale", 4529, 2703, 0.034, 0.211, 0.046},
                            Rock{"Mesaverde clayshale", 3928, 2055, 0.334, 0.730, 0.575},
                            Rock{"Dog Creek shale", 1875, 826, 0.225, 0.100, 0.345},
                            Rock{"Muscovite", 4420, 2091, 1.12, -0.235, 2.28},
                            Rock{"Quartz", 6096, 4481, -0.096, 0.273, -0.159},
                            Rock{"Calcite", 5334, 3353, 0.369, 0.579, 0.169},
                            Rock{"Biotite", 4054, 1341, 1.222, -0.388, 6.12},
                            Rock{"Apatite", 6340, 4389, 0.097, 0.586, 0.079},
                            Rock{"Gypsum-weathered material", 1911, 795, 1.161, -0.140, 2.781}};

/// The mean and the largest error, in the time that the source's wave takes over a kilometre.
std::pair<double, double> errors(const Medium& medium, int dimensions, std::size_t nodes,
                                 double rate) {
  const Grid grid = box_for(medium, dimensions, nodes);
  const Vec source = dimensions == 2 ? Vec(5031, 3017, 0) : Vec(5031, 4873, 3017);
  const Model model =
      medium.model(grid, [&](const Point& p) { return 1 + rate * p[dimensions - 1]; });
  const Traveltimes times = Solver(model, medium.wave).solve(Source(point(source)));
  const std::vector<Arrival> arrivals = shoot_fan(medium.hamiltonian, dimensions, source, rate);
  const double unit = 1000 / medium.hamiltonian(Vec::UnitX());
  double sum = 0, weights = 0, largest = 0;
  for (const Arrival& arrival : arrivals) {
    const double error = std::abs(times.at(point(arrival.place)) - arrival.time) / unit;
    // A fan crowds at its source; this weight makes the mean one over the area or the volume.
    const double weight = std::pow(arrival.time, dimensions - 1);
    sum += weight * error;
    weights += weight;
    largest = std::max(largest, error);
  }
  return {sum / weights, std::isnan(sum) ? sum : largest};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(media)

BOOST_AUTO_TEST_CASE(uniform_media_are_all_but_exact) {
  for (const int dimensions : {2, 3}) {
    for (const Medium& medium : all_media(dimensions)) {
      BOOST_TEST_INFO(medium.name << " in " << dimensions << "D");
      BOOST_TEST(errors(medium, dimensions, dimensions == 2 ? 81 : 21, 0).second < 2e-4);
    }
  }
}

BOOST_AUTO_TEST_CASE(gradients_converge_at_second_order) {
  for (const int dimensions : {2, 3}) {
    for (const Medium& medium : all_media(dimensions)) {
      BOOST_TEST_INFO_SCOPE(medium.name << " in " << dimensions << "D");
      const std::size_t cells = dimensions == 2 ? 50 : 20;
      const auto coarse = errors(medium, dimensions, cells + 1, 3e-4),
                 fine = errors(medium, dimensions, 4 * cells + 1, 3e-4);
      const double order = std::log2(coarse.first / fine.first) / 2;
      BOOST_TEST_MESSAGE(medium.name << " in " << dimensions << "D: order " << order);
      BOOST_TEST(order >= 1.9);
      BOOST_TEST(fine.second < (dimensions == 2 ? 2e-4 : 2e-3));
    }
  }
}

BOOST_AUTO_TEST_CASE(thomsens_rocks_at_any_tilt) {
  for (const Rock& rock : kRocks) {
    for (const double dip : {0.0, 22.0, 45.0, 90.0, -63.0}) {
      BOOST_TEST_INFO_SCOPE(rock.name << " at " << dip);
      BOOST_TEST(errors(thomsen(rock, Wave::qP, 2, dip), 2, 101, 0).second < 5e-4);
      BOOST_TEST(errors(thomsen(rock, Wave::qSH, 2, dip), 2, 101, 0).second < 1e-4);
    }
    BOOST_TEST_INFO(rock.name);
    BOOST_TEST(errors(thomsen(rock, Wave::qP, 3, 37), 3, 31, 0).second < 2e-3);
  }
}

BOOST_AUTO_TEST_CASE(a_map_takes_an_axis_at_any_tilt) {
  for (const double dip : {0.0, 40.0, 90.0}) {
    for (const Wave wave : {Wave::qP, Wave::qSH}) {
      Medium medium = thomsen(kShale, wave, 3, dip);
      medium.on_map = true;
      BOOST_TEST_INFO(dip);
      BOOST_TEST(errors(medium, 2, 61, 0).second < 2e-4);
    }
  }
}

BOOST_AUTO_TEST_CASE(radial_shear_waves_split) {
  const Model model = radial(2).model(box(2, 21), [](const Point&) { return 1; });
  for (const auto& [wave, level_speed] : {std::pair{Wave::qSV, 4400.0}, {Wave::qSH, 4610.0}}) {
    const Traveltimes times = Solver(model, wave).solve({0, 0});
    BOOST_CHECK_CLOSE(times.at({1e4, 0}), 1e4 / level_speed, 1e-3);
    BOOST_CHECK_CLOSE(times.at({0, 1e4}), 1e4 / 4400, 1e-3);
  }
  BOOST_TEST(refuses([&] { Solver(model, Wave::S); }, {"qSV", "qSH"}));
}

BOOST_AUTO_TEST_CASE(a_folded_qsv_front_is_refused_with_its_place) {
  const Grid grid = box(2, 11);
  Model model = kShale.model(
      grid, [](const Point&) { return 1; }, 0);
  model.set(delta, sampled(grid, [](const Point& p) {
              return p[0] == 3000 && p[1] == 7000 ? -0.22 : 0.19;
            }));
  BOOST_TEST(refuses([&] { Solver(model, Wave::qSV); }, {"x=3000, z=7000", "not convex", "folds"}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

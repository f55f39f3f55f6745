// Reflected, converted and distant arrivals.
#include <ngspm/sensitivity.hpp>

#include "layered.hpp"

namespace ngspm::test {
namespace {

Traveltimes arrival(const Model& model, const char* code, const Source& source) {
  return Solver(model, Phase(code)).solve(source);
}

/// In km: 30 km of crust over a mantle, both uniform.
Model crust() {
  Model model = Model(section(1, 1, 300, 60)).set(vp, 6).set(vs, 3.5).add_horizon("moho", {30.4});
  return model.set("moho", vp, 8).set("moho", vs, 4.6);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(phases)

BOOST_AUTO_TEST_CASE(reflections_and_conversions_from_folds_keep_to_fermat) {
  const auto folds = [](const Point& p) { return 600 + 100 * std::sin(p[0] / 400); };
  const Grid grid = section(20, 20);
  const Model model = Model(grid)
                          .set(vp, 2000)
                          .set(vs, 1100)
                          .add_horizon("base", surface_on(grid, folds))
                          .set("base", vp, 4000);
  const Vec source(1300, 7, 0);
  for (const auto& [code, first, second] : {std::tuple("P,reflect=base,P", 2000, 2000),
                                            {"P,reflect=base,S", 2000, 1100},
                                            {"S,reflect=base,P", 1100, 2000}}) {
    const Traveltimes times = arrival(model, code, Source(point(source)));
    for (int n = 0; n < 12; ++n) {
      const Vec receiver(650 + 110 * n, 3 * n, 0);
      const Ray ray = checked_ray(times, receiver, 3e-3);
      BOOST_TEST(std::abs(ray.time -
                          fermat(folds, source, receiver, uniform(first), uniform(second))) < 6e-5);
      const auto turn = std::ranges::find(ray.pieces, 1, &Ray::Piece::leg) - ray.pieces.begin();
      BOOST_TEST(std::abs(ray.path[turn][1] - folds(ray.path[turn])) < 0.1);
    }
    BOOST_TEST(std::isnan(times.at({1300, 900})));
    BOOST_TEST(times.unreached() == 0);
  }
}

BOOST_AUTO_TEST_CASE(the_crustal_names_are_their_closed_forms) {
  const Model model = crust();
  const Source source(0, 10);
  BOOST_CHECK_CLOSE(arrival(model, "Pg", source).at({250, 0}), std::hypot(250, 10) / 6, 1e-3);
  BOOST_CHECK_CLOSE(arrival(model, "SmS", source).at({250, 0}), std::hypot(250, 50.8) / 3.5, 1e-3);
  const Traveltimes pn = arrival(model, "Pn", source);
  for (const double x : {70, 250})  // the first is before Pn overtakes Pg
    BOOST_CHECK_CLOSE(checked_ray(pn, {x, 0, 0}, 1e-4).time,
                      x / 8 + 50.8 * std::sqrt(1.0 / 36 - 1.0 / 64), 1e-3);
  BOOST_TEST(std::isnan(pn.at({50, 0})));  // the critical distance is 57.6
  BOOST_TEST(std::isnan(pn.values()[50]));
  BOOST_CHECK_CLOSE(pn.at({0, 50}), 20.4 / 6 + 19.6 / 8, 1e-3);
  BOOST_TEST(std::isnan(arrival(model, "PmP", {0, 40}).at({50, 0})));
  BOOST_CHECK_CLOSE(arrival(model, "Pn", {0, 40}).at({0, 0}), 30.4 / 6 + 9.6 / 8, 1e-3);
}

BOOST_AUTO_TEST_CASE(a_depth_phase_comes_from_the_image_above_the_ground) {
  const Model model = Model(section(20, 20)).set(vp, 2000).set(vs, 1000);
  const Traveltimes times = arrival(model, "pP", {500, 310});
  const Ray ray = checked_ray(times, {2000, 1000, 0}, 1e-4);
  BOOST_CHECK_CLOSE(ray.time, std::hypot(1500, 1310) / 2000, 1e-3);
  BOOST_TEST(ray.takeoff[2] < 0);
  BOOST_CHECK_CLOSE(arrival(model, "sP", {500, 310}).at({500, 1000}), 0.31 + 0.5, 1e-3);
}

BOOST_AUTO_TEST_CASE(water_carries_p_and_its_multiples_but_no_s) {
  Model model = Model(section(20, 20)).set(vp, 1500).set(vs, 0).add_horizon("seafloor", {307});
  model.set("seafloor", vp, 3000).set("seafloor", vs, 1400);
  BOOST_CHECK_CLOSE(arrival(model, "P,cross=seafloor,S", {900, 10}).at({900, 1007}),
                    297.0 / 1500 + 0.5, 1e-3);
  const Traveltimes multiple = arrival(model, "P,reflect=seafloor,P,reflect=ground,P", {900, 10});
  BOOST_CHECK_CLOSE(checked_ray(multiple, {1500, 200, 0}, 1e-4).time, std::hypot(600, 804) / 1500,
                    1e-3);
  const Traveltimes shear = arrival(model, "S", {900, 307});
  BOOST_CHECK_CLOSE(shear.at({2300, 307}), 1, 1e-3);
  BOOST_TEST(std::isnan(shear.at({900, 200})));
}

BOOST_AUTO_TEST_CASE(each_leg_has_its_own_waves_sensitivity) {
  const Model model = crust();
  const Solver solver(model, Phase("PmS"));
  const std::vector<Ray> rays{solver.solve({100, 10}).ray_to({100, 0})};
  BOOST_CHECK_CLOSE(sensitivity(model, solver, rays, vp).sum(), -20.4 / 36, 0.01);
  BOOST_CHECK_CLOSE(sensitivity(model, solver, rays, vs).sum(), -30.4 / 3.5 / 3.5, 0.01);
}

/// The Earth is uniform, so the wave comes along a chord. A slow slab then delays it.
BOOST_AUTO_TEST_CASE(a_distant_wave_enters_by_the_faces) {
  const Model earth =
      Model(Grid::section({361, 0, 0.25}, {151, 0, 20}).on_earth({6371, 0})).set(vp, 8);
  const Grid grid = Grid::volume({21, 8, 0.2}, {21, 43, 0.2}, {31, 0, 10}).on_earth({6371, 0});
  const auto place = [](const Point& p) -> Vec {
    const double lon = p[0] * kDegree, lat = p[1] * kDegree;
    return (6371 - p[2]) *
           Vec(std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat));
  };
  Model model = Model(grid).set(vp, 8).set_outside(earth);
  const Point source{-30, 5, 100};
  const Traveltimes times = solve(model, Source(source).delayed(7));
  BOOST_TEST(largest_error(times, [&](const Point& p) {
               return 7 + (place(p) - place(source)).norm() / 8;
             }) < 0.01);
  const Ray ray = times.ray_to({10, 45, 0});
  BOOST_CHECK_CLOSE(ray.path_time, ray.time, 0.01);
  const double across = 8 * std::hypot(ray.slowness[0], ray.slowness[1]);
  model.add_horizon("top", {5}).add_horizon("base", {15}).set("top", vp, 6);
  const double delay =
      10 * (std::sqrt(1.0 / 36 - across * across / 64) - std::sqrt(1 - across * across) / 8);
  BOOST_CHECK_CLOSE(solve(model, Source(source).delayed(7)).at({10, 45, 0}) - ray.time, delay, 2);
}

BOOST_AUTO_TEST_CASE(impossible_codes_are_named) {
  for (const char* code : {"PKIKP", "", "P,reflect=moho", "P,bounce=moho,P", "P,cross=ground,P",
                           "P,reflect=moho,P,reflect=moho,P", "P,reflect=moho,X"})
    BOOST_TEST(refuses([&] { Phase{code}; }, {"the arrival", code}));
  BOOST_TEST(refuses([] { Solver(crust(), Phase("PcP")); }, {"PcP", "'cmb'", "moho"}));
  BOOST_TEST(
      refuses([] { Solver(crust(), Phase("P,reflect=ground,P,cross=moho,P,reflect=ground,P")); },
              {"side away"}));
  BOOST_TEST(refuses([] { Solver(Model(section(20, 20)).set(velocity, 2000), Phase("sP")); },
                     {"sP", "one speed"}));
  BOOST_TEST(refuses(
      [] {
        Solver(crust(), Phase("PmP")).solve({0, 0}, {.method = Method::oum});
      },
      {"first arrivals"}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace ngspm::test

// Every medium against rays shot through its own phase speeds: uniform, and with a gradient.
#include "theory.hpp"

namespace ngspm::test {
namespace {

constexpr Rock kShale{"Green River shale", 3292, 1768, 0.195, -0.220, 0.180};
constexpr Rock kSandstone{"Mesaverde immature sandstone", 4099, 2346, 0.077, 0.010, 0.066};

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

struct Medium {
  std::string name;
  Hamiltonian hamiltonian;
  std::function<Model(const Grid&, const Formula& scale)> model;
  Wave wave = Wave::automatic;
  bool on_map = false;  ///< in 2D
};

Field scaled(const Grid& grid, const Formula& scale, double value, double power = 1) {
  return sampled(grid, [&](const Point& p) { return value * std::pow(scale(p), power); });
}

Medium thomsen(const Rock& rock, Wave wave, int dimensions, double dip = 30) {
  return {rock.name, rock.hamiltonian(wave, axis_of(dimensions, dip)),
          [=](const Grid& grid, const Formula& scale) { return rock.model(grid, scale, dip); },
          wave};
}

/// The Voigt matrix of Love's A, C, L, N and F.
Voigt hexagonal(double a, double c, double l, double n, double f) {
  Voigt m = Voigt::Zero();
  m.diagonal() << a, a, c, l, l, n;
  m(0, 1) = m(1, 0) = a - 2 * n;
  m(0, 2) = m(2, 0) = m(1, 2) = m(2, 1) = f;
  return m;
}

/// A section's second axis is the rock's third.
Eigen::Matrix3d upright(int dimensions) {
  Eigen::Matrix3d axes = Eigen::Matrix3d::Identity();
  if (dimensions == 2) axes.row(1).swap(axes.row(2));
  return axes;
}

Medium radial(int dimensions) {
  const double a = 8190.0 * 8190, l = 4400.0 * 4400;  // about PREM's upper mantle
  return {"radial",
          christoffel(hexagonal(a, 8020.0 * 8020, l, 4610.0 * 4610, 0.9 * (a - 2 * l)),
                      upright(dimensions)),
          [](const Grid& g, const Formula& s) {
            return Model(g)
                .set(vpv, scaled(g, s, 8020))
                .set(vph, scaled(g, s, 8190))
                .set(vsv, scaled(g, s, 4400))
                .set(vsh, scaled(g, s, 4610))
                .set(eta, 0.9);
          }};
}

Medium metric(int dimensions) {
  Eigen::Matrix3d m;
  m << 4, 1, -1, 1, 2, 0.5, -1, 0.5, 1;
  m *= 1e-7;
  if (dimensions == 2) m.row(2) = m.col(2) = Vec::UnitZ();
  return {"metric",
          [inverse = m.inverse().eval()](const Vec& p) { return std::sqrt(p.dot(inverse * p)); },
          [m](const Grid& g, const Formula& s) {
            Model model(g);
            const std::array names{m_xx, m_xy, m_xz, m_yy, m_yz, m_zz};
            for (int i = 0, n = 0; i < 3; ++i) {
              for (int j = i; j < 3; ++j) model.set(names[n++], scaled(g, s, m(i, j), -2));
            }
            return model;
          },
          Wave::automatic, true};
}

Medium azimuthal(bool with_coefficients) {
  const double four = with_coefficients ? 0.02 : 0;
  return {"azimuthal",
          [four](const Vec& p) {
            const double psi = std::atan2(p[0], p[1]),
                         level = p.head<2>().squaredNorm() / p.squaredNorm();
            return 3500 * p.norm() *
                   (1 + 0.1 * level * std::cos(2 * (psi - 70 * kDegree)) +
                    four * level * level * (std::cos(4 * psi) - std::sin(4 * psi)));
          },
          [=](const Grid& g, const Formula& s) {
            Model model = Model(g).set(velocity, scaled(g, s, 3500));
            if (!with_coefficients) return model.set(anisotropy, 0.1).set(fast_azimuth, 70);
            model.set(cos2psi, scaled(g, s, 350 * std::cos(140 * kDegree)))
                .set(sin2psi, scaled(g, s, 350 * std::sin(140 * kDegree)));
            return model.set(cos4psi, scaled(g, s, 3500 * four))
                .set(sin4psi, scaled(g, s, -3500 * four));
          },
          Wave::automatic, true};
}

/// Schoenberg and Helbig's (1997) orthorhombic model, in (km/s)^2.
Voigt fractured_shale() {
  Voigt c = Voigt::Zero();
  c.diagonal() << 9, 9.84, 5.9375, 2, 1.6, 2.182;
  c(0, 1) = c(1, 0) = 3.6;
  c(0, 2) = c(2, 0) = 2.25;
  c(1, 2) = c(2, 1) = 2.4;
  return 1e6 * c;
}

Medium triclinic(int dimensions) {
  Voigt c = fractured_shale();
  for (int i = 0; i < 6; ++i) {
    for (int j = std::max(i + 1, 3); j < 6; ++j) c(i, j) = c(j, i) = 1e5 * std::sin(3 * i + j);
  }
  return {"triclinic", christoffel(c, upright(dimensions)), [c](const Grid& g, const Formula& s) {
            Model model = Model(g).set(density, 2500);
            for (int i = 0; i < 6; ++i) {
              for (int j = i; j < 6; ++j)
                model.set(parameter_named("c" + std::to_string(10 * i + j + 11)),
                          scaled(g, s, 2500 * c(i, j), 2));
            }
            return model;
          }};
}

/// The same model by the definitions of Tsvankin (1997), rolled by 20 degrees and then tilted.
Medium tsvankin(int dimensions) {
  const Voigt c = fractured_shale();
  const Vec third = axis_of(dimensions, 30);
  const Vec level =
      dimensions == 2 ? Vec::UnitZ() : Vec(std::cos(50 * kDegree), -std::sin(50 * kDegree), 0);
  const Vec first = dimensions == 2 ? Vec(third[1], -third[0], 0) : level,
            second = dimensions == 2 ? level : Vec(third.cross(first));
  Eigen::Matrix3d axes;
  const double turn = 20 * kDegree;
  axes << std::cos(turn) * first - std::sin(turn) * second,
      std::sin(turn) * first + std::cos(turn) * second, third;
  return {
      "Tsvankin", christoffel(c, axes), [c](const Grid& g, const Formula& s) {
        const auto thomsen_delta = [](double off, double normal, double shear) {
          return (std::pow(off + shear, 2) - std::pow(normal - shear, 2)) /
                 (2 * normal * (normal - shear));
        };
        Model model = Model(g)
                          .set(vp, scaled(g, s, std::sqrt(c(2, 2))))
                          .set(vs, scaled(g, s, std::sqrt(c(4, 4))));
        model.set(epsilon1, (c(1, 1) / c(2, 2) - 1) / 2).set(epsilon2, (c(0, 0) / c(2, 2) - 1) / 2);
        model.set(gamma1, (c(5, 5) / c(4, 4) - 1) / 2).set(gamma2, (c(5, 5) / c(3, 3) - 1) / 2);
        model.set(delta1, thomsen_delta(c(1, 2), c(2, 2), c(3, 3)))
            .set(delta2, thomsen_delta(c(0, 2), c(2, 2), c(4, 4)));
        return model.set(delta3, thomsen_delta(c(0, 1), c(0, 0), c(5, 5)))
            .set(tilt, 30)
            .set(azimuth, 50)
            .set(roll, 20);
      }};
}

/// An elliptic medium that drifts, so that no speed equals the one back.
Medium own_function(int dimensions) {
  const Vec drift(300, 200, 0), axis = axis_of(dimensions, 30);
  return {"function",
          [=](const Vec& p) {
            return 2000 * std::sqrt(2.25 * p.squaredNorm() - 1.25 * std::pow(p.dot(axis), 2)) +
                   p.dot(drift);
          },
          [=](const Grid& grid, const Formula& scale) {
            return Model(grid, [=](const Point& p, const Direction& towards) {
              const Vec d = dimensions == 2 ? Vec(towards[0], towards[2], 0) : vec(towards);
              const auto product = [&](const Vec& u, const Vec& v) {
                return (u.dot(v) + 1.25 * u.dot(axis) * v.dot(axis)) / (2.25 * 2000 * 2000);
              };
              const double dd = product(d, d), dw = product(d, drift);
              return scale(p) * (dw + std::sqrt(dw * dw + dd * (1 - product(drift, drift)))) / dd;
            });
          }};
}

Medium alkhalifah(int dimensions) {
  const Rock acoustic{"eta and vnmo", 2000, 0, 0.05 + 0.15 * 1.1, 0.05, 0};
  return {acoustic.name, acoustic.hamiltonian(Wave::qP, axis_of(dimensions, 0)),
          [](const Grid& g, const Formula& s) {
            return Model(g)
                .set(vp, scaled(g, s, 2000))
                .set(vnmo, scaled(g, s, 2000 * std::sqrt(1.1)))
                .set(eta, 0.15);
          }};
}

std::vector<Medium> all_media(int dimensions) {
  const Medium plain{"isotropic", [](const Vec& p) { return 2000 * p.norm(); },
                     [](const Grid& g, const Formula& s) {
                       return Model(g).set(slowness, scaled(g, s, 1 / 2000.0, -1));
                     }};
  return {plain,
          metric(dimensions),
          thomsen(kShale, Wave::qP, dimensions),
          thomsen(kSandstone, Wave::qSV, dimensions),
          thomsen(kShale, Wave::qSH, dimensions),
          alkhalifah(dimensions),
          radial(dimensions),
          azimuthal(false),
          azimuthal(true),
          triclinic(dimensions),
          tsvankin(dimensions),
          own_function(dimensions)};
}

/// The mean and the largest error, in the time that the source's wave takes over a kilometre.
std::pair<double, double> errors(const Medium& medium, int dimensions, std::size_t nodes,
                                 double rate) {
  Grid grid = box(dimensions, nodes);
  if (dimensions == 2 && medium.on_map) grid = Grid::map(grid.axis(0), grid.axis(1));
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

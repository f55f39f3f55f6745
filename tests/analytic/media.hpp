// One medium of every kind, each with a Hamiltonian that owes nothing to the library.
#pragma once

#include "theory.hpp"

namespace ngspm::test {

constexpr Rock kShale{"Green River shale", 3292, 1768, 0.195, -0.220, 0.180};
constexpr Rock kSandstone{"Mesaverde immature sandstone", 4099, 2346, 0.077, 0.010, 0.066};

struct Medium {
  std::string name;
  Hamiltonian hamiltonian;
  std::function<Model(const Grid&, const Formula& scale)> model;
  Wave wave = Wave::automatic;
  bool on_map = false;  ///< in 2D
};

inline Field scaled(const Grid& grid, const Formula& scale, double value, double power = 1) {
  return sampled(grid, [&](const Point& p) { return value * std::pow(scale(p), power); });
}

inline Medium thomsen(const Rock& rock, Wave wave, int dimensions, double dip = 30) {
  return {rock.name, rock.hamiltonian(wave, axis_of(dimensions, dip)),
          [=](const Grid& grid, const Formula& scale) { return rock.model(grid, scale, dip); },
          wave};
}

/// The Voigt matrix of Love's A, C, L, N and F.
inline Voigt hexagonal(double a, double c, double l, double n, double f) {
  Voigt m = Voigt::Zero();
  m.diagonal() << a, a, c, l, l, n;
  m(0, 1) = m(1, 0) = a - 2 * n;
  m(0, 2) = m(2, 0) = m(1, 2) = m(2, 1) = f;
  return m;
}

/// A section's second axis is the rock's third.
inline Eigen::Matrix3d upright(int dimensions) {
  Eigen::Matrix3d axes = Eigen::Matrix3d::Identity();
  if (dimensions == 2) axes.row(1).swap(axes.row(2));
  return axes;
}

inline Medium radial(int dimensions) {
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

inline Medium metric(int dimensions) {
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

inline Medium azimuthal(bool with_coefficients) {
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
inline Voigt fractured_shale() {
  Voigt c = Voigt::Zero();
  c.diagonal() << 9, 9.84, 5.9375, 2, 1.6, 2.182;
  c(0, 1) = c(1, 0) = 3.6;
  c(0, 2) = c(2, 0) = 2.25;
  c(1, 2) = c(2, 1) = 2.4;
  return 1e6 * c;
}

inline Medium triclinic(int dimensions) {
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
inline Medium tsvankin(int dimensions) {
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
inline Medium own_function(int dimensions) {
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

inline Medium alkhalifah(int dimensions) {
  const Rock acoustic{"eta and vnmo", 2000, 0, 0.05 + 0.15 * 1.1, 0.05, 0};
  return {acoustic.name, acoustic.hamiltonian(Wave::qP, axis_of(dimensions, 0)),
          [](const Grid& g, const Formula& s) {
            return Model(g)
                .set(vp, scaled(g, s, 2000))
                .set(vnmo, scaled(g, s, 2000 * std::sqrt(1.1)))
                .set(eta, 0.15);
          }};
}

inline std::vector<Medium> all_media(int dimensions) {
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

/// A section, a map or a volume, whichever suits the medium.
inline Grid box_for(const Medium& medium, int dimensions, std::size_t nodes, double side = 1e4) {
  const Grid grid = box(dimensions, nodes, side);
  return dimensions == 2 && medium.on_map ? Grid::map(grid.axis(0), grid.axis(1)) : grid;
}

/// A change that alters the speeds by about a percent.
inline double step_for(const Model& model, Parameter parameter) {
  const std::string unit = unit_of(parameter);
  if (unit == "1") return 0.01;
  if (unit == "degree") return 2;
  const std::vector<Parameter> all = model.parameters();
  return 0.005 * model.values(*std::ranges::find(all, unit, unit_of))[0];
}

}  // namespace ngspm::test

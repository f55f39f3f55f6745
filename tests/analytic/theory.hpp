// Exact times by methods that share nothing with the library: Christoffel's equation in full
// tensor form, and rays shot from the source.
#pragma once

#include <Eigen/Eigenvalues>
#include <Eigen/Geometry>

#include "support.hpp"

namespace ngspm::test {

/// The phase speed times |p|, in a grid's own axes.
using Hamiltonian = std::function<double(const Vec&)>;
using Voigt = Eigen::Matrix<double, 6, 6>;

struct Rock {
  const char* name;
  double vp, vs, epsilon, delta, gamma;

  /// Thomsen's exact phase speeds (1986, equation 10).
  Hamiltonian hamiltonian(Wave wave, const Vec& axis) const {
    return [*this, wave, axis](const Vec& p) {
      const double cos2 = std::pow(p.normalized().dot(axis), 2), sin2 = 1 - cos2,
                   f = 1 - vs * vs / (vp * vp);
      if (wave == Wave::qSH) return p.norm() * vs * std::sqrt(1 + 2 * gamma * sin2);
      const double root = std::sqrt(1 + 4 * (2 * delta - epsilon) / f * sin2 * cos2 +
                                    4 * (f + epsilon) * epsilon / (f * f) * sin2 * sin2);
      return p.norm() * vp *
             std::sqrt(1 + epsilon * sin2 - f / 2 + (wave == Wave::qP ? f : -f) / 2 * root);
    };
  }

  Model model(const Grid& grid, const Formula& scale, double dip, double heading = 50) const {
    Model result(grid);
    result.set(Parameter::vp, sampled(grid, [&](const Point& p) { return vp * scale(p); }));
    if (vs > 0)
      result.set(Parameter::vs, sampled(grid, [&](const Point& p) { return vs * scale(p); }));
    return result.set(Parameter::epsilon, epsilon)
        .set(Parameter::delta, delta)
        .set(Parameter::gamma, gamma)
        .set(tilt, dip)
        .set(azimuth, heading);
  }
};

/// qP for stiffnesses over density. The columns of `axes` are the rock's axes in the grid's.
inline Hamiltonian christoffel(const Voigt& c, const Eigen::Matrix3d& axes) {
  return [c, axes](const Vec& p) {
    const Vec q = axes.transpose() * p;
    Eigen::Matrix<double, 3, 6> strain;
    strain << q[0], 0, 0, 0, q[2], q[1], 0, q[1], 0, q[2], 0, q[0], 0, 0, q[2], q[1], q[0], 0;
    const Eigen::Matrix3d matrix = strain * c * strain.transpose();
    return std::sqrt(Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>()
                         .computeDirect(matrix, Eigen::EigenvaluesOnly)
                         .eigenvalues()[2]);
  };
}

inline Vec group_velocity(const Hamiltonian& h, const Vec& p, int dimensions) {
  Vec velocity = Vec::Zero();
  const double step = 1e-5 * p.norm();
  for (int a = 0; a < dimensions; ++a)
    velocity[a] = (h(p + step * Vec::Unit(a)) - h(p - step * Vec::Unit(a))) / (2 * step);
  return velocity;
}

struct Arrival {
  Vec place, slowness, takeoff, velocity;
  double time;
};

/// Points on a fan of rays where all speeds are scaled by 1 + rate * (the last coordinate). Each
/// ray is followed by Runge-Kutta steps for as long as it stays well inside a box of side 10 km.
inline std::vector<Arrival> shoot_fan(const Hamiltonian& h, int dimensions, const Vec& source,
                                      double rate) {
  using State = Eigen::Matrix<double, 6, 1>;
  const int down = dimensions - 1;
  const auto change = [&](const State& s) {
    State d;
    d << (1 + rate * s[down]) * group_velocity(h, s.tail<3>(), dimensions),
        -rate * h(s.tail<3>()) * Vec::Unit(down);
    return d;
  };
  std::vector<Arrival> arrivals;
  std::mt19937 random(1);
  for (int ray = 0; ray < 60; ++ray) {
    Vec normal = Vec::Zero();
    for (int a = 0; a < dimensions; ++a) normal[a] = random() / 2147483648.0 - 1;
    State s;
    s << source, normal / (h(normal) * (1 + rate * source[down]));
    const Vec takeoff = change(s).head<3>().normalized();
    const double dt = 100 * s.tail<3>().norm();
    for (int step = 1; (s.head(dimensions).array() - 5000).abs().maxCoeff() < 4000; ++step) {
      const State a = change(s), b = change(s + dt / 2 * a), c = change(s + dt / 2 * b),
                  d = change(s + dt * c);
      s += dt / 6 * (a + 2 * b + 2 * c + d);
      if (step % 5 == 1)
        arrivals.push_back({s.head<3>(), s.tail<3>(), takeoff, change(s).head<3>(), step * dt});
    }
  }
  return arrivals;
}

}  // namespace ngspm::test

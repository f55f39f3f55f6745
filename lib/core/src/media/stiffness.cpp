// Orthorhombic to triclinic media, from stiffnesses or from Tsvankin's parameters.
#include <Eigen/Cholesky>
#include <Eigen/Geometry>
#include <cmath>

#include "media/parameterization.hpp"
#include "support/text.hpp"

namespace ngspm::detail {
namespace {

using enum Parameter;

constexpr std::array<std::array<int, 2>, 6> kVoigtPairs{
    {{0, 0}, {1, 1}, {2, 2}, {1, 2}, {0, 2}, {0, 1}}};

/// Columns: the rock's axes in the grid's local axes. With no angles they point east, north and
/// down. `roll` turns them clockwise about the third, which then goes where a symmetry axis would.
Matrix orientation(const Sample& sample, Grid::Kind kind) {
  const auto turn = [](double degrees, const Vector& axis) {
    return Eigen::AngleAxisd(-degrees * kDegree, axis).toRotationMatrix();
  };
  const Matrix rolled = turn(sample[roll], Vector::UnitZ());
  if (kind != Grid::Kind::section) {
    return turn(sample[azimuth], Vector::UnitZ()) * turn(sample[tilt], Vector::UnitX()) * rolled;
  }
  Matrix result = turn(-sample[tilt], Vector::UnitY()) * rolled;
  result.row(1).swap(result.row(2));
  return result;
}

/// Bond's matrix, which turns a Voigt matrix as the rotation turns a vector.
Voigt bond_matrix(const Matrix& r) {
  Voigt bond;
  for (int row = 0; row < 6; ++row) {
    for (int column = 0; column < 6; ++column) {
      const auto [i, j] = kVoigtPairs[row];
      const auto [k, l] = kVoigtPairs[column];
      bond(row, column) = r(i, k) * r(j, l) + (k == l ? 0 : r(i, l) * r(j, k));
    }
  }
  return bond;
}

/// c13 from a delta, and its like in the other planes.
double off_diagonal(double normal, double shear, double thomsen_delta) {
  const double coupling = (normal - shear) * (normal * (1 + 2 * thomsen_delta) - shear);
  if (normal <= shear || coupling < 0)
    fail("no rock has so low a delta or epsilon for these speeds; raise it, or lower vs");
  return std::sqrt(coupling) - shear;
}

void require_stable(const Voigt& c) {
  // A fluid's matrix is singular, so allow for rounding.
  if (Eigen::LLT<Voigt>(c + 1e-6 * Voigt::Identity()).info() != Eigen::Success) {
    fail(
        "the stiffness matrix is not positive definite, so the rock is not stable; check its "
        "off-diagonal terms");
  }
}

Parameterization turned(Parameterization given, const Model& model) {
  given.read(model, {tilt, roll});
  if (model.grid().kind() != Grid::Kind::section) given.read(model, {azimuth});
  return given;
}

}  // namespace

void set_stiffness(const Voigt& voigt, const Sample& sample, Grid::Kind kind,
                   Coefficients& coefficients) {
  const Voigt bond = bond_matrix(orientation(sample, kind));
  const Voigt turned = bond * voigt * bond.transpose();
  for (int i = 0, n = 0; i < 6; ++i) {
    for (int j = 0; j <= i; ++j) coefficients[n++] = turned(i, j);
  }
}

Parameterization from_stiffness(const Model& model) {
  for (const Parameter needed : {c11, c22, c33, c44, c55, c66, c12, c13, c23, density}) {
    if (!model.has(needed))
      fail("a medium given by stiffnesses needs ", name_of(needed), "; give it");
  }
  Parameterization given{Hamiltonian::stiffness, "general elastic, qP", c33, {}, {}};
  given.read(model, parameters_of(Family::stiffness));
  given.read(model, {density});
  std::array<Parameter, 36> entries{};
  for (int n = 0; n < 36; ++n) entries[n] = stiffness_entry(n / 6, n % 6);
  given.convert = [entries, kind = model.grid().kind()](const Sample& sample,
                                                        Coefficients& coefficients) {
    if (sample[density] <= 0) fail("the density is not positive; correct it");
    Voigt c;
    for (int n = 0; n < 36; ++n) c(n / 6, n % 6) = sample[entries[n]] / sample[c33];
    require_stable(c);
    set_stiffness(c, sample, kind, coefficients);
    return std::sqrt(sample[density] / sample[c33]);
  };
  return turned(given, model);
}

Parameterization from_tsvankin(const Model& model, Parameter speed) {
  Parameterization given{Hamiltonian::stiffness,
                         model.has(vs) ? "orthorhombic, qP" : "orthorhombic (acoustic), qP",
                         speed,
                         {},
                         {}};
  given.read(model, parameters_of(Family::tsvankin));
  given.read(model, {vs});
  given.convert = [speed, kind = model.grid().kind()](const Sample& sample,
                                                      Coefficients& coefficients) {
    if (sample[vs] < 0) fail("vs is negative; correct it");
    if (std::min(sample[gamma1], sample[gamma2]) <= -0.5)
      fail("gamma1 and gamma2 must be above -0.5; raise them");
    const double reference = 1 / speed_in(sample, speed);
    Voigt c = Voigt::Zero();
    c(0, 0) = 1 + 2 * sample[epsilon2];
    c(1, 1) = 1 + 2 * sample[epsilon1];
    c(2, 2) = 1;
    c(4, 4) = std::pow(sample[vs] * reference, 2);
    c(5, 5) = c(4, 4) * (1 + 2 * sample[gamma1]);
    c(3, 3) = c(5, 5) / (1 + 2 * sample[gamma2]);
    c(0, 2) = c(2, 0) = off_diagonal(1, c(4, 4), sample[delta2]);
    c(1, 2) = c(2, 1) = off_diagonal(1, c(3, 3), sample[delta1]);
    c(0, 1) = c(1, 0) = off_diagonal(c(0, 0), c(5, 5), sample[delta3]);
    // The acoustic approximation is no real rock: only ask that its front stays convex.
    const auto folds = [&](int i, int j) {
      return c(j, j) <= 0 || c(i, j) * c(i, j) > 3 * c(i, i) * c(j, j);
    };
    if (sample[vs] > 0) require_stable(c);
    if (folds(0, 1) || folds(0, 2) || folds(1, 2))
      fail("a delta is so far above its epsilon that the wavefront folds; lower it");
    set_stiffness(c, sample, kind, coefficients);
    return reference;
  };
  return turned(given, model);
}

}  // namespace ngspm::detail

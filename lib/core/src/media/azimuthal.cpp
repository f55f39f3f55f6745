// Azimuthal anisotropy, from an amplitude and a fast direction or from Fourier coefficients.
#include <cmath>

#include "media/parameterization.hpp"
#include "support/text.hpp"

namespace ngspm::detail {
namespace {

/// The wavefront is convex where c + c'' is positive.
void require_convex_front(const Coefficients& terms) {
  if (3 * std::hypot(terms[0], terms[1]) + 15 * std::hypot(terms[2], terms[3]) < 1) return;
  for (int degrees = 0; degrees < 180; ++degrees) {
    const double angle = 2 * degrees * kDegree;
    const double two = terms[0] * std::cos(angle) + terms[1] * std::sin(angle);
    const double four = terms[2] * std::cos(2 * angle) + terms[3] * std::sin(2 * angle);
    if (3 * two + 15 * four >= 1) {
      fail("the slowness curve is not convex at azimuth ", degrees,
           ", so the wavefront folds; the 2-psi "
           "amplitude must stay below 1/3 of the speed and the 4-psi one below 1/15, so check that "
           "it is not in percent");
    }
  }
}

}  // namespace

Parameterization from_azimuthal(const Model& model, Parameter speed) {
  using enum Parameter;
  if (model.grid().kind() == Grid::Kind::section) {
    fail(
        "azimuthal anisotropy needs a map or a volume; describe a section with epsilon, delta and "
        "tilt");
  }
  if (model.has(anisotropy) != model.has(fast_azimuth))
    fail("anisotropy and fast_azimuth go together; give both");
  if (model.has(anisotropy) && (model.has(cos2psi) || model.has(sin2psi))) {
    fail("anisotropy and the 2-psi coefficients say the same thing twice; leave one out");
  }
  Parameterization given{Hamiltonian::azimuthal, "azimuthally anisotropic", speed, {}, {}};
  given.read(model, parameters_of(Family::azimuthal));
  given.convert = [speed](const Sample& sample, Coefficients& coefficients) {
    const double reference = 1 / speed_in(sample, speed),
                 angle = 2 * sample[fast_azimuth] * kDegree;
    coefficients[0] = sample[cos2psi] * reference + sample[anisotropy] * std::cos(angle);
    coefficients[1] = sample[sin2psi] * reference + sample[anisotropy] * std::sin(angle);
    coefficients[2] = sample[cos4psi] * reference;
    coefficients[3] = sample[sin4psi] * reference;
    require_convex_front(coefficients);
    return reference;
  };
  return given;
}

}  // namespace ngspm::detail

// Elliptic media, given by their metric.
#include <Eigen/LU>

#include "media/parameterization.hpp"
#include "support/text.hpp"

namespace ngspm::detail {

Parameterization from_metric(const Model& model) {
  using enum Parameter;
  // The entries 00, 10, 11, 20, 21, 22 in the grid's own axes. A section's second axis is z, and
  // may go by the name y.
  std::vector<Parameter> entries{m_xx, m_xy, m_yy, m_xz, m_yz, m_zz};
  if (model.grid().kind() == Grid::Kind::section && model.has(m_zz)) entries = {m_xx, m_xz, m_zz};
  entries.resize(model.grid().dimensions() == 3 ? 6 : 3);
  for (const std::size_t n : {0, 2, 5}) {
    if (n < entries.size() && !model.has(entries[n])) {
      fail("an elliptic medium on this grid needs ", name_of(entries[n]), "; give it");
    }
  }

  Parameterization given{Hamiltonian::elliptic, "elliptic", m_xx, {}, {}};
  given.read(model, entries);
  given.convert = [entries](const Sample& sample, Coefficients& coefficients) {
    coefficients = {1, 0, 1, 0, 0, 1};
    for (std::size_t n = 0; n < entries.size(); ++n)
      coefficients[n] = sample[entries[n]] / sample[m_xx];
    Matrix metric;
    metric << coefficients[0], coefficients[1], coefficients[3], coefficients[1], coefficients[2],
        coefficients[4], coefficients[3], coefficients[4], coefficients[5];
    if (metric.topLeftCorner<2, 2>().determinant() <= 1e-6 * metric(1, 1) ||
        metric.determinant() <= 0) {
      fail("the metric is not positive definite; make its off-diagonal terms smaller");
    }
    return std::sqrt(sample[m_xx]);
  };
  return given;
}

}  // namespace ngspm::detail

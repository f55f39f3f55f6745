// Elliptic media, given by their metric.
#include <Eigen/LU>

#include "media/recipe.hpp"
#include "text.hpp"

namespace ngspm::detail {

Recipe metric_recipe(const Model& model) {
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

  Recipe recipe{Law::elliptic, "elliptic", m_xx, {}, {}};
  recipe.read(model, entries);
  recipe.make = [entries](const Sample& sample, Shape& shape) {
    shape = {1, 0, 1, 0, 0, 1};
    for (std::size_t n = 0; n < entries.size(); ++n) shape[n] = sample[entries[n]] / sample[m_xx];
    Matrix metric;
    metric << shape[0], shape[1], shape[3], shape[1], shape[2], shape[4], shape[3], shape[4],
        shape[5];
    if (metric.topLeftCorner<2, 2>().determinant() <= 1e-6 * metric(1, 1) ||
        metric.determinant() <= 0) {
      fail("the metric is not positive definite; make its off-diagonal terms smaller");
    }
    return std::sqrt(sample[m_xx]);
  };
  return recipe;
}

}  // namespace ngspm::detail

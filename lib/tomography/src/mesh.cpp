#include "mesh.hpp"

#include "support/text.hpp"

namespace ngspm::detail {

Mesh::Mesh(const Grid& grid, const std::array<int, 3>& coarsening) {
  const Lattice lattice(GridData::of(grid));
  wraps_ = lattice.wraps;
  for (int a = 0; a < 3; ++a) {
    if (coarsening[a] < 1) fail("`coarsening` is ", coarsening[a], "; give 1 or more cells");
    const bool round = a == 0 && wraps_;
    const int cells = lattice.size[a] - !round,
              own = cells / coarsening[a] + (cells % coarsening[a] > 0);
    size_[a] = own + !round;
    spacing_[a] = own > 0 ? static_cast<double>(cells) / own : 1;
    is_the_grid_ = is_the_grid_ && size_[a] == static_cast<int>(grid.axis(a).size);
    for (std::size_t node = 0; node < grid.axis(a).size; ++node) {
      const double place = static_cast<double>(node) * own / std::max(cells, 1),
                   low = std::floor(place);
      const auto first = static_cast<Eigen::Index>(low);
      taps_[a].push_back(
          {{{first % size_[a], 1 - (place - low)}, {(first + 1) % size_[a], place - low}}});
    }
  }
}

std::vector<float> Mesh::spread(const Eigen::Ref<const Eigen::VectorXd>& unknowns) const {
  std::vector<float> values(taps_[0].size() * taps_[1].size() * taps_[2].size());
  for (std::size_t node = 0; node < values.size(); ++node) {
    round(node, [&](Eigen::Index unknown, double weight) {
      values[node] += static_cast<float>(weight * unknowns[unknown]);
    });
  }
  return values;
}

Vector Mesh::place_of(Eigen::Index unknown) const {
  const auto n = static_cast<int>(unknown);
  const Cell cell(n % size_[0], n / size_[0] % size_[1], n / size_[0] / size_[1]);
  return cell.cast<double>().cwiseProduct(spacing_);
}

}  // namespace ngspm::detail

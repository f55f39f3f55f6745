// What the picks can and cannot show, judged on the rays of the last model.
#pragma once

#include "equations.hpp"

namespace ngspm::detail {

/// A warning for each parameter whose level the picks leave open.
std::vector<std::string> doubts_about(const Unknowns& unknowns, const Equations& equations,
                                      double weight);

/// A checkerboard on the mesh, between -1 and 1. Throws Error for sides that it cannot hold.
Eigen::VectorXd checkerboard_on(const Grid& grid, const Mesh& mesh, std::vector<double> sides);

/// What comes back of that in one parameter, from times that have noise as large as their errors.
/// The pattern is made as strong as the changes that were `found`.
Eigen::VectorXd recover(const Eigen::VectorXd& pattern, std::size_t parameter,
                        const Eigen::VectorXd& found, const Unknowns& unknowns,
                        const Equations& equations, double weight);

}  // namespace ngspm::detail

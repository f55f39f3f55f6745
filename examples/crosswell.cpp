// Crosswell tomography: recovers a slow anomaly in a VTI shale from the times between two wells.
//
// Each Gauss-Newton step traces rays through the present model, and solves for the change of
// slowness that best explains the residuals while keeping the model smooth.
#include <Eigen/IterativeLinearSolvers>
#include <cmath>
#include <cstdio>
#include <ngspm/ngspm.hpp>
#include <ngspm/sensitivity.hpp>
#include <vector>

namespace {

using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

constexpr int kColumns = 41, kRows = 61;
constexpr double kStep = 5;           // metres
constexpr double kBackground = 3000;  // m/s, vertical
constexpr double kSmoothing = 30;     // metres: the weight of roughness against the residuals

/// The model looks at the vector's own memory.
ngspm::Model shale(const ngspm::Grid& grid, const Eigen::VectorXd& slowness) {
  ngspm::Model model(grid);
  model.set(ngspm::Parameter::slowness, ngspm::Field(slowness.data(), {1, kColumns}));
  return model.set(ngspm::Parameter::epsilon, 0.15).set(ngspm::Parameter::delta, 0.05);
}

/// From 21 sources in the left well to 21 receivers in the right.
std::vector<ngspm::Ray> shoot(const ngspm::Solver& solver) {
  std::vector<ngspm::Ray> rays;
  for (int source = 0; source <= 20; ++source) {
    const ngspm::Traveltimes times = solver.solve({0, 15.0 * source});
    for (int receiver = 0; receiver <= 20; ++receiver)
      rays.push_back(times.ray_to({200, 15.0 * receiver}));
  }
  return rays;
}

Eigen::VectorXd times_of(const std::vector<ngspm::Ray>& rays) {
  Eigen::VectorXd times(rays.size());
  for (int n = 0; n < times.size(); ++n) times[n] = rays[n].time;
  return times;
}

/// A row for the difference across each edge of the grid.
Matrix roughness() {
  std::vector<Eigen::Triplet<double>> entries;
  int row = 0;
  for (int node = 0; node < kColumns * kRows; ++node) {
    for (const int before : {node % kColumns > 0 ? node - 1 : -1, node - kColumns}) {
      if (before < 0) continue;
      entries.emplace_back(row, node, kSmoothing);
      entries.emplace_back(row++, before, -kSmoothing);
    }
  }
  Matrix matrix(row, Eigen::Index{kColumns} * kRows);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace

int main() try {
  const ngspm::Grid grid = ngspm::Grid::section({kColumns, 0, kStep}, {kRows, 0, kStep});
  Eigen::VectorXd truth(grid.size());
  for (int n = 0; n < truth.size(); ++n) {
    const double distance = std::hypot(grid.node(n)[0] - 110, grid.node(n)[1] - 140);
    truth[n] = 1 / (kBackground - 240 * std::exp(-std::pow(distance / 35, 2)));
  }
  const Eigen::VectorXd observed = times_of(shoot(ngspm::Solver(shale(grid, truth))));

  const Matrix smooth = roughness();
  Eigen::VectorXd slowness = Eigen::VectorXd::Constant(truth.size(), 1 / kBackground);
  for (int step = 0; step < 4; ++step) {
    const ngspm::Model model = shale(grid, slowness);
    const ngspm::Solver solver(model);
    const std::vector<ngspm::Ray> rays = shoot(solver);
    const Matrix jacobian = ngspm::sensitivity(model, solver, rays, ngspm::Parameter::slowness);

    Matrix system(jacobian.rows() + smooth.rows(), jacobian.cols());
    system.topRows(jacobian.rows()) = jacobian;
    system.bottomRows(smooth.rows()) = smooth;
    Eigen::VectorXd wanted(system.rows());
    wanted << observed - times_of(rays), -smooth * slowness;
    std::printf("step %d: rms residual %.4f ms\n", step,
                1e3 * wanted.head(jacobian.rows()).norm() / std::sqrt(rays.size()));
    slowness +=
        Eigen::LeastSquaresConjugateGradient<Matrix>(system).setTolerance(1e-4).solve(wanted);
  }

  Eigen::Index slowest = 0;
  const double speed = 1 / slowness.maxCoeff(&slowest);
  std::printf("planted 2760 m/s at x=110 z=140\nfound %.0f m/s at x=%.0f z=%.0f\n", speed,
              grid.node(slowest)[0], grid.node(slowest)[1]);
} catch (const ngspm::Error& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

// The time to a receiver through a tilted shale whose speed rises with depth.
#include <cstdio>
#include <ngspm/ngspm.hpp>
#include <vector>

int main() try {
  const ngspm::Grid grid = ngspm::Grid::section({201, 0, 10}, {101, 0, 10});  // nodes, origin, step
  std::vector<float> vp(grid.size());
  for (std::size_t n = 0; n < vp.size(); ++n)
    vp[n] = static_cast<float>(2000 + 0.5 * grid.node(n)[1]);

  using ngspm::Parameter;
  ngspm::Model model(grid);
  model.set(Parameter::vp, vp)
      .set(Parameter::epsilon, 0.2)
      .set(Parameter::delta, 0.2)
      .set(Parameter::tilt, 30);

  const ngspm::Solver solver(model);
  const ngspm::Traveltimes times = solver.solve({500, 100});
  std::printf("%.7f\n", times.at({1755, 605}));
} catch (const ngspm::Error& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

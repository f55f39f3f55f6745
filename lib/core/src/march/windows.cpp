#include "march/windows.hpp"

#include <vector>

#include "media/medium.hpp"
#include "support/threads.hpp"

namespace ngspm::detail {
namespace {

/// In rows along y and z.
struct Sizes {
  double window;  ///< its front fits in a core's cache, and its bands still keep threads busy
  int split;      ///< a narrower grid is as quick in one piece, and shares better among threads
};
constexpr Sizes kIn2d{1024, 1536}, kIn3d{64, 144};

/// In top speeds. A node's neighbour in the next window is then no further behind than its own
/// band.
constexpr double kDrift = 3;

/// A window is widened until a node of the mean speed stays in it for this many steps.
constexpr double kStay = 3;

/// Over the quickest steps of some open nodes, in seconds.
struct Pace {
  float least = std::numeric_limits<float>::infinity();
  double total = 0;
};

/// In flat cells a band holds only a share of the front, so a window needs more rows.
double flatness(const Medium& medium) {
  const Lattice& lattice = medium.lattice;
  const Vector lengths =
      medium.geometry.jacobian(0.5 * (lattice.size.array() - 1).cast<double>()).colwise().norm();
  const auto used = lengths.head(lattice.dimensions);
  return std::pow(used.maxCoeff() / used.minCoeff(), 1.0 / (lattice.dimensions - 1));
}

Pace pace_of_run(const Medium& medium, int run) {
  const int first = medium.run(run).first, end = medium.run(run).second;
  float least = Pace().least, total = 0;
#pragma omp simd reduction(min : least) reduction(+ : total)
  for (int node = first; node < end; ++node) {
    const float step = medium.quickest_step(node);
    least = step < least ? step : least;  // barriers are NaN
    total += step > 0 ? step : 0;
  }
  return {least, total};
}

Pace pace_over(const Medium& medium, int threads) {
  std::vector<Pace> runs(medium.runs());
  parallel_for(medium.runs(), threads, [&](int run) { runs[run] = pace_of_run(medium, run); });
  Pace all;
  for (const Pace& run : runs) all = {std::min(all.least, run.least), all.total + run.total};
  return all;
}

/// The most steps along an axis that a ray makes in the time of a node's quickest one. No ray
/// advances faster than the plane wave does.
double obliquity(const Medium& medium, int node) {
  double square = 0;
  for (int a = 0; a < medium.lattice.dimensions; ++a)
    square = std::max(square, medium.probe->group_velocity(node, Vector::Unit(a))[a]);
  return std::sqrt(square) * medium.quickest_step(node);
}

}  // namespace

Windows Windows::for_medium(const Medium& medium, int threads) {
  const Lattice& lattice = medium.lattice;
  const Sizes sizes = lattice.dimensions == 2 ? kIn2d : kIn3d;
  const int extent = std::max(lattice.size[1], lattice.size[2]);
  if (medium.hamiltonian == Hamiltonian::function || extent < sizes.split) return {};

  const Pace pace = pace_over(medium, threads);
  const double top_speed =
      medium.top_speed > 0 ? medium.top_speed : obliquity(medium, medium.first_open()) / pace.least;
  const double drift = kDrift * top_speed;
  const double width =
      std::max(sizes.window * flatness(medium), kStay * drift * pace.total / medium.open_nodes);
  if (!(width < extent)) return {};
  return {static_cast<float>(1 / width), static_cast<float>(drift / width)};
}

}  // namespace ngspm::detail

#include "adjoint/planes.hpp"

#include "support/threads.hpp"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "adjoint/planes.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>
// clang-format on

#include "media/local-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// A vector of nodes from this one on. Lanes beyond the end repeat the first.
template <int D>
struct NodeRun {
  Ints numbers;
  Site<Floats, D> site;
  Floats time;
  Vec<Floats, D> gradient;

  HWY_INLINE NodeRun(const Medium& medium, const Node* nodes, int first, int end)
      : numbers(numbers_from(first, end)), site(medium, Places(numbers)) {
    const Record record = load_records<4>(&nodes->time, site.at);
    time = record[0];
    for (int a = 0; a < D; ++a) gradient[a] = record[a + 1];
  }
};

/// A ray's step to the next plane, with its axes turned so that it runs most along the first.
template <int D>
struct PlaneStep {
  Floats way = 0.0;
  Vec<Floats, 3> fraction = Vec<Floats, 3>::all(0.0);
  std::array<Ints, D> offset;

  HWY_INLINE PlaneStep(const Lattice& lattice, const Vec<Floats, D>& ray) {
    Floats most = -1.0;
    Vec<Floats, D> turned = ray;
    offset.fill(Ints(0));
    for (int a = 0; a < D; ++a) {
      const Mask leads = abs(ray[a]) > most;
      most = select(leads, abs(ray[a]), most);
      way = select(leads, Floats(8.0 * a), way);
      for (int n = 0; n < D; ++n) {
        turned[n] = select(leads, ray[(a + n) % D], turned[n]);
        offset[n] = select(leads, Ints(lattice.stride[(a + n) % D]), offset[n]);
      }
    }
    for (int n = 0; n < D; ++n) {
      const Mask backward = turned[n] > 0.0;
      way += select(backward, Floats(1.0 * (1 << n)), Floats(0.0));
      offset[n] = select(backward, Ints(0) - offset[n], offset[n]);
      fraction[n] = abs(turned[n]) / most;
    }
  }
};

/// What the corners round a foot hold, interpolated there.
template <int D>
struct Landing {
  Mask whole, falls;  ///< all of them have times; one that counts is earlier than the node
  Floats fall = 0.0;
  Vec<Floats, D> gradient = Vec<Floats, D>::all(0.0);

  HWY_INLINE Landing(const Node* nodes, const NodeRun<D>& run, const PlaneStep<D>& step)
      : whole(run.time > 0.0), falls(!first_lanes(kLanes)) {
    const Mask reached = whole;
    for (int c = 0; c < kCorners<D>; ++c) {
      Ints offset = step.offset[0];
      Floats weight = 1.0;
      for (int n = 1; n < D; ++n) {
        if (c >> (n - 1) & 1) offset = offset + step.offset[n];
        weight *= c >> (n - 1) & 1 ? step.fraction[n] : 1.0 - step.fraction[n];
      }
      const Ints corner = run.numbers + select(reached, offset, Ints(0));
      const Record record = load_records<4>(&nodes->time, Places(corner));
      whole = whole & (record[0] >= 0.0);
      falls = falls | ((record[0] < run.time) & (weight > 0.0));
      fall += weight * (run.time - record[0]);
      for (int a = 0; a < D; ++a) gradient[a] += weight * record[a + 1];
    }
  }
};

/// The gradient half way to the foot, since the node's own would lead off a curved ray. Where it
/// would turn by more than this many radians, the node's own serves.
template <int D, class Rock>
HWY_INLINE Vec<Floats, D> midway_gradient(const Medium& medium, const Rock& local,
                                          const Node* nodes, const NodeRun<D>& run,
                                          double most_turn) {
  const Landing<D> landing(nodes, run,
                           {medium.lattice, local.group_velocity(run.site, run.gradient)});
  Floats turn = 0.0, size = 0.0;
  for (int a = 0; a < D; ++a) {
    const Floats change = landing.gradient[a] - run.gradient[a];
    turn += change * change;
    size += run.gradient[a] * run.gradient[a];
  }
  const Mask smooth = landing.whole & (turn < most_turn * most_turn * size);
  Vec<Floats, D> midway = run.gradient;
  for (int a = 0; a < D; ++a)
    midway[a] = select(smooth, 0.5 * (midway[a] + landing.gradient[a]), midway[a]);
  return midway;
}

template <int D>
void find_feet_in(const Medium& medium, const Node* nodes, int first, int end, Foot* feet) {
  constexpr double kMostTurn = 0.3;  // more is a kink, whose sides belong to different waves
  const std::unique_ptr<Local<Floats, D>> local = make_lanes<D>(medium);
  for (int node = first; node < end; node += kLanes) {
    const NodeRun<D> run(medium, nodes, node, end);
    const Vec<Floats, D> midway = midway_gradient(medium, *local, nodes, run, kMostTurn);
    const PlaneStep<D> step(medium.lattice, local->group_velocity(run.site, midway));
    const Landing<D> landing(nodes, run, step);
    std::array<Foot, kLanes> found;
    hn::StoreInterleaved4(
        select(landing.whole & landing.falls, step.way, Floats(Foot::kUnknown)).raw,
        step.fraction[1].raw, step.fraction[2].raw, landing.fall.raw, FloatTag(), &found[0].way);
    std::copy_n(found.begin(), std::min(kLanes, end - node), feet + node);
  }
}

void find_run_of_feet(const Medium& medium, const Node* nodes, int first, int end, Foot* feet) {
  (medium.lattice.dimensions == 2 ? find_feet_in<2> : find_feet_in<3>)(medium, nodes, first, end,
                                                                       feet);
}

template <int D>
struct StepAdder {
  const StepSums& to;
  int first, end;

  template <template <class, int> class H>
  void with() const {
    const Medium& medium = to.medium;
    const Anisotropic<H<Floats, D>, Floats, D> local{medium};
    const int count = medium.hamiltonian == Hamiltonian::isotropic ? 0 : H<Floats, D>::kSize;
    std::array<std::array<float, kLanes>, H<Floats, D>::kSize> rates;
    for (int node = first; node < end; node += kLanes) {
      if (!any(!equal(load(&to.steps.seconds[node]), 0.0))) continue;
      if (count > 0) {
        // In a thin fast layer, no node's own ray runs along it; but those on its two sides cancel.
        const NodeRun<D> run(medium, to.nodes, node, end);
        const auto own =
            local.by_coefficients(run.site, midway_gradient<D>(medium, local, to.nodes, run, 1));
        for (int n = 0; n < count; ++n)
          store(select(is_nan(own[n]), Floats(0.0), own[n]), rates[n].data());
      }
      for (int lane = 0; lane < std::min(kLanes, end - node); ++lane) {
        const double seconds = to.scale * to.steps.seconds[node + lane];
        if (seconds == 0) continue;
        for (const auto& [own, share] :
             Ends(medium, node + lane, to.steps.feet[node + lane], to.ways)) {
          to.sums[own] += seconds * share;
          for (int n = 0; n < count; ++n)
            to.sums[(n + 1) * to.stride + own] += seconds * share * rates[n][lane];
        }
      }
    }
  }
};

void add_run_of_steps(const StepSums& to, int first, int end) {
  if (to.medium.lattice.dimensions == 2) {
    visit_hamiltonian(to.medium.hamiltonian, StepAdder<2>{to, first, end});
  } else {
    visit_hamiltonian(to.medium.hamiltonian, StepAdder<3>{to, first, end});
  }
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ngspm::detail {

HWY_EXPORT(find_run_of_feet);
HWY_EXPORT(add_run_of_steps);

Ways ways_in(const Lattice& lattice) {
  const int dimensions = lattice.dimensions;
  Ways ways{};
  for (int way = 0; way < 8 * dimensions; ++way) {
    for (int c = 0; c < 4; ++c) {
      for (int n = 0; n < dimensions; ++n) {
        const int stride = lattice.stride[(way / 8 + n) % dimensions];
        if (n == 0 || c >> (n - 1) & 1) ways[way][c] += way >> n & 1 ? -stride : stride;
      }
    }
  }
  return ways;
}

void find_feet(const Medium& medium, const Node* nodes, int threads, Foot* feet) {
  parallel_for(medium.lattice.rows(), threads, [&](int row) {
    const auto [first, end] = medium.run(row);
    HWY_DYNAMIC_DISPATCH(find_run_of_feet)(medium, nodes, first, end, feet);
  });
}

/// A step reaches the rows beside its own, so only every third along each axis is taken at a time.
void add_steps(const StepSums& to, int threads) {
  const Lattice& lattice = to.medium.lattice;
  for (int turn = 0; turn < (lattice.dimensions == 2 ? 3 : 9); ++turn) {
    parallel_for(lattice.rows(), threads, [&](int row) {
      const Cell cell = lattice.row_start(row);
      if (cell[1] % 3 + 3 * (cell[2] % 3) != turn) return;
      const auto [first, end] = to.medium.run(row);
      HWY_DYNAMIC_DISPATCH(add_run_of_steps)(to, first, end);
    });
  }
}

}  // namespace ngspm::detail
#endif

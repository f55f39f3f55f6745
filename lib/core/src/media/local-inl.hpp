// Joins a Hamiltonian to the prepared tables, so that it answers for given nodes and in index
// space. With Floats it answers for a vector of nodes, and with double for one.
#if defined(NGSPM_LOCAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_LOCAL_INL
#undef NGSPM_LOCAL_INL
#else
#define NGSPM_LOCAL_INL
#endif

#include "media/hamiltonians-inl.hpp"
#include "media/site-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// Corners are alike if their coefficients lie this near to their mean. A time in the mean medium
/// then differs from the mean of their times by less than about 2e-4.
constexpr double kAlike = 0.04;

/// A cell of a grid plane has this many corners.
template <int D>
constexpr int kCorners = 1 << (D - 1);

/// The time and the slowness of one path at each corner of a cell.
template <class Real, int D>
struct CornerRays {
  Vec<Real, kCorners<D>> time;
  std::array<Vec<Real, D>, kCorners<D>> slowness;
};

/// An isotropic medium on axes at right angles: the step times say everything.
template <class Real, int D>
struct Isotropic {
  using V = Vec<Real, D>;
  static constexpr bool kBlends = false;
  const Medium& medium;

  HWY_INLINE V group_velocity(const Site<Real, D>& site, V p) const {
    for (int a = 0; a < D; ++a) p[a] = p[a] / (site.steps[a] * site.steps[a]);
    return p;
  }

  HWY_INLINE StraightRay<Real, D> straight_ray(const Site<Real, D>& site, const V& d,
                                               const V& hint) const {
    V squares = site.steps, pull;
    for (int a = 0; a < D; ++a) {
      squares[a] *= squares[a];
      pull[a] = squares[a] * d[a];
    }
    const Real time = sqrt(dot(pull, d) + kTiny);
    return {time, pull * (1.0 / time), Symmetric<Real, D>::diagonal(squares), hint};
  }
};

/// group_velocity() and straight_ray() as in hamiltonian-inl.hpp, but in seconds and index steps.
template <class Real, int D>
class Local {
 public:
  using V = Vec<Real, D>;
  using CornerSites = std::array<Site<Real, D>, kCorners<D>>;

  explicit Local(const Medium& medium)
      : isotropic_{medium}, is_isotropic_(medium.hamiltonian == Hamiltonian::isotropic) {}
  virtual ~Local() = default;

  // An isotropic medium takes less time than a call would.
  HWY_INLINE V group_velocity(const Site<Real, D>& site, const V& p) const {
    return is_isotropic_ ? isotropic_.group_velocity(site, p) : own_group_velocity(site, p);
  }
  HWY_INLINE StraightRay<Real, D> straight_ray(const Site<Real, D>& site, const V& d,
                                               const V& hint) const {
    return is_isotropic_ ? isotropic_.straight_ray(site, d, hint) : own_straight_ray(site, d, hint);
  }

  /// They need only be right in their mean with these weights, and in its slope.
  virtual CornerRays<Real, D> straight_rays(const CornerSites& sites,
                                            const Vec<Real, kCorners<D>>& weights, const V& d,
                                            const V& hint) const = 0;

  /// The same for a path whose part along x is `stretch` times as long at each corner.
  HWY_INLINE CornerRays<Real, D> stretched_rays(const CornerSites& sites, const V& d, const V& hint,
                                                const Vec<Real, kCorners<D>>& stretch) const {
    CornerRays<Real, D> result;
    for (int c = 0; c < kCorners<D>; ++c) {
      V own = d;
      own[0] *= stretch[c];
      const StraightRay<Real, D> one = straight_ray(sites[c], own, hint);
      result.time[c] = one.time;
      result.slowness[c] = one.slowness;
    }
    return result;
  }

 private:
  virtual V own_group_velocity(const Site<Real, D>& site, const V& p) const = 0;
  virtual StraightRay<Real, D> own_straight_ray(const Site<Real, D>& site, const V& d,
                                                const V& hint) const = 0;

  Isotropic<Real, D> isotropic_;
  bool is_isotropic_;
};

/// Gives Local's interface to a class with inline group_velocity() and straight_ray().
template <class Real, int D, class Inner>
class LocalOf final : public Local<Real, D> {
 public:
  using V = Vec<Real, D>;

  explicit LocalOf(const Medium& medium) : Local<Real, D>(medium), inner_{medium} {}

  CornerRays<Real, D> straight_rays(const typename Local<Real, D>::CornerSites& sites,
                                    const Vec<Real, kCorners<D>>& weights, const V& d,
                                    const V& hint) const override {
    CornerRays<Real, D> result{};
    Mask alike = first_lanes(0);
    if constexpr (Inner::kBlends) {
      result = inner_.blended_rays(sites, weights, d, hint, alike);
      if (!any(!alike)) return result;
    }
    for (int c = 0; c < kCorners<D>; ++c) {
      const StraightRay<Real, D> one = inner_.straight_ray(sites[c], d, hint);
      result.time[c] = select(alike, result.time[c], one.time);
      result.slowness[c] = select(alike, result.slowness[c], one.slowness);
    }
    return result;
  }

 private:
  V own_group_velocity(const Site<Real, D>& site, const V& p) const override {
    return inner_.group_velocity(site, p);
  }

  StraightRay<Real, D> own_straight_ray(const Site<Real, D>& site, const V& d,
                                        const V& hint) const override {
    return inner_.straight_ray(site, d, hint);
  }

  Inner inner_;
};

/// Returns the weighted mean of these vectors, and takes it from each. `spread` becomes the largest
/// square that is left.
template <class Real, int N, std::size_t kCount, class Weights>
HWY_INLINE Vec<Real, N> take_mean(std::array<Vec<Real, N>, kCount>& vectors, const Weights& weights,
                                  Real& spread) {
  Vec<Real, N> mean = vectors[0];
  for (std::size_t c = 1; c < kCount; ++c) mean = mean + (vectors[c] - vectors[0]) * weights[c];
  for (Vec<Real, N>& vector : vectors) {
    vector = vector - mean;
    spread = max(spread, dot(vector, vector));
  }
  return mean;
}

template <class H, class Real, int D>
struct Anisotropic {
  using V = Vec<Real, D>;
  static constexpr bool kBlends = !std::is_same_v<H, Elliptic<Real, D>>;  // whose rays are cheap
  const Medium& medium;

  HWY_INLINE H hamiltonian(const At<Real>& at) const {
    return H(read_any<Real, H::kSize>(medium.coefficients, at));
  }

  HWY_INLINE V group_velocity(const Site<Real, D>& site, const V& p) const {
    const Frame<Real, D> back = Frame<Real, D>(medium, site.at).inverse();
    const Real speed = 1.0 / site.slowness;
    return back.path_to_local(
               hamiltonian(site.at).group_velocity(back.slowness_to_index(p) * speed)) *
           speed;
  }

  HWY_INLINE StraightRay<Real, D> straight_ray(const Site<Real, D>& site, const V& d,
                                               const V& hint) const {
    const Frame<Real, D> frame(medium, site.at);
    const Real scale = site.slowness;
    const StraightRay<Real, D> local =
        hamiltonian(site.at).straight_ray(frame.path_to_local(d), hint);
    return {local.time * scale,
            frame.slowness_to_index(local.slowness) * scale,
            {frame.metric_to_index(local.metric).lower * (scale * scale)},
            local.hint};
  }

  /// Where the corners' media are `alike`, one ray in their mean serves them all. By Fermat's
  /// principle, each corner's time differs from it only as its H does at that ray's slowness.
  HWY_INLINE CornerRays<Real, D> blended_rays(const typename Local<Real, D>::CornerSites& sites,
                                              const Vec<Real, kCorners<D>>& weights, const V& d,
                                              const V& hint, Mask& alike) const {
    std::array<Vec<Real, H::kSize>, kCorners<D>> terms;
    std::array<V, kCorners<D>> paths;
    HWY_UNROLL(4)
    for (int c = 0; c < kCorners<D>; ++c) {
      terms[c] = read_any<Real, H::kSize>(medium.coefficients, sites[c].at);
      if (c == 0 || medium.frames.stride != 0)
        paths[c] = Frame<Real, D>(medium, sites[c].at).path_to_local(d);
    }
    Real spread = 0.0, turn = 0.0;
    const H hamiltonian(take_mean(terms, weights, spread));
    const V path = medium.frames.stride != 0 ? take_mean(paths, weights, turn) : paths[0];
    alike = (!(spread > kAlike * kAlike)) & !(turn > kAlike * kAlike * dot(path, path));
    if (!any(alike)) return {};

    const StraightRay<Real, D> ray = hamiltonian.straight_ray(path, hint);
    const Vec<Real, H::kSize> rates = hamiltonian.by_coefficients(ray.slowness);
    CornerRays<Real, D> result;
    HWY_UNROLL(4)
    for (int c = 0; c < kCorners<D>; ++c) {
      Real time = ray.time - ray.time * dot(rates, terms[c]);
      if (medium.frames.stride != 0) time += dot(ray.slowness, paths[c]);
      result.time[c] = time * sites[c].slowness;
      result.slowness[c] =
          Frame<Real, D>(medium, sites[c].at).slowness_to_index(ray.slowness) * sites[c].slowness;
    }
    return result;
  }

  HWY_INLINE Vec<Real, H::kSize> by_coefficients(const Site<Real, D>& site, const V& p) const {
    const Frame<Real, D> back = Frame<Real, D>(medium, site.at).inverse();
    return hamiltonian(site.at).by_coefficients(back.slowness_to_index(p) * (1.0 / site.slowness));
  }
};

template <class Real, int D>
struct LocalMaker {
  const Medium& medium;

  template <template <class, int> class H>
  std::unique_ptr<Local<Real, D>> with() const {
    return std::make_unique<LocalOf<Real, D, Anisotropic<H<Real, D>, Real, D>>>(medium);
  }
};

/// For every medium but a caller's function.
template <class Real, int D>
std::unique_ptr<Local<Real, D>> make_local(const Medium& medium) {
  if (medium.hamiltonian == Hamiltonian::isotropic)
    return std::make_unique<LocalOf<Real, D, Isotropic<Real, D>>>(medium);
  return visit_hamiltonian(medium.hamiltonian, LocalMaker<Real, D>{medium});
}

/// For every medium, and a vector of nodes. It is compiled in lanes.cpp.
template <int D>
std::unique_ptr<Local<Floats, D>> make_lanes(const Medium& medium);

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

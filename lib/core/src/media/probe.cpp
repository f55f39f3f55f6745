// The Hamiltonians in double precision, one node at a time.
#include "media/convert-inl.hpp"
#include "media/local-inl.hpp"

namespace ngspm::detail {
namespace {

using namespace HWY_NAMESPACE;

template <int D, class Inner>
class HamiltonianProbe final : public Probe {
 public:
  explicit HamiltonianProbe(const Medium& medium) : inner_{medium} {}

  Arrival straight_ray(int node, const Vector& path) const override {
    return end_of(inner_.straight_ray({inner_.medium, node}, from_eigen<D>(path), {}));
  }
  Arrival straight_ray(int node, const Vector& path, Matrix& metric) const override {
    return end_of(inner_.straight_ray({inner_.medium, node}, from_eigen<D>(path), {}), metric);
  }
  double time(int node, const Vector& path) const override {
    return inner_.straight_ray({inner_.medium, node}, from_eigen<D>(path), {}).time;
  }
  Vector group_velocity(int node, const Vector& slowness) const override {
    return to_eigen(inner_.group_velocity({inner_.medium, node}, from_eigen<D>(slowness)));
  }
  Coefficients by_coefficients(int node, const Vector& slowness) const override {
    Coefficients result{};
    if constexpr (!std::is_same_v<Inner, Isotropic<double, D>>)
      std::ranges::copy(
          inner_.by_coefficients({inner_.medium, node}, from_eigen<D>(slowness)).entries,
          result.begin());
    return result;
  }

 private:
  Inner inner_;
};

template <int D>
struct ProbeMaker {
  const Medium& medium;

  template <template <class, int> class H>
  std::unique_ptr<const Probe> with() const {
    return std::make_unique<HamiltonianProbe<D, Anisotropic<H<double, D>, double, D>>>(medium);
  }

  std::unique_ptr<const Probe> make() const {
    if (medium.hamiltonian == Hamiltonian::isotropic)
      return std::make_unique<HamiltonianProbe<D, Isotropic<double, D>>>(medium);
    return visit_hamiltonian(medium.hamiltonian, *this);
  }
};

template <int D>
struct CoefficientCount {
  template <template <class, int> class H>
  int with() const {
    return H<double, D>::kSize;
  }
};

}  // namespace

std::unique_ptr<const Probe> make_probe(const Medium& medium) {
  return medium.lattice.dimensions == 2 ? ProbeMaker<2>{medium}.make()
                                        : ProbeMaker<3>{medium}.make();
}

int coefficient_count(Hamiltonian hamiltonian, int dimensions) {
  return dimensions == 2 ? visit_hamiltonian(hamiltonian, CoefficientCount<2>{})
                         : visit_hamiltonian(hamiltonian, CoefficientCount<3>{});
}

}  // namespace ngspm::detail

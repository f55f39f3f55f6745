// The list of Hamiltonians. A new one needs its name in Hamiltonian and a case here.
#if defined(NGSPM_HAMILTONIANS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_HAMILTONIANS_INL
#undef NGSPM_HAMILTONIANS_INL
#else
#define NGSPM_HAMILTONIANS_INL
#endif

#include "media/azimuthal-inl.hpp"
#include "media/elliptic-inl.hpp"
#include "media/parameterization.hpp"
#include "media/stiffness-inl.hpp"
#include "media/transverse-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// Returns visitor.with<the Hamiltonian's template>().
template <class Visitor>
auto visit_hamiltonian(Hamiltonian hamiltonian, const Visitor& visitor) {
  switch (hamiltonian) {
    case Hamiltonian::transverse_p:
      return visitor.template with<TransverseP>();
    case Hamiltonian::transverse_sv:
      return visitor.template with<TransverseSV>();
    case Hamiltonian::azimuthal:
      return visitor.template with<Azimuthal>();
    case Hamiltonian::stiffness:
      return visitor.template with<Stiffness>();
    default:
      return visitor.template with<Elliptic>();
  }
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// The list of laws. A new one needs its name in Law and a case here.
#if defined(NGSPM_LAWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef NGSPM_LAWS_INL
#undef NGSPM_LAWS_INL
#else
#define NGSPM_LAWS_INL
#endif

#include "media/azimuthal-inl.hpp"
#include "media/elliptic-inl.hpp"
#include "media/recipe.hpp"
#include "media/stiffness-inl.hpp"
#include "media/transverse-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ngspm::detail::HWY_NAMESPACE {

/// Returns visitor.with<the law's template>().
template <class Visitor>
auto visit_law(Law law, const Visitor& visitor) {
  switch (law) {
    case Law::transverse_p:
      return visitor.template with<TransverseP>();
    case Law::transverse_sv:
      return visitor.template with<TransverseSV>();
    case Law::azimuthal:
      return visitor.template with<Azimuthal>();
    case Law::stiffness:
      return visitor.template with<Stiffness>();
    default:
      return visitor.template with<Elliptic>();
  }
}

}  // namespace ngspm::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

#define BOOST_TEST_MODULE ngspm
#include <hwy/targets.h>

#include <boost/test/unit_test.hpp>
#include <cstdlib>
#include <string>

namespace {

/// NGSPM_TEST_TARGET=narrowest or middle runs the suites as an older processor would.
struct VectorTarget {
  VectorTarget() {
    const char* wanted = std::getenv("NGSPM_TEST_TARGET");
    if (!wanted) return;
    const auto plain = static_cast<std::int64_t>(HWY_SCALAR | HWY_EMU128);
    hwy::DisableTargets(std::string(wanted) == "narrowest" ? ~plain
                                                           : ~(plain | HWY_AVX2 | HWY_NEON));
  }
};

}  // namespace

BOOST_TEST_GLOBAL_FIXTURE(VectorTarget);

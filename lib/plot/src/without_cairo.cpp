// Stands in for figure.cpp where Cairo is not installed.
#include "figure.hpp"
#include "support/text.hpp"

namespace ngspm::detail {

std::string draw(const Figure& /*figure*/) {
  fail(
      "this ngspm was built without Cairo, which draws the pictures; install that, and build it "
      "again");
}

}  // namespace ngspm::detail

// Stands in for the folder cairo where Cairo is not installed.
#include "figure.hpp"
#include "support/text.hpp"

namespace ngspm::detail {

std::string draw(const Figure& /*figure*/) {
  fail(
      "this ngspm was built without Cairo, which draws the pictures; install that, and build it "
      "again");
}

std::string draw(const Chart& /*chart*/) { return draw(Figure()); }

}  // namespace ngspm::detail

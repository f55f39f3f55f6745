#include <cmath>
#include <ngspm/source.hpp>

#include "support/text.hpp"

namespace ngspm {

Source::Source(double first, double second, double third) : Source(Point{first, second, third}) {}

Source::Source(const Point& point) : parts_{{point}} {}

Source Source::lines(std::vector<std::vector<Point>> lines) {
  for (const auto& line : lines) {
    if (line.size() < 2)
      detail::fail("a line source has ", line.size(), " points; it needs two or more");
  }
  Source source;
  source.kind_ = Kind::lines;
  source.parts_ = std::move(lines);
  return source;
}

Source Source::polygon(std::vector<std::vector<Point>> rings) {
  for (const auto& ring : rings) {
    if (ring.size() < 3)
      detail::fail("a polygon source's ring has ", ring.size(), " points; it needs three or more");
  }
  Source source = lines(std::move(rings));
  source.kind_ = Kind::polygon;
  return source;
}

Source Source::initial_times(Field times) {
  Source source;
  source.kind_ = Kind::times;
  source.times_ = std::move(times);
  return source;
}

Source Source::delayed(double seconds) const {
  if (!std::isfinite(seconds)) detail::fail("a source's delay is ", seconds, "; it must be finite");
  Source source = *this;
  source.delay_ += seconds;
  return source;
}

}  // namespace ngspm

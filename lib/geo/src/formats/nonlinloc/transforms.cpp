#include "formats/nonlinloc/transforms.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "crs/crs.hpp"
#include "crs/nonlinloc_transform.hpp"
#include "text/text_table.hpp"

namespace ngspm::detail {
namespace {

std::string upper(std::string word) {
  for (char& c : word) c = std::toupper(c, std::locale::classic());
  return word;
}

double hundredths(double degrees) { return std::round(100 * degrees) / 100 + 0.0; }

/// NonLinLoc compares ellipsoids' names in their own letter case.
std::string ellipsoid_as_spelt(const std::string& name) {
  std::string word = lower(name);
  word[0] = upper(word)[0];
  return among(lower(name.substr(0, 3)), "wgs grs nad") ? upper(word) : word;
}

}  // namespace

std::string fitted_transform(const std::string& kind, std::span<const Point> degrees) {
  double west = kInfinity, east = -kInfinity, south = kInfinity, north = -kInfinity;
  for (const Point& point : degrees) {
    const double longitude = wrapped_near(point[0], degrees[0][0]);
    west = std::min(west, longitude), east = std::max(east, longitude);
    south = std::min(south, point[1]), north = std::max(north, point[1]);
  }
  if (!(east - west <= 90 && north - south <= 60))
    fail(
        "the region is too wide for a map in km; narrow it with `output_extent`, or give "
        "`creation_options` TRANSFORM=GLOBAL");
  const double latitude = hundredths((south + north) / 2);
  const std::string origin = text(latitude, " ", hundredths(wrapped_near((west + east) / 2, 0)));
  if (among(lower(kind), "simple sdc")) return text(upper(kind), " ", origin, " 0");
  if (lower(kind) != "lambert") return text(upper(kind), " WGS-84 ", origin, " 0");
  // Parallels a sixth of the way in from the edges spread the error of scale evenly. Two that
  // mirror each other in the equator make no cone.
  const double reach = std::max(hundredths((north - south) / 3), 0.01);
  const double middle = std::abs(latitude) < 0.05 ? std::copysign(0.05, latitude) : latitude;
  return text("LAMBERT WGS-84 ", origin, " ", hundredths(middle - reach), " ",
              hundredths(middle + reach), " 0");
}

std::string transform_like(const std::string& crs) {
  const OGRSpatialReference parsed = parse_crs(crs);
  const char* found = parsed.GetAttrValue("PROJECTION");
  const std::string method = found ? found : "";
  const auto value = [&](const char* name) { return parsed.GetNormProjParm(name); };
  const std::string origin = text("WGS-84 ", value(SRS_PP_LATITUDE_OF_ORIGIN), " ",
                                  wrapped_near(value(SRS_PP_CENTRAL_MERIDIAN), 0), " ");
  if (method == SRS_PT_LAMBERT_CONFORMAL_CONIC_2SP)
    return text("LAMBERT ", origin, value(SRS_PP_STANDARD_PARALLEL_1), " ",
                value(SRS_PP_STANDARD_PARALLEL_2), " 0");
  if (method != SRS_PT_TRANSVERSE_MERCATOR) return "";
  return text("TRANS_MERC ", origin, "0");
}

std::string header_line(const std::string& statement) {
  const NonLinLocTransform checked("TRANS " + statement);
  const std::vector<std::string> words = split_row(statement, ' ', 0).cells;
  const std::string kind = upper(words[0]);
  if (!checked.is_projection()) return "TRANSFORM  " + kind;
  const std::vector<double>& numbers = checked.numbers();
  if (std::abs(numbers[0]) > 90 || std::abs(numbers[1]) > 180)
    fail("the transform's origin is a latitude, then a longitude within 180 degrees; correct it");
  if (kind == "LAMBERT" && numbers[2] == -numbers[3])
    fail("the transform's parallels mirror each other in the equator; move one of them");
  std::vector<const char*> names{"LatOrig",         "LongOrig",     "RotCW",
                                 "UseFalseEasting", "FalseEasting", "ScaleFactor"};
  if (kind == "LAMBERT") names.insert(names.begin() + 2, {"FirstStdParal", "SecondStdParal"});
  std::ostringstream line;
  line.imbue(std::locale::classic());
  line << std::fixed << "TRANSFORM  " << kind;
  if (!among(kind, "SIMPLE SDC"))
    line << " RefEllipsoid " << ellipsoid_as_spelt(words[lower(words[1]) == "refellipsoid" ? 2 : 1])
         << " ";
  for (std::size_t n = 0; n < numbers.size(); ++n) {
    const bool whole = std::string_view(names[n]).ends_with("FalseEasting");
    line << (n ? "  " : " ") << names[n] << " " << std::setprecision(whole ? 0 : 6) << numbers[n];
  }
  return line.str();
}

}  // namespace ngspm::detail

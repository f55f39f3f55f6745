// Sources and receivers, from arguments and files into a model's coordinates.
#pragma once

#include <map>
#include <ngspm/sites.hpp>

#include "crs/crs.hpp"
#include "dataset/dataset.hpp"
#include "resample/terrain.hpp"

namespace ngspm::detail {

struct Place {
  enum class Kind { point, lines, polygon, raster };

  std::string name;
  std::string origin;  ///< the file and line, for messages
  Kind kind = Kind::point;
  std::vector<std::vector<Point>> parts;
  std::optional<Field> times;      ///< of a raster
  double delay = 0;                ///< seconds
  Point on_map{};                  ///< where it stands, if the model is a distance-depth section
  bool has_map = false;            ///< `on_map` was given
  bool on_map_in_degrees = false;  ///< though the model, which has no CRS, is in lengths
  bool from_file = false;          ///< its name is then worth giving beside its origin
  std::string trans;               ///< the TRANS statement of its NonLinLoc control file, if any
  std::string hint;                ///< advice, if it lies outside the grid or in the air
  std::shared_ptr<const std::vector<std::string>> files;  ///< all that its list was read from

  static Place from(std::string name, const Source& source);
  static const Place& of(const Site& site) { return *site.place_; }
  Site site() const { return Site(std::make_shared<const Place>(*this)); }

  /// NaN for a raster.
  Point first() const { return parts.empty() ? Point{kNaN, kNaN, kNaN} : parts[0][0]; }
  Source source() const;
};

/// A place as its file gives it.
struct GivenPlace : Place {
  std::string crs;                           ///< empty if the file names none
  bool degrees = false;                      ///< its columns are called longitude and latitude
  bool has_y = true;                         ///< false for a table of x and z
  std::array<double, 2> metres{kNaN, kNaN};  ///< per unit of x and y, if the file says

  /// What the points' third coordinate is.
  enum class Vertical { none, own, own_in_metres, depth_in_own_unit, metres_down };
  Vertical vertical = Vertical::none;
  bool by_height = false;  ///< that came from an elevation alone
  std::string until;       ///< the ISO date on which a station left this place; empty if it has not
  std::string location;    ///< a sensor's location code

  /// How a KML placemark's altitude counts: from sea level, from the ground, or not at all.
  enum class Altitude { absolute, above_ground, ignored };
  Altitude altitude = Altitude::absolute;

  /// The map, in km, that a NonLinLoc control file's TRANS defines; null if there is none.
  std::shared_ptr<const Layout> frame;
};

/// CSV, TSV and blank-separated tables, and FDSN station text. A table without a header has the
/// `columns` that commas separate; or, if that is empty, the model's axes and an optional name.
/// In a section that is `grounded`, x alone places a point.
std::vector<GivenPlace> read_place_table(std::string bytes, const Layout& model,
                                         const std::string& columns, const Note& note,
                                         bool grounded = false);

bool has_place_titles(std::string bytes, const Layout& model, bool grounded);

/// By its extension, or by a column of WKT.
bool is_vector_file(const std::string& path);

struct VectorOptions {
  bool skip_empty = false;  ///< otherwise a feature with no place is an error
  bool own_frame = false;   ///< the coordinates are the model's, whatever CRS the file claims
};

std::vector<GivenPlace> read_place_vectors(const std::string& path, const Layout& model,
                                           const Note& note, const VectorOptions& options);

/// The CRS that a list gives to points that carry none; empty for the model's own coordinates.
inline std::string points_crs_of(const SiteList& list) {
  return lower(list.points_crs) == "none" ? "" : list.points_crs;
}

class PlaceReader {
 public:
  enum class Role {
    source,
    receiver,
    receiver_on_map
  };  ///< the last may be beside a 2D grid's stations

  /// The list must outlive the reader.
  PlaceReader(const Model& model, const SiteList& list);

  /// The list's points and files. Names come out unique.
  std::vector<Place> read(Role role);

  /// The two halves of that, without making names unique. A place that has no parts stays as it is.
  std::vector<GivenPlace> given(Role role);
  std::vector<Place> place(const std::vector<GivenPlace>& given, Role role);

  /// Every file that was read.
  const std::vector<std::string>& files() const { return files_; }

 private:
  GivenPlace as_given(const SiteList::Given& point) const;
  std::string hint_for(const Place& place) const;
  std::vector<GivenPlace> read_file(const std::string& path);
  std::vector<GivenPlace> read_text(const std::string& path, const Note& note);
  bool is_over_model(const GivenPlace& given);
  Place convert(const GivenPlace& given, Role role);
  bool stays_in_degrees(const GivenPlace& given) const;
  Point horizontal(const GivenPlace& given, const Point& point);
  Point from_frame(const Layout& frame, const GivenPlace& given, const Point& point,
                   const Layout& map);
  double ground_at(const GivenPlace& given, const Point& point);
  double vertical(const GivenPlace& given, const Point& point, double value);

  Grid grid_;
  Layout layout_;
  std::optional<Terrain> terrain_;
  const SiteList& list_;
  std::string points_crs_;
  Note note_;
  std::vector<std::string> files_;
  std::map<std::string, std::pair<Layout, Transformer>> systems_;  ///< by CRS
  std::set<std::string>
      swapped_;  ///< origins of the points that would be inside with x and y exchanged
  double deepest_footing_ = 0;
};

}  // namespace ngspm::detail

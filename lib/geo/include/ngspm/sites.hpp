/// @file
/// Named sources and receivers, from station lists, vector files and rasters.
#pragma once

#include <ngspm/export.h>

#include <functional>
#include <memory>
#include <ngspm/ngspm.hpp>
#include <string>
#include <vector>

namespace ngspm {

namespace detail {
struct Place;
}

/// A source or a receiver with its name, in a grid's coordinates. Copies are cheap.
class NGSPM_API Site {
 public:
  /// A receiver is given as a point source.
  Site(std::string name, const Source& source);

  const std::string& name() const;  ///< What outputs call it.
  Point position() const;           ///< Its first point; NaN for initial times.
  double origin_time() const;       ///< Seconds.
  Source source() const;            ///< For Solver::solve(), with the origin time.

  /// The same site under another name.
  Site named(std::string name) const;

 private:
  friend struct detail::Place;
  explicit Site(std::shared_ptr<const detail::Place> place);
  std::shared_ptr<const detail::Place> place_;
};

/// Where sites come from. They are listed in the order of these members, and docs/formats.md
/// describes the files.
struct SiteList {
  /// A point as a user gives it.
  struct Given {
    /// One per axis. In a volume, a point without its z stands on the ground.
    std::vector<double> coordinates;
    double origin_time = 0;  ///< Seconds.
    std::string name{};      ///< By default "source1", "source2" and so on.
  };

  std::vector<Given> points{};               ///< Single points [-source, -receiver].
  std::vector<std::string> files{};          ///< Tables or vector files [-sources, -receivers].
  std::vector<std::string> masks{};          ///< Rasters whose nonzero samples fire [-source_mask].
  std::vector<std::string> initial_times{};  ///< Rasters of firing times [-source_times].

  /// The CRS of points that carry none. By default they are in the model's coordinates. With
  /// "none", so is a vector file that claims a CRS [-points_srs].
  std::string points_crs{};

  /// The titles of tables that have none, such as "name", "lat" and "lon" [-point_columns].
  std::vector<std::string> point_columns{};

  /// Told whatever had to be inferred, moved or left out.
  std::function<void(const std::string&)> note{};
};

/// Brings sources into the model's coordinates, and stands them on its ground where they have no
/// depth. A repeat of one station is dropped, and another place of the same name gets a number.
/// Throws Error, naming the file and the line.
NGSPM_API std::vector<Site> read_sources(const Model& model, const SiteList& list);

/// The same for receivers, which must be points.
NGSPM_API std::vector<Site> read_receivers(const Model& model, const SiteList& list);

}  // namespace ngspm

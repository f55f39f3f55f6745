// The places of some picks, in a model's coordinates.
#pragma once

#include <ngspm/picks.hpp>

#include "points/picks.hpp"

namespace ngspm::detail {

/// A pick file and the lists that resolve its names, before any model places them.
class Spread {
 public:
  /// Of the model, only the kind of its axes counts. The list must outlive this.
  Spread(const PickList& list, const Model& model);

  /// The sources or the receivers that the picks use, and that are known.
  std::vector<GivenPlace> used(int end) const;

  /// Points on the ground, in the model's coordinates; none if the picks do not show where it is.
  /// Those of a table count only if `by_height` allows it, and they are given by their elevations.
  std::vector<Point> ground_points(const Model& model, bool by_height) const;

  /// In the model's coordinates. Only with `loud` is the list's note told what was moved, and is
  /// a place outside the grid a problem.
  std::vector<Pick> picks(const Model& model, bool loud) const;

  /// Throws Error if times without a unit would fit the model as milliseconds.
  void require_seconds(const Model& model, const std::vector<Pick>& picks) const;

  const std::vector<std::string>& files() const { return files_; }
  void note(const std::string& words) const;

 private:
  void resolve(int end, const Model& model);
  std::vector<Place> placed(const std::vector<GivenPlace>& given, int end, const Model& model,
                            bool loud) const;
  const SiteList& list_of(int end) const { return end == 0 ? list_.sources : list_.receivers; }

  const PickList& list_;
  GivenPicks given_;
  std::vector<std::string> files_;
};

}  // namespace ngspm::detail

#pragma once

#include <ngspm/survey.hpp>

#include "output/map_writer.hpp"

namespace ngspm::detail {

/// Turns a solve into the layers that were asked for, on the output's grid. That is the model's,
/// unless another CRS is asked for, or `for_nonlinloc` and a model in that format was solved on
/// finer rows than its own.
class MapSampler {
 public:
  MapSampler(const Grid& model_grid, const TableOptions& options, bool for_nonlinloc);

  const Grid& grid() const { return grid_; }
  const std::vector<Layer>& layers() const { return layers_; }

  /// A source in the output's coordinates.
  Place moved(Place source) const;

  /// Calls use(layer, values) for each layer in order.
  void sample(const Traveltimes& times,
              const std::function<void(std::size_t, std::span<const float>)>& use) const;

  /// How many nodes of a map have no time, though they are on no barrier.
  std::size_t unreached(const Medium& medium, std::span<const float> times) const;

 private:
  enum Part { kTime, kEast, kNorth, kDown, kAngle, kAzimuth };

  void warp_to(const std::string& crs);
  void add(Part part, Layer layer);
  void add_slowness();
  void add_angles();
  Vector index_of(std::size_t node) const;

  Grid model_grid_, grid_;
  std::vector<Layer> layers_{traveltime_layer()};
  std::vector<Part> parts_{kTime};        ///< what each layer holds
  std::vector<Eigen::Vector2d> columns_;  ///< after a warp, each column's place in the model
  std::optional<Transformer> to_output_;
  double rows_per_row_ = 1;
};

}  // namespace ngspm::detail

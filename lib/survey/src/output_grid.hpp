// The grid on which tables are stored, and where its nodes lie in the one that is solved on.
#pragma once

#include <ngspm/survey.hpp>

#include "formats/nonlinloc/frame.hpp"
#include "job.hpp"

namespace ngspm::detail {

/// It is the model's grid, changed in this order by `target_crs`, by the output's window and steps,
/// and by the needs of NonLinLoc's format.
class OutputGrid {
 public:
  /// `nonlinloc` is set if that format is written.
  OutputGrid(const Job& job, const TableOptions& options,
             const std::optional<FrameRequest>& nonlinloc = {});

  const Grid& grid() const { return grid_; }

  /// Whether its nodes are the model's, whatever their coordinates are called.
  bool same_nodes() const { return same_nodes_; }

  /// A node's place in the model's grid.
  Vector index_of(std::size_t node) const;

  /// A direction in the model at this node, as it counts on the output's map.
  Direction turned(std::size_t node, Direction direction) const;

  /// A source in the output's coordinates.
  Place moved(Place source) const;

  /// The model's, over the output's columns. There are none in another CRS.
  std::vector<NamedSurface> surfaces(std::vector<NamedSurface> own) const;

  /// The vertical slowness in s/km at the middle of the cell that follows each node in NonLinLoc's
  /// order, which is eastward, northward and down; NaN in a barrier or in the air.
  std::vector<float> cell_slowness(const Medium& medium) const;

 private:
  void check_overlap(const Layout& layout, const TableOptions& options) const;
  void move_to(Frame frame, Layout& layout);

  /// For each column or each row, once it has been moved this many steps towards higher values.
  std::vector<Eigen::Vector2d> place_columns(double steps) const;
  std::vector<double> place_rows(double steps) const;
  Vector index_in(const std::vector<Eigen::Vector2d>& columns, const std::vector<double>& rows,
                  std::size_t node) const;
  void find_turns();

  Grid model_, grid_;
  std::vector<Frame> frames_;  ///< from the model's coordinates on
  bool same_nodes_ = true;
  std::vector<Eigen::Vector2d> columns_;
  std::vector<double> rows_;
  std::vector<Eigen::Vector2d> norths_;  ///< the model's +y at each column, on the output's map
};

}  // namespace ngspm::detail

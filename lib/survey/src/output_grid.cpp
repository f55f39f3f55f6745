#include "output_grid.hpp"

#include <algorithm>
#include <cmath>

#include "assembly/surfaces.hpp"
#include "crs/warped_grid.hpp"
#include "formats/nonlinloc/transforms.hpp"
#include "paths/segment.hpp"
#include "resample/target_grid.hpp"

namespace ngspm::detail {
namespace {

Frame frame_in(const std::string& crs, const Grid& model) {
  const Layout from = layout_of(model);
  if (from.kind == Grid::Kind::section || crs_of(from).empty())
    fail("`target_crs` needs a map or a volume with a CRS; give `crs`, or leave `target_crs` out");
  const Layout to = warped_layout(model, crs);
  const auto move = [](const Layout& a, const Layout& b) {
    return
        [by = std::make_shared<Transformer>(a, b)](std::span<Point> points) { by->apply(points); };
  };
  return {to, move(to, from), move(from, to), {}};
}

bool has_window(const TableOptions& options) {
  return !options.output_extent.empty() || !options.output_resolution.empty() ||
         !options.output_depth_range.empty() || options.output_depth_step != 0;
}

/// The output's options are checked as the model's are, but have other names.
std::string with_output_names(std::string message) {
  for (const std::string name : {"extent`", "resolution`", "depth_range`", "depth_step`"}) {
    for (std::size_t at = 0; (at = message.find("`" + name, at)) != std::string::npos;)
      message.insert(++at, "output_");
  }
  return "the output's window: " + message;
}

Layout window_in(const Layout& layout, const TableOptions& options) {
  ReadOptions window;
  window.extent = options.output_extent;
  window.resolution = options.output_resolution;
  window.depth_range = options.output_depth_range;
  window.depth_step = options.output_depth_step;
  try {
    return choose_grid(layout, window);
  } catch (const Error& error) {
    fail(with_output_names(error.what()));
  }
}

/// A place within rounding of a node is on it.
double snapped(double index) {
  return std::abs(index - std::round(index)) < 1e-6 ? std::round(index) : index;
}

}  // namespace

OutputGrid::OutputGrid(const Job& job, const TableOptions& options,
                       const std::optional<FrameRequest>& nonlinloc)
    : model_(job.grid()), grid_(model_) {
  Layout layout = layout_of(model_);
  std::optional<FrameRequest> request = nonlinloc;
  if (!options.target_crs.empty()) {
    Frame warped = frame_in(options.target_crs, model_);
    // A map that NonLinLoc cannot name would only be a stop on the way to one that it can.
    const bool detour = request && !has_window(options) && !warped.layout.in_degrees() &&
                        request->transform.empty() && transform_like(warped.layout.crs).empty();
    detour ? void(request->transform = "LAMBERT") : move_to(std::move(warped), layout);
  }
  if (nonlinloc && layout.nonlinloc_depths) {  // it was solved on finer rows than its file has
    layout.depth().respace(*layout.nonlinloc_depths);
    same_nodes_ = false;
  }
  if (has_window(options)) {
    layout = window_in(layout, options);
    same_nodes_ = false;
  }
  if (request) {
    const std::optional<Frame> frame =
        nonlinloc_frame(layout, job.sources(), *request, options.note);
    if (frame) move_to(*frame, layout);
  }
  if (same_nodes_ && frames_.empty()) return;
  grid_ = make_grid(layout);
  columns_ = place_columns(0);
  rows_ = place_rows(0);
  if (nonlinloc && layout.planar && !std::ranges::all_of(frames_, &Frame::same_nodes)) find_turns();
  check_overlap(layout, options);
}

void OutputGrid::check_overlap(const Layout& layout, const TableOptions& options) const {
  const std::size_t enough = has_window(options) && options.note ? (grid_.size() + 1) / 2 : 1;
  std::size_t inside = 0;
  for (std::size_t node = 0; node < grid_.size() && inside < enough; ++node)
    inside += GridData::of(model_).holds(index_of(node));
  const auto tell = [&](const char* share) {
    return text("the output has ", describe(layout), ", ", share, " outside the model's ",
                describe(layout_of(model_)));
  };
  if (inside == 0) fail(tell("all"), "; correct `output_extent` or `output_depth_range`");
  if (inside < enough)
    options.note(
        tell("mostly") +
        ", so most of it is nodata; check the units of `output_extent` and `output_depth_range`");
}

void OutputGrid::move_to(Frame frame, Layout& layout) {
  layout = frame.layout;
  same_nodes_ = same_nodes_ && frame.same_nodes;
  frames_.push_back(std::move(frame));
}

std::vector<Eigen::Vector2d> OutputGrid::place_columns(double steps) const {
  const bool section = grid_.kind() == Grid::Kind::section;
  const std::size_t count = grid_.axis(0).size * (section ? 1 : grid_.axis(1).size);
  require_memory(64.0 * static_cast<double>(count), "the output's grid");
  const GridData& own = GridData::of(grid_);
  const Vector offset(std::copysign(steps, own.axes[0].step),
                      section ? 0 : std::copysign(steps, own.axes[1].step), 0);
  std::vector<Point> points(count);
  for (std::size_t n = 0; n < count; ++n) points[n] = own.point(own.index_of_node(n) + offset);
  for (std::size_t n = frames_.size(); n-- > 0;) frames_[n].inward(points);
  std::vector<Eigen::Vector2d> columns;
  columns.reserve(count);
  for (const Point& point : points)
    columns.emplace_back(GridData::of(model_).index(point).head<2>().unaryExpr(&snapped));
  return columns;
}

std::vector<double> OutputGrid::place_rows(double steps) const {
  if (grid_.kind() == Grid::Kind::map) return {0};
  const int a = grid_.dimensions() - 1;
  const Axis own = grid_.axis(a), model = model_.axis(a);
  const double down = std::copysign(steps * own.step, GridData::of(grid_).unit[a]);
  std::vector<double> rows(own.size);
  for (std::size_t n = 0; n < own.size; ++n)
    rows[n] = snapped((own.origin + own.step * static_cast<double>(n) + down - model.origin) /
                      model.step);
  return rows;
}

/// A model that measures plain distances counts azimuths from its own +y.
void OutputGrid::find_turns() {
  const double step = layout_of(model_).steps().norm();
  std::vector<Point> points;
  for (const Eigen::Vector2d& column : columns_) {
    Point point = GridData::of(model_).point({column[0], column[1], 0});
    points.push_back(point);
    point[1] += step;
    points.push_back(point);
  }
  for (const Frame& frame : frames_) frame.outward(points);
  for (std::size_t n = 0; n < points.size(); n += 2)
    norths_.push_back(
        Eigen::Vector2d(points[n + 1][0] - points[n][0], points[n + 1][1] - points[n][1])
            .normalized());
}

Vector OutputGrid::index_in(const std::vector<Eigen::Vector2d>& columns,
                            const std::vector<double>& rows, std::size_t node) const {
  const Eigen::Vector2d& column = columns[node % columns.size()];
  const double row = rows[node / columns.size()];
  return grid_.kind() == Grid::Kind::section ? Vector(column[0], row, 0)
                                             : Vector(column[0], column[1], row);
}

Vector OutputGrid::index_of(std::size_t node) const {
  return same_nodes_ ? GridData::of(model_).index_of_node(node) : index_in(columns_, rows_, node);
}

Direction OutputGrid::turned(std::size_t node, Direction direction) const {
  if (norths_.empty()) return direction;
  const Eigen::Vector2d& north = norths_[node % norths_.size()];
  return {direction[0] * north[1] + direction[1] * north[0],
          direction[1] * north[1] - direction[0] * north[0], direction[2]};
}

Place OutputGrid::moved(Place source) const {
  for (const Frame& frame : frames_) {
    for (std::vector<Point>& part : source.parts) frame.outward(part);
    if (frame.on_map) source.on_map = frame.on_map(source);
  }
  return source;
}

std::vector<NamedSurface> OutputGrid::surfaces(std::vector<NamedSurface> own) const {
  if (!frames_.empty()) return {};
  for (NamedSurface& surface : own) {
    if (!same_nodes_) surface.z = resampled(surface, layout_of(model_), layout_of(grid_));
  }
  return own;
}

std::vector<float> OutputGrid::cell_slowness(const Medium& medium) const {
  const std::vector<Eigen::Vector2d> columns = place_columns(0.5);
  const std::vector<double> rows = place_rows(0.5);
  const int down = grid_.dimensions() - 1;
  Vector last = Vector::Zero();
  for (int a = 0; a <= down; ++a) last[a] = static_cast<double>(model_.axis(a).size - 1);
  std::vector<float> slowness(grid_.size());
  for (std::size_t node = 0; node < slowness.size(); ++node) {
    const Vector middle = index_in(columns, rows, node).cwiseMax(0).cwiseMin(last);
    const Vector path = Vector::Unit(down) * (middle[down] < last[down] ? 1e-4 : -1e-4);
    const std::optional<Arrival> arrival = straight_arrival(medium, middle, path);
    slowness[node] = static_cast<float>(
        arrival ? 1000 * arrival->time / (medium.geometry.jacobian(middle) * path).norm() : kNaN);
  }
  return slowness;
}

}  // namespace ngspm::detail

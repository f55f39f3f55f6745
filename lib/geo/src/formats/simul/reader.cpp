// The node models of SIMULPS and tomoDD: a header "bld nx ny nz", the nodes along x, y and z in km,
// then Vp with x fastest, and optionally Vp/Vs. SIMULPS and hypoDD list fixed nodes before those.
#include <algorithm>
#include <cmath>

#include "crs/nonlinloc_transform.hpp"
#include "formats/formats.hpp"
#include "readings/readings.hpp"
#include "text/decoding.hpp"
#include "text/fortran_lines.hpp"

namespace ngspm::detail {
namespace {

constexpr double kLargestRatio = 2.5;  // of Vp/Vs in any rock but loose sediment

class NodeFile {
 public:
  explicit NodeFile(std::string bytes) : lines_(number_lines(std::move(bytes))) {
    std::erase_if(lines_,
                  [](const NumberLine& line) { return line.numbers.empty() && line.remark; });
  }

  /// The counts of nodes; none unless the file starts with a header.
  std::vector<std::size_t> read_header() {
    while (at_ < lines_.size() && lines_[at_].numbers.empty()) ++at_;
    if (at_ == lines_.size()) return {};
    const std::vector<double>& header = lines_[at_++].numbers;
    if (header.size() < 4 || header.size() > 5 || header[0] <= 0 || header[0] > 1) return {};
    std::vector<std::size_t> counts;
    for (const double count : {header[1], header[2], header[3]}) {
      if (count < 2 || count > 999 || count != std::floor(count)) return {};
      counts.push_back(static_cast<std::size_t>(count));
    }
    return counts;
  }

  /// A list starts on a new line, and may go on over several.
  std::vector<double> read_list(std::size_t count, const std::string& what) {
    std::vector<double> values;
    while (values.size() < count) {
      if (at_ == lines_.size())
        fail("it ends after ", values.size(), " of the ", count, " ", what,
             "; check the counts in its first line, or copy it again");
      const NumberLine& line = lines_[at_++];
      values.insert(values.end(), line.numbers.begin(), line.numbers.end());
      if (values.size() > count)
        fail("line ", line.line, " goes past the ", count, " ", what,
             "; check it, and the counts in the first line");
    }
    return values;
  }

  std::vector<double> read_nodes(std::size_t count, char axis) {
    std::vector<double> nodes = read_list(count, text("nodes along ", axis));
    if (std::ranges::adjacent_find(nodes, std::greater_equal()) != nodes.end())
      fail("line ", line(), ": the nodes along ", axis, " do not increase; correct them");
    return nodes;
  }

  /// Passes SIMULPS's lists of fixed and linked nodes, each of which ends in "0 0 0" or a blank
  /// line. Says whether there were any.
  bool pass_node_lists() {
    bool found = false;
    std::size_t left = numbers_after(at_ - 1);
    for (std::size_t n = at_; n < lines_.size(); ++n) {
      const std::vector<double>& numbers = lines_[n].numbers;
      const bool ends = std::ranges::count(numbers, 0) == std::ssize(numbers);
      left -= numbers.size();
      if (lines_[n].pointed || numbers.size() > 4 || left < nodes_) break;
      found = found || (ends && !numbers.empty());
      if (ends && (found || n == at_ || left % nodes_ == 0)) at_ = n + 1;
    }
    return found;
  }

  /// A value at each node.
  std::vector<float> read_block(const Layout& layout, const std::string& name) {
    std::vector<float> samples;
    const std::size_t length = layout.axes[0].size();
    while (samples.size() < nodes_) {
      const std::size_t row = samples.size() / length, rows = layout.axes[1].size();
      const std::vector<double> values = read_list(
          length,
          text("values of ", name, " in row ", row % rows + 1, " of layer ", row / rows + 1));
      samples.insert(samples.end(), values.begin(), values.end());
    }
    return samples;
  }

  void set_nodes(std::size_t nodes) { nodes_ = nodes; }
  bool has_more() const { return numbers_after(at_ - 1) > 0; }
  int line() const { return lines_[at_ - 1].line; }

 private:
  std::size_t numbers_after(std::size_t n) const {
    std::size_t count = 0;
    while (++n < lines_.size()) count += lines_[n].numbers.size();
    return count;
  }

  std::vector<NumberLine> lines_;
  std::size_t at_ = 0, nodes_ = 1;
};

/// An outer node is padding if it lies over three times as far off as the widest step inside.
Coordinate axis_of(const char* name, const std::vector<double>& nodes) {
  Coordinate axis = Coordinate::listed(name, "km", nodes);
  const std::size_t last = nodes.size() - 1;
  double widest = last > 2 ? 0 : kInfinity;
  for (std::size_t n = 2; n < last; ++n)
    widest = std::max(widest, std::abs(nodes[n] - nodes[n - 1]));
  const double low = nodes[std::abs(nodes[1] - nodes[0]) > 3 * widest ? 1 : 0],
               high = nodes[std::abs(nodes[last] - nodes[last - 1]) > 3 * widest ? last - 1 : last];
  axis.usual = {std::min(low, high), std::max(low, high)};
  return axis;
}

/// The longitude, the latitude and the rotation.
std::vector<double> center_of(const OpenOptions& options) {
  std::vector<double> center;
  for (const std::string& word : options.words("center"))
    center.push_back(need_number(word, "`open_options` CENTER"));
  if (center.size() == 2) center.push_back(0);
  if (center.size() != 3 || std::abs(center[1]) >= 90 || std::abs(center[0]) > 360)
    fail("`open_options` CENTER needs LONGITUDE,LATITUDE[,ROTATION], in degrees east and north");
  return center;
}

struct Nodes {
  std::array<std::vector<double>, 3> places;
  std::vector<std::vector<float>> blocks;  ///< Vp, and perhaps Vp/Vs

  bool operator==(const Nodes&) const = default;

  Nodes mirrored() const {
    Nodes other = *this;
    std::ranges::reverse(other.places[0]);
    for (double& x : other.places[0]) x = 0 - x;
    for (std::vector<float>& block : other.blocks) {
      for (auto row = block.begin(); row != block.end(); row += std::ssize(places[0]))
        std::reverse(row, row + std::ssize(places[0]));
    }
    return other;
  }
};

/// SIMULPS counts x to the west, and its rotation turns y anticlockwise. tomoDD and hypoDD do the
/// opposite, and only tomoDD's files can be told from SIMULPS's, by having no `lists` of nodes.
bool counts_west(const Nodes& nodes, bool lists, double rotation, const OpenOptions& options) {
  if (const auto given = options.either("x", "west", "east")) return *given == "west";
  if (!lists || (rotation == 0 && nodes == nodes.mirrored())) return false;
  ask("it does not say which way its x counts",
      {{"SIMULPS's model", "give `open_options` X=west", Fit::usual},
       {"hypoDD's", "give `open_options` X=east", Fit::usual}});
}

Layout layout_of_nodes(const Nodes& nodes) {
  Layout layout;
  layout.set_kind(Grid::Kind::volume);
  layout.axes = {axis_of("x", nodes.places[0]), axis_of("y", nodes.places[1]),
                 axis_of("depth", nodes.places[2])};
  return layout;
}

/// All three programs use the short-distance conversion.
Layout placed_on_earth(Nodes& nodes, bool lists, const OpenOptions& options) {
  const std::vector<double> center = center_of(options);
  const bool west = counts_west(nodes, lists, center[2], options);
  if (west) nodes = nodes.mirrored();
  Layout layout = layout_of_nodes(nodes);
  layout.planar = true;
  layout.nonlinloc_transform =
      text("TRANSFORM  SDC LatOrig ", center[1], "  LongOrig ", wrapped_near(center[0], 0),
           "  RotCW ", west ? center[2] : 0 - center[2]);
  NonLinLocTransform(layout.nonlinloc_transform).place(layout);
  return layout;
}

/// Some programs write S speeds in the place of the ratio.
bool holds_s_speeds(const Nodes& nodes, const Note& note) {
  const std::size_t middle = nodes.blocks[0].size() / 2;
  const double value = nodes.blocks[1][middle], vp = nodes.blocks[0][middle];
  if (value <= kLargestRatio) return false;
  return choose(text("its second block holds values such as ", brief(value)),
                {{"Vp/Vs", "give `parameters` vpvs=@vpvs", Fit::odd},
                 {"Vs", "give `parameters` vs=@vpvs",
                  vp > value && vp < kLargestRatio * value ? Fit::usual : Fit::impossible}},
                note) == 1;
}

}  // namespace

bool starts_as_nodes(const std::string& opening) {
  NodeFile file(opening);
  const std::vector<std::size_t> counts = file.read_header();
  try {
    return !counts.empty() && !file.read_nodes(counts[0], 'x').empty() &&
           !file.read_nodes(counts[1], 'y').empty();
  } catch (const Error&) {
    return false;
  }
}

Dataset open_nodes(const std::string& path, const OpenOptions& options) {
  NodeFile file(read_bytes(path));
  const std::vector<std::size_t> counts = file.read_header();
  if (counts.empty())
    fail("line 1 is not 'bld nx ny nz', with 2 to 999 nodes along each axis; correct it");
  Nodes nodes;
  for (int a = 0; a < 3; ++a) nodes.places[a] = file.read_nodes(counts[a], "xyz"[a]);
  file.set_nodes(counts[0] * counts[1] * counts[2]);
  const bool lists = file.pass_node_lists();
  Layout layout = layout_of_nodes(nodes);
  nodes.blocks.push_back(file.read_block(layout, "vp"));
  if (file.has_more()) nodes.blocks.push_back(file.read_block(layout, "vpvs"));
  const Note note = options.notes(path);
  if (file.has_more())
    note(text("what follows line ", file.line(), ", after Vp and Vp/Vs, is not used"));
  if (options.has("center")) {
    layout = placed_on_earth(nodes, lists, options);
  } else if (lies_like_degrees(layout)) {  // as tomoDD's often do
    layout.axes[0].units = layout.axes[1].units = "";
  }

  Dataset dataset;
  dataset.interpolation = Model::Interpolation::speed;
  dataset.variables = {held_variable("vp", "km/s", layout, nodes.blocks[0])};
  if (nodes.blocks.size() == 1) return dataset;
  dataset.variables.push_back(held_variable("vpvs", "", layout, nodes.blocks[1]));
  if (holds_s_speeds(nodes, note))
    dataset.variables.push_back(held_variable("vs", "km/s", layout, nodes.blocks[1]));
  return dataset;
}

}  // namespace ngspm::detail

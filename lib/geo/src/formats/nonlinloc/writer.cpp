// NonLinLoc's time and angle grids, as Grid2Time writes them: ROOT.PHASE.STATION.time.{hdr,buf}.
#include <cmath>
#include <cstring>
#include <filesystem>
#include <iomanip>

#include "base/words.hpp"
#include "formats/formats.hpp"
#include "formats/nonlinloc/frame.hpp"
#include "output/staging.hpp"

namespace ngspm::detail {
namespace {

/// Six decimals, or more where those would move the grid.
std::string fixed(double value) {
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out << std::fixed << std::setprecision(std::abs(std::remainder(value, 1e-6)) < 1e-10 ? 6 : 10)
      << value + 0.0;
  return out.str();
}

/// Names that are safe in a path and in a header, and that differ in any letter case.
std::vector<std::string> safe_labels(const std::vector<Place>& sources) {
  std::vector<std::string> labels;
  Names taken(Names::Case::ignored);
  for (const Place& source : sources) {
    std::string stem = source.name.substr(0, 60);
    std::ranges::replace_if(
        stem,
        [](char c) { return !std::isalnum(c, std::locale::classic()) && c != '-' && c != '.'; },
        '_');
    labels.push_back(taken.unique(stem));
  }
  return labels;
}

/// NonLinLoc's longitudes are within 180 degrees of zero.
double within_half_turn(double longitude) { return wrapped_from(longitude, -180 - 1e-9); }

class NonLinLocWriter final : public MapWriter {
 public:
  NonLinLocWriter(const std::string& path, MapPlan plan)
      : MapWriter(std::move(plan)),
        path_(path),
        labels_(safe_labels(plan_.sources)),
        section_(layout_.kind == Grid::Kind::section) {
    if (!layout_.has_depth() || layout_.rotated())
      fail("NonLinLoc's grids are unrotated sections and volumes; write NetCDF or GeoTIFF");
    if (plan_.maps() != plan_.sources.size() || plan_.doubles)
      fail(
          "NonLinLoc's grids hold float32 times for one station each; leave out `combine` and "
          "`float64`");
    for (const Place& source : plan_.sources) {
      if (source.kind != Place::Kind::point)
        fail("NonLinLoc's stations are points, and ", source.name, " is not one; write NetCDF");
      if (section_ && (source.first()[0] != 0 || low_end(0) != 0))
        fail(
            "a 2D NonLinLoc grid starts at its station; put the source, and the section's start, "
            "at x=0");
    }
    for (std::size_t n = 0; n < labels_.size() && plan_.note; ++n) {
      if (labels_[n] != plan_.sources[n].name)
        plan_.note(text("the grids of '", plan_.sources[n].name, "' are named ", labels_[n],
                        "; use that name in the picks too"));
    }
    for (const Layer& layer : plan_.layers) {
      if (!layer.name.starts_with("traveltime") && !layer.name.starts_with("takeoff"))
        fail("NonLinLoc has no grid for ", layer.name, "; ask for angles only");
    }
  }

  std::vector<std::string> companions() const override {
    std::vector<std::string> names;
    for (std::size_t map = 0; map < plan_.maps(); ++map) {
      for (const Layer& layer : plan_.layers) {
        if (!layer.name.starts_with("traveltime")) continue;
        for (const char* ending : {".hdr", ".buf"}) {
          names.push_back(stem(map, layer, "time") + ending);
          names.push_back(stem(map, layer, "angle") +
                          ending);  // NonLinLoc would read an earlier run's
        }
      }
    }
    for (const auto& [name, layer] : models())
      names.insert(names.end(), {name + ".hdr", name + ".buf"});
    return names;
  }

  /// A layer of angles is as nonlinloc_angles() gives it.
  void write(std::size_t map, std::size_t layer, std::span<const float> values) override {
    write_packed(map, layer, pack(values));
  }

  /// As the file has them: with z fastest, and every axis ascending.
  std::string pack(std::span<const float> values) const override {
    const std::size_t nx = plan_.grid.axis(0).size, ny = plan_.grid.axis(1).size,
                      nz = plan_.grid.axis(2).size;
    const std::array reversed{step(0) < 0, step(1) < 0, !section_ && step(2) < 0};
    const std::size_t first = first_column(), period = GridData::of(plan_.grid).period();
    std::string bytes(values.size_bytes(), 0);
    for (std::size_t j = 0; j < ny; ++j) {
      for (std::size_t n = 0; n < nx; ++n) {
        const std::size_t i = first == 0 ? n : (first + n) % period;
        const float* column =
            &values[(reversed[1] ? ny - 1 - j : j) * nx + (reversed[0] ? nx - 1 - i : i)];
        char* to = &bytes[(n * ny + j) * nz * sizeof(float)];
        for (std::size_t k = 0; k < nz; ++k, to += sizeof(float))
          std::memcpy(to, &column[(reversed[2] ? nz - 1 - k : k) * nx * ny], sizeof(float));
      }
    }
    return bytes;
  }

  void write_packed(std::size_t map, std::size_t number, std::string_view packed) override {
    const Layer& layer = plan_.layers[number];
    if (packed.size() != plan_.grid.size() * sizeof(float)) refuse_damaged_map();
    if (!layer.name.starts_with("traveltime"))
      return write_files(stem(map, layer, "angle"), header(map, "ANGLE"), packed);
    std::vector<float> times(plan_.grid.size());
    std::memcpy(times.data(), packed.data(), packed.size());
    // NonLinLoc passes over a negative time.
    for (float& time : times) time = std::isnan(time) ? -1 : time;
    write_files(stem(map, layer, "time"), header(map, "TIME"),
                {reinterpret_cast<const char*>(times.data()), packed.size()});
  }

  void close() override {
    for (const auto& [name, layer] : models()) write_model(name, plan_.cell_slowness(layer));
  }

 private:
  /// The model grids that go with a transform that was asked for: each one's stem, and the layer
  /// that holds its wave's times.
  std::map<std::string, std::size_t> models() const {
    std::map<std::string, std::size_t> models;
    if (FrameRequest(plan_.creation_options).transform.empty() || layout_.in_degrees())
      return models;
    const std::string name = path_.filename().string(),
                      root = is_named() ? name.substr(0, name.find('.')) : name;
    for (std::size_t n = 0; n < plan_.layers.size(); ++n)
      models.emplace(text(root, ".", plan_.layers[n].phase, ".mod"), n);
    return models;
  }

  /// SLOW_LEN is the seconds across a cell; but along x in NonLinLoc and along y in scrtdd, so
  /// oblong cells get SLOWNESS. A barrier has no word, and is very slow. A 2D model has two equal
  /// planes.
  void write_model(const std::string& name, std::vector<float> slowness) const {
    constexpr float kBarrier = 100;  // s/km
    const bool square = section_ || fixed(std::abs(step(0))) == fixed(std::abs(step(1)));
    const auto length = static_cast<float>(square ? std::abs(step(0)) : 1);
    for (float& value : slowness) value = length * (std::isnan(value) ? kBarrier : value);
    const std::string plane = pack(slowness);
    write_files(
        name,
        text(geometry(2), square ? " SLOW_LEN" : " SLOWNESS", " FLOAT\n", transform(), "\n\n"),
        section_ ? plane + plane : plane);
  }

  bool is_named() const { return among(lower_extension(path_.string()), "hdr buf"); }

  /// A path that ends in .hdr or .buf names the one station's time grid itself.
  std::string stem(std::size_t map, const Layer& layer, const std::string& content) const {
    const bool named = is_named();
    std::string root = (named ? path_.stem() : path_.filename()).string();
    if (!named || plan_.maps() > 1 || plan_.layers[0].phase != plan_.layers.back().phase)
      return text(root, ".", layer.phase, ".", labels_[map], ".", content);
    if (content == "time") return root;
    return (root.ends_with(".time") ? root.substr(0, root.size() - 5) : root) + ".angle";
  }

  /// Kilometres, downward; or degrees.
  double scale(int a) const {
    return layout_.axes[a].metres == 0
               ? 1
               : layout_.axes[a].metres / (layout_.axes[a].up ? -1000 : 1000);
  }
  double step(int a) const { return plan_.grid.axis(a).step * scale(a); }
  double low_end(int a) const {
    return plan_.grid.axis(a).origin * scale(a) +
           std::min(step(a), 0.0) * static_cast<double>(plan_.grid.axis(a).size - 1);
  }

  /// The first column to write, counted from the west. A global grid starts at 180 degrees west.
  std::size_t first_column() const {
    const std::size_t period = section_ ? 0 : GridData::of(plan_.grid).period();
    const double columns = (180 - within_half_turn(low_end(0))) / std::abs(step(0));
    return period == 0 ? 0 : static_cast<std::size_t>(std::ceil(columns - 1e-6)) % period;
  }

  double origin(int a) const {
    if (a > 0 || section_ || !layout_.in_degrees()) return low_end(a);
    return within_half_turn(low_end(0) + static_cast<double>(first_column()) * std::abs(step(0)));
  }

  /// A section is stored as this many planes along x.
  std::string geometry(std::size_t planes) const {
    std::vector<std::string> sizes, origins, steps;
    for (int n = 0; n < 3; ++n) {
      const int a = section_ ? std::max(n - 1, 0) : n;
      sizes.push_back(text(section_ && n == 0 ? planes : plan_.grid.axis(a).size));
      origins.push_back(fixed(origin(a)));
      steps.push_back(fixed(std::abs(step(a))));
    }
    return text(joined(sizes, " "), "  ", joined(origins, " "), "  ", joined(steps, " "));
  }

  std::string transform() const {
    return !layout_.nonlinloc_transform.empty() ? layout_.nonlinloc_transform
           : layout_.in_degrees()               ? "TRANSFORM  GLOBAL"
                                                : "TRANSFORM  NONE";
  }

  std::string header(std::size_t map, const std::string& type) const {
    const Place& source = plan_.sources[map];
    Point at = section_ ? source.on_map : source.first();
    if (layout_.in_degrees() && at[0] != 180) at[0] = within_half_turn(at[0]);
    const int down = layout_.dimensions() - 1;
    const auto rounded = [](double value) { return fixed(std::round(value * 1e6) / 1e6); };
    return text(geometry(1), " ", type, section_ ? "2D" : "", " FLOAT\n", labels_[map], " ",
                rounded(at[0] * scale(0)), " ", rounded(at[1] * scale(section_ ? 0 : 1)), " ",
                rounded(source.first()[down] * scale(down)), "\n", transform(), "\n\n");
  }

  void write_files(const std::string& stem, const std::string& header,
                   std::string_view samples) const {
    write_bytes(path_.parent_path() / (stem + ".buf"), samples);
    write_bytes(path_.parent_path() / (stem + ".hdr"), header);
  }

  std::filesystem::path path_;
  std::vector<std::string> labels_;
  bool section_;
};

}  // namespace

std::unique_ptr<MapWriter> make_nonlinloc_writer(const std::string& path, MapPlan plan) {
  return std::make_unique<NonLinLocWriter>(path, std::move(plan));
}

}  // namespace ngspm::detail

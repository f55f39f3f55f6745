// Gathers a model's ground and horizons, from its own file and from options.
#pragma once

#include "assembly/input_files.hpp"

namespace ngspm::detail {

/// What the options say of the surfaces.
struct SurfaceOptions {
  explicit SurfaceOptions(const ReadOptions& options);

  std::vector<std::pair<std::string, std::string>> horizons;  ///< each name, and its file or depth
  bool keeps_jumps = true;
  bool from_ground = false;                  ///< the files' depths count from the ground
  std::map<std::string, std::string> units;  ///< by name, in lower case
  std::map<std::string, double> scales;      ///< of the parameters too

  double scale_of(const std::string& name) const {
    return scales.contains(name) ? scales.at(name) : 1;
  }

  /// The options without the surfaces' units.
  ReadOptions rest;

  /// The deepest flat horizon that one of the phases meets, or zero.
  double depth_for_phases(const Dataset& dataset) const;
};

struct Horizon {
  std::string name;
  std::vector<double> z;  ///< on the vertical axis, at each of the target's columns or for all

  /// Where the samples jump. It differs from z if an option moves a horizon of the model's file.
  std::vector<double> in_samples;
  bool given = false;  ///< by an option
};

class SurfaceReader {
 public:
  /// `path` and `own` are the model's file and its layout. All must outlive this.
  SurfaceReader(const SurfaceOptions& options, InputFiles& files, const std::string& path,
                const Layout& own, const Layout& target)
      : options_(options), files_(files), path_(path), own_(own), target_(target) {}

  /// Empty if there is none.
  std::vector<double> read_ground();

  /// From the top down. The jumps of `speed` count if it is the model's own, and so do those of
  /// its reference.
  std::vector<Horizon> read_horizons(const std::vector<double>& ground, const Input& speed);

 private:
  /// A surface as its file and the options give it.
  struct Values {
    std::vector<double> values;
    std::string name, unit;
    int down = 0;  ///< 1 for depths, -1 for heights, and 0 if nothing says
  };

  static int direction_of(const Values& found, bool turned);
  Values read(const std::string& name, const std::string& argument);
  Values read_map(const std::string& argument);
  std::vector<double> on_axis(const std::string& name, const Values& found, double metres,
                              int down) const;
  std::vector<double> read_horizon(const std::string& name, const std::string& argument,
                                   const std::vector<double>& ground);
  bool is_in_air(const std::vector<double>& z, const std::vector<double>& ground) const;
  bool cuts_model(const std::vector<double>& z) const;
  std::vector<double> from_own_file(const NamedSurface& surface) const;
  std::vector<Horizon> own_horizons(const Input& speed) const;
  void add_from_reference(const Input& reference, std::vector<Horizon>& horizons,
                          std::vector<double>& flat) const;
  void insert(Horizon own, std::vector<Horizon>& horizons) const;
  double mean_depth(const std::vector<double>& z) const;

  const SurfaceOptions& options_;
  InputFiles& files_;
  const std::string& path_;
  const Layout &own_, &target_;
};

/// A surface that a file records, at the columns of another layout.
std::vector<double> resampled(const NamedSurface& surface, const Layout& own, const Layout& target);

}  // namespace ngspm::detail

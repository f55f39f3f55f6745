// What every reader gives: named variables, each with its layout, to be read a window at a time.
#pragma once

#include <algorithm>
#include <functional>
#include <locale>
#include <map>
#include <memory>
#include <ngspm/error.hpp>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/words.hpp"
#include "crs/layout.hpp"
#include "text/labels.hpp"
#include "units/units.hpp"

namespace ngspm::detail {

struct Window {
  std::array<std::size_t, 3> start{}, count{1, 1, 1};
  std::size_t size() const { return count[0] * count[1] * count[2]; }

  static Window whole(const Layout& layout) {
    return {{}, {layout.axes[0].size(), layout.axes[1].size(), layout.axes[2].size()}};
  }

  /// An array for its samples, once it is sure to fit.
  std::vector<float> allocate() const;
};

struct Variable {
  std::string name;
  std::string units;  ///< as the file says; often empty
  Layout layout;
  std::function<std::vector<float>(const Window&)> read;  ///< x fastest; nodata is NaN

  /// Set instead of the layout and `read` if the variable cannot serve: the reason.
  std::string problem;

  std::string label{};  ///< a longer name, which may give the wave or the unit
  std::string group{};  ///< the path of its NetCDF group; empty for the root
  bool down = false;    ///< its values are declared to be positive downward
  bool up = false;      ///< or upward

  /// It belongs to one layer of a saved model, and serves only where it is asked for by name.
  bool of_a_layer = false;

  /// In a table of ours: what a band records of its depth and its source; or, where one variable
  /// holds all the sources' maps, the way to read any of them.
  std::map<std::string, std::string> tags{};
  std::function<std::vector<float>(std::size_t source, const Window&)> read_of_source{};

  std::string path() const { return group.empty() ? name : group + "/" + name; }

  /// The wave that its name or its label gives.
  DeclaredWave wave() const;

  /// `units`; or else a unit that `fits` in its name or its label, as in "Vp (km/s)"; or nothing.
  std::string declared_unit(const std::function<bool(const std::string&)>& fits) const;
};

/// The ground or a horizon that a file names.
struct NamedSurface {
  std::string name;
  std::vector<double> z;  ///< on the file's vertical axis: one for each column, or one for all
};

/// With an underscore for each character that a horizon's name cannot have.
inline std::string as_surface_name(std::string name) {
  std::ranges::replace_if(
      name, [](char c) { return !std::isalnum(c, std::locale::classic()); }, '_');
  return name;
}

struct Dataset {
  std::vector<Variable> variables;
  std::vector<std::string> files;                      ///< besides the path itself
  std::vector<std::pair<std::string, Point>> sources;  ///< of a map that this program wrote
  std::map<std::string, std::string> metadata;         ///< what this program recorded in it
  std::vector<NamedSurface> surfaces{};                ///< from the top down
  std::vector<double> origin_times{};                  ///< of the sources, in NetCDF

  /// What its format, or this program's record, says lies between the samples.
  Model::Interpolation interpolation = Model::Interpolation::slowness;

  /// This program wrote it, so all that it says was settled then.
  bool is_ours() const { return metadata.contains("ngspm_version"); }
};

/// The `open_options` options, and what else a reader must know. One set serves all the files of a
/// model.
class OpenOptions {
 public:
  explicit OpenOptions(const std::vector<std::string>& options = {},
                       std::optional<double> nodata = {}, Note note = {}, GivenUnits units = {});

  std::optional<std::string> word(const std::string& key) const;
  std::vector<std::string> words(const std::string& key) const;

  /// None, or one per axis in the order x, y, z.
  std::vector<double> numbers(const std::string& key, std::size_t axes) const;

  /// The grid's axes, slowest first, from AXES or else from `otherwise`, such as "z,x".
  void set_axes(Layout& layout, const std::string& otherwise) const;

  /// The letters of AXES if `fits` them, or else none: they may be meant for another file.
  std::string axes_if(const std::function<bool(const std::string&)>& fits) const;

  /// Applies SPACING and ORIGIN, whose numbers may carry a unit. The axes keep their directions,
  /// unless ORIGIN is 0 along the ground.
  void place(Layout& layout) const;

  const GivenUnits& units() const { return units_; }

  /// One of two words, in lower case; nothing if the option is not given.
  std::optional<std::string> either(const std::string& key, const char* one,
                                    const char* other) const;

  /// Whether an option is given. Unlike the others, this does not count as using it.
  bool has(const std::string& key) const { return values_.contains(key); }

  /// False if `nodata` is NaN, which says that all of a file's numbers are true values.
  bool may_have_fill() const { return !std::isnan(nodata_.value_or(0)); }

  /// The value that SELECT gives for a column or a dimension.
  std::optional<std::string> selection(const std::string& name) const;

  /// The options that are not this library's own.
  std::vector<std::string> for_gdal() const;

  /// Throws if an option was never asked for.
  void require_all_used() const;

  void note(const std::string& message) const {
    if (note_) note_(message);
  }

  /// The same as a callback, which puts a file's name before each note if one is given.
  Note notes(const std::string& path = "") const;

  bool is_nodata(double value) const {
    return nodata_ && static_cast<float>(value) == static_cast<float>(*nodata_);
  }

 private:
  std::vector<double> lengths(const std::string& key, Layout& layout) const;

  std::map<std::string, std::string> values_;
  GivenUnits units_;
  mutable std::set<std::string> used_;
  std::optional<double> nodata_;
  Note note_;
};

/// A variable whose samples are already in memory, x fastest.
Variable held_variable(std::string name, std::string units, Layout layout,
                       std::vector<float> samples);

/// The number and the unit, which may be empty, of an argument such as "35km"; nothing for a file.
std::optional<std::pair<double, std::string>> constant_in(const std::string& argument);

/// Splits FILE@PART, unless a file has that whole name.
std::pair<std::string, std::string> split_part(const std::string& argument);

/// By name or path in any letter case, or by number from 1. With no part, the only variable.
const Variable& pick(const Dataset& dataset, const std::string& part);

/// Throws Error for an axis of times.
void require_depths(const Layout& layout);

/// Throws Error for a section along longitude, whose length depends on a latitude that it lacks,
/// and for radii or times, which would be taken for heights or depths.
void require_measurable(const Layout& layout);

}  // namespace ngspm::detail

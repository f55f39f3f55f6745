#include "survey.hpp"

#include <filesystem>
#include <utility>

#include "field_reader.hpp"
#include "gdal_support.hpp"
#include "inspection.hpp"
#include "solution.hpp"
#include "threads.hpp"

namespace ngspm::program {
namespace {

Options options_of(const Arguments& arguments) {
  Options options;
  options.method =
      static_cast<Method>(arguments.choice("method", {kMethodNames.begin(), kMethodNames.end()}));
  options.threads = lower(arguments.word("threads")) == "all_cpus"
                        ? 0
                        : arguments.whole_number("threads", 0, 4096, 0);
  options.max_time = arguments.number("max_time").value_or(kInfinity);
  if (!arguments.has("source") && !arguments.has("sources") && !arguments.has("source_mask") &&
      !arguments.has("source_times")) {
    fail("no source is given; add -source X,Y or -sources FILE");
  }
  return options;
}

/// NonLinLoc's grids cannot be rotated.
Bearing bearing_for(const Arguments& arguments) {
  return map_format(arguments.word("of"), arguments.operand(1)) == MapFormat::nonlinloc
             ? Bearing::north_up
             : Bearing::kept;
}

template <class Value>
void mix(std::size_t& hash, std::span<const Value> values) {
  hash = hash * 1099511628211U ^
         std::hash<std::string_view>()(
             {reinterpret_cast<const char*>(values.data()), values.size_bytes()});
}

}  // namespace

Survey::Survey(const Arguments& arguments, Origin origin)
    : arguments_(arguments),
      origin_(origin),
      options_(options_of(arguments)),
      wave_(wave_of(arguments)),
      assembly_(arguments.operand(0), read_options(arguments), bearing_for(arguments)),
      model_(assembly_.read(true)),
      places_(
          model_->grid(), assembly_.terrain(),
          {arguments.word("points_srs"), arguments.word("point_columns"), notes_for(arguments)}) {
  read_sources();
  const double start = omp_get_wtime();
  in_file(origin_of(assembly_), [&] { solver_.emplace(model(), wave_, options_.threads); });
  seconds_ = omp_get_wtime() - start;
  if (wave_ == Wave::automatic && Medium::of(solver()).shear)
    notes_for(arguments)("the model has no P speed, so the times are those of S");
  for (const Place& source : sources_) check_source(source);
  if (std::ranges::all_of(sources_, [&](const Place& source) {
        return !source.times && source.delay > options_.max_time;
      }))
    fail("-max_time ", options_.max_time, " is before every source fires; raise it");
}

void Survey::check_source(const Place& source) const {
  try {
    solver().check(source.source().delayed(-left_out(source)));
  } catch (const Error& error) {
    const bool named = !source.origin.starts_with('-');
    fail(source.origin, named ? " (" + source.name + ")" : "", ": in ", assembly_.files().front(),
         ", ", error.what(), ".", places_.hint_for(source));
  }
}

void Survey::read_sources() {
  sources_ =
      places_.read(arguments_.all("source"), arguments_.all("sources"), PlaceReader::Role::source);
  for (const std::string& argument : arguments_.all("source_mask"))
    add_raster_source(argument, true);
  for (const std::string& argument : arguments_.all("source_times"))
    add_raster_source(argument, false);
}

void Survey::add_raster_source(const std::string& argument, bool mask) {
  std::vector<float> times = assembly_.read_firing_times(argument, mask);
  const auto [path, part] = split_part(argument);
  const std::string stem =
      std::filesystem::path(path).stem().string() + (part.empty() ? "" : "_" + part);
  std::string name = stem;
  for (int n = 2; std::ranges::count(sources_, name, &Place::name) > 0; ++n)
    name = text(stem, "_", n);
  Place& source = sources_.emplace_back();
  source.name = name;
  source.origin = argument;
  source.kind = Place::Kind::raster;
  source.times = Field(std::move(times));
}

std::vector<Place> Survey::read_receivers() {
  return places_.read(arguments_.all("receiver"), arguments_.all("receivers"),
                      PlaceReader::Role::receiver);
}

Protection Survey::protection() const {
  Protection protection{arguments_.has("overwrite"), assembly_.files()};
  for (const std::string& path : places_.files()) {
    protection.inputs.push_back(path);
    if (protection.overwrite)
      std::ranges::copy(files_of(path), std::back_inserter(protection.inputs));
  }
  return protection;
}

Metadata Survey::metadata() const {
  Metadata metadata = describe_run(arguments_);
  metadata.merge(describe_solve(Medium::of(solver()), options_.method));
  return metadata;
}

int Survey::threads() const {
  return options_.threads > 0 ? options_.threads : omp_get_max_threads();
}

void Survey::solve(const std::vector<std::size_t>& which, ProgressLine& progress, double share,
                   const Use& use) {
  // Whole sources side by side scale best. Each needs its nodes, and room to pack its maps.
  const double fit =
      available_memory() / (2 * Solution::bytes_needed(Medium::of(solver()).lattice));
  const int count = static_cast<int>(which.size());
  const int side_by_side =
      2 * count > threads() && 2 * fit > threads()
          ? static_cast<int>(std::clamp<double>(fit, 1, std::min(threads(), count)))
          : 1;
  std::vector<double> seconds(side_by_side);
  FirstError error;
  const auto solve_one = [&](int n) {
    const Place& source = sources_[which[n]];
    Options options = options_;
    options.max_time -= left_out(source);
    if (side_by_side > 1) options.threads = 1;
    options.progress = [&, done = 0.0](double fraction) mutable {
      progress.advance(share * (fraction - std::exchange(done, fraction)));
      return !interrupted();
    };
    const double start = omp_get_wtime();
    const Traveltimes times = solver().solve(source.source().delayed(-left_out(source)), options);
    seconds[omp_get_thread_num()] += omp_get_wtime() - start;
    use(which[n], times);
  };
  if (side_by_side == 1) {
    for (int n = 0; n < count; ++n) solve_one(n);
  } else {
#pragma omp parallel for num_threads(side_by_side) schedule(dynamic)
    for (int n = 0; n < count; ++n) error.guard(n, [&] { solve_one(n); });
    error.rethrow();
  }
  seconds_ += std::ranges::max(seconds);
}

std::size_t Survey::fingerprint() const {
  const Layout layout = layout_of(grid());
  std::string words =
      text(version(), static_cast<int>(options_.method), static_cast<int>(wave_), options_.max_time,
           layout.crs, layout.planar, layout.sphere_radius, layout.x_per_row, layout.y_per_column);
  std::size_t hash = 0;
  for (const Coordinate& axis : layout.axes) {
    words += text(axis.units, axis.up);
    mix<double>(hash, axis.values);
  }
  for (const Parameter parameter : all_parameters()) {
    if (model().has(parameter)) words += name_of(parameter);
    if (model().has(parameter)) mix<float>(hash, model().values(parameter));
  }
  for (const Place& source : sources_) {
    words += text(static_cast<int>(source.kind), " ", source.delay);
    for (const std::vector<Point>& part : source.parts) mix<Point>(hash, part);
    if (source.times) mix<float>(hash, FieldReader(*source.times, grid(), "times").copy(grid()));
  }
  mix<char>(hash, words);
  return hash;
}

}  // namespace ngspm::program

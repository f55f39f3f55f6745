// ngspm rays: times, angles, paths and sensitivities at receivers.
#include <iostream>
#include <list>
#include <numeric>

#include "angles.hpp"
#include "matrix_file.hpp"
#include "survey.hpp"
#include "verbs.hpp"
#include "words.hpp"
#include "writers/vector_writer.hpp"

namespace ngspm::program {
namespace {

VectorWriter::Fields fields_of(const std::string& source, const std::string& receiver,
                               const Ray& ray) {
  constexpr std::array kStatus{"ok", "outside", "unreached", "lost"};
  return {{"source", source},
          {"receiver", receiver},
          {"traveltime", ray.time},
          {"takeoff_angle", angle_from_down(ray.takeoff)},
          {"takeoff_azimuth", azimuth_of(ray.takeoff)},
          {"incidence_angle", 180 - angle_from_down(ray.arrival)},
          {"incidence_azimuth", azimuth_of(ray.arrival)},
          {"slowness_east", ray.slowness[0]},
          {"slowness_north", ray.slowness[1]},
          {"slowness_down", ray.slowness[2]},
          {"path_time", ray.path_time},
          {"status", std::string(kStatus.at(static_cast<std::size_t>(ray.status)))}};
}

/// Whether a path runs on a side or the bottom of the grid, where neither of its ends lies. A wider
/// grid might then hold a quicker one.
bool grazes_an_edge(const Grid& on, const std::vector<Point>& path) {
  const GridData& grid = GridData::of(on);
  for (int face = grid.period() ? 2 : 0; face < 2 * grid.dimensions() && path.size() > 2; ++face) {
    const int a = face / 2;
    const bool vertical = grid.kind != Grid::Kind::map && a == grid.dimensions() - 1;
    if (vertical && (face % 2 == 0) == (grid.axes[a].step * grid.unit[a] > 0)) continue;  // the top
    const int edge = face % 2 ? static_cast<int>(grid.axes[a].size - 1) : 0;
    if (a == 1 && grid.gap_to_pole(edge)) continue;
    const auto gap = [&](const Point& point) { return std::abs(grid.index(point)[a] - edge); };
    if (gap(path.front()) > 1 && gap(path.back()) > 1 &&
        std::ranges::count_if(path, [&](const Point& point) { return gap(point) < 1e-3; }) > 2)
      return true;
  }
  return false;
}

/// A CSV table, or paths in a vector file.
class RayOutput {
 public:
  RayOutput(const Arguments& arguments, const Survey& survey) : path_(arguments.operand(1)) {
    const std::string format = lower(arguments.word("of"));
    const bool table =
        path_.empty() || format == "csv" || (format.empty() && lower_extension(path_) == "csv");
    if (table &&
        (arguments.has("t_srs") || arguments.has("co") || (!format.empty() && format != "csv")))
      fail("-of, -co and -t_srs are for paths; give an OUTPUT such as rays.gpkg");
    const std::string file =
        path_.empty() ? "" : staging_.emplace(path_, survey.protection()).file();
    const VectorWriter::Fields fields = fields_of("", "", {});
    if (!table) {
      in_file(path_, [&] {
        paths_.emplace(format, file, "rays", layout_of(survey.grid()), arguments.word("t_srs"),
                       fields, arguments.all("co"));
        paths_->record(survey.metadata());
      });
      return;
    }
    if (staging_) file_.open(file);
    std::vector<Value> titles;
    for (const auto& field : fields) titles.emplace_back(field.first);
    add_row(titles);
  }

  void add(const std::string& source, const std::string& receiver, const Ray& ray) {
    std::vector<Value> values;
    for (const auto& field : fields_of(source, receiver, ray)) values.push_back(field.second);
    paths_ ? in_file(path_, [&] { paths_->add(ray.path, values); }) : add_row(values);
  }

  /// Returns what is then to be put in place.
  std::vector<Staging*> close() {
    if (paths_) in_file(path_, [&] { paths_->close(); });
    if (file_.is_open()) file_.close();
    if (!table().flush())
      fail(staging_ ? path_ : "standard output",
           ": it cannot be written; check that the disk has room");
    return staging_ ? std::vector{&*staging_} : std::vector<Staging*>();
  }

 private:
  std::ostream& table() { return staging_ ? file_ : std::cout; }

  void add_row(const std::vector<Value>& values) {
    std::vector<std::string> cells(values.size());
    std::ranges::transform(values, cells.begin(), csv_cell);
    table() << joined(cells, ",") << '\n';
  }

  std::string path_;
  std::optional<Staging> staging_;
  std::ofstream file_;
  std::optional<VectorWriter> paths_;
};

class RaysRun {
 public:
  explicit RaysRun(const Arguments& arguments)
      : arguments_(arguments),
        survey_(arguments, Survey::Origin::left_out),
        receivers_(survey_.read_receivers()) {
    if (receivers_.empty()) fail("no receiver is given; add -receiver X,Y or -receivers FILE");
    for (const std::string& argument : arguments.all("sensitivity")) {
      const auto [name, path] = split_assignment(argument, "-sensitivity", "NAME=FILE");
      parameters_.push_back(parameter_named(name));
      sensitivity(survey_.model(), survey_.solver(), {},
                  parameters_.back());  // refuses a wrong one now
      matrices_.emplace_back(path, parameters_.back(), survey_.protection(), survey_.metadata());
    }
    if (parameters_.empty()) survey_.drop_model();
  }

  void run() {
    catch_interrupts();
    RayOutput output(arguments_, survey_);
    ProgressLine progress(!arguments_.has("q") && !arguments_.operand(1).empty());
    // A batch at a time, so that rows come in order and memory does not grow with the sources.
    const std::size_t count = survey_.sources().size(),
                      batch = 4 * static_cast<std::size_t>(survey_.threads());
    for (std::size_t first = 0; first < count; first += batch) {
      std::vector<std::size_t> sources(std::min(batch, count - first));
      std::iota(sources.begin(), sources.end(), first);
      std::vector<Gather> gathers(sources.size());
      survey_.solve(sources, progress, 1 / static_cast<double>(count),
                    [&](std::size_t source, const Traveltimes& times) {
                      gathers[source - first] = trace(times, survey_.sources()[source].delay);
                    });
      for (const std::size_t source : sources)
        write(survey_.sources()[source].name, gathers[source - first], output);
    }
    std::vector<Staging*> outputs = output.close();
    for (MatrixFile& matrix : matrices_) {
      matrix.close();
      outputs.push_back(&matrix.staging());
    }
    stop_if_interrupted();
    Staging::commit_all(outputs);
    progress.finish();
    const Note note = notes_for(arguments_);
    if (flagged_ > 0)
      note(text("no path was found for ", flagged_, " of the rays; the column status says why.",
                hint_));
    if (grazing_ > 0)
      note(text("the grid's edge held back ", grazing_,
                " of the rays; a wider or deeper grid may give earlier times"));
  }

 private:
  /// One source's rays, and its rows of each matrix.
  struct Gather {
    std::vector<Ray> rays;
    std::vector<SparseRows> rows;
  };

  Gather trace(const Traveltimes& times, double origin_time) const {
    Gather gather;
    for (const Place& receiver : receivers_) {
      stop_if_interrupted();
      Ray& ray = gather.rays.emplace_back(times.ray_to(receiver.first()));
      ray.time += origin_time;
      ray.path_time += origin_time;
    }
    for (const Parameter parameter : parameters_)
      gather.rows.push_back(sensitivity(survey_.model(), survey_.solver(), gather.rays, parameter));
    return gather;
  }

  void write(const std::string& source, const Gather& gather, RayOutput& output) {
    for (std::size_t n = 0; n < receivers_.size(); ++n) {
      output.add(source, receivers_[n].name, gather.rays[n]);
      grazing_ += grazes_an_edge(survey_.grid(), gather.rays[n].path);
      flagged_ += gather.rays[n].status != Ray::Status::ok;
      if (gather.rays[n].status == Ray::Status::outside && hint_.empty())
        hint_ = text(" ", receivers_[n].name, " is outside the model.",
                     survey_.hint_for(receivers_[n]));
    }
    auto rows = gather.rows.begin();
    for (MatrixFile& matrix : matrices_) matrix.append(*rows++);
  }

  const Arguments& arguments_;
  Survey survey_;
  std::vector<Place> receivers_;
  std::vector<Parameter> parameters_;
  std::list<MatrixFile> matrices_;
  std::size_t flagged_ = 0, grazing_ = 0;
  std::string hint_;
};

}  // namespace

Verb rays_verb() {
  constexpr auto kMany = Option::Count::repeatable;
  return {
      "rays",
      "MODEL [OUTPUT]",
      "Gives the time, the angles and the slowness for each source and receiver: as CSV, on "
      "standard output\nif there is no OUTPUT; or with the ray's path, in a vector format.",
      {source_options(),
       {"Receivers",
        {{"receiver", "X,Y[,Z]", "A point, as for -source.", kMany},
         {"receivers", "FILE", "Named points from a table or a vector file.", kMany}}},
       model_options(),
       grid_options(),
       solver_options(),
       output_options({{"sensitivity", "NAME=FILE",
                        "Also writes the times' derivatives by slowness or another parameter, in "
                        "Matrix Market format.",
                        kMany},
                       {"t_srs", "CRS", "The CRS of the paths. Default: the model's."},
                       format_option(),
                       creation_option()})},
      {"ngspm rays -source 4600,25 -receivers geophones.csv marmousi.nc",
       "ngspm rays -sources events.csv -receivers stations.csv crust.nc rays.gpkg",
       "ngspm rays -sources a.csv -receivers b.csv -sensitivity slowness=G.mtx wells.nc times.csv"},
      [](const Arguments& arguments) { RaysRun(arguments).run(); }};
}

}  // namespace ngspm::program

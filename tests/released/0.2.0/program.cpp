// A program written against 0.2.0, in C++17. Its argument is the folder of that release's files.
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <ngspm/gradient.hpp>
#include <ngspm/inspect.hpp>
#include <ngspm/nonlinloc.hpp>
#include <ngspm/picks.hpp>
#include <ngspm/plot.hpp>
#include <ngspm/stored.hpp>
#include <numeric>
#include <sstream>
#include <string>

namespace {

using namespace ngspm;
using P = Parameter;
using Words = std::vector<std::string>;

void require(bool holds, const std::string& what) {
  if (!holds) throw std::logic_error(what);
}

void require_near(double got, double expected, const std::string& what, double share = 1e-3) {
  require(std::abs(got - expected) <= share * std::abs(expected),
          what + ": " + std::to_string(got) + " for " + std::to_string(expected));
}

void require_files(const Words& paths) {
  for (const std::string& path : paths) require(std::filesystem::file_size(path) > 0, path);
}

template <class Work>
void require_failure(const Work& work, const std::string& what) {
  try {
    work();
  } catch (const Error&) {
    return;
  }
  require(false, what);
}

template <class Values>
double sum(const Values& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

long lines(const std::ostringstream& table) {
  const std::string text = table.str();
  return std::count(text.begin(), text.end(), '\n');
}

void ignore(const std::string& /*note*/) {}
void alone(std::vector<double>& /*sums*/) {}

Model rock() { return Model(Grid::section({11, 0, 100}, {9, 0, 100})).set(P::vp, 2000); }

Model layers() {
  return rock().set_ground({50}).add_horizon("moho", {450}).set("moho", P::vp, 4000);
}

void use_the_earth() {
  const Grid::Ellipsoid wgs84, sphere{6371, 0};
  require(wgs84.radius == 6378137 && wgs84.flattening == 1 / 298.257223563, "WGS 84");
  Model earth(Grid::section({41, 0, 0.1}, {41, 0, 5}).on_earth(sphere));
  Model model(Grid::section({11, 0, 0.1}, {9, 0, 5}).on_earth(sphere));
  model.set(P::vp, 5).set_outside(earth.set(P::vp, 5));
  require_near(model.grid().basis_at({0, 0})[0][0], 6371 * std::acos(-1) / 180, "a degree");
  require_near(solve(model, {0.5, 100}).at({0.5, 0}), 20, "a source outside");
}

void use_layers() {
  using I = Model::Interpolation;
  Model model = layers();
  require(model.has_ground() && model.horizons() == Words{"moho"}, "the surfaces");
  require(model.surface("moho").back() == 450 && model.parameters() == std::vector{P::vp}, "moho");
  require(unit_of(P::vp) == std::string("m s-1"), "a unit");
  require(Error::likely("mohoo", {"cmb", "moho"}) == "moho", "a misspelt word");
  require(Phase("P, reflect=moho, P").code() == "P,reflect=moho,P", "a code");
  for (const I kind : {I::slowness, I::speed, I::cubic}) {
    require(model.set_interpolation(kind).interpolation() == kind, "an interpolation");
    const Traveltimes times = Solver(model, Phase("PmP"), 1).solve({0, 50});
    const Ray ray = times.rays_to({{600, 50}}).at(0);
    const Ray::Piece last = ray.pieces.at(ray.path.size() - 2);
    require(last.leg == 1 && last.layer == 0, "a piece");
    require_near(ray.time, 0.5, "a reflection");
    require_near(times.direction_at({800, 250})[2], -0.6, "a direction");
    Traveltimes::Counts counts{0, 0, 1, 2, 3};
    counts += Traveltimes::Counts{0, 0, 1, 2, 3};
    require(counts.retries == 2 && counts.deferred == 4 && counts.reopened == 6, "a sum of counts");
    require(times.counts().bands > 0 && times.counts().updates > 0, "the counts");
  }
}

// The derivatives by the slowness add up to the ray's length times its weights.
void use_gradients() {
  const Model model = rock();
  const Solver solver(model);
  const Traveltimes times = solver.solve({0, 0});
  Gradient first(model, solver, 1);
  require_near(first.add(times, {{600, 800}}, {2})[0], -1.2 / 2000, "by the source", 0.02);
  Gradient second(std::move(first));
  std::vector<float> weights(99, 0);
  weights[94] = 1;
  second.add(times, Field(weights));
  first = std::move(second);
  require_near(sum(first.by(P::slowness)), 3000, "a gradient");
}

void use_model_files(const std::string& folder) {
  std::ofstream("slower.csv") << "x_m,z_m,dvp\n0,0,-20\n0,800,-20\n2000,0,-20\n2000,800,-20\n";
  ReadOptions options;
  options.warning = ignore;
  options.north_up = options.for_solving = true;
  options.interpolation = Model::Interpolation::speed;
  options.reference = folder + "/slower.nc";
  options.resolution = {100};
  options.depth_step = 100;
  options.horizons = {"moho=225"};
  options.scales = {"moho=2"};
  options.phases = {Phase("PmP")};
  const Model model = read_model("slower.csv", options);
  require_near(Solver(model, options.phases[0]).solve({0, 50}).at({600, 50}), 1000 / 1280.0, "dvp");

  std::ofstream("earth.nd") << "0 5 3 2.7\n6371 5 3 2.7\n";
  ReadOptions distant;
  distant.outside = "earth.nd";
  const Model volume = read_model(folder + "/volume.nc", distant);
  require_near(solve(volume, {10.1, 45.1, 20}).at({10.1, 45.1, 0}), 4, "outside");

  WriteOptions files;
  files.float64 = files.overwrite = true;
  files.command = "by a program";
  write("model.nc", model, files);
  files.cancelled = [] { return true; };
  require_failure([&] { write("model.nc", model, files); }, "cancelled");
  files.cancelled = nullptr;
  files.keep = {"model.nc"};
  require_failure([&] { write("model.nc", model, files); }, "keep");

  std::ofstream("nlloc.in") << "GTFILES a b S 1\nGTMODE GRID3D ANGLES_YES\nGTSRCE A XYZ 0 0 0 0\n";
  const Grid2TimeJob job = read_grid2time_job("nlloc.in").value();
  require(job.model == "a.S.mod.hdr" && job.root == "b" && job.phase == "S", "GTFILES");
  require(job.swapped && job.angles && is_nonlinloc(job.root, "NLL"), "GTMODE");
}

void use_descriptions(const std::string& folder) {
  const GridInfo grid = inspect(read_model(folder + "/volume.nc").grid());
  const GridInfo::Label& depth = grid.axes.at(2);
  require(depth.name == "depth" && depth.units == "km" && !depth.up, "a label");
  require(grid.order == std::vector{2, 1, 0} && grid.geotransform.empty() && !grid.wraps, "axes");
  require(!grid.distances.empty() && !grid.crs_name.empty(), "the words");
  require(!grid.crs_wkt.empty() && !grid.axes_wkt.empty(), "the CRS");

  const ModelInfo info = inspect(read_model(folder + "/layers.nc"), Wave::S);
  const ModelInfo::Range& vp = info.parameters.at(0);
  const ModelInfo::Surface& moho = info.surfaces.at(1);
  require(info.grid.axes.size() == 2 && !info.medium.empty() && info.barrier_nodes == 21,
          "a model");
  require(vp.parameter == P::vp && vp.min == 2000 && vp.max == 4000, "a range");
  require(vp.units == "m s-1" && !vp.read_as.empty() && !vp.from.empty(), "a range's words");
  require(moho.name == "moho" && moho.min == 450 && moho.max == 450, "a surface");
  require(info.files == Words{folder + "/layers.nc"}, "the files");
}

std::vector<Site> use_sites() {
  std::ofstream("shots.txt") << "0 B 1000\n";
  SiteList list;
  list.points = {SiteList::Given{{0, 0}, 1, "A"}};
  list.files = {"shots.txt"};
  list.point_columns = {"z", "name", "x"};
  list.points_crs = "";
  list.note = ignore;
  const std::vector<Site> sites = read_sources(rock(), list);
  const SiteList::Given& given = list.points[0];
  require(sites[0].name() == given.name && sites[0].origin_time() == given.origin_time, "a site");
  require(sites[0].position()[0] == given.coordinates[0], "its place");
  require(read_receivers(rock(), list).at(1).named("C").position() == Point{1000, 0}, "a receiver");
  require_near(solve(rock(), sites[0].source()).at({600, 800}), 1.5, "its source");

  write("rock.nc", rock());
  SiteList rasters;
  rasters.masks = rasters.initial_times = {"rock.nc"};
  const std::vector<Site> fired = read_sources(read_model("rock.nc"), rasters);
  require(solve(rock(), fired.at(0).source()).values()[50] == 0, "a mask");
  require_near(solve(rock(), fired.at(1).source()).values()[50], 2000, "initial times");
  return sites;
}

void use_tables(const std::vector<Site>& sources) {
  TableOptions options;
  options.wave = Wave::qP;
  options.note = ignore;
  options.threads = 1;
  double total = 0;
  const auto add = [&](std::size_t, const Traveltimes& times) { total += times.at({500, 0}); };
  const SurveySummary summary = solve_each(rock(), sources, add, options);
  require_near(total, 1.5, "each source");
  require(summary.sources == 2 && summary.resumed_sources + summary.unreached_nodes == 0, "counts");
  require(summary.threads == 1 && summary.solve_seconds > 0 && summary.counts.updates > 0, "work");
  require(!summary.medium.empty() && !summary.vector_target.empty(), "the summary's words");

  options.combine = options.slowness = options.angles = true;
  options.target_crs = "";
  options.output_extent = {400, 800};
  options.output_resolution = {200};
  options.output_depth_range = {0, 800};
  options.output_depth_step = 400;
  const Tables tables = compute_tables(rock(), sources, options);
  const Tables::Table& first = tables.tables.at(0);
  require(tables.grid.size() == 9 && tables.sources.size() == tables.summary.sources, "a window");
  require(first.name == "traveltime" && first.units == "s" && !first.description.empty(), "names");
  require_near(first.values.at(6), 0.5, "a combined table");

  TableFiles files;
  files.isochrones = "lines.geojson";
  files.interval = 0.1;
  files.summary = "summary.json";
  files.phase = "";
  files.cluster = Cluster{0, 1, alone};
  require(files.cluster.rank == 0 && files.cluster.size == 1 && files.cluster.sum, "a cluster");
  require(write_tables("tables.nc", rock(), sources, {}, files).sources == 2, "written tables");
  require_files({"tables.nc", "lines.geojson", "summary.json"});
}

void use_rays() {
  const std::vector<Site> sources{Site("A", {0, 50})}, receivers{Site("B", {600, 50})};
  SurveyOptions options;
  options.phases = {Phase("Pg"), Phase("PmP")};
  const std::vector<Ray> rays = trace_rays(layers(), sources, receivers, options);
  require_near(rays.at(0).time, 0.3, "a direct ray");
  const Angles angles(rays.at(1).takeoff);
  require_near(angles.from_down, std::atan(0.75) * 180 / std::acos(-1), "a take-off angle");
  require_near(angles.azimuth, 90, "an azimuth");
  RayFiles files;
  files.target_crs = "";
  files.sensitivities = {{P::slowness, "matrix.mtx"}};
  std::ostringstream table;
  write_rays("rays.geojson", layers(), sources, receivers, options, files);
  require(write_rays(table, layers(), sources, receivers, options).sources == 1, "written rays");
  require(lines(table) == 3, "a table of rays");
  require_files({"rays.geojson", "matrix.mtx"});
}

void use_stored_tables(const std::string& folder) {
  StoreOptions options;
  options.open_options = {};
  options.cache_bytes = 1U << 20U;
  const StoredTables tables(folder + "/arrivals.nc", options);
  const std::vector<std::size_t> found = tables.find("B", "PmP");
  const StoredTables::Map& map = tables.maps().at(found.at(0));
  require(map.source == "B" && map.arrival == "PmP" && map.origin_time == 0, "a map");
  require(map.position == Point{2000, 50} && tables.grid().size() == 189, "its place");
  Point point{1200, 250};
  double time = 0;
  Direction slowness{};
  tables.sample(found[0], &point, 1, &time, &slowness);
  require_near(time, 0.5, "a look-up");
  require_near(slowness[0], -0.8 / 2000, "its slowness", 0.01);

  SiteList list;
  list.points = {{{1200, 250}}, {{9000, 0}}};
  const std::vector<Site> receivers = tables.read_receivers(list);
  std::ostringstream table;
  require(write_samples(table, tables, found, receivers) == 1 && lines(table) == 3, "samples");
  require(write_samples("samples.csv", tables, found, receivers, {}) == 1, "a file of samples");

  const StoredTables flat(folder + "/flat");
  require(flat.has_map() && !tables.has_map(), "a map of 2D grids");
  point = {10, 45, 6};
  flat.move_from("EPSG:4326", &point, 1);
  flat.sample_on_map(0, &point, 1, &time, &slowness);
  require_near(time, 1.2, "a look-up on the map");
}

// They cross a rock of 2500 m/s, where the model has 2000 m/s.
Survey use_picks() {
  std::ofstream("wells.csv") << "name,x,z\nA,0,100\nB,0,700\nC,800,100\nD,800,700\n";
  std::ofstream("picks.csv") << "source,receiver,time_ms,error\n"
                                "A,C,320,1\nA,D,400,1\nB,C,400,1\nB,D,320,1\n";
  PickList list;
  list.file = "picks.csv";
  list.sources.files = list.receivers.files = {"wells.csv"};
  Survey survey = read_picks(list, rock());
  const Pick& pick = survey.picks.at(1);
  require(pick.source == Point{0, 100} && pick.receiver == Point{800, 700}, "a pick's ends");
  require(pick.source_name == "A" && pick.receiver_name == "D" && !pick.origin.empty(), "names");
  require(pick.phase.empty() && pick.problem.empty() && pick.origin_time == 0, "its defaults");
  require_near(pick.time / pick.error, 400, "its time");
  require(!survey.files.empty() && survey.model.has(P::vp), "a survey");
  const Model start = start_from_picks(list, ReadOptions{}, {P::vp}).model;
  require_near(predict(start, survey.picks).times.at(1), 0.4, "a start", 0.01);
  return survey;
}

void use_misfits(const Survey& survey) {
  PickOptions options;
  options.wave = Wave::qP;
  options.error = 0.1;
  options.note = options.warning = ignore;
  const std::vector<Pick> picks{{{0, 0}, {600, 800}, 1.3, 0.5, "P", 1}, {{0, 0}, {9000, 0}, 1}};
  const Prediction prediction = predict(survey.model, picks, options);
  require(prediction.problems[0].empty() && !prediction.problems[1].empty(), "the problems");
  require_near(prediction.times[0], 1.5, "a prediction");
  const Misfit misfit = misfit_gradient(survey.model, picks, {P::slowness}, options, Cluster{});
  require_near(misfit.value + misfit.prediction.times[0], 2 + 1.5, "a misfit");
  require_near(sum(misfit.derivatives.at(P::slowness)), 1000 * 0.2 / 0.01, "its gradient");
  require_near(write_gradient("gradient.nc", survey, {P::vp}, options, {}, {}).value, 1.64,
               "value");
  std::ostringstream table;
  require_near(write_rays(table, survey, options, {}).times.at(1), 0.5, "a pick's ray");
  require_near(write_rays("rays.csv", survey, options, {}).times.at(0), 0.4, "a file of them");
  require(lines(table) == 5, "a table of picks");
  require_files({"gradient.nc", "rays.csv"});
}

void use_inversions(const Survey& survey) {
  std::vector<Iteration> told;
  InversionOptions options;
  options.parameters = {P::vp};
  options.smoothing = {{P::vp, 2}};
  options.smoothing_along = {1, 0.5, 1};
  options.damping = 0;
  options.bounds = {{P::vp, {1000, 4000}}};
  options.robust = true;
  options.coarsening = {2, 2, 1};
  options.iterations = 20;
  options.checkerboard = {400};
  options.report = [&](const Iteration& iteration) { told.push_back(iteration); };
  const Inversion found = invert(survey.model, survey.picks, options);
  require(found.fits && found.last.chi < 1.1 && found.last.number == told.back().number, "a fit");
  require(told[0].roughness == 0 && told[0].weight == 0 && !told.at(1).state.empty(), "the start");
  require_near(told[0].rms, std::sqrt(0.0082), "its misfit");
  require_near(found.model.values(P::vp)[48], 2500, "the speed", 0.01);
  require_near(found.prediction.times[1], 0.4, "its times", 0.01);
  require_near(sum(found.coverage), 3600, "the coverage", 0.01);
  require(found.checkerboard.size() == 99 && found.recovered.at(P::vp).size() == 99, "a test");

  options.resume = told[1];
  require(invert(survey.model, survey.picks, options).last.chi == found.last.chi, "resuming");
  InversionFiles files;
  files.residuals = "residuals.csv";
  require(write_inversion("inverted.nc", survey, {}, files).fits, "a written inversion");
  require_files({"inverted.nc", "residuals.csv"});
}

void use_pictures(const std::string& folder, const Survey& survey) {
  PlotOptions options;
  options.source = "A";
  options.title = "A title";
  options.width = 300;
  options.overwrite = true;
  plot_picks(survey, "picks.png", options, PickOptions{});
  options.model = "rock.nc";
  options.rays = "rays.geojson";
  options.interval = 0.1;
  options.note = ignore;
  plot("tables.nc", "map.png", options);
  PlotOptions cut;
  cut.slice = PlotOptions::Slice{"y", 45.1};
  cut.plain = true;
  plot(folder + "/volume.nc", "slice.png", cut);
  require(cut.slice->axis == "y" && cut.slice->value == 45.1, "a slice");
  require_files({"picks.png", "map.png", "slice.png"});
}

}  // namespace

int main(int /*count*/, char** words) {
  try {
    use_the_earth();
    use_layers();
    use_gradients();
    use_model_files(words[1]);
    use_descriptions(words[1]);
    use_tables(use_sites());
    use_rays();
    use_stored_tables(words[1]);
    const Survey survey = use_picks();
    use_misfits(survey);
    use_inversions(survey);
    use_pictures(words[1], survey);
    std::cout << version() << "\n";
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}

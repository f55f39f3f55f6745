// A program written against 0.1.0, in C++17. Its argument is the folder of that release's files.
#include <cmath>
#include <iostream>
#include <ngspm/geo.hpp>
#include <ngspm/sensitivity.hpp>
#include <string>

namespace {

using namespace ngspm;

void require(bool holds, const std::string& what) {
  if (!holds) throw std::logic_error(what);
}

void require_near(double got, double expected, const std::string& what, double share = 1e-3) {
  require(std::abs(got - expected) <= share * std::abs(expected),
          what + ": " + std::to_string(got) + " for " + std::to_string(expected));
}

template <class Failure, class Work>
void require_failure(const Work& work, const std::string& what) {
  try {
    work();
  } catch (const Failure&) {
    return;
  }
  require(false, what);
}

Grid section() { return Grid::section({11, 0, 100}, Axis{9, 0, 100}); }

void use_grids() {
  const Grid grid = Grid::volume({3, 1, 2}, {4}, {});
  require(grid.kind() == Grid::Kind::volume && grid.dimensions() == 3 && grid.size() == 12, "size");
  require(grid.axis(0).size == 3 && grid.axis(0).origin == 1 && grid.axis(0).step == 2, "axis");
  require(grid.node(4) == Point{3, 1, 0} && !grid.contains({9, 0, 0}), "nodes");
  require(Grid::map({2}, {2}).kind() == Grid::Kind::map, "map");
  require(section().kind() == Grid::Kind::section, "section");
  require_failure<Error>([] { Grid::map({0}, {2}); }, "an empty axis");
  static_assert(std::is_base_of_v<Error, OutOfMemory> && std::is_base_of_v<Error, Cancelled> &&
                std::is_base_of_v<std::runtime_error, Error>);
}

void use_parameters() {
  using P = Parameter;
  for (const P p :
       {P::vp,      P::vs,       P::velocity,     P::slowness,   P::epsilon, P::delta,   P::gamma,
        P::eta,     P::vnmo,     P::tilt,         P::azimuth,    P::roll,    P::vpv,     P::vph,
        P::vsv,     P::vsh,      P::eta_kappa,    P::anisotropy, P::cos2psi, P::sin2psi, P::cos4psi,
        P::sin4psi, P::m_xx,     P::fast_azimuth, P::m_xy,       P::m_xz,    P::m_yy,    P::m_yz,
        P::m_zz,    P::epsilon1, P::epsilon2,     P::delta1,     P::delta2,  P::delta3,  P::gamma1,
        P::gamma2,  P::c11,      P::c12,          P::c13,        P::c14,     P::c15,     P::c16,
        P::c22,     P::c23,      P::c24,          P::c25,        P::c26,     P::c33,     P::c34,
        P::c35,     P::c36,      P::c44,          P::c45,        P::c46,     P::c55,     P::c56,
        P::c66,     P::density}) {
    require(parameter_named(name_of(p)) == p, name_of(p));
  }
  const float single = 2000;
  const double twice = 2000;
  for (const Field& field : {Field(2000), Field(std::vector<float>(99, 2000)), Field(&single, {}),
                             Field(&twice, Field::Strides{0, 0, 0})}) {
    Model model(section());
    require(model.set(P::vp, field).has(P::vp) && model.grid().size() == 99, "set");
    require(model.values(P::vp) == std::vector<float>(99, 2000), "values");
  }
  const SpeedFunction speed = [](const Point& /*at*/, const Direction& /*along*/) { return 500.0; };
  require_near(solve(Model(section(), speed), Source(0, 0)).at({300, 400}), 1, "a function");
}

void use_solvers() {
  Model model(section());
  model.set(Parameter::vp, 2000).set(Parameter::vs, 1000);
  for (const Wave wave : {Wave::automatic, Wave::qP, Wave::qSV, Wave::qSH, Wave::S}) {
    const double speed = wave == Wave::automatic || wave == Wave::qP ? 2000 : 1000;
    require_near(Solver(model, wave, 1).solve({0, 0}).at({600, 800}), 1000 / speed, "a wave");
  }
  const Solver solver(model);
  solver.check(Source(Point{0, 0}));
  for (const Method method : {Method::ngspm, Method::classic, Method::oum}) {
    const Options options{method, 1, 0.41, [](double /*done*/) { return true; }};
    const Traveltimes times = solver.solve(Source(0, 0, 0).delayed(0.1), options);
    require_near(times.values()[4], 0.3, "a method");
    require(times.unreached() > 0 && times.grid().size() == solver.grid().size(), "max_time");
  }
  Options cancelling;
  cancelling.progress = [](double /*done*/) { return false; };
  require_failure<Cancelled>([&] { solver.solve({0, 0}, cancelling); }, "cancelling");
  std::vector<float> top(99, NAN);
  std::fill_n(top.begin(), 11, 0);
  for (const Source& source : {Source::lines({{{0, 0}, {1000, 0}}}), Source::initial_times(top),
                               Source::polygon({{{-90, -90}, {1090, -90}, {1090, 1}, {-90, 1}}})}) {
    require_near(solver.solve(source).at({500, 800}), 0.4, "a plane wave", 2e-3);
  }
}

void use_rays() {
  const Model model = Model(section()).set(Parameter::vp, 2000);
  const Solver solver(model);
  const Traveltimes times = solver.solve({0, 0});
  const Ray ray = times.ray_to({600, 800});
  require(ray.status == Ray::Status::ok && ray.path.front() == Point{}, "a path");
  require(ray.status != Ray::Status::lost && ray.status != Ray::Status::unreached, "a status");
  require(times.ray_to({-900, 0}).status == Ray::Status::outside, "outside");
  require_near(ray.time + ray.path_time, 1, "a ray's times");
  require_near(ray.takeoff[0] + ray.arrival[2], 1.4, "a ray's directions");
  require_near(ray.slowness[0] + times.slowness_at({600, 800})[2], 1.4 / 2000, "the slowness");
  const Eigen::SparseMatrix<double, Eigen::RowMajor> rows =
      sensitivity(model, solver, {ray}, Parameter::slowness);
  require_near(rows.sum(), 1000, "a sensitivity");
}

void use_files(const std::string& folder) {
  int notes = 0;
  const auto count = [&](const std::string& /*note*/) { ++notes; };
  const ReadOptions options{{"vp=4"}, {"vp=km/s"}, {}, 0,  "EPSG:4326", -1,   {10, 45, 10.2, 45.2},
                            {0.05},   {0, 10},     2,  "", false,       count};
  const Model model = read_model(folder + "/volume.nc", options);
  require(notes > 0 && model.grid().size() == 150, "the grid");
  write("model.nc", model);
  write("model.nc", model, WriteOptions{"netCDF", {"COMPRESS=NONE"}, true});
  const Traveltimes times = solve(read_model("model.nc"), Source(10, 45, 0));
  require_near(times.at(to_grid(model.grid(), {10, 45, 8})), 2, "a file's time");
  write("times.nc", times);
  require_near(to_grid(read_model(folder + "/utm.nc").grid(), {15, 45}, "EPSG:4326")[0], 5e5, "x");
}

}  // namespace

int main(int /*count*/, char** words) {
  try {
    use_grids();
    use_parameters();
    use_solvers();
    use_rays();
    use_files(words[1]);
    std::cout << version() << "\n";
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}

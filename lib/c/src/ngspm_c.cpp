#include <ngspm/ngspm.h>

#include <algorithm>
#include <cstdio>
#include <ngspm/gradient.hpp>
#include <ngspm/ngspm.hpp>
#include <ngspm/sensitivity.hpp>
#include <string>

using namespace ngspm;

struct ngspm_model {
  Model value;
};
struct ngspm_solver {
  Solver value;
};
struct ngspm_options {
  Options value;
  int method = 0;
  double origin_time = 0;
  int (*callback)(double, void*) = nullptr;
  void* context = nullptr;
};
struct ngspm_times {
  Traveltimes value;
};
struct ngspm_ray {
  Ray value;
};
struct ngspm_matrix {
  Eigen::SparseMatrix<double, Eigen::RowMajor> value;
};
struct ngspm_gradient {
  Gradient value;
};

namespace {

/// The header's constants are cast to the library's and back.
template <class Enum>
constexpr bool numbered(std::initializer_list<std::pair<int, Enum>> pairs) {
  return std::ranges::all_of(pairs,
                             [](auto pair) { return pair.first == static_cast<int>(pair.second); });
}
static_assert(numbered<Grid::Kind>({{NGSPM_MAP, Grid::Kind::map},
                                    {NGSPM_SECTION, Grid::Kind::section},
                                    {NGSPM_VOLUME, Grid::Kind::volume}}));
static_assert(numbered<Wave>({{NGSPM_WAVE_QP, Wave::qP},
                              {NGSPM_WAVE_QSV, Wave::qSV},
                              {NGSPM_WAVE_QSH, Wave::qSH},
                              {NGSPM_WAVE_S, Wave::S}}));
static_assert(
    numbered<Model::Interpolation>({{NGSPM_INTERPOLATION_SPEED, Model::Interpolation::speed},
                                    {NGSPM_INTERPOLATION_CUBIC, Model::Interpolation::cubic}}));
static_assert(numbered<Method>({{NGSPM_METHOD_CLASSIC, Method::classic},
                                {NGSPM_METHOD_OUM, Method::oum}}));
static_assert(numbered<Ray::Status>({{NGSPM_RAY_OUTSIDE, Ray::Status::outside},
                                     {NGSPM_RAY_UNREACHED, Ray::Status::unreached},
                                     {NGSPM_RAY_LOST, Ray::Status::lost}}));

/// The one place where exceptions become statuses.
template <class Work>
ngspm_status guard(ngspm_error* error, const Work& work) noexcept {
  const auto report = [&](ngspm_status status, const char* message) {
    if (error) std::snprintf(error->message, sizeof error->message, "%s", message);
    return status;
  };
  try {
    work();
    return report(NGSPM_OK, "");
  } catch (const Cancelled& cancelled) {
    return report(NGSPM_CANCELLED, cancelled.what());
  } catch (const OutOfMemory& shortage) {
    return report(NGSPM_NO_MEMORY, shortage.what());
  } catch (const Error& invalid) {
    return report(NGSPM_INVALID, invalid.what());
  } catch (const std::bad_alloc&) {
    return report(NGSPM_NO_MEMORY, "there is not enough memory; use a smaller or coarser grid");
  } catch (const std::exception& other) {
    return report(NGSPM_FAILED, other.what());
  } catch (...) {
    return report(NGSPM_FAILED, "a callback threw an exception");
  }
}

template <class Pointee>
Pointee* need(Pointee* pointer, const char* name) {
  if (!pointer) throw Error(std::string("the argument ") + name + " is NULL; give one");
  return pointer;
}

/// Makes a handle of what `make` returns.
template <class Handle, class Make>
ngspm_status create(Handle** out, ngspm_error* error, const Make& make) {
  return guard(error, [&] {
    need(out, "out");
    *out = new Handle{make()};
  });
}

template <class Enum>
Enum as_enum(int value, Enum last, const char* name) {
  if (value < 0 || value > static_cast<int>(last))
    throw Error(std::string(name) + " is " + std::to_string(value) +
                "; give one of the header's constants");
  return static_cast<Enum>(value);
}

Point point_on(const Grid& grid, const double* coordinates, const char* name) {
  Point point{};
  std::copy_n(need(coordinates, name), grid.dimensions(), point.begin());
  return point;
}

template <class Number>
Field view(const Grid& grid, const Number* first, const std::ptrdiff_t* strides) {
  const auto size = [&](int a) { return static_cast<std::ptrdiff_t>(grid.axis(a).size); };
  Field::Strides steps{1, size(0), size(0) * size(1)};
  if (strides) std::copy_n(strides, grid.dimensions(), steps.begin());
  return {first, steps};
}

template <class Make>
ngspm_status set(ngspm_model* model, const char* name, ngspm_error* error, const Make& make) {
  return guard(error, [&] {
    Model& target = need(model, "model")->value;
    const std::string whole = need(name, "name");
    const std::size_t colon = whole.find(':');
    const Parameter parameter = parameter_named(whole.substr(colon + 1));
    colon == std::string::npos ? target.set(parameter, make(target.grid()))
                               : target.set(whole.substr(0, colon), parameter, make(target.grid()));
  });
}

Options options_of(const ngspm_options* given) {
  if (!given) return {};
  Options options = given->value;
  options.method = as_enum(given->method, Method::oum, "method");
  if (given->callback)
    options.progress = [given](double fraction) {
      return given->callback(fraction, given->context) != 0;
    };
  return options;
}

Grid grid_of(int kind, const size_t* size, const double* origin, const double* step) {
  const auto axis = [&](int a) {
    return Axis{need(size, "size")[a], need(origin, "origin")[a], need(step, "step")[a]};
  };
  if (as_enum(kind, Grid::Kind::volume, "kind") == Grid::Kind::volume)
    return Grid::volume(axis(0), axis(1), axis(2));
  return kind == NGSPM_MAP ? Grid::map(axis(0), axis(1)) : Grid::section(axis(0), axis(1));
}

std::vector<std::vector<Point>> lines_on(const Grid& grid, const double* points,
                                         const size_t* lengths, size_t count) {
  std::vector<std::vector<Point>> lines(count);
  for (size_t n = 0; n < count; ++n) {
    for (size_t left = need(lengths, "lengths")[n]; left > 0; --left, points += grid.dimensions())
      lines[n].push_back(point_on(grid, points, "points"));
  }
  return lines;
}

/// Solves from the source that `make` makes on the solver's grid.
template <class Make>
ngspm_status solve_from(const ngspm_solver* solver, const ngspm_options* options, ngspm_times** out,
                        ngspm_error* error, const Make& make) {
  return create(out, error, [&] {
    const Solver& prepared = need(solver, "solver")->value;
    return prepared.solve(make(prepared.grid()).delayed(options ? options->origin_time : 0),
                          options_of(options));
  });
}

}  // namespace

const char* ngspm_version() { return version(); }

ngspm_status ngspm_model_create(int kind, const size_t* size, const double* origin,
                                const double* step, ngspm_model** out, ngspm_error* error) {
  return create(out, error, [&] { return Model(grid_of(kind, size, origin, step)); });
}

ngspm_status ngspm_model_create_on_earth(int kind, const size_t* size, const double* origin,
                                         const double* step, double radius, double flattening,
                                         ngspm_model** out, ngspm_error* error) {
  return create(out, error, [&] {
    return Model(grid_of(kind, size, origin, step).on_earth({radius, flattening}));
  });
}

ngspm_status ngspm_model_set_function(ngspm_model* model,
                                      double (*speed)(const double*, const double*, void*),
                                      void* context, ngspm_error* error) {
  return guard(error, [&] {
    need(speed, "speed");
    Model& target = need(model, "model")->value;
    if (target.has_ground() || !target.horizons().empty())
      throw Error("surfaces cannot cut a speed function; describe the medium with parameters");
    target = Model(target.grid(), [speed, context](const Point& point, const Direction& direction) {
               return speed(point.data(), direction.data(), context);
             }).set_interpolation(target.interpolation());
  });
}

ngspm_status ngspm_model_set_interpolation(ngspm_model* model, int interpolation,
                                           ngspm_error* error) {
  return guard(error, [&] {
    need(model, "model")
        ->value.set_interpolation(
            as_enum(interpolation, Model::Interpolation::cubic, "interpolation"));
  });
}

ngspm_status ngspm_model_set_constant(ngspm_model* model, const char* name, double value,
                                      ngspm_error* error) {
  return set(model, name, error, [&](const Grid& /*grid*/) { return Field(value); });
}

ngspm_status ngspm_model_set_array(ngspm_model* model, const char* name, const float* values,
                                   ngspm_error* error) {
  return set(model, name, error, [&](const Grid& grid) {
    need(values, "values");
    return Field(std::vector<float>(values, values + grid.size()));
  });
}

ngspm_status ngspm_model_view_floats(ngspm_model* model, const char* name, const float* first,
                                     const ptrdiff_t* strides, ngspm_error* error) {
  return set(model, name, error, [&](const Grid& grid) { return view(grid, first, strides); });
}

ngspm_status ngspm_model_view_doubles(ngspm_model* model, const char* name, const double* first,
                                      const ptrdiff_t* strides, ngspm_error* error) {
  return set(model, name, error, [&](const Grid& grid) { return view(grid, first, strides); });
}

ngspm_status ngspm_model_set_ground(ngspm_model* model, const double* z, size_t count,
                                    ngspm_error* error) {
  return guard(error, [&] { need(model, "model")->value.set_ground({need(z, "z"), z + count}); });
}

ngspm_status ngspm_model_add_horizon(ngspm_model* model, const char* name, const double* z,
                                     size_t count, ngspm_error* error) {
  return guard(error, [&] {
    need(model, "model")->value.add_horizon(need(name, "name"), {need(z, "z"), z + count});
  });
}

ngspm_status ngspm_model_set_outside(ngspm_model* model, const ngspm_model* earth,
                                     ngspm_error* error) {
  return guard(error,
               [&] { need(model, "model")->value.set_outside(need(earth, "earth")->value); });
}

ngspm_status ngspm_solver_create_for_phase(const ngspm_model* model, const char* code, int threads,
                                           ngspm_solver** out, ngspm_error* error) {
  return create(out, error, [&] {
    return Solver(need(model, "model")->value, Phase(need(code, "code")), threads);
  });
}

ngspm_status ngspm_solver_create(const ngspm_model* model, int wave, int threads,
                                 ngspm_solver** out, ngspm_error* error) {
  return create(out, error, [&] {
    return Solver(need(model, "model")->value, as_enum(wave, Wave::S, "wave"), threads);
  });
}

ngspm_status ngspm_options_create(ngspm_options** out, ngspm_error* error) {
  return create(out, error, [] { return Options(); });
}

void ngspm_options_set_method(ngspm_options* options, int method) { options->method = method; }
void ngspm_options_set_threads(ngspm_options* options, int threads) {
  options->value.threads = threads;
}
void ngspm_options_set_max_time(ngspm_options* options, double seconds) {
  options->value.max_time = seconds;
}

void ngspm_options_set_origin_time(ngspm_options* options, double seconds) {
  options->origin_time = seconds;
}

void ngspm_options_set_progress(ngspm_options* options, int (*callback)(double, void*),
                                void* context) {
  options->callback = callback;
  options->context = context;
}

ngspm_status ngspm_solve(const ngspm_solver* solver, const double* source,
                         const ngspm_options* options, ngspm_times** out, ngspm_error* error) {
  return solve_from(solver, options, out, error,
                    [&](const Grid& grid) { return Source(point_on(grid, source, "source")); });
}

ngspm_status ngspm_solve_from_lines(const ngspm_solver* solver, const double* points,
                                    const size_t* lengths, size_t line_count,
                                    const ngspm_options* options, ngspm_times** out,
                                    ngspm_error* error) {
  return solve_from(solver, options, out, error, [&](const Grid& grid) {
    return Source::lines(lines_on(grid, points, lengths, line_count));
  });
}

ngspm_status ngspm_solve_from_polygon(const ngspm_solver* solver, const double* points,
                                      const size_t* lengths, size_t ring_count,
                                      const ngspm_options* options, ngspm_times** out,
                                      ngspm_error* error) {
  return solve_from(solver, options, out, error, [&](const Grid& grid) {
    return Source::polygon(lines_on(grid, points, lengths, ring_count));
  });
}

ngspm_status ngspm_solve_from_times(const ngspm_solver* solver, const float* initial_times,
                                    const ngspm_options* options, ngspm_times** out,
                                    ngspm_error* error) {
  return solve_from(solver, options, out, error, [&](const Grid& grid) {
    return Source::initial_times(view(grid, initial_times, nullptr));
  });
}

size_t ngspm_times_count(const ngspm_times* times, int which) {
  const Traveltimes::Counts& counts = times->value.counts();
  const std::array all{times->value.unreached(), counts.bands,    counts.updates,
                       counts.retries,           counts.deferred, counts.reopened};
  return which >= 0 && which < std::ssize(all) ? all[which] : 0;
}

const float* ngspm_times_values(const ngspm_times* times) { return times->value.values().data(); }

ngspm_status ngspm_times_at(const ngspm_times* times, const double* point, double* time,
                            double* slowness, ngspm_error* error) {
  return guard(error, [&] {
    const Point place = point_on(need(times, "times")->value.grid(), point, "point");
    if (time) *time = times->value.at(place);
    if (slowness) std::ranges::copy(times->value.slowness_at(place), slowness);
  });
}

ngspm_status ngspm_times_direction_at(const ngspm_times* times, const double* point,
                                      double* direction, ngspm_error* error) {
  return guard(error, [&] {
    const Point place = point_on(need(times, "times")->value.grid(), point, "point");
    std::ranges::copy(times->value.direction_at(place), need(direction, "direction"));
  });
}

ngspm_status ngspm_ray_trace(const ngspm_times* times, const double* receiver, ngspm_ray** out,
                             ngspm_error* error) {
  return create(out, error, [&] {
    return need(times, "times")->value.ray_to(point_on(times->value.grid(), receiver, "receiver"));
  });
}

ngspm_ray_status ngspm_ray_get_status(const ngspm_ray* ray) {
  return static_cast<ngspm_ray_status>(ray->value.status);
}
double ngspm_ray_time(const ngspm_ray* ray) { return ray->value.time; }
double ngspm_ray_path_time(const ngspm_ray* ray) { return ray->value.path_time; }
const double* ngspm_ray_slowness(const ngspm_ray* ray) { return ray->value.slowness.data(); }
const double* ngspm_ray_takeoff(const ngspm_ray* ray) { return ray->value.takeoff.data(); }
const double* ngspm_ray_arrival(const ngspm_ray* ray) { return ray->value.arrival.data(); }
size_t ngspm_ray_point_count(const ngspm_ray* ray) { return ray->value.path.size(); }
const double* ngspm_ray_points(const ngspm_ray* ray) {
  return ray->value.path.empty() ? nullptr : ray->value.path[0].data();
}

const int* ngspm_ray_pieces(const ngspm_ray* ray) {
  static_assert(sizeof(Ray::Piece) == 2 * sizeof(int));
  return ray->value.pieces.empty() ? nullptr : &ray->value.pieces[0].leg;
}

ngspm_status ngspm_sensitivity(const ngspm_model* model, const ngspm_solver* solver,
                               ngspm_ray* const* rays, size_t ray_count, const char* name,
                               ngspm_matrix** out, ngspm_error* error) {
  return create(out, error, [&] {
    std::vector<Ray> list;
    for (size_t n = 0; n < ray_count; ++n)
      list.push_back(need(need(rays, "rays")[n], "rays")->value);
    return sensitivity(need(model, "model")->value, need(solver, "solver")->value, list,
                       parameter_named(need(name, "name")));
  });
}

const int* ngspm_matrix_row_starts(const ngspm_matrix* matrix) {
  return matrix->value.outerIndexPtr();
}
const int* ngspm_matrix_columns(const ngspm_matrix* matrix) {
  return matrix->value.innerIndexPtr();
}
const double* ngspm_matrix_values(const ngspm_matrix* matrix) { return matrix->value.valuePtr(); }

ngspm_status ngspm_gradient_create(const ngspm_model* model, const ngspm_solver* solver,
                                   int threads, ngspm_gradient** out, ngspm_error* error) {
  return create(out, error, [&] {
    return Gradient(need(model, "model")->value, need(solver, "solver")->value, threads);
  });
}

ngspm_status ngspm_gradient_add(ngspm_gradient* gradient, const ngspm_times* times,
                                const double* points, const double* weights, size_t count,
                                double* by_source, ngspm_error* error) {
  return guard(error, [&] {
    const Traveltimes& map = need(times, "times")->value;
    if (count > 0) need(weights, "weights");
    const Direction found = need(gradient, "gradient")
                                ->value.add(map, lines_on(map.grid(), points, &count, 1)[0],
                                            {weights, weights + count});
    if (by_source) std::ranges::copy(found, by_source);
  });
}

ngspm_status ngspm_gradient_add_field(ngspm_gradient* gradient, const ngspm_times* times,
                                      const double* weights, double* by_source,
                                      ngspm_error* error) {
  return guard(error, [&] {
    const Traveltimes& map = need(times, "times")->value;
    const Direction found =
        need(gradient, "gradient")->value.add(map, view(map.grid(), weights, nullptr));
    if (by_source) std::ranges::copy(found, by_source);
  });
}

ngspm_status ngspm_gradient_get(const ngspm_gradient* gradient, const char* name,
                                double* derivatives, ngspm_error* error) {
  return guard(error, [&] {
    std::ranges::copy(need(gradient, "gradient")->value.by(parameter_named(need(name, "name"))),
                      need(derivatives, "derivatives"));
  });
}

void ngspm_gradient_free(ngspm_gradient* gradient) { delete gradient; }
void ngspm_model_free(ngspm_model* model) { delete model; }
void ngspm_solver_free(ngspm_solver* solver) { delete solver; }
void ngspm_options_free(ngspm_options* options) { delete options; }
void ngspm_times_free(ngspm_times* times) { delete times; }
void ngspm_ray_free(ngspm_ray* ray) { delete ray; }
void ngspm_matrix_free(ngspm_matrix* matrix) { delete matrix; }

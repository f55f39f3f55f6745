/* A program written against 0.1.0, in C99. The constants are given as numbers too, since a program
 * that is not compiled again holds them that way. */
#include <math.h>
#include <ngspm/ngspm.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(holds) require(holds, #holds)
#define SUCCEEDS(call) require((call) == NGSPM_OK, error.message)

static ngspm_error error;

static void require(int holds, const char* what) {
  if (holds) return;
  fprintf(stderr, "%s\n", what);
  exit(1);
}

static int near(double got, double expected) { return fabs(got / expected - 1) < 1e-3; }

static int count_calls(double fraction, void* calls) {
  ++*(int*)calls;
  return fraction <= 1;
}

static void use_constants(void) {
  const int constants[5][5] = {
      {NGSPM_OK, NGSPM_INVALID, NGSPM_CANCELLED, NGSPM_NO_MEMORY, NGSPM_FAILED},
      {NGSPM_WAVE_AUTOMATIC, NGSPM_WAVE_QP, NGSPM_WAVE_QSV, NGSPM_WAVE_QSH, NGSPM_WAVE_S},
      {NGSPM_RAY_OK, NGSPM_RAY_OUTSIDE, NGSPM_RAY_UNREACHED, NGSPM_RAY_LOST, 4},
      {NGSPM_MAP, NGSPM_SECTION, NGSPM_VOLUME, 3, 4},
      {NGSPM_METHOD_NGSPM, NGSPM_METHOD_CLASSIC, NGSPM_METHOD_OUM, 3, 4}};
  for (int n = 0; n < 25; ++n) REQUIRE(constants[n / 5][n % 5] == n % 5);
  const size_t bytes = sizeof error;
  REQUIRE(bytes == 1024);
}

static ngspm_model* make_model(void) {
  static const size_t size[] = {11, 9};
  static const double origin[] = {0, 0}, step[] = {100, 100}, zero = 0;
  static const ptrdiff_t strides[] = {0, 0};
  static float speeds[99], zeros[99];
  const ngspm_grid_kind kind = NGSPM_SECTION;
  ngspm_model* model = NULL;
  for (int n = 0; n < 99; ++n) speeds[n] = 2000;
  SUCCEEDS(ngspm_model_create(kind, size, origin, step, &model, &error));
  SUCCEEDS(ngspm_model_set_array(model, "vp", speeds, &error));
  SUCCEEDS(ngspm_model_set_constant(model, "vs", 1000, &error));
  SUCCEEDS(ngspm_model_view_floats(model, "epsilon", zeros, NULL, &error));
  SUCCEEDS(ngspm_model_view_doubles(model, "delta", &zero, strides, &error));
  const ngspm_status status = ngspm_model_set_constant(model, "vq", 1, &error);
  REQUIRE(status == NGSPM_INVALID && strstr(error.message, "vq"));
  return model;
}

static void use_a_ray(const ngspm_model* model, const ngspm_solver* solver,
                      const ngspm_times* times) {
  const double receiver[] = {600, 800};
  double time = 0, slowness[3], length = 0;
  ngspm_ray* ray = NULL;
  ngspm_matrix* matrix = NULL;
  SUCCEEDS(ngspm_times_at(times, receiver, &time, slowness, &error));
  SUCCEEDS(ngspm_ray_trace(times, receiver, &ray, &error));
  const ngspm_ray_status status = ngspm_ray_get_status(ray);
  REQUIRE(status == NGSPM_RAY_OK && near(ngspm_ray_time(ray), 0.5));
  REQUIRE(near(time, 0.5) && near(slowness[2], 0.8 / 2000));
  REQUIRE(near(ngspm_ray_takeoff(ray)[0], 0.6) && near(ngspm_ray_arrival(ray)[2], 0.8));
  REQUIRE(near(ngspm_ray_points(ray)[3 * ngspm_ray_point_count(ray) - 2], 800));
  SUCCEEDS(ngspm_sensitivity(model, solver, &ray, 1, "slowness", &matrix, &error));
  for (int n = 0; n < ngspm_matrix_row_starts(matrix)[1]; ++n)
    length += ngspm_matrix_values(matrix)[n];
  REQUIRE(near(length, 1000) && ngspm_matrix_columns(matrix)[0] == 0);
  ngspm_matrix_free(matrix);
  ngspm_ray_free(ray);
}

int main(void) {
  const double source[] = {0, 0};
  const ngspm_wave wave = NGSPM_WAVE_QP;
  const ngspm_method method = NGSPM_METHOD_NGSPM;
  float top[99];
  int calls = 0;
  ngspm_model* model = make_model();
  ngspm_solver* solver = NULL;
  ngspm_options* options = NULL;
  ngspm_times* times = NULL;
  use_constants();
  SUCCEEDS(ngspm_solver_create(model, wave, 0, &solver, &error));
  SUCCEEDS(ngspm_solve(solver, source, NULL, &times, &error));
  use_a_ray(model, solver, times);
  ngspm_times_free(times);

  SUCCEEDS(ngspm_options_create(&options, &error));
  ngspm_options_set_method(options, method);
  ngspm_options_set_threads(options, 1);
  ngspm_options_set_max_time(options, 0.31);
  ngspm_options_set_progress(options, count_calls, &calls);
  for (int n = 0; n < 99; ++n) top[n] = n < 11 ? 0 : NAN;
  SUCCEEDS(ngspm_solve_from_times(solver, top, options, &times, &error));
  REQUIRE(near(ngspm_times_values(times)[49], 0.2) && isnan(ngspm_times_values(times)[98]));
  REQUIRE(calls > 0);
  ngspm_times_free(times);
  ngspm_options_free(options);
  ngspm_solver_free(solver);
  ngspm_model_free(model);
  puts(ngspm_version());
  return 0;
}

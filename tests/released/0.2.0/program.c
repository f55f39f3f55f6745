/* A program written against 0.2.0, in C99. The constants are given as numbers too, since a program
 * that is not compiled again holds them that way. */
#include <math.h>
#include <ngspm/ngspm.h>
#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(holds) require(holds, #holds)
#define SUCCEEDS(call) require((call) == NGSPM_OK, error.message)

static ngspm_error error;
static const double corner[] = {0, 0}, receiver[] = {600, 800};

static void require(int holds, const char* what) {
  if (holds) return;
  fprintf(stderr, "%s\n", what);
  exit(1);
}

static int near(double got, double expected) { return fabs(got / expected - 1) < 2e-3; }

/* Frees the times too. */
static double time_at(ngspm_times* times, const double* point) {
  double time = 0;
  SUCCEEDS(ngspm_times_at(times, point, &time, NULL, &error));
  ngspm_times_free(times);
  return time;
}

static double first_time(const ngspm_model* model, const double* source, const double* point) {
  ngspm_solver* solver = NULL;
  ngspm_times* times = NULL;
  SUCCEEDS(ngspm_solver_create(model, NGSPM_WAVE_AUTOMATIC, 1, &solver, &error));
  SUCCEEDS(ngspm_solve(solver, source, NULL, &times, &error));
  ngspm_solver_free(solver);
  return time_at(times, point);
}

static ngspm_model* make_section(void) {
  static const size_t size[] = {11, 9};
  static const double step[] = {100, 100};
  ngspm_model* model = NULL;
  SUCCEEDS(ngspm_model_create(NGSPM_SECTION, size, corner, step, &model, &error));
  SUCCEEDS(ngspm_model_set_constant(model, "vp", 2000, &error));
  return model;
}

static void use_constants(void) {
  const ngspm_interpolation kinds[] = {NGSPM_INTERPOLATION_SLOWNESS, NGSPM_INTERPOLATION_SPEED,
                                       NGSPM_INTERPOLATION_CUBIC};
  const ngspm_count counts[] = {NGSPM_COUNT_UNREACHED, NGSPM_COUNT_BANDS,    NGSPM_COUNT_UPDATES,
                                NGSPM_COUNT_RETRIES,   NGSPM_COUNT_DEFERRED, NGSPM_COUNT_REOPENED};
  for (int n = 0; n < 3; ++n) REQUIRE((int)kinds[n] == n);
  for (int n = 0; n < 6; ++n) REQUIRE((int)counts[n] == n);
}

static double speed_of(const double* point, const double* direction, void* speed) {
  (void)point;
  (void)direction;
  return *(double*)speed;
}

static void use_media(void) {
  static const size_t whole[] = {41, 41}, part[] = {11, 9};
  static const double step[] = {0.1, 5}, deep[] = {0.5, 100}, above[] = {0.5, 0};
  double speed = 500;
  ngspm_model *model = make_section(), *earth = NULL;
  SUCCEEDS(ngspm_model_set_interpolation(model, NGSPM_INTERPOLATION_CUBIC, &error));
  REQUIRE(near(first_time(model, corner, receiver), 0.5));
  SUCCEEDS(ngspm_model_set_function(model, speed_of, &speed, &error));
  REQUIRE(near(first_time(model, corner, receiver), 2));
  ngspm_model_free(model);

  SUCCEEDS(
      ngspm_model_create_on_earth(NGSPM_SECTION, whole, corner, step, 6371, 0, &earth, &error));
  SUCCEEDS(ngspm_model_create_on_earth(NGSPM_SECTION, part, corner, step, 6371, 0, &model, &error));
  SUCCEEDS(ngspm_model_set_constant(earth, "vp", 5, &error));
  SUCCEEDS(ngspm_model_set_constant(model, "vp", 5, &error));
  SUCCEEDS(ngspm_model_set_outside(model, earth, &error));
  REQUIRE(near(first_time(model, corner, above), 2 * 6371 * sin(acos(-1) / 720) / 5));
  REQUIRE(near(first_time(model, deep, above), 20));
  ngspm_model_free(earth);
  ngspm_model_free(model);
}

static void use_a_reflection(void) {
  static const double ground = 50, moho = 450, source[] = {0, 50}, station[] = {600, 50};
  ngspm_model* model = make_section();
  ngspm_solver* solver = NULL;
  ngspm_times* times = NULL;
  ngspm_ray* ray = NULL;
  SUCCEEDS(ngspm_model_set_ground(model, &ground, 1, &error));
  SUCCEEDS(ngspm_model_add_horizon(model, "moho", &moho, 1, &error));
  SUCCEEDS(ngspm_model_set_constant(model, "moho:vp", 4000, &error));
  SUCCEEDS(ngspm_solver_create_for_phase(model, "PmP", 1, &solver, &error));
  SUCCEEDS(ngspm_solve(solver, source, NULL, &times, &error));
  SUCCEEDS(ngspm_ray_trace(times, station, &ray, &error));
  REQUIRE(near(ngspm_ray_path_time(ray), 0.5) && near(ngspm_ray_slowness(ray)[2], -0.8 / 2000));
  const int* last = ngspm_ray_pieces(ray) + 2 * (ngspm_ray_point_count(ray) - 2);
  REQUIRE(ngspm_ray_pieces(ray)[0] == 0 && last[0] == 1 && last[1] == 0);
  ngspm_ray_free(ray);
  ngspm_times_free(times);
  ngspm_solver_free(solver);
  ngspm_model_free(model);
}

static void use_sources(const ngspm_solver* solver) {
  static const double line[] = {0, 0, 1000, 0}, ring[] = {-90, -90, 1090, -90, 1090, 1, -90, 1};
  static const size_t two = 2, four = 4;
  ngspm_options* options = NULL;
  ngspm_times* times = NULL;
  SUCCEEDS(ngspm_options_create(&options, &error));
  ngspm_options_set_origin_time(options, 1);
  SUCCEEDS(ngspm_solve_from_lines(solver, line, &two, 1, options, &times, &error));
  REQUIRE(near(time_at(times, receiver), 1.4));
  SUCCEEDS(ngspm_solve_from_polygon(solver, ring, &four, 1, NULL, &times, &error));
  REQUIRE(near(time_at(times, receiver), 0.4));
  ngspm_options_free(options);
}

/* The derivatives by the slowness add up to the ray's length times its weight. */
static void use_a_gradient(const ngspm_model* model, const ngspm_solver* solver) {
  static const double weight = 2, weights[99] = {[94] = 1};
  double direction[3], by_source[3], derivatives[99], sum = 0;
  ngspm_times* times = NULL;
  ngspm_gradient* gradient = NULL;
  SUCCEEDS(ngspm_solve(solver, corner, NULL, &times, &error));
  SUCCEEDS(ngspm_times_direction_at(times, receiver, direction, &error));
  REQUIRE(near(direction[2], 0.8) && ngspm_times_count(times, NGSPM_COUNT_UNREACHED) == 0);
  REQUIRE(ngspm_times_count(times, NGSPM_COUNT_UPDATES) > 0);
  SUCCEEDS(ngspm_gradient_create(model, solver, 1, &gradient, &error));
  SUCCEEDS(ngspm_gradient_add(gradient, times, receiver, &weight, 1, by_source, &error));
  SUCCEEDS(ngspm_gradient_add_field(gradient, times, weights, NULL, &error));
  SUCCEEDS(ngspm_gradient_get(gradient, "slowness", derivatives, &error));
  for (int n = 0; n < 99; ++n) sum += derivatives[n];
  REQUIRE(near(sum, 3000) && fabs(2000 * by_source[0] + 1.2) < 0.03);
  ngspm_gradient_free(gradient);
  ngspm_times_free(times);
}

int main(void) {
  ngspm_model* model = make_section();
  ngspm_solver* solver = NULL;
  use_constants();
  use_media();
  use_a_reflection();
  SUCCEEDS(ngspm_solver_create(model, NGSPM_WAVE_QP, 1, &solver, &error));
  use_sources(solver);
  use_a_gradient(model, solver);
  ngspm_solver_free(solver);
  ngspm_model_free(model);
  puts(ngspm_version());
  return 0;
}

/* The time to a receiver through a tilted shale whose speed rises with depth. */
#include <ngspm/ngspm.h>
#include <stdio.h>

enum { NX = 201, NZ = 101 };

int main(void) {
  const size_t size[] = {NX, NZ};
  const double origin[] = {0, 0}, step[] = {10, 10}, source[] = {500, 100},
               receiver[] = {1755, 605};
  static float vp[NZ][NX];
  for (int k = 0; k < NZ; ++k) {
    for (int i = 0; i < NX; ++i) vp[k][i] = (float)(2000 + 0.5 * k * step[1]);
  }

  ngspm_error error;
  ngspm_model* model = NULL;
  ngspm_solver* solver = NULL;
  ngspm_times* times = NULL;
  double time = 0;
  const int failed = ngspm_model_create(NGSPM_SECTION, size, origin, step, &model, &error) ||
                     ngspm_model_view_floats(model, "vp", &vp[0][0], NULL, &error) ||
                     ngspm_model_set_constant(model, "epsilon", 0.2, &error) ||
                     ngspm_model_set_constant(model, "delta", 0.2, &error) ||
                     ngspm_model_set_constant(model, "tilt", 30, &error) ||
                     ngspm_solver_create(model, NGSPM_WAVE_QP, 0, &solver, &error) ||
                     ngspm_solve(solver, source, NULL, &times, &error) ||
                     ngspm_times_at(times, receiver, &time, NULL, &error);
  if (failed) {
    puts(error.message);
  } else {
    printf("%.7f\n", time);
  }
  ngspm_times_free(times);
  ngspm_solver_free(solver);
  ngspm_model_free(model);
  return failed;
}

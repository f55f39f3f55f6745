/* The C interface of ngspm: first-arrival traveltimes in anisotropic media.
 *
 * Ownership. A function with an `out` argument makes a handle, which the caller gives to the
 * matching _free function; that takes NULL too. Handles may be freed in any order. On failure
 * `*out` is untouched. A returned pointer lasts as long as its handle.
 *
 * Errors. A function that can fail returns a status, and describes the failure in `error` unless
 * that is NULL. One that returns no status needs a valid handle. No exception leaves the
 * library, which never prints or exits.
 *
 * Threads. Any number of threads may use a handle through const pointers.
 *
 * Conventions. A point, and any array with an entry per axis, is (x, y) on a map, (x, z) in a
 * section and (x, y, z) in a volume; z is down. Lengths are in the unit of the speeds, times in
 * seconds, and angles in degrees. Arrays of nodes have x fastest. A direction has three
 * components: east (x), north (y) and down. */
#ifndef NGSPM_NGSPM_H
#define NGSPM_NGSPM_H

/* NOLINTBEGIN(modernize-*): this is C */
#include <ngspm/export.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  NGSPM_OK = 0,
  NGSPM_INVALID = 1, /* an argument, or the model that they describe */
  NGSPM_CANCELLED = 2,
  NGSPM_NO_MEMORY = 3,
  NGSPM_FAILED = 4
} ngspm_status;

typedef struct {
  char message[1024];
} ngspm_error;

typedef enum { NGSPM_MAP = 0, NGSPM_SECTION = 1, NGSPM_VOLUME = 2 } ngspm_grid_kind;
typedef enum {
  NGSPM_WAVE_AUTOMATIC = 0,
  NGSPM_WAVE_QP = 1,
  NGSPM_WAVE_QSV = 2,
  NGSPM_WAVE_QSH = 3,
  NGSPM_WAVE_S = 4
} ngspm_wave;
typedef enum {
  NGSPM_METHOD_NGSPM = 0,
  NGSPM_METHOD_CLASSIC = 1,
  NGSPM_METHOD_OUM = 2
} ngspm_method;
typedef enum {
  NGSPM_RAY_OK = 0,
  NGSPM_RAY_OUTSIDE = 1,
  NGSPM_RAY_UNREACHED = 2,
  NGSPM_RAY_LOST = 3
} ngspm_ray_status;

typedef struct ngspm_model ngspm_model;
typedef struct ngspm_solver ngspm_solver;
typedef struct ngspm_options ngspm_options;
typedef struct ngspm_times ngspm_times;
typedef struct ngspm_ray ngspm_ray;
typedef struct ngspm_matrix ngspm_matrix;

NGSPM_API const char* ngspm_version(void);

/* A model on a Cartesian grid, with no parameters yet. `kind` is an ngspm_grid_kind. */
NGSPM_API ngspm_status ngspm_model_create(int kind, const size_t* size, const double* origin,
                                          const double* step, ngspm_model** out,
                                          ngspm_error* error);
NGSPM_API void ngspm_model_free(ngspm_model* model);

/* These set a parameter by its name, such as "vp" or "epsilon". _array copies a value per node.
 * The _view functions keep the pointer, which must stay valid while the model is used; `strides`
 * are the elements from node to node along each axis, or NULL for x fastest. */
NGSPM_API ngspm_status ngspm_model_set_constant(ngspm_model* model, const char* name, double value,
                                                ngspm_error* error);
NGSPM_API ngspm_status ngspm_model_set_array(ngspm_model* model, const char* name,
                                             const float* values, ngspm_error* error);
NGSPM_API ngspm_status ngspm_model_view_floats(ngspm_model* model, const char* name,
                                               const float* first, const ptrdiff_t* strides,
                                               ngspm_error* error);
NGSPM_API ngspm_status ngspm_model_view_doubles(ngspm_model* model, const char* name,
                                                const double* first, const ptrdiff_t* strides,
                                                ngspm_error* error);

/* Checks and prepares a model, and keeps nothing of it. `wave` is an ngspm_wave; 0 threads means
 * all cores. */
NGSPM_API ngspm_status ngspm_solver_create(const ngspm_model* model, int wave, int threads,
                                           ngspm_solver** out, ngspm_error* error);
NGSPM_API void ngspm_solver_free(ngspm_solver* solver);

/* The defaults are NGSPM_METHOD_NGSPM, all cores, no time limit and no callback. The callback gets
 * the fraction done, and returns 0 to cancel. A bad value is reported by the solve. */
NGSPM_API ngspm_status ngspm_options_create(ngspm_options** out, ngspm_error* error);
NGSPM_API void ngspm_options_set_method(ngspm_options* options, int method);
NGSPM_API void ngspm_options_set_threads(ngspm_options* options, int threads);
NGSPM_API void ngspm_options_set_max_time(ngspm_options* options, double seconds);
NGSPM_API void ngspm_options_set_progress(ngspm_options* options,
                                          int (*callback)(double fraction, void* context),
                                          void* context);
NGSPM_API void ngspm_options_free(ngspm_options* options);

/* From a point; or from a firing time per node, NaN where none fires. `options` may be NULL. */
NGSPM_API ngspm_status ngspm_solve(const ngspm_solver* solver, const double* source,
                                   const ngspm_options* options, ngspm_times** out,
                                   ngspm_error* error);
NGSPM_API ngspm_status ngspm_solve_from_times(const ngspm_solver* solver,
                                              const float* initial_times,
                                              const ngspm_options* options, ngspm_times** out,
                                              ngspm_error* error);
NGSPM_API void ngspm_times_free(ngspm_times* times);

/* A time per node; NaN where nothing arrives. */
NGSPM_API const float* ngspm_times_values(const ngspm_times* times);

/* The time at any point, and its gradient as a direction. Either output may be NULL. */
NGSPM_API ngspm_status ngspm_times_at(const ngspm_times* times, const double* point, double* time,
                                      double* slowness, ngspm_error* error);

/* A ray that cannot be traced is no failure: its own status says why. */
NGSPM_API ngspm_status ngspm_ray_trace(const ngspm_times* times, const double* receiver,
                                       ngspm_ray** out, ngspm_error* error);
NGSPM_API void ngspm_ray_free(ngspm_ray* ray);
NGSPM_API ngspm_ray_status ngspm_ray_get_status(const ngspm_ray* ray);
NGSPM_API double ngspm_ray_time(const ngspm_ray* ray);
NGSPM_API const double* ngspm_ray_takeoff(const ngspm_ray* ray); /* the direction at the source */
NGSPM_API const double* ngspm_ray_arrival(const ngspm_ray* ray); /* and at the receiver */
NGSPM_API size_t ngspm_ray_point_count(const ngspm_ray* ray);

/* Three numbers per point, the source first. In 2D the third is 0: a section's are (x, z, 0). */
NGSPM_API const double* ngspm_ray_points(const ngspm_ray* ray);

/* The derivatives of the rays' times by a parameter of the model, or by "slowness": a row per ray
 * and a column per node. The solver is the model's, and the rays come from its solves. A matrix
 * has fewer than 2^31 entries, so give the rays of a large survey in batches. */
NGSPM_API ngspm_status ngspm_sensitivity(const ngspm_model* model, const ngspm_solver* solver,
                                         ngspm_ray* const* rays, size_t ray_count, const char* name,
                                         ngspm_matrix** out, ngspm_error* error);
NGSPM_API void ngspm_matrix_free(ngspm_matrix* matrix);

/* Compressed rows: row r has the entries from starts[r] up to starts[r + 1], counted from 0. */
NGSPM_API const int* ngspm_matrix_row_starts(const ngspm_matrix* matrix);
NGSPM_API const int* ngspm_matrix_columns(const ngspm_matrix* matrix);
NGSPM_API const double* ngspm_matrix_values(const ngspm_matrix* matrix);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif

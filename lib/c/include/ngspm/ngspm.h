/** @file
 * The C interface of ngspm: seismic traveltimes in anisotropic media.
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

/** How a call ended. */
typedef enum {
  NGSPM_OK = 0,        /**< It succeeded. */
  NGSPM_INVALID = 1,   /**< An argument is wrong, or the model that the arguments describe. */
  NGSPM_CANCELLED = 2, /**< The progress callback returned 0. */
  NGSPM_NO_MEMORY = 3, /**< The grid does not fit. */
  NGSPM_FAILED = 4     /**< Anything else. */
} ngspm_status;

/** Why a call failed. */
typedef struct {
  char message[1024]; /**< The cause, the place and the remedy. */
} ngspm_error;

/** Which axes a grid has. */
typedef enum {
  NGSPM_MAP = 0,     /**< x and y */
  NGSPM_SECTION = 1, /**< x and z */
  NGSPM_VOLUME = 2   /**< x, y and z */
} ngspm_grid_kind;

/** What lies between a model's samples. */
typedef enum {
  NGSPM_INTERPOLATION_SLOWNESS = 0, /**< the time per unit length varies linearly */
  NGSPM_INTERPOLATION_SPEED = 1,    /**< the speed does */
  NGSPM_INTERPOLATION_CUBIC = 2     /**< a smooth field, except where the samples jump */
} ngspm_interpolation;

/** Which wave to solve for. */
typedef enum {
  NGSPM_WAVE_AUTOMATIC = 0, /**< qP, or the only speed that the model has */
  NGSPM_WAVE_QP = 1,        /**< the compressional wave */
  NGSPM_WAVE_QSV = 2,       /**< the shear wave polarised in the plane of the symmetry axis */
  NGSPM_WAVE_QSH = 3,       /**< the shear wave polarised across that plane */
  NGSPM_WAVE_S = 4          /**< the shear wave of a medium that does not split it */
} ngspm_wave;

/** How to solve. */
typedef enum {
  NGSPM_METHOD_NGSPM = 0,   /**< second order; 2D and 3D */
  NGSPM_METHOD_CLASSIC = 1, /**< the paper's first-order algorithm; 2D */
  NGSPM_METHOD_OUM = 2      /**< the ordered upwind method; 2D */
} ngspm_method;

/** Whether a ray has a path, or why it has none. */
typedef enum {
  NGSPM_RAY_OK = 0,        /**< the path runs from the source to the receiver */
  NGSPM_RAY_OUTSIDE = 1,   /**< the receiver is not in the grid */
  NGSPM_RAY_UNREACHED = 2, /**< no wave arrives at the receiver */
  NGSPM_RAY_LOST = 3       /**< no path was found whose own time is within 10% of the map's */
} ngspm_ray_status;

/** What ngspm_times_count() counts. */
typedef enum {
  NGSPM_COUNT_UNREACHED = 0, /**< nodes that are no barrier and have no time */
  NGSPM_COUNT_BANDS = 1,     /**< turns of the march */
  NGSPM_COUNT_UPDATES = 2,   /**< times that a node's time was computed */
  NGSPM_COUNT_RETRIES = 3,   /**< trial rays after the first of an update */
  NGSPM_COUNT_DEFERRED = 4,  /**< updates that sent their node back to the queue */
  NGSPM_COUNT_REOPENED = 5   /**< updates of a node that had already been accepted */
} ngspm_count;

typedef struct ngspm_model ngspm_model;       /**< A medium on a grid. */
typedef struct ngspm_solver ngspm_solver;     /**< A model prepared for one arrival. */
typedef struct ngspm_options ngspm_options;   /**< The choices for a solve. */
typedef struct ngspm_times ngspm_times;       /**< The times of one arrival from one source. */
typedef struct ngspm_ray ngspm_ray;           /**< The path of an arrival. */
typedef struct ngspm_matrix ngspm_matrix;     /**< Sensitivities, in compressed rows. */
typedef struct ngspm_gradient ngspm_gradient; /**< The derivatives of a weighted sum of times. */

/** The library's version, such as "1.2.3". */
NGSPM_API const char* ngspm_version(void);

/** A model on a Cartesian grid, with no parameters yet. `kind` is an ngspm_grid_kind. */
NGSPM_API ngspm_status ngspm_model_create(int kind, const size_t* size, const double* origin,
                                          const double* step, ngspm_model** out,
                                          ngspm_error* error);

/** The same with x as longitude and y as latitude, in degrees; in a section, x is the distance in
 * degrees. Depths and speeds have the length unit of `radius`. WGS 84 has the radius 6378137 m and
 * the flattening 1 / 298.257223563, and a sphere has the flattening 0. */
NGSPM_API ngspm_status ngspm_model_create_on_earth(int kind, const size_t* size,
                                                   const double* origin, const double* step,
                                                   double radius, double flattening,
                                                   ngspm_model** out, ngspm_error* error);

/** Frees a model. */
NGSPM_API void ngspm_model_free(ngspm_model* model);

/** Sets a parameter by its name, such as "vp" or "epsilon", to one value for all nodes. Here
 * and below, a name such as "moho:vp" sets it from that horizon down to the next. */
NGSPM_API ngspm_status ngspm_model_set_constant(ngspm_model* model, const char* name, double value,
                                                ngspm_error* error);

/** Sets a parameter to a copy of a value per node. */
NGSPM_API ngspm_status ngspm_model_set_array(ngspm_model* model, const char* name,
                                             const float* values, ngspm_error* error);

/** Sets a parameter without a copy, so the pointer must stay valid while the model is used.
 * `strides` are the elements from node to node along each axis, or NULL for x fastest. */
NGSPM_API ngspm_status ngspm_model_view_floats(ngspm_model* model, const char* name,
                                               const float* first, const ptrdiff_t* strides,
                                               ngspm_error* error);

/** The same for double precision. */
NGSPM_API ngspm_status ngspm_model_view_doubles(ngspm_model* model, const char* name,
                                                const double* first, const ptrdiff_t* strides,
                                                ngspm_error* error);

/** Describes the medium by a function, in place of any parameters. It returns the speed of a ray
 * at a node along a unit direction, and its wavefront must be convex. Several threads call it at
 * once, for as long as the model's solvers and their times are used. */
NGSPM_API ngspm_status ngspm_model_set_function(ngspm_model* model,
                                                double (*speed)(const double* point,
                                                                const double* direction,
                                                                void* context),
                                                void* context, ngspm_error* error);

/** Takes an ngspm_interpolation. The default is NGSPM_INTERPOLATION_SLOWNESS. */
NGSPM_API ngspm_status ngspm_model_set_interpolation(ngspm_model* model, int interpolation,
                                                     ngspm_error* error);

/** Sets the free surface of a section or a volume. `z` holds its coordinate on the vertical axis:
 * `count` values, one for each column with x fastest, or one for all. */
NGSPM_API ngspm_status ngspm_model_set_ground(ngspm_model* model, const double* z, size_t count,
                                              ngspm_error* error);

/** Adds a surface at which the medium jumps, below those that the model has. `z` is as for the
 * ground, and NaN where the horizon is absent. */
NGSPM_API ngspm_status ngspm_model_add_horizon(ngspm_model* model, const char* name,
                                               const double* z, size_t count, ngspm_error* error);

/** Gives the layered Earth through which the wave of a source outside the grid comes to its faces.
 * That is a section on the Earth, whose x is the distance in degrees from 0 on. */
NGSPM_API ngspm_status ngspm_model_set_outside(ngspm_model* model, const ngspm_model* earth,
                                               ngspm_error* error);

/** Checks and prepares a model, and keeps none of its arrays. `wave` is an ngspm_wave; 0 threads
 * means all cores. */
NGSPM_API ngspm_status ngspm_solver_create(const ngspm_model* model, int wave, int threads,
                                           ngspm_solver** out, ngspm_error* error);

/** The same for the arrival with this code, such as "PmP" or "P,reflect=moho,S". */
NGSPM_API ngspm_status ngspm_solver_create_for_phase(const ngspm_model* model, const char* code,
                                                     int threads, ngspm_solver** out,
                                                     ngspm_error* error);

/** Frees a solver. */
NGSPM_API void ngspm_solver_free(ngspm_solver* solver);

/** Options with their defaults. A bad value that is set later is reported by the solve. */
NGSPM_API ngspm_status ngspm_options_create(ngspm_options** out, ngspm_error* error);

/** Takes an ngspm_method. The default is NGSPM_METHOD_NGSPM. */
NGSPM_API void ngspm_options_set_method(ngspm_options* options, int method);

/** The default, 0, means all cores. The result does not depend on it. */
NGSPM_API void ngspm_options_set_threads(ngspm_options* options, int threads);

/** Nodes that the wave reaches later get no time. By default there is no limit. */
NGSPM_API void ngspm_options_set_max_time(ngspm_options* options, double seconds);

/** When the source fires. The default is 0. */
NGSPM_API void ngspm_options_set_origin_time(ngspm_options* options, double seconds);

/** The callback gets the fraction done, and returns 0 to cancel. */
NGSPM_API void ngspm_options_set_progress(ngspm_options* options,
                                          int (*callback)(double fraction, void* context),
                                          void* context);

/** Frees options. */
NGSPM_API void ngspm_options_free(ngspm_options* options);

/** Solves from a point. Here and below, `options` may be NULL. */
NGSPM_API ngspm_status ngspm_solve(const ngspm_solver* solver, const double* source,
                                   const ngspm_options* options, ngspm_times** out,
                                   ngspm_error* error);

/** Solves from polylines that fire at once. `points` holds one point after another, and line n
 * takes the next `lengths[n]` of them. */
NGSPM_API ngspm_status ngspm_solve_from_lines(const ngspm_solver* solver, const double* points,
                                              const size_t* lengths, size_t line_count,
                                              const ngspm_options* options, ngspm_times** out,
                                              ngspm_error* error);

/** Solves from the inside of closed rings on a 2D grid, which are given as lines are. A ring
 * within another is a hole. */
NGSPM_API ngspm_status ngspm_solve_from_polygon(const ngspm_solver* solver, const double* points,
                                                const size_t* lengths, size_t ring_count,
                                                const ngspm_options* options, ngspm_times** out,
                                                ngspm_error* error);

/** Solves from a firing time per node, which is NaN where none fires. */
NGSPM_API ngspm_status ngspm_solve_from_times(const ngspm_solver* solver,
                                              const float* initial_times,
                                              const ngspm_options* options, ngspm_times** out,
                                              ngspm_error* error);

/** Frees times. */
NGSPM_API void ngspm_times_free(ngspm_times* times);

/** A time per node; NaN where nothing arrives. */
NGSPM_API const float* ngspm_times_values(const ngspm_times* times);

/** One of the counts of what the solve did. `which` is an ngspm_count; any other number gives 0. */
NGSPM_API size_t ngspm_times_count(const ngspm_times* times, int which);

/** The time at any point, and its gradient as a direction. Either output may be NULL. */
NGSPM_API ngspm_status ngspm_times_at(const ngspm_times* times, const double* point, double* time,
                                      double* slowness, ngspm_error* error);

/** The unit direction in which the ray travels at any point. */
NGSPM_API ngspm_status ngspm_times_direction_at(const ngspm_times* times, const double* point,
                                                double* direction, ngspm_error* error);

/** Traces a ray. One that has no path is no failure: its own status says why. */
NGSPM_API ngspm_status ngspm_ray_trace(const ngspm_times* times, const double* receiver,
                                       ngspm_ray** out, ngspm_error* error);

/** Frees a ray. */
NGSPM_API void ngspm_ray_free(ngspm_ray* ray);

/** Whether it has a path. */
NGSPM_API ngspm_ray_status ngspm_ray_get_status(const ngspm_ray* ray);

/** The time at the receiver. */
NGSPM_API double ngspm_ray_time(const ngspm_ray* ray);

/** The source's time plus the integral along the path: a check on the time. */
NGSPM_API double ngspm_ray_path_time(const ngspm_ray* ray);

/** The unit direction of travel at the source. */
NGSPM_API const double* ngspm_ray_takeoff(const ngspm_ray* ray);

/** The unit direction of travel at the receiver. */
NGSPM_API const double* ngspm_ray_arrival(const ngspm_ray* ray);

/** The time's gradient at the receiver, as a direction. */
NGSPM_API const double* ngspm_ray_slowness(const ngspm_ray* ray);

/** How many points the path has. */
NGSPM_API size_t ngspm_ray_point_count(const ngspm_ray* ray);

/** Three numbers per point, the source first. In 2D the third is 0: a section's are (x, z, 0). */
NGSPM_API const double* ngspm_ray_points(const ngspm_ray* ray);

/** Two numbers for each straight piece of the path: its leg of the phase, and its layer, both from
 * 0. It is NULL if the model has no surfaces, or the path no piece. */
NGSPM_API const int* ngspm_ray_pieces(const ngspm_ray* ray);

/** The derivatives of the rays' times by a parameter of the model, or by "slowness": a row per ray
 * and a column per node. The solver is the model's, and the rays come from its solves. A matrix
 * has fewer than 2^31 entries, so give the rays of a large survey in batches. */
NGSPM_API ngspm_status ngspm_sensitivity(const ngspm_model* model, const ngspm_solver* solver,
                                         ngspm_ray* const* rays, size_t ray_count, const char* name,
                                         ngspm_matrix** out, ngspm_error* error);

/** Frees a matrix. */
NGSPM_API void ngspm_matrix_free(ngspm_matrix* matrix);

/** Row r has the entries from starts[r] up to starts[r + 1], counted from 0. */
NGSPM_API const int* ngspm_matrix_row_starts(const ngspm_matrix* matrix);

/** Each entry's node, counted from 0. */
NGSPM_API const int* ngspm_matrix_columns(const ngspm_matrix* matrix);

/** Each entry's derivative. */
NGSPM_API const double* ngspm_matrix_values(const ngspm_matrix* matrix);

/** A gradient that starts from zero, for the adjoint method. The solver is the model's, and the
 * model's arrays must stay as they are while this is used. 0 threads means all cores. */
NGSPM_API ngspm_status ngspm_gradient_create(const ngspm_model* model, const ngspm_solver* solver,
                                             int threads, ngspm_gradient** out, ngspm_error* error);

/** Frees a gradient. */
NGSPM_API void ngspm_gradient_free(ngspm_gradient* gradient);

/** Adds the times at `count` points, each times its weight, in one sweep of the grid. Unless it is
 * NULL, `by_source` gets that sum's derivative by the position of a point source, as a direction.
 */
NGSPM_API ngspm_status ngspm_gradient_add(ngspm_gradient* gradient, const ngspm_times* times,
                                          const double* points, const double* weights, size_t count,
                                          double* by_source, ngspm_error* error);

/** The same with a weight for each node's time. */
NGSPM_API ngspm_status ngspm_gradient_add_field(ngspm_gradient* gradient, const ngspm_times* times,
                                                const double* weights, double* by_source,
                                                ngspm_error* error);

/** Fills a value per node: the derivative of all that was added, by a parameter of the model or by
 * "slowness". */
NGSPM_API ngspm_status ngspm_gradient_get(const ngspm_gradient* gradient, const char* name,
                                          double* derivatives, ngspm_error* error);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*) */

#endif

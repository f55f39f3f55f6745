!> The part of <ngspm/ngspm.h> that the module ngspm calls. It is not for use elsewhere.
module ngspm_c_interface
  use, intrinsic :: iso_c_binding
  implicit none

  type, bind(c) :: c_error
    character(kind=c_char) :: message(1024)
  end type

  ! Each is spelt out: with one abstract interface for the like ones, gfortran 12's calls crash.
  interface
    integer(c_int) function c_model_create(kind, nodes, origin, step, out, error) &
      bind(c, name='ngspm_model_create')
      import
      integer(c_int), value :: kind
      integer(c_size_t), intent(in) :: nodes(*)
      real(c_double), intent(in) :: origin(*), step(*)
      type(c_ptr), intent(inout) :: out
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_model_create_on_earth(kind, nodes, origin, step, radius, flattening, out, error) &
      bind(c, name='ngspm_model_create_on_earth')
      import
      integer(c_int), value :: kind
      integer(c_size_t), intent(in) :: nodes(*)
      real(c_double), intent(in) :: origin(*), step(*)
      real(c_double), value :: radius, flattening
      type(c_ptr), intent(inout) :: out
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_model_set_function(model, speed, context, error) &
      bind(c, name='ngspm_model_set_function')
      import
      type(c_ptr), value :: model, context
      type(c_funptr), value :: speed
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_model_set_interpolation(model, interpolation, error) &
      bind(c, name='ngspm_model_set_interpolation')
      import
      type(c_ptr), value :: model
      integer(c_int), value :: interpolation
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_model_set_ground(model, z, count, error) bind(c, name='ngspm_model_set_ground')
      import
      type(c_ptr), value :: model
      real(c_double), intent(in) :: z(*)
      integer(c_size_t), value :: count
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_model_add_horizon(model, name, z, count, error) &
      bind(c, name='ngspm_model_add_horizon')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: z(*)
      integer(c_size_t), value :: count
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_model_set_outside(model, earth, error) bind(c, name='ngspm_model_set_outside')
      import
      type(c_ptr), value :: model, earth
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_solver_create_for_phase(model, code, threads, out, error) &
      bind(c, name='ngspm_solver_create_for_phase')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: code(*)
      integer(c_int), value :: threads
      type(c_ptr), intent(inout) :: out
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_model_set_constant(model, name, number, error) &
      bind(c, name='ngspm_model_set_constant')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: number
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_model_set_array(model, name, values, error) &
      bind(c, name='ngspm_model_set_array')
      import
      type(c_ptr), value :: model
      character(kind=c_char), intent(in) :: name(*)
      real(c_float), intent(in) :: values(*)
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_solver_create(model, wave, threads, out, error) &
      bind(c, name='ngspm_solver_create')
      import
      type(c_ptr), value :: model
      integer(c_int), value :: wave, threads
      type(c_ptr), intent(inout) :: out
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_options_create(out, error) bind(c, name='ngspm_options_create')
      import
      type(c_ptr), intent(inout) :: out
      type(c_error), intent(out) :: error
    end function
    subroutine c_options_set_threads(options, threads) bind(c, name='ngspm_options_set_threads')
      import
      type(c_ptr), value :: options
      integer(c_int), value :: threads
    end subroutine
    subroutine c_options_set_max_time(options, seconds) bind(c, name='ngspm_options_set_max_time')
      import
      type(c_ptr), value :: options
      real(c_double), value :: seconds
    end subroutine
    subroutine c_options_set_method(options, method) bind(c, name='ngspm_options_set_method')
      import
      type(c_ptr), value :: options
      integer(c_int), value :: method
    end subroutine
    subroutine c_options_set_origin_time(options, seconds) &
      bind(c, name='ngspm_options_set_origin_time')
      import
      type(c_ptr), value :: options
      real(c_double), value :: seconds
    end subroutine
    subroutine c_options_set_progress(options, callback, context) &
      bind(c, name='ngspm_options_set_progress')
      import
      type(c_ptr), value :: options, context
      type(c_funptr), value :: callback
    end subroutine
    integer(c_int) function c_solve_from_lines(solver, points, lengths, parts, options, out, error) &
      bind(c, name='ngspm_solve_from_lines')
      import
      type(c_ptr), value :: solver, options
      real(c_double), intent(in) :: points(*)
      integer(c_size_t), intent(in) :: lengths(*)
      integer(c_size_t), value :: parts
      type(c_ptr), intent(inout) :: out
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_solve_from_polygon(solver, points, lengths, parts, options, out, error) &
      bind(c, name='ngspm_solve_from_polygon')
      import
      type(c_ptr), value :: solver, options
      real(c_double), intent(in) :: points(*)
      integer(c_size_t), intent(in) :: lengths(*)
      integer(c_size_t), value :: parts
      type(c_ptr), intent(inout) :: out
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_solve_from_times(solver, times, options, out, error) &
      bind(c, name='ngspm_solve_from_times')
      import
      type(c_ptr), value :: solver, options
      real(c_float), intent(in) :: times(*)
      type(c_ptr), intent(inout) :: out
      type(c_error), intent(out) :: error
    end function
    integer(c_size_t) function c_times_count(times, which) bind(c, name='ngspm_times_count')
      import
      type(c_ptr), value :: times
      integer(c_int), value :: which
    end function
    integer(c_int) function c_times_direction_at(times, point, direction, error) &
      bind(c, name='ngspm_times_direction_at')
      import
      type(c_ptr), value :: times
      real(c_double), intent(in) :: point(*)
      real(c_double), intent(out) :: direction(3)
      type(c_error), intent(out) :: error
    end function
    real(c_double) function c_ray_path_time(ray) bind(c, name='ngspm_ray_path_time')
      import
      type(c_ptr), value :: ray
    end function
    type(c_ptr) function c_ray_slowness(handle) bind(c, name='ngspm_ray_slowness')
      import
      type(c_ptr), value :: handle
    end function
    integer(c_int) function c_solve(solver, source, options, out, error) bind(c, name='ngspm_solve')
      import
      type(c_ptr), value :: solver, options
      real(c_double), intent(in) :: source(*)
      type(c_ptr), intent(inout) :: out
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_times_at(times, point, time, slowness, error) &
      bind(c, name='ngspm_times_at')
      import
      type(c_ptr), value :: times
      real(c_double), intent(in) :: point(*)
      real(c_double), intent(out) :: time
      real(c_double), intent(out), optional :: slowness(3)
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_ray_trace(times, receiver, out, error) bind(c, name='ngspm_ray_trace')
      import
      type(c_ptr), value :: times
      real(c_double), intent(in) :: receiver(*)
      type(c_ptr), intent(inout) :: out
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_sensitivity(model, solver, rays, ray_count, name, out, error) &
      bind(c, name='ngspm_sensitivity')
      import
      type(c_ptr), value :: model, solver
      type(c_ptr), intent(in) :: rays(*)
      integer(c_size_t), value :: ray_count
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(inout) :: out
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_ray_get_status(ray) bind(c, name='ngspm_ray_get_status')
      import
      type(c_ptr), value :: ray
    end function
    real(c_double) function c_ray_time(ray) bind(c, name='ngspm_ray_time')
      import
      type(c_ptr), value :: ray
    end function
    integer(c_size_t) function c_ray_point_count(ray) bind(c, name='ngspm_ray_point_count')
      import
      type(c_ptr), value :: ray
    end function
    type(c_ptr) function c_times_values(handle) bind(c, name='ngspm_times_values')
      import
      type(c_ptr), value :: handle
    end function
    type(c_ptr) function c_ray_takeoff(handle) bind(c, name='ngspm_ray_takeoff')
      import
      type(c_ptr), value :: handle
    end function
    type(c_ptr) function c_ray_arrival(handle) bind(c, name='ngspm_ray_arrival')
      import
      type(c_ptr), value :: handle
    end function
    type(c_ptr) function c_ray_points(handle) bind(c, name='ngspm_ray_points')
      import
      type(c_ptr), value :: handle
    end function
    type(c_ptr) function c_ray_pieces(handle) bind(c, name='ngspm_ray_pieces')
      import
      type(c_ptr), value :: handle
    end function
    type(c_ptr) function c_matrix_row_starts(handle) bind(c, name='ngspm_matrix_row_starts')
      import
      type(c_ptr), value :: handle
    end function
    type(c_ptr) function c_matrix_columns(handle) bind(c, name='ngspm_matrix_columns')
      import
      type(c_ptr), value :: handle
    end function
    type(c_ptr) function c_matrix_values(handle) bind(c, name='ngspm_matrix_values')
      import
      type(c_ptr), value :: handle
    end function
    integer(c_int) function c_gradient_create(model, solver, threads, out, error) bind(c, name='ngspm_gradient_create')
      import
      type(c_ptr), value :: model, solver
      integer(c_int), value :: threads
      type(c_ptr), intent(inout) :: out
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_gradient_add(gradient, times, points, weights, count, by_source, error) &
      bind(c, name='ngspm_gradient_add')
      import
      type(c_ptr), value :: gradient, times
      real(c_double), intent(in) :: points(*), weights(*)
      integer(c_size_t), value :: count
      real(c_double), intent(out), optional :: by_source(3)
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_gradient_add_field(gradient, times, weights, by_source, error) &
      bind(c, name='ngspm_gradient_add_field')
      import
      type(c_ptr), value :: gradient, times, weights
      real(c_double), intent(out), optional :: by_source(3)
      type(c_error), intent(out) :: error
    end function
    integer(c_int) function c_gradient_get(gradient, name, derivatives, error) bind(c, name='ngspm_gradient_get')
      import
      type(c_ptr), value :: gradient, derivatives
      character(kind=c_char), intent(in) :: name(*)
      type(c_error), intent(out) :: error
    end function
    subroutine c_gradient_free(handle) bind(c, name='ngspm_gradient_free')
      import
      type(c_ptr), value :: handle
    end subroutine
    subroutine c_model_free(handle) bind(c, name='ngspm_model_free')
      import
      type(c_ptr), value :: handle
    end subroutine
    subroutine c_solver_free(handle) bind(c, name='ngspm_solver_free')
      import
      type(c_ptr), value :: handle
    end subroutine
    subroutine c_options_free(handle) bind(c, name='ngspm_options_free')
      import
      type(c_ptr), value :: handle
    end subroutine
    subroutine c_times_free(handle) bind(c, name='ngspm_times_free')
      import
      type(c_ptr), value :: handle
    end subroutine
    subroutine c_ray_free(handle) bind(c, name='ngspm_ray_free')
      import
      type(c_ptr), value :: handle
    end subroutine
    subroutine c_matrix_free(handle) bind(c, name='ngspm_matrix_free')
      import
      type(c_ptr), value :: handle
    end subroutine
  end interface
end module

!> Seismic traveltimes in anisotropic media, over the C interface.
!!
!! Arrays of nodes are (nx, ny), (nx, nz) or (nx, ny, nz), and points are in the same order; z is
!! down. Procedures that can fail take the optional `stat` and `errmsg`, as ALLOCATE does; without
!! `stat`, a failure stops the program with the message. Call `free` on a model, a solver, times
!! and a gradient when done with them. Assignment copies only their handle, so free just one of the
!! two. Give optional arguments by keyword.
module ngspm
  use, intrinsic :: iso_c_binding
  use ngspm_c_interface
  implicit none
  private
  public :: ngspm_model, ngspm_solver, ngspm_times, ngspm_ray, ngspm_gradient, ngspm_speed, ngspm_progress

  integer, parameter, public :: NGSPM_OK = 0  !< It succeeded.
  integer, parameter, public :: NGSPM_INVALID = 1  !< An argument is wrong, or the model that the arguments describe.
  integer, parameter, public :: NGSPM_CANCELLED = 2  !< The progress callback returned 0.
  integer, parameter, public :: NGSPM_NO_MEMORY = 3  !< The grid does not fit.
  integer, parameter, public :: NGSPM_FAILED = 4  !< Anything else.

  integer, parameter, public :: NGSPM_MAP = 0  !< x and y
  integer, parameter, public :: NGSPM_SECTION = 1  !< x and z
  integer, parameter, public :: NGSPM_VOLUME = 2  !< x, y and z

  integer, parameter, public :: NGSPM_INTERPOLATION_SLOWNESS = 0  !< the time per unit length varies linearly
  integer, parameter, public :: NGSPM_INTERPOLATION_SPEED = 1  !< the speed does
  integer, parameter, public :: NGSPM_INTERPOLATION_CUBIC = 2  !< a smooth field, except where the samples jump

  integer, parameter, public :: NGSPM_WAVE_AUTOMATIC = 0  !< qP, or the only speed that the model has
  integer, parameter, public :: NGSPM_WAVE_QP = 1  !< the compressional wave
  integer, parameter, public :: NGSPM_WAVE_QSV = 2  !< the shear wave polarised in the plane of the symmetry axis
  integer, parameter, public :: NGSPM_WAVE_QSH = 3  !< the shear wave polarised across that plane
  integer, parameter, public :: NGSPM_WAVE_S = 4  !< the shear wave of a medium that does not split it

  integer, parameter, public :: NGSPM_METHOD_NGSPM = 0  !< second order; 2D and 3D
  integer, parameter, public :: NGSPM_METHOD_CLASSIC = 1  !< the paper's first-order algorithm; 2D
  integer, parameter, public :: NGSPM_METHOD_OUM = 2  !< the ordered upwind method; 2D

  integer, parameter, public :: NGSPM_RAY_OK = 0  !< the path runs from the source to the receiver
  integer, parameter, public :: NGSPM_RAY_OUTSIDE = 1  !< the receiver is not in the grid
  integer, parameter, public :: NGSPM_RAY_UNREACHED = 2  !< no wave arrives at the receiver
  integer, parameter, public :: NGSPM_RAY_LOST = 3  !< no path was found whose own time is within 10% of the map's

  integer, parameter, public :: NGSPM_COUNT_UNREACHED = 0  !< nodes that are no barrier and have no time
  integer, parameter, public :: NGSPM_COUNT_BANDS = 1  !< turns of the march
  integer, parameter, public :: NGSPM_COUNT_UPDATES = 2  !< times that a node's time was computed
  integer, parameter, public :: NGSPM_COUNT_RETRIES = 3  !< trial rays after the first of an update
  integer, parameter, public :: NGSPM_COUNT_DEFERRED = 4  !< updates that sent their node back to the queue
  integer, parameter, public :: NGSPM_COUNT_REOPENED = 5  !< updates of a node that had already been accepted

  !> A medium on a grid.
  type :: ngspm_model
    private
    type(c_ptr) :: handle = c_null_ptr
    integer, allocatable :: nodes(:)
  contains
    !> create(kind, nodes, origin, step) makes a Cartesian grid. With `radius`, and optionally
    !! `flattening`, x and y are longitude and latitude, and depths have the radius's unit.
    procedure :: create => create_model
    !> Frees its memory.
    procedure :: free => free_model
    procedure, private :: set_single, set_double
    !> set(name, values) copies a parameter from a scalar or an array of the grid's shape. A name
    !! such as 'moho:vp' sets it from that horizon down to the next.
    generic :: set => set_single, set_double
    !> set_function(speed) describes the medium by an ngspm_speed, in place of any parameters.
    procedure :: set_function
    !> set_interpolation(interpolation) chooses what lies between the samples, by an
    !! NGSPM_INTERPOLATION constant.
    procedure :: set_interpolation
    !> set_ground(z) sets the free surface from a double-precision scalar, or from an array (nx) or
    !! (nx, ny) of its coordinates on the vertical axis.
    procedure :: set_ground
    !> add_horizon(name, z) adds a surface at which the medium jumps, below those that the model has.
    !! `z` is as for the ground, and NaN where the horizon is absent.
    procedure :: add_horizon
    !> set_outside(earth) gives the layered Earth through which the wave of a source outside the grid
    !! comes: a section on the Earth, whose x is the distance in degrees from 0 on.
    procedure :: set_outside
  end type

  !> A model prepared for one arrival. Each kind of solve replaces whatever `times` held, and takes
  !! the optional `threads`, `max_time`, `method`, `origin_time` and `progress`.
  type :: ngspm_solver
    private
    type(c_ptr) :: handle = c_null_ptr
    integer, allocatable :: nodes(:)
  contains
    !> create(model) takes the optional `wave` and `threads`. By default the wave is qP, or the
    !! only one that the model has, and all cores are used. In the place of the wave, `phase`
    !! takes the code of a later arrival, such as 'PmP'.
    procedure :: create => create_solver
    !> Frees its memory.
    procedure :: free => free_solver
    !> solve(source, times) solves from a point.
    procedure :: solve
    !> solve_lines(points, times) solves from a polyline whose points are (axis, point). The optional
    !! `lengths` cut it into several. With `closed`, they are the rings of a polygon, whose inside fires.
    procedure :: solve_lines
    !> solve_times(initial, times) solves from a single-precision array of the grid's shape, with
    !! each node's firing time, or NaN where none fires.
    procedure :: solve_times
    !> sensitivity(model, times, receiver, name, nodes, derivatives) gives one row of a tomography
    !! matrix: the derivatives of the time at a receiver by a parameter, or by 'slowness'. `nodes`
    !! count from 1 in array order, and there are none if there is no ray.
    procedure :: sensitivity
  end type

  !> The times of one arrival from one source.
  type :: ngspm_times
    private
    type(c_ptr) :: handle = c_null_ptr
    integer, allocatable :: nodes(:)
  contains
    !> Frees its memory.
    procedure :: free => free_times
    !> at(point, time) gives the time at any point, and optionally the `slowness` and the ray's
    !! unit `direction` there.
    procedure :: at
    !> ray_to(receiver, ray) traces a ray.
    procedure :: ray_to
    !> count(which) is the count of what the solve did that an NGSPM_COUNT constant names.
    procedure :: count => count_of
    procedure, private :: get_single, get_double
    !> get(values) fills an array of the grid's shape, with NaN where nothing arrives.
    generic :: get => get_single, get_double
  end type

  !> The derivatives of a weighted sum of times by a model's values, by the adjoint method. Its arrays
  !! have double precision.
  type :: ngspm_gradient
    private
    type(c_ptr) :: handle = c_null_ptr
    integer, allocatable :: nodes(:)
  contains
    !> create(model, solver) starts from zero, and takes the optional `threads`.
    procedure :: create => create_gradient
    !> Frees its memory.
    procedure :: free => free_gradient
    !> add(times, points, weights) adds the times at points, which are (axis, point), each times its
    !! weight. The optional `by_source` gets that sum's derivative by the source's position.
    procedure :: add
    !> add_field(times, weights) does the same with a weight for each node.
    procedure :: add_field
    !> get(name, derivatives) fills an array of the grid's shape, for a parameter or for 'slowness'.
    procedure :: get => get_derivatives
  end type

  !> A ray. Its directions have the components east, north and down.
  type :: ngspm_ray
    integer :: status = NGSPM_RAY_LOST  !< Whether it has a path.
    real(c_double) :: time = 0  !< At the receiver.
    real(c_double) :: takeoff(3) = 0  !< The unit direction of travel at the source.
    real(c_double) :: arrival(3) = 0  !< The same at the receiver.
    real(c_double), allocatable :: points(:, :)  !< The path as (axis, point), the source first.
    real(c_double) :: path_time = 0  !< The source's time plus the integral along the path.
    real(c_double) :: slowness(3) = 0  !< The time's gradient at the receiver.
    !> The leg of the phase and the layer of each straight piece, as (2, piece), both from 0. There are
    !! none if the model has no surfaces.
    integer, allocatable :: pieces(:, :)
  end type

  abstract interface
    !> The speed of a ray at a node along a unit direction. Several threads call it at once. In 2D
    !! the point's third coordinate is 0.
    real(c_double) function ngspm_speed(point, direction)
      import
      real(c_double), intent(in) :: point(3), direction(3)
    end function

    !> Gets the fraction of a solve that is done, and returns false to cancel it.
    logical function ngspm_progress(fraction)
      import
      real(c_double), intent(in) :: fraction
    end function
  end interface

contains

  subroutine report(status, error, stat, errmsg)
    integer(c_int), intent(in) :: status
    type(c_error), intent(in) :: error
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(size(error%message)) :: message

    if (present(stat)) stat = status
    if (status == 0) return
    message = transfer(error%message, message)
    message(index(message, c_null_char):) = ''
    if (present(errmsg)) errmsg = message
    if (.not. present(stat)) error stop 'ngspm: '//trim(message)
  end subroutine

  !> Reports `problem` unless `good`, and says whether it did.
  logical function refused(good, problem, stat, errmsg)
    logical, intent(in) :: good
    character(*), intent(in) :: problem
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    refused = .not. good
    error%message = c_null_char
    error%message(:len(problem)) = transfer(problem, error%message, len(problem))
    call report(merge(NGSPM_OK, NGSPM_INVALID, good), error, stat, errmsg)
  end function

  logical function wrong_shape(nodes, given, stat, errmsg)
    integer, allocatable, intent(in) :: nodes(:)
    integer, intent(in) :: given(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    logical :: good

    good = allocated(nodes)
    if (good) good = size(given) == size(nodes)
    if (good) good = all(given == nodes)
    wrong_shape = refused(good, 'the array has not the shape of the grid; x comes first and z last', stat, errmsg)
  end function

  logical function wrong_point(nodes, point, stat, errmsg)
    integer, allocatable, intent(in) :: nodes(:)
    real(c_double), intent(in) :: point(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    logical :: good

    good = allocated(nodes)
    if (good) good = size(point) == size(nodes)
    wrong_point = refused(good, 'a point needs one coordinate per axis of a grid that has been made', stat, errmsg)
  end function

  subroutine create_model(self, kind, nodes, origin, step, stat, errmsg, radius, flattening)
    class(ngspm_model), intent(inout) :: self
    integer, intent(in) :: kind, nodes(:)
    real(c_double), intent(in) :: origin(:), step(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), intent(in), optional :: radius, flattening
    type(c_error) :: error
    integer(c_int) :: status
    real(c_double) :: flat

    if (refused(all([size(nodes), size(origin), size(step)] == merge(3, 2, kind == NGSPM_VOLUME)), &
                'nodes, origin and step need one value per axis', stat, errmsg)) return
    if (refused(present(radius) .or. .not. present(flattening), 'flattening needs a radius too', stat, errmsg)) return
    call self%free()
    if (present(radius)) then
      flat = 0
      if (present(flattening)) flat = flattening
      status = c_model_create_on_earth(kind, int(max(nodes, 0), c_size_t), origin, step, radius, flat, self%handle, error)
    else
      status = c_model_create(kind, int(max(nodes, 0), c_size_t), origin, step, self%handle, error)
    end if
    call report(status, error, stat, errmsg)
    if (c_associated(self%handle)) self%nodes = nodes
  end subroutine

  subroutine set_function(self, speed, stat, errmsg)
    class(ngspm_model), intent(inout) :: self
    procedure(ngspm_speed) :: speed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    call report(c_model_set_function(self%handle, c_funloc(call_speed), transfer(c_funloc(speed), c_null_ptr), error), &
                error, stat, errmsg)
  end subroutine

  subroutine set_interpolation(self, interpolation, stat, errmsg)
    class(ngspm_model), intent(inout) :: self
    integer, intent(in) :: interpolation
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    call report(c_model_set_interpolation(self%handle, interpolation, error), error, stat, errmsg)
  end subroutine

  !> A surface's values in a row. There are none, and that is reported, if it does not fit the grid.
  function columns_of(self, z, stat, errmsg) result(values)
    type(ngspm_model), intent(in) :: self
    real(c_double), intent(in) :: z(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable :: values(:)
    logical :: good

    allocate (values(0))
    good = allocated(self%nodes)
    if (good .and. rank(z) > 0) good = rank(z) == size(self%nodes) - 1
    if (good .and. rank(z) > 0) good = all(shape(z) == self%nodes(:rank(z)))
    if (refused(good, 'a surface needs one value, or one for each column of the grid', stat, errmsg)) return
    select rank (z)
    rank (0)
      values = [z]
    rank (1)
      values = z
    rank (2)
      values = reshape(z, [size(z)])
    end select
  end function

  subroutine set_ground(self, z, stat, errmsg)
    class(ngspm_model), intent(inout) :: self
    real(c_double), intent(in) :: z(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    associate (values => columns_of(self, z, stat, errmsg))
      if (size(values) > 0) &
        call report(c_model_set_ground(self%handle, values, size(values, kind=c_size_t), error), error, stat, errmsg)
    end associate
  end subroutine

  subroutine add_horizon(self, name, z, stat, errmsg)
    class(ngspm_model), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: z(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    associate (values => columns_of(self, z, stat, errmsg))
      if (size(values) > 0) &
        call report(c_model_add_horizon(self%handle, trim(name)//c_null_char, values, size(values, kind=c_size_t), error), &
                    error, stat, errmsg)
    end associate
  end subroutine

  subroutine set_outside(self, earth, stat, errmsg)
    class(ngspm_model), intent(inout) :: self
    type(ngspm_model), intent(in) :: earth
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    call report(c_model_set_outside(self%handle, earth%handle, error), error, stat, errmsg)
  end subroutine

  ! C calls these two, with the caller's own procedure as the context.
  recursive real(c_double) function call_speed(point, direction, context) bind(c, name='')
    real(c_double), intent(in) :: point(3), direction(3)
    type(c_funptr), value :: context
    procedure(ngspm_speed), pointer :: speed

    call c_f_procpointer(context, speed)
    call_speed = speed(point, direction)
  end function

  recursive integer(c_int) function call_progress(fraction, context) bind(c, name='')
    real(c_double), value :: fraction
    type(c_funptr), value :: context
    procedure(ngspm_progress), pointer :: progress

    call c_f_procpointer(context, progress)
    call_progress = merge(1, 0, progress(fraction))
  end function

  subroutine set_single(self, name, values, stat, errmsg)
    class(ngspm_model), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_float), intent(in), contiguous :: values(..)  ! or gfortran hands C an unpacked section
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    if (rank(values) > 0) then
      if (wrong_shape(self%nodes, shape(values), stat, errmsg)) return
    end if
    select rank (values)
    rank (0)
      call set_double(self, name, real(values, c_double), stat, errmsg)
    rank (2)
      call report(c_model_set_array(self%handle, trim(name)//c_null_char, values, error), error, stat, errmsg)
    rank (3)
      call report(c_model_set_array(self%handle, trim(name)//c_null_char, values, error), error, stat, errmsg)
    end select
  end subroutine

  subroutine set_double(self, name, values, stat, errmsg)
    class(ngspm_model), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    select rank (values)
    rank (0)
      call report(c_model_set_constant(self%handle, trim(name)//c_null_char, values, error), error, stat, errmsg)
    rank (2)
      call set_single(self, name, real(values, c_float), stat, errmsg)
    rank (3)
      call set_single(self, name, real(values, c_float), stat, errmsg)
    rank default
      if (wrong_shape(self%nodes, shape(values), stat, errmsg)) return
    end select
  end subroutine

  subroutine create_solver(self, model, wave, threads, stat, errmsg, phase)
    class(ngspm_solver), intent(inout) :: self
    type(ngspm_model), intent(in) :: model
    integer, intent(in), optional :: wave, threads
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(*), intent(in), optional :: phase
    type(c_error) :: error
    integer(c_int) :: status

    call self%free()
    if (refused(.not. (present(phase) .and. present(wave)), 'a phase names its own waves; leave out wave', stat, errmsg)) return
    if (present(phase)) then
      status = c_solver_create_for_phase(model%handle, trim(phase)//c_null_char, or_zero(threads), self%handle, error)
    else
      status = c_solver_create(model%handle, or_zero(wave), or_zero(threads), self%handle, error)
    end if
    call report(status, error, stat, errmsg)
    if (c_associated(self%handle)) self%nodes = model%nodes
  end subroutine

  integer(c_int) function or_zero(value)
    integer, intent(in), optional :: value

    or_zero = 0
    if (present(value)) or_zero = value
  end function

  integer(c_int) function make_options(options, error, threads, max_time, method, origin_time, progress)
    type(c_ptr), intent(out) :: options
    type(c_error), intent(out) :: error
    integer, intent(in), optional :: threads, method
    real(c_double), intent(in), optional :: max_time, origin_time
    procedure(ngspm_progress), optional :: progress

    options = c_null_ptr
    make_options = c_options_create(options, error)
    if (make_options /= 0) return
    call c_options_set_threads(options, or_zero(threads))
    call c_options_set_method(options, or_zero(method))
    if (present(max_time)) call c_options_set_max_time(options, max_time)
    if (present(origin_time)) call c_options_set_origin_time(options, origin_time)
    if (present(progress)) &
      call c_options_set_progress(options, c_funloc(call_progress), transfer(c_funloc(progress), c_null_ptr))
  end function

  subroutine finish_solve(self, times, options, status, error, stat, errmsg)
    type(ngspm_solver), intent(in) :: self
    type(ngspm_times), intent(inout) :: times
    type(c_ptr), intent(in) :: options
    integer(c_int), intent(in) :: status
    type(c_error), intent(in) :: error
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call c_options_free(options)
    if (status == 0) times%nodes = self%nodes
    call report(status, error, stat, errmsg)
  end subroutine

  subroutine solve(self, source, times, threads, max_time, stat, errmsg, method, origin_time, progress)
    class(ngspm_solver), intent(in) :: self
    real(c_double), intent(in) :: source(:)
    type(ngspm_times), intent(inout) :: times
    integer, intent(in), optional :: threads, method
    real(c_double), intent(in), optional :: max_time, origin_time
    procedure(ngspm_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error
    type(c_ptr) :: options
    integer(c_int) :: status

    call times%free()
    if (wrong_point(self%nodes, source, stat, errmsg)) return
    status = make_options(options, error, threads, max_time, method, origin_time, progress)
    if (status == 0) status = c_solve(self%handle, source, options, times%handle, error)
    call finish_solve(self, times, options, status, error, stat, errmsg)
  end subroutine

  subroutine solve_lines(self, points, times, lengths, closed, threads, max_time, stat, errmsg, method, origin_time, progress)
    class(ngspm_solver), intent(in) :: self
    real(c_double), intent(in) :: points(:, :)
    integer, intent(in), optional :: lengths(:)
    logical, intent(in), optional :: closed
    type(ngspm_times), intent(inout) :: times
    integer, intent(in), optional :: threads, method
    real(c_double), intent(in), optional :: max_time, origin_time
    procedure(ngspm_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error
    type(c_ptr) :: options
    integer(c_int) :: status
    integer(c_size_t), allocatable :: parts(:)
    logical :: rings

    call times%free()
    parts = [size(points, 2, c_size_t)]
    if (present(lengths)) parts = int(lengths, c_size_t)
    if (refused(size(points) > 0 .and. all(parts > 0) .and. sum(parts) == size(points, 2), &
                'the lengths must be positive, and add up to the number of points', stat, errmsg)) return
    if (wrong_point(self%nodes, points(:, 1), stat, errmsg)) return
    rings = .false.
    if (present(closed)) rings = closed
    status = make_options(options, error, threads, max_time, method, origin_time, progress)
    if (status == 0 .and. rings) then
      status = c_solve_from_polygon(self%handle, points, parts, size(parts, kind=c_size_t), options, times%handle, error)
    else if (status == 0) then
      status = c_solve_from_lines(self%handle, points, parts, size(parts, kind=c_size_t), options, times%handle, error)
    end if
    call finish_solve(self, times, options, status, error, stat, errmsg)
  end subroutine

  subroutine solve_times(self, initial, times, threads, max_time, stat, errmsg, method, origin_time, progress)
    class(ngspm_solver), intent(in) :: self
    real(c_float), intent(in), contiguous, target :: initial(..)
    type(ngspm_times), intent(inout) :: times
    integer, intent(in), optional :: threads, method
    real(c_double), intent(in), optional :: max_time, origin_time
    procedure(ngspm_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error
    type(c_ptr) :: options
    integer(c_int) :: status
    real(c_float), pointer :: values(:)

    call times%free()
    if (wrong_shape(self%nodes, shape(initial), stat, errmsg)) return
    call c_f_pointer(c_loc(initial), values, [size(initial)])
    status = make_options(options, error, threads, max_time, method, origin_time, progress)
    if (status == 0) status = c_solve_from_times(self%handle, values, options, times%handle, error)
    call finish_solve(self, times, options, status, error, stat, errmsg)
  end subroutine

  integer(c_size_t) function count_of(self, which)
    class(ngspm_times), intent(in) :: self
    integer, intent(in) :: which

    count_of = 0
    if (c_associated(self%handle)) count_of = c_times_count(self%handle, which)
  end function

  subroutine get_single(self, values, stat, errmsg)
    class(ngspm_times), intent(in) :: self
    real(c_float), intent(inout) :: values(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    if (wrong_shape(self%nodes, shape(values), stat, errmsg)) return
    select rank (values)
    rank (2)
      values = reshape(all_times(self), shape(values))
    rank (3)
      values = reshape(all_times(self), shape(values))
    end select
  end subroutine

  subroutine get_double(self, values, stat, errmsg)
    class(ngspm_times), intent(in) :: self
    real(c_double), intent(inout) :: values(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    if (wrong_shape(self%nodes, shape(values), stat, errmsg)) return
    select rank (values)
    rank (2)
      values = reshape(all_times(self), shape(values))
    rank (3)
      values = reshape(all_times(self), shape(values))
    end select
  end subroutine

  function all_times(self) result(values)
    type(ngspm_times), intent(in) :: self
    real(c_float), pointer :: values(:)

    call c_f_pointer(c_times_values(self%handle), values, [product(self%nodes)])
  end function

  subroutine at(self, point, time, slowness, stat, errmsg, direction)
    class(ngspm_times), intent(in) :: self
    real(c_double), intent(in) :: point(:)
    real(c_double), intent(out) :: time
    real(c_double), intent(out), optional :: slowness(3), direction(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error
    integer(c_int) :: status

    if (wrong_point(self%nodes, point, stat, errmsg)) return
    status = c_times_at(self%handle, point, time, slowness, error)
    if (status == 0 .and. present(direction)) status = c_times_direction_at(self%handle, point, direction, error)
    call report(status, error, stat, errmsg)
  end subroutine

  subroutine ray_to(self, receiver, ray, stat, errmsg)
    class(ngspm_times), intent(in) :: self
    real(c_double), intent(in) :: receiver(:)
    type(ngspm_ray), intent(out) :: ray
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error
    type(c_ptr) :: handle
    real(c_double), pointer :: direction(:), points(:, :)
    integer(c_int), pointer :: pieces(:, :)

    handle = c_null_ptr
    if (wrong_point(self%nodes, receiver, stat, errmsg)) return
    call report(c_ray_trace(self%handle, receiver, handle, error), error, stat, errmsg)
    if (.not. c_associated(handle)) return
    ray%status = c_ray_get_status(handle)
    ray%time = c_ray_time(handle)
    call c_f_pointer(c_ray_takeoff(handle), direction, [3])
    ray%takeoff = direction
    call c_f_pointer(c_ray_arrival(handle), direction, [3])
    ray%arrival = direction
    call c_f_pointer(c_ray_slowness(handle), direction, [3])
    ray%slowness = direction
    ray%path_time = c_ray_path_time(handle)
    allocate (ray%points(size(receiver), c_ray_point_count(handle)))
    if (size(ray%points) > 0) then
      call c_f_pointer(c_ray_points(handle), points, [3, size(ray%points, 2)])
      ray%points = points(:size(receiver), :)
    end if
    allocate (ray%pieces(2, merge(size(ray%points, 2) - 1, 0, c_associated(c_ray_pieces(handle)))))
    if (size(ray%pieces) > 0) then
      call c_f_pointer(c_ray_pieces(handle), pieces, shape(ray%pieces))
      ray%pieces = pieces
    end if
    call c_ray_free(handle)
  end subroutine

  subroutine sensitivity(self, model, times, receiver, name, nodes, derivatives, stat, errmsg)
    class(ngspm_solver), intent(in) :: self
    type(ngspm_model), intent(in) :: model
    type(ngspm_times), intent(in) :: times
    real(c_double), intent(in) :: receiver(:)
    character(*), intent(in) :: name
    integer, allocatable, intent(out) :: nodes(:)
    real(c_double), allocatable, intent(out) :: derivatives(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error
    type(c_ptr) :: ray(1), matrix
    integer(c_int) :: status
    integer(c_int), pointer :: starts(:), columns(:)
    real(c_double), pointer :: values(:)

    ray = c_null_ptr
    if (wrong_point(times%nodes, receiver, stat, errmsg)) return
    status = c_ray_trace(times%handle, receiver, ray(1), error)
    if (status == 0) status = c_sensitivity(model%handle, self%handle, ray, 1_c_size_t, trim(name)//c_null_char, matrix, error)
    call c_ray_free(ray(1))
    call report(status, error, stat, errmsg)
    if (status /= 0) return
    call c_f_pointer(c_matrix_row_starts(matrix), starts, [2])
    allocate (nodes(starts(2)), derivatives(starts(2)))
    if (starts(2) > 0) then
      call c_f_pointer(c_matrix_columns(matrix), columns, [starts(2)])
      call c_f_pointer(c_matrix_values(matrix), values, [starts(2)])
      nodes = columns + 1
      derivatives = values
    end if
    call c_matrix_free(matrix)
  end subroutine

  subroutine create_gradient(self, model, solver, threads, stat, errmsg)
    class(ngspm_gradient), intent(inout) :: self
    type(ngspm_model), intent(in) :: model
    type(ngspm_solver), intent(in) :: solver
    integer, intent(in), optional :: threads
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    call self%free()
    call report(c_gradient_create(model%handle, solver%handle, or_zero(threads), self%handle, error), error, stat, errmsg)
    if (c_associated(self%handle)) self%nodes = model%nodes
  end subroutine

  subroutine add(self, times, points, weights, by_source, stat, errmsg)
    class(ngspm_gradient), intent(inout) :: self
    type(ngspm_times), intent(in) :: times
    real(c_double), intent(in) :: points(:, :), weights(:)
    real(c_double), intent(out), optional :: by_source(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    if (refused(size(points, 2) == size(weights), 'each point needs one weight', stat, errmsg)) return
    if (wrong_point(times%nodes, sum(points, 2), stat, errmsg)) return
    call report(c_gradient_add(self%handle, times%handle, points, weights, size(weights, kind=c_size_t), by_source, error), &
                error, stat, errmsg)
  end subroutine

  subroutine add_field(self, times, weights, by_source, stat, errmsg)
    class(ngspm_gradient), intent(inout) :: self
    type(ngspm_times), intent(in) :: times
    real(c_double), intent(in), contiguous, target :: weights(..)
    real(c_double), intent(out), optional :: by_source(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    if (wrong_shape(times%nodes, shape(weights), stat, errmsg)) return
    call report(c_gradient_add_field(self%handle, times%handle, c_loc(weights), by_source, error), error, stat, errmsg)
  end subroutine

  subroutine get_derivatives(self, name, derivatives, stat, errmsg)
    class(ngspm_gradient), intent(in) :: self
    character(*), intent(in) :: name
    real(c_double), intent(inout), contiguous, target :: derivatives(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    if (wrong_shape(self%nodes, shape(derivatives), stat, errmsg)) return
    call report(c_gradient_get(self%handle, trim(name)//c_null_char, c_loc(derivatives), error), error, stat, errmsg)
  end subroutine

  subroutine free_gradient(self)
    class(ngspm_gradient), intent(inout) :: self

    call c_gradient_free(self%handle)
    call forget(self%handle, self%nodes)
  end subroutine

  subroutine free_model(self)
    class(ngspm_model), intent(inout) :: self

    call c_model_free(self%handle)
    call forget(self%handle, self%nodes)
  end subroutine

  subroutine free_solver(self)
    class(ngspm_solver), intent(inout) :: self

    call c_solver_free(self%handle)
    call forget(self%handle, self%nodes)
  end subroutine

  subroutine free_times(self)
    class(ngspm_times), intent(inout) :: self

    call c_times_free(self%handle)
    call forget(self%handle, self%nodes)
  end subroutine

  subroutine forget(handle, nodes)
    type(c_ptr), intent(out) :: handle
    integer, allocatable, intent(inout) :: nodes(:)

    handle = c_null_ptr
    if (allocated(nodes)) deallocate (nodes)
  end subroutine

end module

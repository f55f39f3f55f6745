!> First-arrival traveltimes in anisotropic media, over the C interface.
!!
!! Arrays of nodes are (nx, ny), (nx, nz) or (nx, ny, nz), and points are in the same order; z is
!! down. Procedures that can fail take the optional `stat` and `errmsg`, as ALLOCATE does; without
!! `stat`, a failure stops the program with the message. Call `free` on a model, a solver and
!! times when done with them. Assignment copies only their handle, so free just one of the two.
!! Give optional arguments by keyword.
module ngspm
  use, intrinsic :: iso_c_binding
  use ngspm_c_interface
  implicit none
  private
  public :: ngspm_model, ngspm_solver, ngspm_times, ngspm_ray

  integer, parameter, public :: NGSPM_MAP = 0, NGSPM_SECTION = 1, NGSPM_VOLUME = 2
  integer, parameter, public :: NGSPM_WAVE_AUTOMATIC = 0, NGSPM_WAVE_QP = 1, NGSPM_WAVE_QSV = 2
  integer, parameter, public :: NGSPM_WAVE_QSH = 3, NGSPM_WAVE_S = 4
  integer, parameter, public :: NGSPM_RAY_OK = 0, NGSPM_RAY_OUTSIDE = 1, NGSPM_RAY_UNREACHED = 2, NGSPM_RAY_LOST = 3
  integer, parameter, public :: NGSPM_OK = 0, NGSPM_INVALID = 1, NGSPM_NO_MEMORY = 3, NGSPM_FAILED = 4  !< of `stat`

  type :: ngspm_model
    private
    type(c_ptr) :: handle = c_null_ptr
    integer, allocatable :: nodes(:)
  contains
    procedure :: create => create_model, free => free_model
    procedure, private :: set_single, set_double
    !> Copies a parameter, by its name, from a scalar or an array of the grid's shape.
    generic :: set => set_single, set_double
  end type

  type :: ngspm_solver
    private
    type(c_ptr) :: handle = c_null_ptr
    integer, allocatable :: nodes(:)
  contains
    procedure :: create => create_solver, free => free_solver, solve, sensitivity
  end type

  type :: ngspm_times
    private
    type(c_ptr) :: handle = c_null_ptr
    integer, allocatable :: nodes(:)
  contains
    procedure :: free => free_times, at, ray_to
    procedure, private :: get_single, get_double
    !> Fills an array of the grid's shape; NaN where nothing arrives.
    generic :: get => get_single, get_double
  end type

  !> A ray. Its directions have the components east, north and down.
  type :: ngspm_ray
    integer :: status = NGSPM_RAY_LOST
    real(c_double) :: time = 0, takeoff(3) = 0, arrival(3) = 0
    real(c_double), allocatable :: points(:, :)  !< (axis, point), the source first
  end type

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

  subroutine create_model(self, kind, nodes, origin, step, stat, errmsg)
    class(ngspm_model), intent(inout) :: self
    integer, intent(in) :: kind, nodes(:)
    real(c_double), intent(in) :: origin(:), step(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    if (refused(all([size(nodes), size(origin), size(step)] == merge(3, 2, kind == NGSPM_VOLUME)), &
                'nodes, origin and step need one value per axis', stat, errmsg)) return
    call self%free()
    call report(c_model_create(kind, int(max(nodes, 0), c_size_t), origin, step, self%handle, error), error, stat, errmsg)
    if (c_associated(self%handle)) self%nodes = nodes
  end subroutine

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

  !> By default the wave is qP, or the only one that the model has, and all cores are used.
  subroutine create_solver(self, model, wave, threads, stat, errmsg)
    class(ngspm_solver), intent(inout) :: self
    type(ngspm_model), intent(in) :: model
    integer, intent(in), optional :: wave, threads
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    call self%free()
    call report(c_solver_create(model%handle, or_zero(wave), or_zero(threads), self%handle, error), error, stat, errmsg)
    if (c_associated(self%handle)) self%nodes = model%nodes
  end subroutine

  integer(c_int) function or_zero(value)
    integer, intent(in), optional :: value

    or_zero = 0
    if (present(value)) or_zero = value
  end function

  !> Replaces whatever `times` held.
  subroutine solve(self, source, times, threads, max_time, stat, errmsg)
    class(ngspm_solver), intent(in) :: self
    real(c_double), intent(in) :: source(:)
    type(ngspm_times), intent(inout) :: times
    integer, intent(in), optional :: threads
    real(c_double), intent(in), optional :: max_time
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error
    type(c_ptr) :: options
    integer(c_int) :: status

    call times%free()
    if (wrong_point(self%nodes, source, stat, errmsg)) return
    status = c_options_create(options, error)
    if (status == 0) then
      call c_options_set_threads(options, or_zero(threads))
      if (present(max_time)) call c_options_set_max_time(options, max_time)
      status = c_solve(self%handle, source, options, times%handle, error)
      call c_options_free(options)
    end if
    if (status == 0) times%nodes = self%nodes
    call report(status, error, stat, errmsg)
  end subroutine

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

  !> The time at any point, and optionally its gradient.
  subroutine at(self, point, time, slowness, stat, errmsg)
    class(ngspm_times), intent(in) :: self
    real(c_double), intent(in) :: point(:)
    real(c_double), intent(out) :: time
    real(c_double), intent(out), optional :: slowness(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_error) :: error

    if (wrong_point(self%nodes, point, stat, errmsg)) return
    call report(c_times_at(self%handle, point, time, slowness, error), error, stat, errmsg)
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
    allocate (ray%points(size(receiver), c_ray_point_count(handle)))
    if (size(ray%points) > 0) then
      call c_f_pointer(c_ray_points(handle), points, [3, size(ray%points, 2)])
      ray%points = points(:size(receiver), :)
    end if
    call c_ray_free(handle)
  end subroutine

  !> One row of a tomography matrix: the derivatives of the time at a receiver by a parameter of
  !! the model, or by 'slowness'. `nodes` count from 1 in array order; none if there is no ray.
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

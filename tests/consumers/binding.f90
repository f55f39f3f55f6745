! The rest of the Fortran module, against straight rays in uniform media.
program binding
  use, intrinsic :: ieee_arithmetic
  use ngspm
  implicit none
  type(ngspm_model) :: model
  type(ngspm_solver) :: solver
  type(ngspm_times) :: times
  type(ngspm_ray) :: path
  type(ngspm_gradient) :: gradient
  double precision :: derivatives(41, 41)
  double precision :: speeds(22, 7, 5), values(11, 7, 5), time, direction(3)
  double precision :: corners(2, 4) = reshape([0, 0, 4, 0, 4, 3, 0, 3], [2, 4])
  double precision, allocatable :: lengths(:)
  integer, allocatable :: nodes(:)
  real :: padded(0:12, 0:8, 0:6)
  integer :: status
  character(200) :: message

  speeds(1::2, :, :) = 100
  speeds(2::2, :, :) = -1
  call model%create(NGSPM_VOLUME, shape(values), [0d0, 0d0, 0d0], [10d0, 10d0, 10d0])
  call model%set('vs', speeds, status, message)
  if (status /= NGSPM_INVALID .or. index(message, 'shape') == 0) error stop 'a wrong shape passed'
  call model%set('vs', speeds(1::2, :, :))
  call solver%create(model, wave=NGSPM_WAVE_S, threads=1)
  call solver%solve([0d0, 0d0, -9d0], times, stat=status, errmsg=message)
  if (status == 0 .or. index(message, 'outside') == 0) error stop 'a source outside passed'

  call solver%solve([0d0, 0d0, 0d0], times)
  call times%get(values)
  if (abs(values(4, 1, 5) - 0.5d0) > 1d-6) error stop 'wrong time'
  call times%ray_to([30d0, 0d0, 40d0], path)
  if (path%status /= NGSPM_RAY_OK .or. any(abs(path%points(:, 1)) > 1d-9)) error stop 'wrong path'
  if (any(abs(path%takeoff - [0.6d0, 0d0, 0.8d0]) > 1d-3)) error stop 'wrong take-off'
  call solver%sensitivity(model, times, [30d0, 0d0, 40d0], 'slowness', nodes, lengths)
  if (abs(sum(lengths) - 50) > 1d-3 .or. nodes(1) /= 1) error stop 'wrong sensitivity'

  ! Single precision, within ghost cells.
  padded = -1
  padded(1:11, 1:7, 1:5) = 200
  call model%set('vs', padded(1:11, 1:7, 1:5))
  call solver%create(model)
  call solver%solve([0d0, 0d0, 0d0], times)
  call times%get(padded(1:11, 1:7, 1:5))
  if (abs(padded(4, 1, 5) - 0.25) > 1e-6) error stop 'wrong time in a section'
  if (count(padded < 0) /= size(padded) - size(values)) error stop 'ghost cells were written'
  if (times%count(NGSPM_COUNT_UPDATES) < size(values)) error stop 'wrong count'
  call times%at([30d0, 0d0, 40d0], time, direction=direction)
  if (any(abs(direction - [0.6d0, 0d0, 0.8d0]) > 1d-3)) error stop 'wrong direction'
  call times%ray_to([30d0, 0d0, 40d0], path)
  if (abs(path%path_time - 0.25d0) + abs(path%slowness(3) - 0.004d0) > 1d-5) error stop 'wrong ray'
  call solver%solve([0d0, 0d0, 0d0], times, progress=impatient, stat=status)
  if (status /= NGSPM_CANCELLED) error stop 'no cancellation'

  ! A plane wave from the top.
  padded = ieee_value(0.0, ieee_quiet_nan)
  padded(:, :, 1) = 3
  call solver%solve_times(padded(1:11, 1:7, 1:5), times)
  call times%at([50d0, 30d0, 40d0], time)
  if (abs(time - 3.2d0) > 1d-5) error stop 'wrong time from initial times'

  ! From 1 to 2 m/s over a metre, a linear speed takes log(2) s.
  call model%create(NGSPM_SECTION, [2, 2], [0d0, 0d0], [1d0, 1d0])
  call model%set('vp', reshape([1.0, 1.0, 2.0, 2.0], [2, 2]))
  call model%set_interpolation(NGSPM_INTERPOLATION_SPEED)
  call solver%create(model)
  call solver%solve([0d0, 0d0], times)
  call times%at([0d0, 1d0], time)
  if (abs(time - log(2d0)) > 1d-3) error stop 'the speed is not linear'
  call model%set_interpolation(7, status)
  if (status /= NGSPM_INVALID) error stop 'an unknown interpolation was taken'

  ! Longitude and latitude on a sphere in km, where a degree takes 25 s.
  call model%create(NGSPM_MAP, [41, 41], [0d0, 0d0], [0.1d0, 0.1d0], radius=6371d0)
  call model%set_function(speed)
  call solver%create(model)
  call solver%solve([2d0, 0d0], times, method=NGSPM_METHOD_CLASSIC, origin_time=5d0)
  call times%at([2d0, 4d0], time)
  if (abs(time - 105) > 0.1) error stop 'wrong time along a meridian'
  call solver%solve_lines(corners, times, lengths=[2, 2])
  call times%at([2d0, 1d0], time)
  if (abs(time - 25) > 0.01) error stop 'wrong time between two lines'
  call solver%solve_lines(corners, times, closed=.true.)
  call times%at([2d0, 1d0], time)
  if (time /= 0) error stop 'a polygon did not fire inside'
  call model%create(NGSPM_SECTION, [41, 41], [0d0, 0d0], [1d0, 1d0])
  call model%set('vp', 6d0)
  call model%set_ground(2.5d0)
  call model%add_horizon('moho', spread(30.5d0, 1, 41))
  call model%set('moho:vp', 8d0)
  call solver%create(model, phase='PmP')
  call solver%solve([0d0, 2.5d0], times)
  call times%ray_to([33d0, 2.5d0], path)
  if (abs(path%time - 65d0 / 6) > 1e-4) error stop 'wrong time of a reflection'
  if (path%pieces(1, 1) /= 0 .or. path%pieces(1, size(path%pieces, 2)) /= 1) error stop 'wrong legs'
  call gradient%create(model, solver)
  call gradient%add(times, reshape([33d0, 2.5d0], [2, 1]), [2d0], direction)
  call gradient%get('slowness', derivatives)
  if (abs(sum(derivatives) - 130) > 0.1) error stop 'the derivatives do not add up to the weighted length'
  if (norm2(direction + [33d0, 0d0, 56d0] / 65 / 3) > 5d-3) error stop 'wrong derivative by the source'
  call gradient%get('slowness', values, status)
  if (status /= NGSPM_INVALID) error stop 'a wrong shape was filled'
  derivatives = 0
  derivatives(1, 11) = 1
  call gradient%add_field(times, derivatives)
  call gradient%get('slowness', derivatives)
  if (abs(sum(derivatives) - 130 - 48.5d0) > 0.1) error stop 'a weight on a node was not added'
  call gradient%free()
  call times%free()
  call solver%free()
  call model%free()

contains

  logical function impatient(fraction)
    double precision, intent(in) :: fraction

    impatient = fraction < 0.5
  end function

  double precision function speed(point, towards)
    double precision, intent(in) :: point(3), towards(3)

    speed = 6371 * acos(-1d0) / 180 / 25 * norm2(towards) + 0 * point(1)
  end function
end program

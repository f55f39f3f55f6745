! A program written against 0.2.0. It gives arguments both by position and by keyword.
module callbacks
  implicit none
contains
  double precision function uniform(point, direction)
    double precision, intent(in) :: point(3), direction(3)
    uniform = 500*norm2(direction) + point(3)  ! The third coordinate is 0 in 2D.
  end function

  logical function cancel(fraction)
    double precision, intent(in) :: fraction
    cancel = fraction < 0
  end function
end module

program released
  use callbacks
  use ngspm
  use, intrinsic :: ieee_arithmetic
  implicit none
  double precision, parameter :: corner(2) = 0, receiver(2) = [600, 800]
  double precision, parameter :: line(2, 2) = reshape([0, 0, 1000, 0], [2, 2])
  double precision, parameter :: ring(2, 4) = reshape([-90, -90, 1090, -90, 1090, 1, -90, 1], [2, 4])
  type(ngspm_model) :: model, earth
  type(ngspm_solver) :: solver
  type(ngspm_times) :: times
  type(ngspm_ray) :: ray
  type(ngspm_gradient) :: gradient
  procedure(ngspm_speed), pointer :: speed
  procedure(ngspm_progress), pointer :: progress
  real :: top(11, 9)
  double precision :: field(11, 9), time, slowness(3), direction(3), by_source(3)
  integer :: stat
  character(200) :: message

  if (any([NGSPM_INTERPOLATION_SLOWNESS, NGSPM_INTERPOLATION_SPEED, NGSPM_INTERPOLATION_CUBIC] /= [0, 1, 2])) &
    error stop 'interpolations'
  if (any([NGSPM_METHOD_NGSPM, NGSPM_METHOD_CLASSIC, NGSPM_METHOD_OUM] /= [0, 1, 2])) error stop 'methods'
  if (any([NGSPM_COUNT_UNREACHED, NGSPM_COUNT_BANDS, NGSPM_COUNT_UPDATES, NGSPM_COUNT_RETRIES, NGSPM_COUNT_DEFERRED, &
           NGSPM_COUNT_REOPENED] /= [0, 1, 2, 3, 4, 5])) error stop 'counts'
  if (NGSPM_CANCELLED /= 2) error stop 'statuses'
  speed => uniform
  progress => cancel

  call model%create(NGSPM_SECTION, [11, 9], corner, [100d0, 100d0])
  call model%set('vp', 2000.0)
  call model%set_interpolation(NGSPM_INTERPOLATION_SPEED, stat, message)
  call model%set_interpolation(interpolation=NGSPM_INTERPOLATION_CUBIC, stat=stat, errmsg=message)
  call solver%create(model)
  top = ieee_value(0.0, ieee_quiet_nan)
  top(:, 1) = 0
  call solver%solve_lines(line, times, [2], .false., 1, 9d0, stat, message, NGSPM_METHOD_NGSPM, 1d0)
  call expect(receiver, 1.4d0, 'a line')
  call solver%solve_lines(points=ring, times=times, lengths=[4], closed=.true., threads=1, max_time=9d0, stat=stat, &
                          errmsg=message, method=NGSPM_METHOD_NGSPM, origin_time=2d0)
  call expect(receiver, 2.4d0, 'a polygon')
  call solver%solve_times(top, times, 1, 9d0, stat, message, NGSPM_METHOD_CLASSIC, 1d0)
  call expect(receiver, 1.4d0, 'initial times')
  call solver%solve_times(initial=top, times=times, threads=1, max_time=9d0, stat=stat, errmsg=message, &
                          method=NGSPM_METHOD_OUM, origin_time=2d0, progress=progress)
  if (stat /= NGSPM_CANCELLED) error stop 'cancelling initial times'
  call solver%solve_lines(line, times, stat=stat, progress=progress)
  if (stat /= NGSPM_CANCELLED) error stop 'cancelling a line'
  call solver%solve(corner, times, 1, 9d0, stat, message, NGSPM_METHOD_NGSPM, 0d0, progress)
  if (stat /= NGSPM_CANCELLED) error stop 'cancelling a point'
  call solver%solve(corner, times, method=NGSPM_METHOD_NGSPM, origin_time=1d0)
  call times%at(receiver, time, slowness, stat, message, direction)
  call times%at(receiver, time, direction=direction)
  if (abs(time - 1.5d0) > 1d-4 .or. abs(direction(3) - 0.8d0) > 1d-3) error stop 'a direction'
  if (times%count(NGSPM_COUNT_UNREACHED) /= 0 .or. times%count(which=NGSPM_COUNT_UPDATES) == 0) error stop 'the counts'

  ! The derivatives by the slowness add up to the ray's length times its weights.
  field = 0
  field(7, 9) = 1
  call gradient%create(model, solver, 1, stat, message)
  call gradient%create(model=model, solver=solver, threads=1, stat=stat, errmsg=message)
  call gradient%add(times, reshape(receiver, [2, 1]), [2d0], by_source, stat, message)
  call gradient%add(times=times, points=reshape(receiver, [2, 1]), weights=[3d0], by_source=by_source, stat=stat, &
                    errmsg=message)
  call gradient%add_field(times, field, by_source, stat, message)
  call gradient%add_field(times=times, weights=field, by_source=by_source, stat=stat, errmsg=message)
  call gradient%get('vp', field, stat, message)
  call gradient%get(name='slowness', derivatives=field, stat=stat, errmsg=message)
  if (abs(sum(field) - 7000) > 7 .or. abs(2000*by_source(1) + 0.6d0) > 2d-2) error stop 'the gradient'
  call gradient%free()

  call model%set_ground(0d0, stat, message)
  call model%set_ground(z=spread(50d0, 1, 11), stat=stat, errmsg=message)
  call model%add_horizon('moho', 450d0, stat, message)
  call model%add_horizon(name='floor', z=spread(750d0, 1, 11), stat=stat, errmsg=message)
  call model%set('moho:vp', 4000.0)
  call solver%create(model, stat=stat, errmsg=message, phase='PmP')
  call solver%solve([0d0, 50d0], times)
  call times%ray_to([600d0, 50d0], ray)
  if (abs(ray%path_time - 0.5d0) > 1d-3 .or. abs(2000*ray%slowness(3) + 0.8d0) > 1d-3) error stop 'a reflection'
  if (any(ray%pieces(:, 1) /= 0) .or. any(ray%pieces(:, size(ray%points, 2) - 1) /= [1, 0])) error stop 'its pieces'

  call model%create(NGSPM_SECTION, [11, 9], corner, [100d0, 100d0])
  call model%set_function(uniform, stat, message)
  call model%set_function(speed=speed, stat=stat, errmsg=message)
  call solver%create(model)
  call solver%solve(corner, times)
  call expect(receiver, 2d0, 'a function')

  call earth%create(NGSPM_SECTION, [41, 41], corner, [0.1d0, 5d0], stat, message, 6371d0, 0d0)
  call model%create(NGSPM_SECTION, [11, 9], corner, [0.1d0, 5d0], radius=6371d0, flattening=0d0)
  call earth%set('vp', 5.0)
  call model%set('vp', 5.0)
  call model%set_outside(earth, stat, message)
  call model%set_outside(earth=earth, stat=stat, errmsg=message)
  call solver%create(model)
  call solver%solve([0.5d0, 100d0], times)
  call expect([0.5d0, 0d0], 20d0, 'a source outside')
  call times%free()
  call solver%free()
  call model%free()
  call earth%free()

contains

  subroutine expect(point, seconds, what)
    double precision, intent(in) :: point(2), seconds
    character(*), intent(in) :: what

    call times%at(point, time)
    if (.not. abs(time/seconds - 1) < 1d-3) error stop what
  end subroutine
end program

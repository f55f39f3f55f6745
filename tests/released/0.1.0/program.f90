! A program written against 0.1.0. It gives arguments both by position and by keyword.
program released
  use ngspm
  implicit none
  type(ngspm_model) :: model
  type(ngspm_solver) :: solver
  type(ngspm_times) :: times
  type(ngspm_ray) :: ray
  real :: singles(11, 9)
  double precision :: doubles(11, 9), time, slowness(3)
  double precision, allocatable :: lengths(:)
  integer, allocatable :: nodes(:)
  integer :: stat
  character(200) :: message

  if (any([NGSPM_MAP, NGSPM_SECTION, NGSPM_VOLUME] /= [0, 1, 2])) error stop 'kinds'
  if (any([NGSPM_WAVE_AUTOMATIC, NGSPM_WAVE_QP, NGSPM_WAVE_QSV, NGSPM_WAVE_QSH, NGSPM_WAVE_S] /= [0, 1, 2, 3, 4])) &
    error stop 'waves'
  if (any([NGSPM_RAY_OK, NGSPM_RAY_OUTSIDE, NGSPM_RAY_UNREACHED, NGSPM_RAY_LOST] /= [0, 1, 2, 3])) error stop 'rays'
  if (any([NGSPM_OK, NGSPM_INVALID, NGSPM_NO_MEMORY, NGSPM_FAILED] /= [0, 1, 3, 4])) error stop 'statuses'

  singles = 2000
  doubles = 1000
  call model%create(NGSPM_SECTION, [11, 9], [0d0, 0d0], [1d0, 1d0], stat, message)
  call model%create(kind=NGSPM_SECTION, nodes=[11, 9], origin=[0d0, 0d0], step=[100d0, 100d0], stat=stat, errmsg=message)
  call model%set('vp', singles, stat, message)
  call model%set(name='vs', values=doubles, stat=stat, errmsg=message)
  call model%set('epsilon', 0.0)
  call model%set('delta', 0d0)
  call solver%create(model, NGSPM_WAVE_QSV, 1, stat, message)
  call solver%create(model=model, wave=NGSPM_WAVE_QP, threads=1, stat=stat, errmsg=message)
  call solver%solve([-900d0, 0d0], times, 1, 9d0, stat, message)
  if (stat /= NGSPM_INVALID .or. index(message, 'outside') == 0) error stop 'a source outside'
  call solver%solve(source=[0d0, 0d0], times=times, threads=1, max_time=9d0, stat=stat, errmsg=message)

  call times%get(singles, stat, message)
  call times%get(values=doubles, stat=stat, errmsg=message)
  call times%at([0d0, 0d0], time, slowness, stat, message)
  call times%at(point=[600d0, 800d0], time=time, slowness=slowness, stat=stat, errmsg=message)
  call times%ray_to([0d0, 800d0], ray, stat, message)
  call times%ray_to(receiver=[600d0, 800d0], ray=ray, stat=stat, errmsg=message)
  if (any(abs([dble(singles(7, 9)), doubles(7, 9), time, ray%time] - 0.5d0) > 1d-4)) error stop 'times'
  if (any(abs([2000*slowness(3), ray%takeoff(3), ray%arrival(3)] - 0.8d0) > 1d-3)) error stop 'directions'
  if (ray%status /= NGSPM_RAY_OK .or. any(abs(ray%points(:, 1)) > 1d-9)) error stop 'the path'
  call solver%sensitivity(model, times, [0d0, 800d0], 'vp', nodes, lengths, stat, message)
  call solver%sensitivity(model=model, times=times, receiver=[600d0, 800d0], name='slowness', nodes=nodes, &
                          derivatives=lengths, stat=stat, errmsg=message)
  if (abs(sum(lengths) - 1000) > 1 .or. nodes(1) /= 1) error stop 'the sensitivity'
  call times%free()
  call solver%free()
  call model%free()
end program

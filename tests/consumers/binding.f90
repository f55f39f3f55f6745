! The rest of the Fortran module, against straight rays in a uniform volume.
program binding
  use ngspm
  implicit none
  type(ngspm_model) :: model
  type(ngspm_solver) :: solver
  type(ngspm_times) :: times
  type(ngspm_ray) :: path
  double precision :: speeds(22, 7, 5), values(11, 7, 5)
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
  call times%free()
  call solver%free()
  call model%free()
end program

! The time to a receiver through a tilted shale whose speed rises with depth.
program shale
  use ngspm
  implicit none
  type(ngspm_model) :: model
  type(ngspm_solver) :: solver
  type(ngspm_times) :: times
  real :: vp(201, 101)
  double precision :: time
  integer :: k

  do k = 1, size(vp, 2)
    vp(:, k) = 2000 + 0.5*10*(k - 1)
  end do

  call model%create(NGSPM_SECTION, shape(vp), origin=[0d0, 0d0], step=[10d0, 10d0])
  call model%set('vp', vp)
  call model%set('epsilon', 0.2d0)
  call model%set('delta', 0.2d0)
  call model%set('tilt', 30d0)

  call solver%create(model)
  call solver%solve([500d0, 100d0], times)
  call times%at([1755d0, 605d0], time)
  print '(f9.7)', time

  call times%free()
  call solver%free()
  call model%free()
end program

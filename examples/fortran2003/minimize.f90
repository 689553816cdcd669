! Rosenbrock's function on the unit disc.
!
!     gfortran minimize.f90 $(pkg-config --cflags --libs goopt)
program minimize
  use, intrinsic :: iso_c_binding, only: c_loc
  use goopt
  implicit none
  procedure(goopt_evalfg) :: rosenbrock
  type(goopt_problem) :: problem
  type(goopt_set) :: disc
  double precision, target :: steepness = 100
  double precision :: x(2) = [-1.2d0, 1d0], f
  character(200) :: message
  integer :: status

  call goopt_create(problem, size(x), status)
  call goopt_set_evalfg(problem, rosenbrock, c_loc(steepness), status)
  call goopt_ball(disc, size(x), radius=1d0)
  call goopt_use_set(problem, disc, status)
  call goopt_set_number(problem, 'tol', 1d-8, status)
  call goopt_solve(problem, x, f, status)
  call goopt_message(problem, message)
  print '(2a,f9.6,a,2f7.4)', trim(message), ': f =', f, ' at', x

  call goopt_free_set(disc)
  call goopt_free(problem)
  if (status /= GOOPT_OK) stop 1
end program

subroutine rosenbrock(n, x, f, g, data, inform)
  use, intrinsic :: iso_c_binding, only: c_f_pointer, c_ptr
  implicit none
  integer, intent(in) :: n
  double precision, intent(in) :: x(n)
  double precision, intent(out) :: f, g(n)
  type(c_ptr), value :: data
  integer, intent(inout) :: inform
  double precision, pointer :: steepness

  call c_f_pointer(data, steepness)
  f = steepness*(x(2) - x(1)**2)**2 + (1 - x(1))**2
  g(2) = 2*steepness*(x(2) - x(1)**2)
  g(1) = -2*x(1)*g(2) - 2*(1 - x(1))
  inform = 0
end subroutine

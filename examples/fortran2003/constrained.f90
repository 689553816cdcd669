! The can of unit volume that takes the least metal, with radius x(1) and height x(2).
! The dual of the constraint is the metal that one more unit of volume would cost.
!
!     gfortran constrained.f90 $(pkg-config --cflags --libs goopt)
module can
  use, intrinsic :: iso_c_binding, only: c_ptr
  implicit none
  double precision, parameter :: pi = acos(-1d0)
contains
  subroutine area(n, x, f, g, data, inform)
    integer, intent(in) :: n
    double precision, intent(in) :: x(n)
    double precision, intent(out) :: f, g(n)
    type(c_ptr), value :: data
    integer, intent(inout) :: inform
    f = 2*pi*x(1)*(x(1) + x(2))
    g = 2*pi*[2*x(1) + x(2), x(1)]
  end subroutine

  subroutine volume(n, x, m, c, data, inform)
    integer, intent(in) :: n, m
    double precision, intent(in) :: x(n)
    double precision, intent(out) :: c(m)
    type(c_ptr), value :: data
    integer, intent(inout) :: inform
    c = pi*x(1)**2*x(2)
  end subroutine

  subroutine jacobian(n, x, entries, values, data, inform)
    integer, intent(in) :: n, entries
    double precision, intent(in) :: x(n)
    double precision, intent(out) :: values(entries)
    type(c_ptr), value :: data
    integer, intent(inout) :: inform
    values = pi*x(1)*[2*x(2), x(1)]
  end subroutine
end module

program constrained
  use goopt
  use can
  implicit none
  type(goopt_problem) :: problem
  double precision :: x(2) = 1, f, dual(1)
  character(200) :: message
  integer :: status, solved

  call goopt_create(problem, 2, status)
  call goopt_set_evalfg(problem, area, c_null_ptr, status)
  call goopt_set_bounds(problem, lower=[0.1d0, 0.1d0], status=status)
  call goopt_set_constraints(problem, 1, [1d0], [1d0], volume, c_null_ptr, status)
  call goopt_set_jacobian(problem, 2, [1, 1], [1, 2], jacobian, c_null_ptr, status)
  call goopt_solve(problem, x, f, solved)
  call goopt_get_duals(problem, dual, status=status)
  call goopt_message(problem, message)
  print '(2a,f6.3,a,2f6.3,a,f6.3)', trim(message), ': f =', f, ' at', x, ', dual', dual

  call goopt_free(problem)
  if (solved /= GOOPT_OK) stop 1
end program

! A legacy driver with cheap routines: a separable quadratic on a box.
! Reads n, the condition number, the number of solves and whether to use the modern API.
! Prints the iterations of one solve, its objective and the mean seconds a solve.
module quadratic
  implicit none
  double precision, allocatable :: weight(:), center(:)
end module

program driver
  use quadratic
  implicit none
  external :: api_evalf, api_evalg, api_proj
  double precision, allocatable :: x(:)
  double precision :: condition, f, pginfn, pgtwon, iterations
  integer :: n, solves, i, iter, fcnt, gcnt, flag
  integer(8) :: problem, t0, t1, rate, ticks
  logical :: modern

  read *, n, condition, solves, modern
  weight = [(1 + (condition - 1)*modulo(0.618034d0*i, 1d0), i=1, n)]
  center = [(2*sin(dble(i)), i=1, n)]
  allocate (x(n))
  call goopt_create(problem, n, flag)
  call goopt_set_evalf(problem, api_evalf, n, flag)
  call goopt_set_evalg(problem, api_evalg, n, flag)
  call goopt_set_proj(problem, api_proj, n, flag)
  call goopt_set_option(problem, 'method', 'spg', flag)
  ticks = 0
  do i = 1, solves
    x = 0
    call system_clock(t0, rate)
    if (modern) then
      call goopt_solve(problem, x, f, flag)
    else
      call spg(n, x, 10, 1d-6, 0d0, 10000, 20000, .false., f, pginfn, pgtwon, iter, fcnt, gcnt, flag)
    end if
    call system_clock(t1)
    ticks = ticks + t1 - t0
    if (flag /= 0) error stop 'the solve did not converge'
  end do
  call goopt_get(problem, 'iterations', iterations, flag)
  print *, merge(nint(iterations), iter, modern), f, dble(ticks)/rate/solves
end program

subroutine evalf(n, x, f, inform)
  use quadratic
  integer :: n, inform
  double precision :: x(n), f
  f = sum(weight*(x - center)**2)/2
  inform = 0
end subroutine

subroutine evalg(n, x, g, inform)
  use quadratic
  integer :: n, inform
  double precision :: x(n), g(n)
  g = weight*(x - center)
  inform = 0
end subroutine

subroutine proj(n, x, inform)
  integer :: n, inform
  double precision :: x(n)
  x = max(-1.5d0, min(x, 1.5d0))
  inform = 0
end subroutine

subroutine api_evalf(n, x, f, data, inform)
  integer :: n, data, inform
  double precision :: x(n), f
  call evalf(n, x, f, inform)
end subroutine

subroutine api_evalg(n, x, g, data, inform)
  integer :: n, data, inform
  double precision :: x(n), g(n)
  call evalg(n, x, g, inform)
end subroutine

subroutine api_proj(n, x, data, inform)
  integer :: n, data, inform
  double precision :: x(n)
  call proj(n, x, inform)
end subroutine

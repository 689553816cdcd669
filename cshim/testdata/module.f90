! Calls every subroutine of the module. The objective is half the squared distance to the point in data.
module callbacks
  use, intrinsic :: iso_c_binding, only: c_f_pointer, c_loc
  use goopt
  implicit none
  type(goopt_problem), save :: to_stop
contains
  subroutine evalg(n, x, g, data, inform)
    integer, intent(in) :: n
    double precision, intent(in) :: x(n)
    double precision, intent(out) :: g(n)
    type(c_ptr), value :: data
    integer, intent(inout) :: inform
    double precision, pointer :: from(:)
    call c_f_pointer(data, from, [n])
    g = x - from
  end subroutine

  subroutine evalf(n, x, f, data, inform)
    integer, intent(in) :: n
    double precision, intent(in) :: x(n)
    double precision, intent(out) :: f
    type(c_ptr), value :: data
    integer, intent(inout) :: inform
    double precision :: g(n)
    call evalg(n, x, g, data, inform)
    f = sum(g**2)/2
  end subroutine

  subroutine proj(n, x, data, inform)
    integer, intent(in) :: n
    double precision, intent(inout) :: x(n)
    type(c_ptr), value :: data
    integer, intent(inout) :: inform
    x = min(x, 1d0)
  end subroutine

  subroutine evalhv(n, x, v, hv, data, inform)
    integer, intent(in) :: n
    double precision, intent(in) :: x(n), v(n)
    double precision, intent(out) :: hv(n)
    type(c_ptr), value :: data
    integer, intent(inout) :: inform
    hv = v
  end subroutine

  subroutine evalh(n, x, weight, m, y, entries, values, data, inform)
    integer, intent(in) :: n, m, entries
    double precision, intent(in) :: x(n), weight, y(m)
    double precision, intent(out) :: values(entries)
    type(c_ptr), value :: data
    integer, intent(inout) :: inform
    values = weight + 2*sum(y)
  end subroutine

  subroutine evalc(n, x, m, c, data, inform)
    integer, intent(in) :: n, m
    double precision, intent(in) :: x(n)
    double precision, intent(out) :: c(m)
    type(c_ptr), value :: data
    integer, intent(inout) :: inform
    c = sum(x**2)
  end subroutine

  subroutine evaljac(n, x, entries, values, data, inform)
    integer, intent(in) :: n, entries
    double precision, intent(in) :: x(n)
    double precision, intent(out) :: values(entries)
    type(c_ptr), value :: data
    integer, intent(inout) :: inform
    values = 2*x
  end subroutine

  subroutine progress(n, x, iteration, f, residual, data, inform)
    integer, intent(in) :: n, iteration
    double precision, intent(in) :: x(n), f, residual
    type(c_ptr), value :: data
    integer, intent(inout) :: inform
    call check('progress', iteration == 0 .and. near([x, f, residual], [0d0, 0d0, 50d0, 8d0]))
    call goopt_stop(to_stop)
  end subroutine

  ! As if there were two ranks that hold the same.
  subroutine reduce(nsums, sums, nmaxima, maxima, data, inform)
    integer, intent(in) :: nsums, nmaxima
    double precision, intent(inout) :: sums(nsums), maxima(nmaxima)
    type(c_ptr), value :: data
    integer, intent(inout) :: inform
    sums = 2*sums
  end subroutine

  logical function near(got, want)
    double precision, intent(in) :: got(:), want(:)
    near = maxval(abs(got - want)) < 1d-5
  end function

  subroutine check(what, condition)
    character(*), intent(in) :: what
    logical, intent(in) :: condition
    if (condition) return
    print *, 'wrong: ', what
    stop 1
  end subroutine
end module

program module_test
  use callbacks
  implicit none
  double precision, target :: from(2) = [6, 8]
  double precision :: x(2), f, y(1), z(2), value
  type(goopt_problem) :: p
  character(300) :: text
  integer :: status, i

  call test_sets()
  call test_curvature()
  call test_constraints()
  call test_progress_and_log()
  call test_split()
  call test_model()
  !$omp parallel do
  do i = 1, 200
    call solve_on_thread(i)
  end do
contains
  subroutine start()
    call goopt_free(p)
    call goopt_create(p, 2, status)
    call goopt_set_evalf(p, evalf, c_loc(from), status)
    call goopt_set_evalg(p, evalg, c_loc(from), status)
    x = 0
  end subroutine

  subroutine check_solve(what, want)
    character(*), intent(in) :: what
    double precision, intent(in) :: want(2)
    call goopt_solve(p, x, f, status)
    call check(what, status == GOOPT_OK .and. near(x, want))
  end subroutine

  subroutine test_sets()
    type(goopt_set) :: sets(12)
    double precision, parameter :: ones(2) = 1
    double precision, parameter :: want(2, 12) = &
      reshape([1, 8, 3, 4, 1, 3, 3, 4, 6, 4, 2, 4, 0, 2, 9, 11, 4, 3, 2, 2, 2, 0, 0, 2], [2, 12])
    call goopt_box(sets(1), 2, upper=[1d0, GOOPT_INFINITY])
    call goopt_ball(sets(2), 2, [0d0, 0d0], 5d0)
    call goopt_l1_ball(sets(3), 2, radius=4d0)
    call goopt_ellipsoid(sets(4), 2, matrix=reshape([0.04d0, 0d0, 0d0, 0.04d0], [2, 2]))
    call goopt_axis_ellipsoid(sets(5), 2, [6d0, 0d0], [1d0, 4d0])
    call goopt_simplex(sets(6), 2, 6d0)
    call goopt_half_space(sets(7), 2, ones, 2d0)
    call goopt_hyperplane(sets(8), 2, ones, 20d0)
    call goopt_slab(sets(9), 2, ones, 0d0, 7d0, upper=[9d0, 3d0])
    call goopt_polygon(sets(10), 3, reshape([0d0, 0d0, 2d0, 0d0, 2d0, 2d0], [2, 3]))
    call goopt_half_space(sets(12), 2, [0d0, 1d0], 0d0)
    call goopt_intersection(sets(11), 2, 2, [sets(10), sets(12)])
    call goopt_free_set(sets(12))
    call goopt_product(sets(12), 2, 1, sets(11:11), [2, 1])
    do i = 1, size(sets)
      call start()
      call goopt_use_set(p, sets(i), status)
      call check_solve('set '//achar(64 + i), want(:, i))
      x = from
      call goopt_project(sets(i), x, status)
      call check('projection', near(x, want(:, i)))
      call goopt_free_set(sets(i))
    end do
  end subroutine

  subroutine test_curvature()
    call start()
    call goopt_set_evalhv(p, evalhv, c_null_ptr, status)
    call goopt_set_option(p, 'method  ', 'newton  ', status)
    call check_solve('products', from)
    call goopt_method(p, text)
    call goopt_get(p, 'hessians', value, status)
    call check('newton', text == 'newton' .and. value > 0)
    call goopt_set_hessian(p, 1, [0], [1], evalh, c_null_ptr, status)
    call goopt_message(p, text)
    call check('index 0', status == GOOPT_INVALID_ARGUMENT .and. index(text, '(0, 1)') > 0)
    call goopt_status_text(status, text)
    call check('status text', text == 'invalid argument')
    call goopt_version(text(1:1))
    call check('short text', text(2:) == 'nvalid argument')
  end subroutine

  subroutine test_constraints()
    call start()
    call goopt_set_constraints(p, 1, upper=[25d0], evalc=evalc, data=c_null_ptr, status=status)
    call goopt_set_jacobian(p, 2, [1, 1], [1, 2], evaljac, c_null_ptr, status)
    call goopt_set_hessian(p, 2, [1, 2], [1, 2], evalh, c_null_ptr, status)
    call goopt_set_option(p, 'check_derivatives', 'yes', status)
    call goopt_set_duals(p, [-1d0], status=status)
    call check_solve('constraints', [3d0, 4d0])
    call goopt_resume(p, x, f, status)
    call goopt_get_duals(p, y, z, status)
    call goopt_get_gradient(p, x, status)
    call check('duals', near([y, z, x], [-0.5d0, 0d0, 0d0, -3d0, -4d0]))
  end subroutine

  subroutine test_progress_and_log()
    call start()
    to_stop = p
    call goopt_set_progress(p, progress, c_null_ptr, status)
    call goopt_solve(p, x, f, status)
    call check('stop', status == GOOPT_STOPPED)
    call start()
    call goopt_set_option(p, 'method', 'spg', status)
    call goopt_set_number(p, 'outlev', 1d0, status)
    print '(a)', 'before'
    call check_solve('log', from)
    print '(a)', 'after'
  end subroutine

  subroutine test_split()
    call goopt_create_split(p, 2, 0, reduce, c_null_ptr, status)
    call goopt_set_evalf(p, evalf, c_loc(from), status)
    call goopt_set_evalg(p, evalg, c_loc(from), status)
    call goopt_set_bounds(p, [0d0, 0d0], [5d0, 5d0], status)
    call check_solve('split', [5d0, 5d0])
    call check('sum over ranks', near([f], [10d0]))
  end subroutine

  subroutine test_model()
    logical :: written
    call get_command_argument(1, text)
    call goopt_load(p, text, status)
    call goopt_get_start(p, x, status)
    call check('start', near(x, [1d0, 0.5d0]))
    call check_solve('model', [2d0, 1d0])
    call goopt_write_solution(p, 'hill.sol', status)
    inquire (file='hill.sol', exist=written)
    call check('solution file', written)
  end subroutine

  subroutine solve_on_thread(k)
    integer, intent(in) :: k
    type(goopt_problem) :: own
    double precision, target :: own_from(2)
    double precision :: own_x(2), own_f
    integer :: own_status
    own_from = [k, -k]
    own_x = 0
    call goopt_create(own, 2, own_status)
    call goopt_set_evalf(own, evalf, c_loc(own_from), own_status)
    call goopt_set_evalg(own, evalg, c_loc(own_from), own_status)
    call goopt_set_proj(own, proj, c_null_ptr, own_status)
    call goopt_solve(own, own_x, own_f, own_status)
    call check('thread', own_status == GOOPT_OK .and. near(own_x, [1d0, -1d0*k]))
    call goopt_free(own)
  end subroutine
end program

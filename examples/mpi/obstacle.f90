! A membrane, fixed at the edge of the unit square, sags onto a dome. Each rank
! holds some columns of the grid, and gets its neighbours' by a halo exchange.
!
!     mpifort -O2 obstacle.f90 $(pkg-config --cflags --libs goopt-mpi)
!     mpirun -n 2 ./a.out [SIDE [METHOD]]
module membrane
  use, intrinsic :: iso_c_binding, only: c_ptr
  use mpi
  implicit none
  double precision, parameter :: load = 10
  integer :: side = 100, columns, left, right
  double precision :: h
  double precision, allocatable :: u(:, :) ! this rank's columns, with a halo all round
contains
  subroutine exchange_halo()
    integer :: error
    call MPI_Sendrecv(u(1:side, columns), side, MPI_DOUBLE_PRECISION, right, 0, &
                      u(1:side, 0), side, MPI_DOUBLE_PRECISION, left, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE, error)
    call MPI_Sendrecv(u(1:side, 1), side, MPI_DOUBLE_PRECISION, left, 1, &
                      u(1:side, columns + 1), side, MPI_DOUBLE_PRECISION, right, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE, error)
  end subroutine

  ! This rank's share of the energy, and its slice of the gradient.
  subroutine energy(n, x, f, g, data, inform)
    integer, intent(in) :: n
    double precision, intent(in) :: x(n)
    double precision, intent(out) :: f, g(n)
    type(c_ptr), value :: data
    integer, intent(inout) :: inform
    integer :: j
    f = 0
    if (columns == 0) return
    do j = 1, columns
      u(1:side, j) = x((j - 1)*side + 1:j*side)
    end do
    call exchange_halo()
    do j = 1, columns
      associate (slope => g((j - 1)*side + 1:j*side))
        slope = 4*u(1:side, j) - u(:side - 1, j) - u(2:, j) - u(1:side, j - 1) - u(1:side, j + 1) + load*h**2
        f = f + dot_product(u(1:side, j), slope + load*h**2)/2
      end associate
    end do
  end subroutine
end module

program obstacle
  use goopt
  use membrane
  implicit none
  type(goopt_problem) :: problem
  double precision, allocatable :: x(:), dome(:)
  double precision :: f, iterations, seconds
  character(200) :: word, method = 'lbfgs'
  integer :: rank, ranks, before, i, j, status, solved

  call MPI_Init(status)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, status)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, status)
  call get_command_argument(1, word)
  if (word /= '') read (word, *) side
  if (command_argument_count() > 1) call get_command_argument(2, method)

  ! With more ranks than columns, the last ranks hold nothing.
  columns = side/ranks + merge(1, 0, rank < mod(side, ranks))
  before = rank*(side/ranks) + min(rank, mod(side, ranks))
  left = merge(rank - 1, MPI_PROC_NULL, before > 0)
  right = merge(rank + 1, MPI_PROC_NULL, before + columns < side)
  h = 1d0/(side + 1)
  allocate (u(0:side + 1, 0:columns + 1), source=0d0)
  allocate (x(side*columns), source=0d0)
  dome = [((-0.2d0 - (i*h - 0.5d0)**2 - ((before + j)*h - 0.5d0)**2, i=1, side), j=1, columns)]

  call goopt_create_mpi(problem, size(x), MPI_COMM_WORLD, status)
  call goopt_set_evalfg(problem, energy, c_null_ptr, status)
  call goopt_set_bounds(problem, lower=dome, status=status)
  call goopt_set_option(problem, 'method', method, status)
  call goopt_set_option(problem, 'tol', '1d-8', status)
  call goopt_set_option(problem, 'threads', '1', status)
  call goopt_solve(problem, x, f, solved)
  call goopt_get(problem, 'iterations', iterations, status)
  call goopt_get(problem, 'seconds', seconds, status)
  call goopt_message(problem, word)
  if (rank == 0) print '(a/a,i0,a,es20.12,a,i0,a,f9.4)', trim(word), &
    'side ', side, ' objective', f, ' iterations ', nint(iterations), ' seconds', seconds

  call goopt_free(problem)
  call MPI_Finalize(status)
  if (solved /= GOOPT_OK) stop 1
end program

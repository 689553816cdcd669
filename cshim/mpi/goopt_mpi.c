// libgoopt-mpi.so: goopt's reduce hook on MPI, so that libgoopt.so needs no MPI.
// With another MPI, compile this file with its mpicc.

#include <stdint.h>
#include <string.h>

#include "goopt_mpi.h"

// A message is one element, so that MPI cannot cut it up: its two counts, the sums and the maxima.
enum { HEADER = 2 };

static void combine(void *from, void *into, int *messages, MPI_Datatype *type) {
    const double *a = from;
    double *b = into;
    (void)type;
    for (int k = 0; k < *messages; k++) {
        int first_maximum = HEADER + (int)a[0], length = first_maximum + (int)a[1];
        for (int i = HEADER; i < first_maximum; i++) b[i] += a[i];
        for (int i = first_maximum; i < length; i++) b[i] = a[i] > b[i] ? a[i] : b[i];
        a += length;
        b += length;
    }
}

// The type and the operation are local objects and cheap, so nothing outlives the call.
static int all_reduce(double *message, int length, MPI_Comm comm) {
    MPI_Datatype type;
    MPI_Op operation;
    int error = MPI_Type_contiguous(length, MPI_DOUBLE, &type);
    if (error != MPI_SUCCESS) return error;
    error = MPI_Type_commit(&type);
    if (error == MPI_SUCCESS) error = MPI_Op_create(combine, 1, &operation);
    if (error == MPI_SUCCESS) {
        error = MPI_Allreduce(MPI_IN_PLACE, message, 1, type, operation, comm);
        MPI_Op_free(&operation);
    }
    MPI_Type_free(&type);
    return error;
}

// data is the communicator's Fortran number, which needs no storage.
static int reduce(int nsums, double *sums, int nmaxima, double *maxima, void *data) {
    double message[HEADER + nsums + nmaxima], *all_sums = message + HEADER, *all_maxima = all_sums + nsums;
    message[0] = nsums;
    message[1] = nmaxima;
    memcpy(all_sums, sums, nsums * sizeof *sums);
    memcpy(all_maxima, maxima, nmaxima * sizeof *maxima);
    int error = all_reduce(message, HEADER + nsums + nmaxima, MPI_Comm_f2c((MPI_Fint)(intptr_t)data));
    memcpy(sums, all_sums, nsums * sizeof *sums);
    memcpy(maxima, all_maxima, nmaxima * sizeof *maxima);
    return error;
}

static int mpi_is_running(void) {
    int initialized, finalized;
    MPI_Initialized(&initialized);
    MPI_Finalized(&finalized);
    return initialized && !finalized;
}

static int refuse(goopt_problem **problem) {
    if (problem) *problem = NULL;
    return GOOPT_INVALID_ARGUMENT;
}

int goopt_create_mpi(goopt_problem **problem, int n, MPI_Comm comm) {
    int rank;
    if (!mpi_is_running() || comm == MPI_COMM_NULL || MPI_Comm_rank(comm, &rank) != MPI_SUCCESS) return refuse(problem);
    return goopt_create_split(problem, n, rank, reduce, (void *)(intptr_t)MPI_Comm_c2f(comm));
}

void goopt_create_split_(goopt_problem **problem, const int *n, const int *rank,
                         void (*reduce)(const int *, double *, const int *, double *, void *, int *), void *data,
                         int *status);

static void fortran_reduce(const int *nsums, double *sums, const int *nmaxima, double *maxima, void *data, int *inform) {
    *inform = reduce(*nsums, sums, *nmaxima, maxima, data);
}

// It goes through the Fortran entry, so that the problem's indices count from 1.
void goopt_create_mpi_(goopt_problem **problem, const int *n, const MPI_Fint *comm, int *status) {
    int rank;
    if (!mpi_is_running() || MPI_Comm_f2c(*comm) == MPI_COMM_NULL ||
        MPI_Comm_rank(MPI_Comm_f2c(*comm), &rank) != MPI_SUCCESS) {
        *status = refuse(problem);
        return;
    }
    goopt_create_split_(problem, n, &rank, fortran_reduce, (void *)(intptr_t)*comm, status);
}

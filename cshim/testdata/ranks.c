// Something goes wrong on one rank, at one call after another. All ranks must end with one status.
#include "check.h"

#include <fenv.h>
#include <unistd.h>

#include <goopt_mpi.h>

enum fault {
    NONE, EVALF_ERROR, EVALG_ERROR, PROJ_ERROR, NAN_VALUE, NAN_GRADIENT, INFINITE_VALUES, STOP, PROGRESS_STOP, TIME_LIMIT,
    // These are refused before the first call.
    NEGATIVE_N, NULL_X, NAN_START, CROSSED_BOUNDS, NO_OBJECTIVE, FAULTS
};

static const int wanted[FAULTS] = {
    [EVALF_ERROR] = GOOPT_EVALUATION_ERROR, [EVALG_ERROR] = GOOPT_EVALUATION_ERROR, [PROJ_ERROR] = GOOPT_EVALUATION_ERROR,
    [STOP] = GOOPT_STOPPED, [PROGRESS_STOP] = GOOPT_STOPPED, [TIME_LIMIT] = GOOPT_TIME_LIMIT,
    [NEGATIVE_N] = GOOPT_INVALID_ARGUMENT, [NULL_X] = GOOPT_INVALID_ARGUMENT, [NAN_START] = GOOPT_INVALID_ARGUMENT,
    [CROSSED_BOUNDS] = GOOPT_INFEASIBLE, [NO_OBJECTIVE] = GOOPT_INVALID_ARGUMENT,
};

static MPI_Comm comm;
static int rank, ranks, fault, countdown;
static const char *method;

static int strikes(int kind) { return fault == kind && --countdown == 0; }

static int evalf(int n, const double *x, double *f, void *problem) {
    MPI_Barrier(comm); // as a halo exchange would, it hangs unless all ranks are here
    bowl_f(n, x, f, NULL);
    if (strikes(NAN_VALUE)) *f = NAN;
    if (strikes(INFINITE_VALUES)) *f = rank % 2 ? INFINITY : -INFINITY;
    if (strikes(STOP)) goopt_stop(problem);
    if (strikes(TIME_LIMIT)) usleep(30000);
    return strikes(EVALF_ERROR);
}

static int evalg(int n, const double *x, double *g, void *data) {
    MPI_Barrier(comm);
    bowl_g(n, x, g, NULL);
    if (strikes(NAN_GRADIENT)) g[0] = NAN;
    return strikes(EVALG_ERROR);
}

static int proj(int n, double *x, void *data) {
    for (int i = 0; i < n; i++) x[i] = fmin(fmax(x[i], -1.5), 1.5);
    return strikes(PROJ_ERROR);
}

static int progress(int n, const double *x, int iteration, double f, double residual, void *data) {
    return strikes(PROGRESS_STOP);
}

static int solve(int kind, int culprit, int call) {
    fault = rank == culprit || kind == INFINITE_VALUES ? kind : NONE;
    countdown = call;
    int n = fault == NEGATIVE_N ? -1 : ranks == 3 && rank == 1 ? 0 : N;
    double x[N] = {fault == NAN_START ? NAN : 0}, lower[N], upper[N];
    for (int i = 0; i < N; i++) lower[i] = fault == CROSSED_BOUNDS ? 2 : -1.5, upper[i] = 1.5;

    goopt_problem *p;
    goopt_create_mpi(&p, n, comm);
    if (fault != NO_OBJECTIVE) goopt_set_evalf(p, evalf, p);
    goopt_set_evalg(p, evalg, NULL);
    goopt_set_bounds(p, lower, upper);
    goopt_set_option(p, "method", method);
    if (fault == PROJ_ERROR) goopt_set_proj(p, proj, NULL);
    if (fault == PROGRESS_STOP) goopt_set_progress(p, progress, NULL);
    if (fault == TIME_LIMIT) goopt_set_number(p, "maxtime", 0.02);
    if (kind == NONE) goopt_set_number(p, "outlev", 1);
    int status = goopt_solve(p, fault == NULL_X ? NULL : x, NULL);
    for (int i = 0; i < n && status == GOOPT_OK; i++) NEAR(x[i], clamp(bowl_center(i)));
    OK(goopt_free(p));
    return status;
}

static void check_fault(int kind, int culprit, int call) {
    int status = solve(kind, culprit, call), extremes[] = {status, -status}, want = wanted[kind];
    MPI_Allreduce(MPI_IN_PLACE, extremes, 2, MPI_INT, MPI_MAX, comm);
    // A value that is not finite is fatal at the start, and later only shortens a step.
    if (kind >= NAN_VALUE && kind <= INFINITE_VALUES && call == 1) want = GOOPT_EVALUATION_ERROR;
    if (extremes[0] != -extremes[1] || status != want) {
        fprintf(stderr, "fault %d at call %d on rank %d: rank %d has status %d, want %d\n", kind, call, culprit, rank, status, want);
        MPI_Abort(comm, 1);
    }
}

int main(int argc, char **argv) {
    goopt_problem *p;
    CHECK(goopt_create_mpi(&p, N, MPI_COMM_WORLD) == GOOPT_INVALID_ARGUMENT); // before MPI_Init
    MPI_Init(&argc, &argv);
    method = argv[1];
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);

    check_fault(NONE, 0, 0);
    for (int culprit = 0; culprit < ranks; culprit += ranks > 1 ? ranks - 1 : 1)
        for (int kind = NONE + 1; kind < FAULTS; kind++)
            for (int call = 1; call <= (kind < NEGATIVE_N ? 4 : 1); call++)
                if (kind != PROJ_ERROR || strcmp(method, "lbfgs") != 0) check_fault(kind, culprit, call);

    fedisableexcept(FE_ALL_EXCEPT);
    return MPI_Finalize();
}

//go:build linux

// The entry point of ACM Algorithm 813, and the calls of a legacy program's routines.

#include <stdlib.h>

#include "_cgo_export.h"

// Weak, so that a program without them links too.
extern any_function evalf_ __attribute__((weak)), evalg_ __attribute__((weak)), proj_ __attribute__((weak));

void spg_(const int *n, double *x, const int *m, const double *eps, const double *eps2, const int *maxit,
          const int *maxfc, const int *output, double *f, double *pginfn, double *pgtwon, int *iter, int *fcnt,
          int *gcnt, int *flag) {
    struct spg_call call = {.convention = ALGORITHM_813, .evalf = evalf_, .evalg = evalg_, .proj = proj_, .x = x};
    call.n = ARGUMENT(call, n);
    call.m = ARGUMENT(call, m);
    call.eps = ARGUMENT(call, eps);
    call.eps2 = ARGUMENT(call, eps2);
    call.maxit = ARGUMENT(call, maxit);
    call.maxfc = ARGUMENT(call, maxfc);
    call.print = ARGUMENT(call, output) != 0;
    REQUIRE(call, x), REQUIRE(call, f), REQUIRE(call, pginfn), REQUIRE(call, pgtwon);
    REQUIRE(call, iter), REQUIRE(call, fcnt), REQUIRE(call, gcnt), REQUIRE(call, flag);
    goopt_run_spg(&call);
    RETURN(f, call.f);
    RETURN(pginfn, call.pginfn);
    RETURN(pgtwon, call.pgtwon);
    RETURN(iter, call.iter);
    RETURN(fcnt, call.fcnt);
    RETURN(gcnt, call.gcnt);
    RETURN(flag, call.flag);
}

void goopt_run_spg(struct spg_call *call) {
    call->flag = call->convention == ALGORITHM_813 ? 7 : -93; // refused, unless Go says otherwise
    int status = enter();
    if (status != GOOPT_OK) {
        complain(goopt_status_text(status));
        return;
    }
    // Go's copy of the environment dates from when the library was loaded.
    goRunSPG(call, getenv("goopt_options"));
    leave(status);
}

typedef void fortran_eval(int *n, double *x, double *result, int *inform);
typedef void fortran_proj(int *n, double *x, int *inform);
typedef void c_eval(int n, double *x, double *result, int *flag);
typedef void c_proj(int n, double *x, int *flag);

struct outcome call_routine(uintptr_t spg_call, int role, double *x, double *g) {
    const struct spg_call *call = (const struct spg_call *)spg_call;
    struct outcome outcome = {0, 0};
    any_function *eval = role == EVALF ? call->evalf : call->evalg;
    double *result = role == EVALF ? &outcome.f : g;
    int n = call->n;
    to_host_mode();
    if (call->convention == TANGO_C) {
        if (role == PROJ) ((c_proj *)call->proj)(n, x, &outcome.inform);
        else ((c_eval *)eval)(n, x, result, &outcome.inform);
    } else {
        if (role == PROJ) ((fortran_proj *)call->proj)(&n, x, &outcome.inform);
        else ((fortran_eval *)eval)(&n, x, result, &outcome.inform);
    }
    to_library_mode();
    return outcome;
}

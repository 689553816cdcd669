// libgoopt-tango.so: the entry points of TANGO's SPG. They need a library of
// their own because Algorithm 813's Fortran entry is also the symbol spg_.

#include "../include/spg.h"
#include "../routines.h"

// Weak, because a program defines either the C routines or the Fortran ones.
extern any_function evalf __attribute__((weak)), evalg __attribute__((weak)), proj __attribute__((weak));
extern any_function evalf_ __attribute__((weak)), evalg_ __attribute__((weak)), proj_ __attribute__((weak));

static void run(struct spg_call call, double *x, double *f, double *gpsupn, int *iter, int *fcnt, int *spginfo,
                int *inform) {
    REQUIRE(call, x), REQUIRE(call, f), REQUIRE(call, gpsupn), REQUIRE(call, iter), REQUIRE(call, fcnt);
    REQUIRE(call, spginfo), REQUIRE(call, inform);
    call.x = x;
    goopt_run_spg(&call);
    RETURN(f, call.f);
    RETURN(gpsupn, call.pginfn);
    RETURN(iter, call.iter);
    RETURN(fcnt, call.fcnt);
    RETURN(inform, call.flag < 0 ? call.flag : 0);
    if (call.flag >= 0) *spginfo = call.flag;
}

void spg(int n, double *x, double epsopt, int maxit, int maxfc, int iprint, double *f, double *gpsupn, int *iter,
         int *fcnt, int *spginfo, int *inform) {
    struct spg_call call = {
        .convention = TANGO_C, .evalf = evalf, .evalg = evalg, .proj = proj,
        .n = n, .eps = epsopt, .maxit = maxit, .maxfc = maxfc, .print = iprint > 0,
    };
    run(call, x, f, gpsupn, iter, fcnt, spginfo, inform);
}

void spg_(const int *n, double *x, const double *epsopt, const int *maxit, const int *maxfc, const int *iprint,
          double *f, double *gpsupn, int *iter, int *fcnt, int *spginfo, int *inform) {
    struct spg_call call = {.convention = TANGO_FORTRAN, .evalf = evalf_, .evalg = evalg_, .proj = proj_};
    call.n = ARGUMENT(call, n);
    call.eps = ARGUMENT(call, epsopt);
    call.maxit = ARGUMENT(call, maxit);
    call.maxfc = ARGUMENT(call, maxfc);
    call.print = ARGUMENT(call, iprint) > 0;
    run(call, x, f, gpsupn, iter, fcnt, spginfo, inform);
}

// A call of one of the published programs, as libgoopt-tango.so hands it to
// libgoopt.so. The two are installed together, so this is no public interface.
#ifndef GOOPT_ROUTINES_H
#define GOOPT_ROUTINES_H

typedef void any_function(void);

enum convention { ALGORITHM_813, TANGO_FORTRAN, TANGO_C };

struct spg_call {
    int convention;
    any_function *evalf, *evalg, *proj;
    int n, m, maxit, maxfc, print;
    double *x, eps, eps2;
    // The name of an argument that is null, if any.
    const char *missing;

    // The results. flag is spginfo or a negative inform for TANGO.
    double f, pginfn, pgtwon;
    int iter, fcnt, gcnt, flag;
};

void goopt_run_spg(struct spg_call *call);

// These read and write an argument that must not be null.
#define ARGUMENT(call, pointer) (REQUIRE(call, pointer), (pointer) ? *(pointer) : 0)
#define REQUIRE(call, pointer) ((pointer) ? (void)0 : (void)((call).missing = #pointer))
#define RETURN(pointer, value) ((pointer) ? (void)(*(pointer) = (value)) : (void)0)

#endif

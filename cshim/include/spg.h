/* The calling sequence of the TANGO project's SPG. Link with -lgoopt-tango -lgoopt.
 *
 * The program defines these, and sets *flag to 0 unless they fail:
 *
 *     void evalf(int n, double *x, double *f, int *flag);
 *     void evalg(int n, double *x, double *g, int *flag);
 *     void proj(int n, double *x, int *flag);
 *
 * spginfo: 0 converged, 1 iteration limit, 2 evaluation limit; set only if inform is 0.
 * inform: -90, -91, -92 for an error in evalf, evalg, proj; -93 for refused arguments. */
#ifndef GOOPT_SPG_H
#define GOOPT_SPG_H

#ifdef __cplusplus
extern "C" {

/* The library finds them by their C names. */
void evalf(int n, double *x, double *f, int *flag);
void evalg(int n, double *x, double *g, int *flag);
void proj(int n, double *x, int *flag);
#endif

void spg(int n, double *x, double epsopt, int maxit, int maxfc, int iprint,
         double *f, double *gpsupn, int *iter, int *fcnt, int *spginfo, int *inform);

#ifdef __cplusplus
}
#endif

#endif

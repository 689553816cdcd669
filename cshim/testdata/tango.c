/* A driver for TANGO's SPG, in what is both C89 and C++. */
#include <stdio.h>

#include "spg.h"

void evalf(int n, double *x, double *f, int *flag) {
    for (*f = 0, *flag = 0; n > 0; n--, x++) *f += *x * *x;
}

void evalg(int n, double *x, double *g, int *flag) {
    if (x[0] == 49) printf("in evalg\n");
    for (*flag = 0; n > 0; n--) *g++ = 2 * *x++;
}

void proj(int n, double *x, int *flag) {
    for (*flag = 0; n > 0; n--, x++) *x = *x < -100 ? -100 : *x > 50 ? 50 : *x;
}

int main(void) {
    double x[10], f, gpsupn;
    int i, iter, fcnt, spginfo, inform;
    for (i = 0; i < 10; i++) x[i] = 60;
    printf("before\n");
    spg(10, x, 1e-6, 100, 200, 1, &f, &gpsupn, &iter, &fcnt, &spginfo, &inform);
    printf("inform %d spginfo %d iter %d fcnt %d\n", inform, spginfo, iter, fcnt);
    spg(10, NULL, 1e-6, 100, 200, 1, &f, &gpsupn, &iter, &fcnt, &spginfo, &inform);
    printf("null x: inform %d\n", inform);
    return x[9] != 0;
}

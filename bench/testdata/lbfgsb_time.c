/* lbfgsb_time N FIRST LAST: runs L-BFGS-B 3.0 with ten pairs on the problem of lbfgs_test.go.
 * Prints its own seconds per iteration from FIRST to LAST, and the objective at the end. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

void setulb_(int *, int *, double *, double *, double *, int *, double *, double *, double *, double *, double *, int *,
             char *, int *, char *, int *, int *, double *, size_t, size_t);

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
}

static double loaded_chain(int n, const double *x, double *g) {
    double f = 0;
    for (int i = 0; i < n; i++) {
        double load = 0.01 * sin(i / 20.0), stretch = i ? x[i] - x[i - 1] : 0;
        f += (stretch * stretch + 1e-3 * x[i] * x[i]) / 2 - load * x[i];
        g[i] = stretch + 1e-3 * x[i] - load;
        if (i) g[i - 1] -= stretch;
    }
    return f;
}

int main(int argc, char **argv) {
    if (argc != 4) return 2;
    int n = atoi(argv[1]), first = atoi(argv[2]), last = atoi(argv[3]), pairs = 10, silent = -1, logicals[4], integers[44];
    int *kinds = calloc(4L * n, sizeof *kinds), iteration = 0;
    double *x = calloc((2L * pairs + 9) * n + 11 * pairs * pairs + 8 * pairs, sizeof *x);
    double *low = x + n, *high = low + n, *g = high + n, f, never = 0, reals[29], own = 0;
    for (int i = 0; i < n; i++) kinds[i] = 2, low[i] = -1, high[i] = 0.5;
    char task[61], saved[60];
    snprintf(task, sizeof task, "%-60s", "START");
    while (iteration < last) {
        double begun = now();
        setulb_(&n, &pairs, x, low, high, kinds, &f, g, &never, &never, g + n, kinds + n, task, &silent, saved, logicals,
                integers, reals, 60, 60);
        if (iteration >= first) own += now() - begun;
        if (!strncmp(task, "FG", 2)) f = loaded_chain(n, x, g);
        else if (!strncmp(task, "NEW_X", 5)) iteration++;
        else return 1;
    }
    printf("%g %.17g\n", own / (last - first), f);
}

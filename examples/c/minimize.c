/* Rosenbrock's function on the unit disc.
 *
 *     cc minimize.c $(pkg-config --cflags --libs goopt) */
#include <stdio.h>

#include <goopt.h>

static int evalf(int n, const double *x, double *f, void *data) {
    double steepness = *(double *)data, valley = x[1] - x[0] * x[0];
    (void)n;
    *f = steepness * valley * valley + (1 - x[0]) * (1 - x[0]);
    return 0;
}

static int evalg(int n, const double *x, double *g, void *data) {
    double steepness = *(double *)data, valley = x[1] - x[0] * x[0];
    (void)n;
    g[0] = -4 * steepness * valley * x[0] - 2 * (1 - x[0]);
    g[1] = 2 * steepness * valley;
    return 0;
}

int main(void) {
    double steepness = 100, x[2] = {-1.2, 1}, f;
    goopt_problem *problem;
    goopt_set *disc = goopt_ball(2, NULL, 1);
    int status;

    goopt_create(&problem, 2);
    goopt_set_evalf(problem, evalf, &steepness);
    goopt_set_evalg(problem, evalg, &steepness);
    goopt_use_set(problem, disc);
    goopt_set_option(problem, "tol", "1e-8");
    status = goopt_solve(problem, x, &f);
    printf("%s: f = %.6f at %.4f %.4f\n", goopt_message(problem), f, x[0], x[1]);

    goopt_free_set(disc);
    goopt_free(problem);
    return status;
}

/* The can of unit volume that takes the least metal, with radius x[0] and height x[1].
 * The dual of the constraint is the metal that one more unit of volume would cost.
 *
 *     cc constrained.c $(pkg-config --cflags --libs goopt) */
#include <stdio.h>

#include <goopt.h>

#define PI 3.14159265358979323846

static int area(int n, const double *x, double *f, double *g, void *data) {
    (void)n, (void)data;
    *f = 2 * PI * x[0] * (x[0] + x[1]);
    g[0] = 2 * PI * (2 * x[0] + x[1]);
    g[1] = 2 * PI * x[0];
    return 0;
}

static int volume(int n, const double *x, int m, double *c, void *data) {
    (void)n, (void)m, (void)data;
    c[0] = PI * x[0] * x[0] * x[1];
    return 0;
}

static int jacobian(int n, const double *x, int entries, double *values, void *data) {
    (void)n, (void)entries, (void)data;
    values[0] = 2 * PI * x[0] * x[1];
    values[1] = PI * x[0] * x[0];
    return 0;
}

/* Optional: that of weight * area + y * volume. */
static int hessian(int n, const double *x, double weight, int m, const double *y, int entries, double *values,
                   void *data) {
    (void)n, (void)m, (void)entries, (void)data;
    values[0] = 2 * PI * (2 * weight + y[0] * x[1]);
    values[1] = 2 * PI * (weight + y[0] * x[0]);
    return 0;
}

int main(void) {
    const int jacobian_rows[] = {0, 0}, jacobian_cols[] = {0, 1}, hessian_rows[] = {0, 1}, hessian_cols[] = {0, 0};
    const double smallest[] = {0.1, 0.1}, one = 1;
    double x[] = {1, 1}, f, dual = 0;
    goopt_problem *problem;
    int status;

    goopt_create(&problem, 2);
    goopt_set_evalfg(problem, area, NULL);
    goopt_set_bounds(problem, smallest, NULL);
    goopt_set_constraints(problem, 1, &one, &one, volume, NULL);
    goopt_set_jacobian(problem, 2, jacobian_rows, jacobian_cols, jacobian, NULL);
    goopt_set_hessian(problem, 2, hessian_rows, hessian_cols, hessian, NULL);
    status = goopt_solve(problem, x, &f);
    goopt_get_duals(problem, &dual, NULL);
    printf("%s: f = %.3f at %.3f %.3f, dual %.3f\n", goopt_message(problem), f, x[0], x[1], dual);

    goopt_free(problem);
    return status;
}

#include "check.h"

static const double *last_point;

static int counted_f(int n, const double *x, double *f, void *data) {
    ++*(int *)data;
    last_point = x;
    return bowl_f(n, x, f, NULL);
}

static int counted_g(int n, const double *x, double *g, void *data) {
    ++*(int *)data;
    CHECK(x == last_point);
    last_point = NULL;
    return bowl_g(n, x, g, NULL);
}

static void results(void) {
    goopt_problem *p = clamped_bowl(N);
    int values = 0, gradients = 0;
    double x[N] = {0}, f, true_f, g[N], z[N], true_g[N];
    OK(goopt_set_evalf(p, counted_f, &values));
    OK(goopt_set_evalg(p, counted_g, &gradients));
    OK(goopt_set_option(p, "method", "spg"));
    OK(goopt_set_number(p, "tol", 1e-9));
    OK(goopt_solve(p, x, &f));
    OK(goopt_get_gradient(p, g));
    OK(goopt_get_duals(p, NULL, z));
    bowl_fg(N, x, &true_f, true_g, NULL);
    CHECK(f == true_f && get(p, "objective") == f && !memcmp(g, true_g, sizeof g) && !memcmp(z, g, sizeof g));
    for (int i = 0; i < N; i++) CHECK(fabs(clamp(x[i] - g[i]) - x[i]) <= 1e-9);
    CHECK(get(p, "evaluations") == values && get(p, "gradients") == gradients && get(p, "residual") <= 1e-9);
    CHECK(!strcmp(goopt_method(p), "spg") && !strcmp(goopt_version(), GOOPT_VERSION));
}

static void fused_or_no_gradient(void) {
    goopt_problem *p = clamped_bowl(N);
    OK(goopt_set_evalg(p, NULL, NULL));
    solve_clamped(p);
    OK(goopt_set_evalf(p, NULL, NULL));
    OK(goopt_set_evalfg(p, bowl_fg, NULL));
    solve_clamped(p);
}

static int product(int n, const double *x, const double *v, double *hv, void *data) {
    for (int i = 0; i < n; i++) hv[i] = bowl_weight(i) * v[i];
    return 0;
}

static int diagonal(int n, const double *x, double weight, int m, const double *y, int entries, double *values, void *data) {
    CHECK(weight == 1 && m == 0 && entries == n);
    for (int i = 0; i < n; i++) values[i] = bowl_weight(i);
    return 0;
}

static void second_derivatives(void) {
    int places[N];
    double lower[N], upper[N];
    for (int i = 0; i < N; i++) places[i] = i, lower[i] = -1.5, upper[i] = 1.5;
    for (int as_matrix = 0; as_matrix < 2; as_matrix++) {
        goopt_problem *p = free_bowl(N);
        OK(goopt_set_bounds(p, lower, upper));
        OK(as_matrix ? goopt_set_hessian(p, N, places, places, diagonal, NULL) : goopt_set_evalhv(p, product, NULL));
        OK(goopt_set_option(p, "method", "newton"));
        OK(goopt_set_option(p, "check_derivatives", "yes"));
        solve_clamped(p);
        CHECK(get(p, "hessians") > 0);
    }
}

static int stop_at_third(int n, const double *x, int iteration, double f, double residual, void *data) {
    double true_f;
    bowl_f(n, x, &true_f, NULL);
    CHECK(iteration == (*(int *)data)++ && f == true_f && residual > 0);
    return iteration == 3;
}

static int stopping_g(int n, const double *x, double *g, void *problem) {
    OK(goopt_stop(problem));
    return bowl_g(n, x, g, NULL);
}

static void stop_and_resume(void) {
    goopt_problem *p = clamped_bowl(N);
    double x[N] = {0};
    int seen = 0;
    OK(goopt_set_progress(p, stop_at_third, &seen));
    CHECK(goopt_solve(p, x, NULL) == GOOPT_STOPPED && seen == 4);
    OK(goopt_set_progress(p, NULL, NULL));
    OK(goopt_set_evalg(p, stopping_g, p));
    CHECK(goopt_resume(p, x, NULL) == GOOPT_STOPPED);
    OK(goopt_set_evalg(p, bowl_g, NULL));
    OK(goopt_resume(p, x, NULL));
    NEAR(x[0], -1.5);
}

static void limits(void) {
    const char *names[] = {"maxiter", "maxeval", "maxtime"};
    const double values[] = {2, 2, 1e-9};
    const int statuses[] = {GOOPT_ITERATION_LIMIT, GOOPT_EVALUATION_LIMIT, GOOPT_TIME_LIMIT};
    for (int k = 0; k < 3; k++) {
        goopt_problem *p = clamped_bowl(N);
        OK(goopt_set_number(p, names[k], values[k]));
        CHECK(goopt_solve(p, (double[N]){0}, NULL) == statuses[k]);
        SAYS(p, goopt_status_text(statuses[k]));
    }
}

static int failing_f(int n, const double *x, double *f, void *calls_left) {
    bowl_f(n, x, f, NULL);
    return --*(int *)calls_left == 0 ? -7 : 0;
}

static int failing_proj(int n, double *x, void *calls_left) {
    clamp_all(n, x, NULL);
    return --*(int *)calls_left == 0;
}

static void failures(void) {
    for (int failing_call = 1; failing_call < 6; failing_call++) {
        goopt_problem *p = clamped_bowl(N);
        int left = failing_call;
        OK(goopt_set_evalf(p, failing_f, &left));
        CHECK(goopt_solve(p, (double[N]){0}, NULL) == GOOPT_EVALUATION_ERROR && left == 0);
        SAYS(p, "evalf returned -7");
        solve_clamped(p);

        p = free_bowl(N);
        left = failing_call;
        OK(goopt_set_proj(p, failing_proj, &left));
        CHECK(goopt_solve(p, (double[N]){0}, NULL) == GOOPT_EVALUATION_ERROR);
        SAYS(p, "proj returned 1");
    }
}

static int wrong_g(int n, const double *x, double *g, void *data) {
    bowl_g(n, x, g, NULL);
    g[3] += 1;
    return 0;
}

static void wrong_gradient(void) {
    goopt_problem *p = free_bowl(N);
    OK(goopt_set_evalg(p, wrong_g, NULL));
    OK(goopt_set_option(p, "check_derivatives", "yes"));
    CHECK(goopt_solve(p, (double[N]){0}, NULL) == GOOPT_WRONG_DERIVATIVE);
    SAYS(p, "x[3]");
}

static void parallel_values(void) {
    goopt_problem *p = free_bowl(N);
    double x[N] = {0};
    OK(goopt_set_option(p, "method", "hics"));
    OK(goopt_set_option(p, "parallel", "yes"));
    CHECK(goopt_solve(p, x, NULL) == GOOPT_RADIUS_SPENT);
    CHECK(fabs(x[0] - bowl_center(0)) < 1e-3);
}

CASES(results, fused_or_no_gradient, second_derivatives, stop_and_resume, limits, failures, wrong_gradient, parallel_values)
